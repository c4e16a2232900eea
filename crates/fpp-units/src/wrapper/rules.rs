//! The rules for Make that a compiler writes, which must name the user's files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fpp_units_parser::Parsed;
use memchr::memmem;

use crate::Result;
use crate::compiler::{CommandLine, Stage};
use crate::project::Project;
use crate::system::files;

/// A lowered copy that the compiler read in place of a source.
pub(super) struct Substitute<'a> {
    pub(super) path: PathBuf,
    pub(super) file: &'a Parsed,
}

impl Substitute<'_> {
    pub(super) fn original(&self) -> &Path {
        self.file.expansion.source().path()
    }
}

pub(super) fn mend_files(line: &CommandLine, substitutes: &[Substitute<'_>]) -> Result<()> {
    if !line.writes_rules && line.stage != Stage::Rules {
        return Ok(());
    }
    for path in possible_files(line, substitutes) {
        if let Some((text, _)) = path.is_file().then(|| files::read(&path).ok()).flatten() {
            files::write_if_changed(&path, &mend(&text, line, substitutes))?;
        }
    }
    Ok(())
}

/// Wherever GCC may have put the rules. A file that names no copy is left alone.
fn possible_files(line: &CommandLine, substitutes: &[Substitute<'_>]) -> Vec<PathBuf> {
    match (&line.rules_file, &line.output) {
        (Some(named), _) => vec![named.clone()],
        (None, Some(output)) if line.stage == Stage::Rules => vec![output.clone()],
        (None, Some(output)) => vec![output.with_extension("d")],
        (None, None) => {
            let names = substitutes.iter().filter_map(|substitute| substitute.path.file_name());
            let names =
                names.flat_map(|name| [name.into(), OsString::from_iter(["a-".as_ref(), name])]);
            names.map(|name: OsString| Path::new(&name).with_extension("d")).collect()
        }
    }
}

/// Replaces each copy by its source, and by the included files that were spliced into it.
pub(super) fn mend(text: &[u8], line: &CommandLine, substitutes: &[Substitute<'_>]) -> Vec<u8> {
    let wants_empty_rules = line.words.iter().any(|word| word == "-MP");
    let mut text = text.to_vec();
    for substitute in substitutes {
        let copy = escaped(&substitute.path);
        let Some(start) = memmem::find(&text, &copy) else { continue };
        let included = substitute.file.expansion.included_files().iter();
        let included: Vec<Vec<u8>> = included.map(|file| escaped(file.path())).collect();
        let names = [&[escaped(substitute.original())], included.as_slice()].concat();
        text.splice(start..start + copy.len(), names.join(&b' '));
        if wants_empty_rules {
            text.extend(included.iter().flat_map(|name| [name.as_slice(), b":\n"].concat()));
        }
    }
    text
}

/// Meson 1.0 does not recompile a source when a module of another target changes. Its rule reads
/// `OBJECT.d`, which no Fortran compiler is asked to write, so we name the modules there.
pub(super) fn tell_meson(line: &CommandLine, project: &Project) -> Result<()> {
    let in_target_folder =
        |object: &&PathBuf| files::folder_of(object).extension() == Some("p".as_ref());
    let Some(object) = line.output.as_ref().filter(in_target_folder) else { return Ok(()) };
    let modules = project.library.foreign_module_files();
    if modules.is_empty() || line.writes_rules || !Path::new("meson-private").is_dir() {
        return Ok(());
    }
    let modules: Vec<Vec<u8>> = modules.iter().map(|module| escaped(module)).collect();
    let rule = [&escaped(object), b": ".as_slice(), &modules.join(&b' '), b"\n"].concat();
    files::write(OsString::from_iter([object.as_os_str(), ".d".as_ref()]).as_ref(), &rule)
}

/// As GCC writes a name in a rule.
fn escaped(path: &Path) -> Vec<u8> {
    let mut text = Vec::new();
    for &byte in path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes() {
        match byte {
            b' ' | b'\t' | b'#' => text.push(b'\\'),
            b'$' => text.push(b'$'),
            _ => {}
        }
        text.push(byte);
    }
    text
}
