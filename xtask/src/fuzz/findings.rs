//! Saved inputs: one folder each, in which fpp-units can be run as it stands.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use super::input::{INCLUDED_NAME, Input};

pub(super) struct Findings(PathBuf);

impl Findings {
    pub(super) fn at(folder: PathBuf) -> Findings {
        Findings(folder)
    }

    /// Removes those of an earlier run with the same target and seed.
    pub(super) fn clear(&self) -> Result<()> {
        if self.0.exists() {
            fs::remove_dir_all(&self.0)?;
        }
        Ok(())
    }

    pub(super) fn count(&self) -> usize {
        fs::read_dir(&self.0).map_or(0, Iterator::count)
    }

    pub(super) fn save(&self, number: u64, input: &Input, what: &str) -> Result<()> {
        let folder = self.0.join(number.to_string());
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("finding.txt"), format!("{what}\n"))?;
        fs::write(folder.join(input.file_name()), &input.text)?;
        if !input.included.is_empty() {
            fs::write(folder.join(INCLUDED_NAME), &input.included)?;
        }
        for (module, summary) in &input.summaries {
            fs::write(folder.join(format!("{module}.units")), summary)?;
        }
        eprintln!("{}: {what}", folder.display());
        Ok(())
    }
}
