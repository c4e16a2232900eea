//! Compiling lowered copies so that nothing shows that they were copies.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::ExitStatus;

use super::rules::{self, Substitute};
use crate::compiler::{CommandLine, Compiler, Family, Stage, response};
use crate::project::{Lowered, Origin, Project};
use crate::system::scratch::Scratch;
use crate::system::{child, files, streams};
use crate::{Error, Result};

pub(super) fn compile(
    compiler: &Compiler,
    line: &CommandLine,
    project: &Project,
    lowered: &[Lowered<'_>],
    from_response_file: bool,
) -> Result<ExitStatus> {
    // The compiler can no longer see for itself that it is told to overwrite its input.
    line.output.iter().try_for_each(|output| project.refuse_to_overwrite(output))?;
    let scratch = Scratch::new()?;
    let mut command = compiler.command();
    let mut words = line.words.clone();

    let mut substitutes = Vec::new();
    for (index, copy) in lowered.iter().enumerate().filter(|(_, copy)| copy.needs_copy()) {
        let (path, file) = (copy.copy_into(&scratch, index)?, &project.files[index]);
        if copy.input.origin == Origin::StandardInput {
            command.stdin(File::open(&path).map_err(Error::reading(&path))?);
        } else {
            words[line.sources[index].word] = path.clone().into();
            substitutes.push(Substitute { path, file });
        }
    }

    // The compiler seeks included files and modules first beside its input.
    let folders = substitutes.iter().map(|substitute| files::folder_of(substitute.original()));
    words.splice(..0, folders.map(|folder| joined(&["-I".as_ref(), folder.as_ref()])));
    if compiler.family() == Family::Gnu {
        words.extend(
            substitutes.iter().filter_map(|substitute| prefix_map(substitute, &line.words)),
        );
    }
    if from_response_file {
        let path = scratch.write("arguments", &response::join(&words))?;
        words = vec![joined(&["@".as_ref(), path.as_ref()])];
    }
    command.args(words);

    let printed_rules = (line.stage == Stage::Rules).then(|| scratch.path().join("rules"));
    if let Some(path) = &printed_rules {
        command.stdout(File::create(path).map_err(Error::writing(path))?);
    }
    let status = child::run(&mut command)?;
    rules::mend_files(line, &substitutes)?;
    if let Some(path) = &printed_rules {
        let (text, _) = files::read(path).map_err(Error::reading(path))?;
        streams::print(rules::mend(&text, line, &substitutes))?;
    }
    Ok(status)
}

/// Puts the source's folder, as the user's own maps would show it, in the debug information.
fn prefix_map(substitute: &Substitute<'_>, words: &[OsString]) -> Option<OsString> {
    let original = substitute.original().as_os_str().as_bytes();
    let mut maps = words.iter().rev().filter_map(|word| {
        let word = word.as_bytes();
        let map = word
            .strip_prefix(b"-fdebug-prefix-map=")
            .or_else(|| word.strip_prefix(b"-ffile-prefix-map="))?;
        let equals = map.iter().rposition(|&byte| byte == b'=')?;
        Some([&map[equals + 1..], original.strip_prefix(&map[..equals])?].concat())
    });
    let shown = maps.next().unwrap_or_else(|| original.to_vec());
    // GCC splits a map at its last `=`, so a name that has one cannot be given whole.
    let shown = Path::new(OsStr::from_bytes(&shown));
    let (from, to) = match shown.as_os_str().as_bytes().contains(&b'=') {
        false => (substitute.path.as_os_str(), shown.as_os_str()),
        true => (substitute.path.parent()?.as_os_str(), ".".as_ref()),
    };
    Some(joined(&["-fdebug-prefix-map=".as_ref(), from, "=".as_ref(), to]))
}

fn joined(parts: &[&OsStr]) -> OsString {
    parts.iter().copied().collect()
}
