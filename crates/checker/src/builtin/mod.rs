//! The modules that need no file: the intrinsic ones, and `si_units`.

mod libraries;

use fpp_units_diagnostics::Sources;
use fpp_units_parser::{Name, NoIncludes, Options, parse};

pub(crate) use self::libraries::{is_library_module, may_be_library_name};
use crate::declare::{Aliases, Source, declare};
use crate::options::Mode;
use crate::symbols::{Module, Origin, Table, TableId, World};

pub(crate) const SI_UNITS: &str = "si_units";
const SI_SOURCE: &str = include_str!("si_units.f90");

fn intrinsic_source(name: Name) -> Option<&'static str> {
    Some(match name.as_str() {
        "iso_fortran_env" => include_str!("iso_fortran_env.f90"),
        "iso_c_binding" => include_str!("iso_c_binding.f90"),
        "ieee_arithmetic" | "ieee_exceptions" | "ieee_features" => include_str!("ieee.f90"),
        _ => return None,
    })
}

pub(crate) fn is_intrinsic_module(name: Name) -> bool {
    intrinsic_source(name).is_some()
}

pub(crate) fn intrinsic_module(world: &World<'_>, name: Name) -> Option<TableId> {
    load(world, name, intrinsic_source(name)?)
}

/// What a module is that has neither a summary nor a compiled file.
pub(crate) fn fallback_module(world: &World<'_>, name: Name) -> Module {
    match name.as_str() {
        SI_UNITS => load(world, name, SI_SOURCE).map_or(Module::Missing, Module::Table),
        _ if is_library_module(name) => Module::Unseen,
        _ => Module::Missing,
    }
}

pub(crate) fn is_si_units(table: &Table) -> bool {
    table.origin == Origin::BuiltIn && table.header.name.as_str() == SI_UNITS
}

/// The units of `si_units`, without loading it.
pub(crate) fn si_unit_names() -> impl Iterator<Item = &'static str> + Clone {
    let lists = SI_SOURCE.lines().filter_map(|line| line.trim_start().strip_prefix("unit ::"));
    lists.flat_map(|list| list.split(',')).filter_map(|item| item.split_whitespace().next())
}

fn load(world: &World<'_>, key: Name, text: &str) -> Option<TableId> {
    let file =
        parse(Sources::default().add(key.as_str(), text.into()), &Options::default(), &NoIncludes);
    let source = Source {
        file: &file,
        unit: file.tree.program_units.first()?,
        id: world.reserve(),
        key,
        origin: Origin::BuiltIn,
    };
    let declared = declare(world, &Mode::default(), &Aliases::default(), source);
    debug_assert!(
        file.faults.is_empty() && declared.diagnostics.is_empty(),
        "{:?} {:?}",
        file.faults,
        declared.diagnostics
    );
    Some(declared.table)
}
