//! The compilers that are known by name.

use std::ffi::OsStr;
use std::path::Path;

use crate::project::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Gnu,
    Flang,
    Nag,
    Other,
}

const NAMES: &[(&str, Family)] = &[
    ("gfortran", Family::Gnu),
    ("flang", Family::Flang),
    ("nagfor", Family::Nag),
    ("ifx", Family::Other),
    ("ifort", Family::Other),
    ("nvfortran", Family::Other),
    ("pgfortran", Family::Other),
    ("lfortran", Family::Other),
];

/// Programs that stand for one compiler or another.
#[rustfmt::skip]
const FRONTS: &[&str] = &[
    "mpif77", "mpif90", "mpifort", "mpifc", "mpiifx", "mpiifort", "h5fc", "h5pfc", "caf", "ftn",
    "f77", "f95",
];

impl Family {
    /// Also knows `gfortran-12` and `aarch64-linux-gnu-gfortran`.
    pub(super) fn by_name(program: &Path) -> Option<Family> {
        name_parts(program)
            .find_map(|part| NAMES.iter().find(|&&(name, _)| name == part))
            .map(|&(_, family)| family)
    }

    /// From what `--version` prints.
    pub(super) fn by_banner(banner: &str) -> Family {
        let families =
            [("GNU Fortran", Family::Gnu), ("flang", Family::Flang), ("NAG", Family::Nag)];
        families
            .iter()
            .find(|(name, _)| banner.contains(name))
            .map_or(Family::Other, |&(_, family)| family)
    }
}

pub(crate) fn is_compiler_name(word: &OsStr) -> bool {
    let program = Path::new(word);
    let stem = Path::new(program.file_stem().unwrap_or_default());
    let is_front = || name_parts(stem).next().is_some_and(|name| FRONTS.contains(&name));
    Language::of(program).is_none() && (Family::by_name(program).is_some() || is_front())
}

fn name_parts(program: &Path) -> impl Iterator<Item = &str> {
    let name = program.file_name().and_then(OsStr::to_str).unwrap_or_default();
    name.split('-').map(|part| part.strip_suffix(".exe").unwrap_or(part))
}
