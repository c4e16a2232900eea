//! `fpp-units FILE [-o OUT]` and `fpp-units PATH... --out-dir DIR`

use std::path::{Path, PathBuf};

use fpp_units_checker::{Checked, Dependencies, Purpose};
use rayon::prelude::*;

use crate::cli::Preprocess;
use crate::project::{Destination, Lowered, Project};
use crate::system::{files, streams};
use crate::{Error, Exit, Result};

pub(super) fn run(Preprocess { output, out_dir, inputs }: Preprocess) -> Result<Exit> {
    if out_dir.is_none()
        && (inputs.paths.len() > 1 || inputs.paths.iter().any(|path| path.is_dir()))
    {
        let problem =
            "several files, or a folder, need `--out-dir DIR`; `fpp-units check` only checks";
        return Err(Error::Usage(problem.to_owned()));
    }
    let project = Project::load(inputs, Purpose::Lower, out_dir.as_deref())?;
    let outputs = match &out_dir {
        Some(folder) => project.outputs_in(folder)?,
        None => Vec::from_iter(output.filter(|path| path != Path::new("-"))),
    };
    outputs.iter().try_for_each(|output| project.refuse_to_overwrite(output))?;

    let mut checked = project.check();
    let Some(lowered) = project.lower(&checked, Destination::File) else {
        remove_stale(&project, &checked, &outputs)?;
        return Ok(Exit::SourceErrors);
    };
    // Summaries go first, so that Make never finds an output without them.
    project.library.store(checked.files.iter_mut().flat_map(|file| &mut file.summaries))?;
    // Fragments are copied, since the files that do not change still include them.
    let fragments = project.fragments.iter().map(|fragment| fragment.source.bytes());
    let texts: Vec<&[u8]> = lowered.iter().map(Lowered::text).chain(fragments).collect();
    if outputs.is_empty() {
        texts.into_iter().try_for_each(streams::print)?;
        return Ok(Exit::Success);
    }
    let write = |(output, text): (&PathBuf, &[u8])| {
        if out_dir.is_some() {
            files::create_folder(files::folder_of(output))?;
        }
        files::write(output, text)
    };
    let failure = outputs.par_iter().zip(texts).map(write).find_map_first(Result::err);
    failure.map_or(Ok(Exit::Success), Err)
}

fn remove_stale(project: &Project, checked: &Checked, outputs: &[PathBuf]) -> Result<()> {
    outputs.iter().try_for_each(|output| files::remove_stale(output))?;
    let files = project.files.iter().zip(&checked.files);
    let faulty = files.filter(|(_, file)| file.diagnostics.iter().any(|fault| fault.is_error()));
    let mut modules = faulty.flat_map(|(parsed, _)| Dependencies::of(parsed).provides);
    modules.try_for_each(|module| project.library.remove(module))
}
