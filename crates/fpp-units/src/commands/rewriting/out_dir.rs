//! Writes the whole rewritten program to another folder.

use std::collections::HashMap;
use std::path::Path;

use fpp_units_diagnostics::SourceFile;
use fpp_units_rewriter::Change;
use indexmap::IndexMap;

use super::Folders;
use crate::project::Project;
use crate::system::files::{self, Identity};
use crate::{Error, Result};

pub(super) fn write(
    project: &Project,
    folders: &Folders,
    changes: &[Change],
    folder: &Path,
) -> Result<()> {
    let changed: HashMap<_, &Change> =
        changes.iter().map(|it| (Identity::at(&it.path), it)).collect();
    let by_path: HashMap<&Path, &Change> =
        changes.iter().map(|it| (it.path.as_path(), it)).collect();
    let current = |source: &SourceFile| {
        let same_file = || changed.get(&Some(Identity::at(source.path())?));
        by_path
            .get(source.path())
            .or_else(same_file)
            .map_or(source.bytes(), |it| it.new.bytes())
            .to_vec()
    };
    let inputs =
        project.inputs.iter().chain(&project.fragments).map(|input| current(&input.source));
    let mut outputs: IndexMap<_, _> = project.outputs_in(folder)?.into_iter().zip(inputs).collect();

    let included = project.files.iter().flat_map(|file| file.expansion.included_files());
    let included = included.map(|source| (source.path(), current(source)));
    let new =
        changes.iter().filter(|it| it.old.is_none()).map(|it| (&*it.path, it.new.bytes().to_vec()));
    for (path, bytes) in included.chain(new) {
        let Some(output) = folders.within(path).map(|relative| folder.join(relative)) else {
            continue;
        };
        if *outputs.entry(output.clone()).or_insert_with(|| bytes.clone()) != bytes {
            return Err(Error::Usage(format!(
                "{} and another file would both be written to {}; name a folder that holds both",
                path.display(),
                output.display()
            )));
        }
    }
    outputs.keys().try_for_each(|output| project.refuse_to_overwrite(output))?;
    outputs.iter().try_for_each(|(output, bytes)| {
        files::create_folder(files::folder_of(output))?;
        files::write(output, bytes)
    })
}
