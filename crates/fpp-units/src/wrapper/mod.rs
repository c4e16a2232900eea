//! `fpp-units COMPILER ARGUMENTS...`
//!
//! A call that changes no source reaches the compiler with the very arguments that it came with.

mod copies;
mod rules;

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use fpp_units_checker::Purpose;
use fpp_units_diagnostics::Sources;

use crate::cli::Flags;
use crate::compiler::{CommandLine, Compiler, Stage, WRAPPED_VARIABLE, response};
use crate::project::{Input, Library, Lowered, Project};
use crate::settings::Settings;
use crate::system::{child, files};
use crate::{Exit, Result};

pub(crate) fn run(flags: Flags, words: Vec<OsString>) -> Result<Exit> {
    let (mut compiler, arguments) = Compiler::at_start_of(words);
    let mut unchanged = compiler.command();
    unchanged.args(&arguments);
    if env::var_os(WRAPPED_VARIABLE).is_some() {
        return Err(child::become_program(&mut unchanged));
    }
    let mut line = CommandLine::parse(response::expand(&arguments))?;
    let Some(project) = load(flags, &mut line)? else {
        // Nothing has been checked, so no wrapper further in may stand aside.
        return Err(child::become_program(unchanged.env_remove(WRAPPED_VARIABLE)));
    };
    compiler.target_options.clone_from(&line.target_options);

    let (project, mut checked) = compiler.check(project)?;
    let Some(lowered) = project.lower(&checked, compiler.destination(&checked)) else {
        remove_stale_products(&line, &project)?;
        return Ok(Exit::SourceErrors);
    };
    rules::tell_meson(&line, &project)?;
    let mut summaries: Vec<_> =
        checked.files.iter_mut().flat_map(|file| &mut file.summaries).collect();
    let status = if lowered.iter().any(Lowered::needs_copy) {
        let from_response_file = line.words != arguments;
        copies::compile(&compiler, &line, &project, &lowered, from_response_file)?
    } else if summaries.is_empty() {
        return Err(child::become_program(&mut unchanged));
    } else {
        child::run(&mut unchanged)?
    };

    // Summaries follow the module files, so that the two agree even after a failed compile.
    summaries.retain(|summary| status.success() || project.library.is_compiled(summary));
    if let Err(failure) = project.library.store(summaries) {
        remove_stale_products(&line, &project)?;
        return Err(failure);
    }
    Ok(Exit::Child(status))
}

/// `None` if the call compiles no Fortran. Sources that cannot be read are taken off `line`, and
/// left for the compiler to complain of.
fn load(flags: Flags, line: &mut CommandLine) -> Result<Option<Project>> {
    // `-E` must leave the units in: CMake runs it before any module that they need is built.
    if line.stage == Stage::NoCompile {
        return Ok(None);
    }
    let sources = Sources::default();
    let mut inputs = Vec::new();
    line.sources.retain(|source| {
        let input = Input::read(Path::new(&line.words[source.word]), &sources);
        input.map(|input| inputs.push(Input { language: source.language, ..input })).is_ok()
    });
    let Some(first) = inputs.first() else { return Ok(None) };

    let mut settings =
        Settings::resolve(flags, Some(first.source.original_path()), Purpose::Lower)?;
    settings.reading.keep_only_search_path();
    settings.follow_compiler(line.reading.clone());
    let folders: Vec<&Path> =
        inputs.iter().map(|input| files::folder_of(input.source.path())).collect();
    let library = Library::for_wrapper(&settings, &folders);
    Project::for_compiler(settings, sources, inputs, library).map(Some)
}

/// Removes what an earlier run of this command made.
fn remove_stale_products(line: &CommandLine, project: &Project) -> Result<()> {
    let named_after_sources =
        |suffix| project.inputs.iter().map(|input| input.relative.with_extension(suffix)).collect();
    let products: Vec<PathBuf> = match (line.stage, &line.output) {
        (Stage::Program | Stage::Object | Stage::Assembly, Some(output)) => vec![output.clone()],
        (Stage::Object, None) => named_after_sources("o"),
        (Stage::Assembly, None) => named_after_sources("s"),
        _ => Vec::new(),
    };
    let mut products =
        products.iter().filter(|product| project.refuse_to_overwrite(product).is_ok());
    products.try_for_each(|product| files::remove_stale(product))
}
