//! The steps that every command shares: load, check, report and lower.
//!
//! A command calls [`Project::load`], then [`Project::check`], and prints a [`Report`].

mod allowances;
mod includes;
mod inputs;
mod language;
mod library;
mod lowering;
mod order;
mod parsing;
mod progress;
mod report;
mod threads;

use std::collections::{HashMap, HashSet};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use fpp_units_checker::{Checked, Purpose};
use fpp_units_diagnostics::Sources;
use fpp_units_parser::Parsed;

use crate::cli::Inputs;
use crate::settings::Settings;
use crate::system::files::Identity;
use crate::{Error, Result, compiler};
pub(crate) use allowances::drop_allowed;
pub(crate) use inputs::{Input, Origin};
pub(crate) use language::Language;
pub(crate) use library::Library;
pub(crate) use lowering::{Destination, Lowered};
pub(crate) use order::Graph;
use parsing::{Leniency, Parses};
use progress::Progress;
pub(crate) use report::Report;

/// Parsed sources, with all that is needed to check them.
pub(crate) struct Project {
    pub(crate) settings: Settings,
    pub(crate) sources: Sources,
    pub(crate) inputs: Vec<Input>,
    /// One for each input. Never freed, since the process is about to end when they would be.
    pub(crate) files: ManuallyDrop<Vec<Parsed>>,
    /// Files that were found in a folder, and that only serve to be included by others.
    pub(crate) fragments: Vec<Input>,
    pub(crate) library: Library,
    /// Every file that was read as an input or included.
    read: HashSet<Identity>,
    progress: Progress,
}

impl Project {
    /// Finds, reads and parses sources. The search of folders leaves out `out_dir`.
    pub(crate) fn load(
        inputs: Inputs,
        purpose: Purpose,
        out_dir: Option<&Path>,
    ) -> Result<Project> {
        let mut settings = Settings::resolve(inputs.flags, inputs.paths.first(), purpose)?;
        compiler::consult_named(&mut settings)?;
        Project::load_with(&inputs.paths, settings, out_dir)
    }

    /// As [`Project::load`], for a command that infers units whatever the options say.
    pub(crate) fn load_for_inference(inputs: Inputs, out_dir: Option<&Path>) -> Result<Project> {
        let mut project = Project::load(inputs, Purpose::Report, out_dir)?;
        project.settings.checker.infer = true;
        project.settings.checker.implicit_units = true;
        Ok(project)
    }

    /// As [`Project::load`], for a command that has adjusted the settings.
    pub(crate) fn load_with(
        paths: &[PathBuf],
        settings: Settings,
        out_dir: Option<&Path>,
    ) -> Result<Project> {
        let found = inputs::find(paths, out_dir)?;
        threads::start(settings.jobs, found.sources.len())?;
        let sources = Sources::default();
        let inputs = inputs::read(found.sources, &sources)?;
        let library = Library::for_preprocessor(&settings);
        // Guesses must never shape an output, which a compiler would read by its own rules.
        let leniency = match settings.checker.purpose {
            Purpose::Lower => Leniency::None,
            _ => Leniency::Guess { nearby: found.all_files },
        };
        Ok(Project::parse(settings, sources, inputs, library, leniency))
    }

    /// Parses the sources of a compiler's command line, which have been read.
    pub(crate) fn for_compiler(
        settings: Settings,
        sources: Sources,
        inputs: Vec<Input>,
        library: Library,
    ) -> Result<Project> {
        threads::start(settings.jobs, inputs.len())?;
        Ok(Project::parse(settings, sources, inputs, library, Leniency::None))
    }

    /// Parses again, after the settings have learnt from the compiler.
    pub(crate) fn reparse(self) -> Project {
        let Project { settings, sources, inputs, mut library, fragments, .. } = self;
        library.search_also(settings.reading.include());
        let mut project = Project::parse(settings, sources, inputs, library, Leniency::None);
        project.fragments.extend(fragments);
        project
    }

    fn parse(
        settings: Settings,
        sources: Sources,
        inputs: Vec<Input>,
        library: Library,
        leniency: Leniency,
    ) -> Project {
        let progress = Progress::start(inputs.len());
        let Parses { inputs, files, fragments, included: mut read } =
            parsing::parse_all(inputs, &settings.reading, &sources, leniency, &progress);
        read.extend(inputs.iter().filter_map(|input| input.identity));
        let files = ManuallyDrop::new(files);
        Project { settings, sources, inputs, files, fragments, library, read, progress }
    }

    pub(crate) fn check(&self) -> ManuallyDrop<Checked> {
        self.progress.begin_checking();
        ManuallyDrop::new(fpp_units_checker::check(
            &self.files,
            &self.library,
            &self.settings.checker,
        ))
    }

    /// Where each input, and then each fragment, goes in an output folder.
    pub(crate) fn outputs_in(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let mut owners = HashMap::new();
        let output_of = |input: &'_ Input| {
            let output = folder.join(&input.relative);
            match owners.insert(output.clone(), input.source.clone()) {
                None => Ok(output),
                Some(other) => Err(Error::Usage(format!(
                    "{} and {} would both be written to {}; name a folder that holds both",
                    other.path().display(),
                    input.source.path().display(),
                    output.display()
                ))),
            }
        };
        self.inputs.iter().chain(&self.fragments).map(output_of).collect()
    }

    /// Refuses an output that is an input or an included file, under any name.
    pub(crate) fn refuse_to_overwrite(&self, output: &Path) -> Result<()> {
        match Identity::at(output) {
            Some(file) if self.read.contains(&file) => Err(Error::Usage(format!(
                "{} is an input, so it cannot also be an output",
                output.display()
            ))),
            _ => Ok(()),
        }
    }

    /// Takes any progress bar away, before something else is printed.
    pub(crate) fn end_progress(&self) {
        self.progress.finish();
    }
}
