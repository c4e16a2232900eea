//! `fpp-units run`

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use fpp_units_checker::Purpose;
use fpp_units_parser::Macro;

use crate::cli::Run;
use crate::compiler::{CommandLine, Compiler};
use crate::project::{Graph, Lowered, Project};
use crate::settings::Settings;
use crate::system::scratch::Scratch;
use crate::system::{child, files};
use crate::{Error, Exit, Result};

pub(super) fn run(Run { inputs, arguments }: Run) -> Result<Exit> {
    let mut settings = Settings::resolve(inputs.flags, inputs.paths.first(), Purpose::Lower)?;
    let (mut compiler, own_options) = Compiler::at_start_of(compiler_words(&settings)?);
    let options =
        [settings.reading.text_options(), settings.reading.target_options(), own_options].concat();
    let line = CommandLine::parse(options)?;
    settings.follow_compiler(line.reading.clone());
    compiler.target_options.clone_from(&line.target_options);

    let project = Project::load_with(&inputs.paths, settings, None)?;
    let (project, checked) = compiler.check(project)?;
    let Some(lowered) = project.lower(&checked, compiler.destination(&checked)) else {
        return Ok(Exit::SourceErrors);
    };

    let scratch = Scratch::new()?;
    let program = scratch.path().join("program");
    let mut compile = compile_command(&compiler, &project, &lowered, &scratch)?;
    // Libraries among the compiler's options must follow the sources.
    compile.args(line.words.iter().map(anchored)).arg("-o").arg(&program);
    let status = child::run(&mut compile)?;
    if !status.success() {
        return Ok(Exit::Child(status));
    }
    child::run(Command::new(program).args(arguments)).map(Exit::Child)
}

fn compiler_words(settings: &Settings) -> Result<Vec<OsString>> {
    let from_variable = env::var_os("FC").filter(|words| !words.is_empty());
    let text = settings.reading.compiler().map(OsString::from).or(from_variable);
    let mut words = crate::compiler::named(&text.unwrap_or_else(|| "gfortran".into()))?;
    if words[0].as_encoded_bytes().contains(&b'/') {
        words[0] = absolute(Path::new(&words[0]))?.into();
    }
    Ok(words)
}

/// The compiler works in the scratch folder, since it would prefer a stale module file in the
/// user's folder to the one that it has just written.
fn compile_command(
    compiler: &Compiler,
    project: &Project,
    lowered: &[Lowered<'_>],
    scratch: &Scratch,
) -> Result<Command> {
    let reading = &project.settings.reading;
    let mut command = compiler.command();
    command.current_dir(scratch.path()).stdin(Stdio::null());
    command.args(reading.cpp().map(|cpp| if cpp { "-cpp" } else { "-nocpp" }));
    command.args(reading.macros().iter().map(|change| match change {
        Macro::Define(definition) => format!("-D{definition}"),
        Macro::Undefine(name) => format!("-U{name}"),
    }));

    let mut folders: Vec<&Path> = Vec::new();
    for index in Graph::of(&project.files).build_order() {
        let file = &lowered[index];
        let source = file.input.source.path();
        command.arg(if file.needs_copy() {
            file.copy_into(scratch, index)?
        } else {
            absolute(source)?
        });
        let folder = files::folder_of(source);
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders.extend(reading.include().iter().map(PathBuf::as_path));
    folders.extend(reading.named_module_folder().into_iter().chain([Path::new(".")]));
    for folder in folders {
        command.arg("-I").arg(absolute(folder)?);
    }
    Ok(command)
}

/// An option of the compiler's, made to mean in the scratch folder what it meant in the user's.
fn anchored(word: &OsString) -> OsString {
    let text = word.to_str().unwrap_or_default();
    let (option, path) = match text.split_at_checked(2) {
        Some((option @ ("-I" | "-L"), path)) => (option, path),
        _ => ("", text),
    };
    match path::absolute(path) {
        Ok(path) if path.exists() => OsString::from_iter([option.as_ref(), path.as_os_str()]),
        _ => word.clone(),
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    path::absolute(path).map_err(Error::reading(path))
}
