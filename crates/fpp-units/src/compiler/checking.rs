//! Checking sources as their compiler will see them.
//!
//! A probe costs as much as a small compile, so each is made only once its answer can matter.

use std::iter::repeat;
use std::mem::ManuallyDrop;

use fpp_units_checker::{Checked, CheckedFile};
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::Parsed;
use memchr::memmem;

use super::{Compiler, Family, probe};
use crate::Result;
use crate::project::Project;

impl Compiler {
    /// Checks again whenever a probe has taught something, so at most three times.
    pub(crate) fn check(&self, mut project: Project) -> Result<(Project, ManuallyDrop<Checked>)> {
        let (mut knows_cpp, mut knows_kinds) = (false, self.has_usual_kinds());
        let mut checked: Option<ManuallyDrop<Checked>> = None;
        loop {
            let results = checked.as_ref().map_or(&[][..], |checked| &checked.files);
            let files = || project.files.iter().zip(results.iter().map(Some).chain(repeat(None)));
            let asks_cpp = !knows_cpp && files().any(|(file, it)| needs_cpp_facts(file, it));
            let asks_kinds = !knows_kinds && files().any(|(file, it)| self.needs_kinds(file, it));
            if let Some(checked) = checked.filter(|_| !asks_cpp && !asks_kinds) {
                return Ok((project, checked));
            }
            if asks_cpp {
                knows_cpp = true;
                project.settings.reading.learn(probe::cpp(self)?);
                project = project.reparse();
            }
            if asks_kinds {
                knows_kinds = true;
                let assumed = &mut project.settings.checker.kinds;
                *assumed = probe::kinds(self)?.unwrap_or_else(|| assumed.clone());
            }
            checked = Some(project.check());
        }
    }

    /// Whether the options alone tell the kinds, as they do for a native gfortran on x86-64.
    fn has_usual_kinds(&self) -> bool {
        let name = self.name().file_name().unwrap_or_default().as_encoded_bytes();
        let mut options = self.target_options.iter().map(|option| option.as_encoded_bytes());
        cfg!(target_arch = "x86_64")
            && name.starts_with(b"gfortran")
            && !options.any(|option| option.starts_with(b"-mlong-double"))
    }

    /// Even a plain module's summary may record a kind that differs between compilers.
    fn needs_kinds(&self, file: &Parsed, result: Option<&CheckedFile>) -> bool {
        let text = || file.expansion.text().to_ascii_lowercase();
        has_units(file, result)
            || Family::by_name(self.name()) == Some(Family::Nag)
            || result.is_none() && memmem::find(&text(), b"selected_real_kind").is_some()
    }
}

/// Whether the compiler's own macros, or its own search path, may change what the file means.
fn needs_cpp_facts(file: &Parsed, result: Option<&CheckedFile>) -> bool {
    let has = |faults: &[Diagnostic], code| faults.iter().any(|fault| fault.code == code);
    file.cpp && has_units(file, result)
        || !file.unsettled_macros.is_empty()
        || has(&file.faults, Code::MissingInclude)
        || result.is_some_and(|result| has(&result.diagnostics, Code::MissingModule))
}

fn has_units(file: &Parsed, result: Option<&CheckedFile>) -> bool {
    file.has_unit_syntax || result.is_some_and(|result| result.involves_units)
}
