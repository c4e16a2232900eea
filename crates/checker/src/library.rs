//! Modules that are not among the inputs.

use fpp_units_parser::Name;

use crate::Summary;

/// Finds modules for the checker, which asks at most once for each, and only when it must.
pub trait Library: Sync {
    /// A submodule is named `ancestor@submodule`.
    fn find(&self, module: Name) -> Found;

    /// Hears which modules are about to be asked for, so that it can fetch them side by side.
    fn expect(&self, _modules: &[Name]) {}
}

#[derive(Debug)]
pub enum Found {
    Summary(Box<Summary>),
    /// Only a compiler's module file, built without units.
    Compiled,
    Nothing,
    /// Why the module cannot be trusted, and what to do: its summary is lost, stale or unreadable.
    Broken {
        problem: String,
        help: String,
    },
}
