//! Lowered sources, laid out for a compiler to read.

use std::path::{Path, PathBuf};

use fpp_units_emitter::Emitted;
use fpp_units_parser::Macro;

use crate::Result;
use crate::project::Project;
use crate::system::scratch::Scratch;

pub(crate) struct Staging(pub(crate) Scratch);

impl Staging {
    pub(crate) fn new() -> Result<Staging> {
        Scratch::new().map(Staging)
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes the text of an input under that input's own name, which gfortran records in module
    /// files. `cpp` says that the compiler will apply cpp to it.
    pub(crate) fn stage(
        &self,
        project: &Project,
        index: usize,
        emitted: &Emitted,
        cpp: bool,
    ) -> Result<PathBuf> {
        let input = &project.inputs[index];
        let name =
            Path::new(&index.to_string()).join(input.relative.file_name().unwrap_or_default());
        match emitted {
            Emitted::Unchanged => self.0.write(name, input.source.bytes()),
            Emitted::Changed(text) if cpp => {
                let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
                self.0.write(name, &[undefinitions(project).as_bytes(), text].concat())
            }
            Emitted::Changed(text) => self.0.write(name, text),
        }
    }
}

/// Keeps the macros of the command line from being expanded a second time.
fn undefinitions(project: &Project) -> String {
    let names = project.settings.reading.macros().iter().filter_map(|change| match change {
        Macro::Define(definition) => definition.split(['=', '(']).next(),
        Macro::Undefine(_) => None,
    });
    let is_fortran_name = |name: &&str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    names.filter(is_fortran_name).flat_map(|name| ["#undef ", name, "\n"]).collect()
}
