//! Every unit that a file can see or that its modules offer.

use std::borrow::Cow;

use fpp_units_parser::Name;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Definition, well_known};
use crate::builtin;
use crate::faults::nearest;
use crate::symbols::{Flags, Meaning, ScopeId, ScopeRef, Symbol, Table, View};

pub(crate) struct Catalog {
    /// Every name under which a unit may be found.
    names: IndexSet<Name, FxBuildHasher>,
    /// The public units of the modules that are used, directly or not, by their public names.
    public: Vec<(Name, Name)>,
}

impl Catalog {
    pub(crate) fn of(view: View<'_>, tables: &[&Table]) -> Catalog {
        let roots: Vec<Name> = tables.iter().flat_map(|table| table.header.uses.clone()).collect();
        let modules = view.world.closure(&roots, |table| table.header.uses.clone());
        let candidates = |table: &Table| -> Vec<Name> {
            let units = table.entities.iter().filter(|entity| entity.definition().is_some());
            let imports = table.scopes.iter().flat_map(|scope| &scope.imports);
            let renames =
                imports.filter(|(_, imports)| imports.iter().any(|it| it.spelling.is_some()));
            units.map(|entity| entity.name).chain(renames.map(|(local, _)| *local)).collect()
        };
        let names = tables.iter().chain(&modules).flat_map(|table| candidates(table)).collect();
        let offered = |table: &&Table| {
            let module = table.header.name;
            let is_public = table.header.host.is_none();
            candidates(table).into_iter().filter(move |_| is_public).map(move |name| (module, name))
        };
        Catalog { names, public: modules.iter().flat_map(offered).collect() }
    }

    /// The units that `at` can name, each with its local spelling.
    pub(crate) fn accessible<'a>(
        &self,
        view: View<'a>,
        at: ScopeRef,
    ) -> Vec<(Cow<'a, Definition>, Symbol)> {
        self.names.iter().filter_map(|&name| as_named(view, view.lookup(at, name))).collect()
    }

    /// The public units of all the modules, whatever the USE statements leave out.
    pub(crate) fn public<'a>(&self, view: View<'a>) -> Vec<(Cow<'a, Definition>, Symbol)> {
        self.public
            .iter()
            .filter_map(|&(module, name)| as_named(view, view.exported(module, name)))
            .collect()
    }

    /// What to do about a name that `at` does not find, if it looks like a unit.
    pub(crate) fn advice(&self, view: View<'_>, at: ScopeRef, written: &str) -> Option<String> {
        let wanted = Name::new(written);
        let is_unit = |symbol: Symbol| view[symbol].definition().is_some();
        if view.hosts(at).skip(1).any(|host| view.lookup_entity(host, wanted).is_some_and(is_unit))
        {
            return Some("the host has it: IMPORT it".to_owned());
        }
        let mut modules =
            self.public.iter().filter(|(_, name)| *name == wanted).map(|(module, _)| *module);
        if let Some(module) =
            modules.clone().find(|&it| view.exported(it, wanted).entity.is_some_and(is_unit))
        {
            return Some(format!(
                "module {module} has it: USE that, or add {wanted} to the ONLY list"
            ));
        }
        let defines = |&module: &Name| {
            let root = view.world.table_of(module).map(|table| table.id.scope(ScopeId::ROOT));
            root.and_then(|root| view.member(root, wanted)).is_some_and(is_unit)
        };
        if let Some(module) = modules.find(defines) {
            return Some(format!("it is private in module {module}"));
        }
        let misspelt = || {
            let units = [self.accessible(view, at), self.public(view)].concat();
            let near = nearest(wanted.as_str(), units.iter().map(|(unit, _)| &unit.name.spelling))?;
            Some(format!("did you mean {near}?"))
        };
        let is_built_in = |module| view.world.table_of(module).is_some_and(builtin::is_si_units);
        match self.public.iter().find(|(module, _)| module.as_str() == builtin::SI_UNITS) {
            Some(&(module, _)) if is_built_in(module) => in_si_units(written).or_else(misspelt),
            Some(_) => misspelt(),
            None => misspelt().or_else(|| in_si_units(written)),
        }
    }
}

/// How to get a unit from `si_units`, if that has one with this name or symbol.
fn in_si_units(written: &str) -> Option<String> {
    if builtin::si_unit_names().any(|name| name.eq_ignore_ascii_case(written)) {
        return Some("the built-in module has it: write `use si_units`".to_owned());
    }
    let with_symbol = |fits: fn(&str, &str) -> bool| -> Vec<&str> {
        let is_respelling = |name: &str| name.contains("meter") || name.contains("liter");
        let names = builtin::si_unit_names().filter(|name| !is_respelling(name));
        names.filter(|name| well_known::symbols(name).iter().any(|it| fits(it, written))).collect()
    };
    let exact = with_symbol(|a, b| a == b);
    let names = if exact.is_empty() { with_symbol(str::eq_ignore_ascii_case) } else { exact };
    match names.as_slice() {
        [] => None,
        [name] => Some(format!(
            "si_units calls it {name}; for the short name write `use si_units, {written} => {name}`"
        )),
        several => Some(format!("si_units spells names out: {}", several.join(" or "))),
    }
}

fn as_named(view: View<'_>, meaning: Meaning) -> Option<(Cow<'_, Definition>, Symbol)> {
    let symbol =
        meaning.entity.filter(|&it| meaning.rival.is_none() && !view[it].is(Flags::FAULTY))?;
    let mut definition = Cow::Borrowed(view.entity(symbol).definition()?);
    if let Some(spelling) = meaning.spelling {
        definition.to_mut().name.spelling = spelling;
    }
    Some((definition, symbol))
}
