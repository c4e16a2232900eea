//! Every unit that a file can see or that its modules offer.

use std::borrow::Cow;

use fpp_units_parser::Name;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Definition;
use crate::symbols::{Flags, ScopeId, ScopeRef, Symbol, Table, View};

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

    /// A module that offers a unit of this name.
    pub(crate) fn exporter(&self, view: View<'_>, wanted: Name) -> Option<Name> {
        let offers = |&&(module, name): &&(Name, Name)| {
            name == wanted && as_named(view, view.exported(module, name)).is_some()
        };
        let own = view.own.filter(|own| {
            own.local(ScopeId::ROOT, wanted).is_some_and(|id| own[id].definition().is_some())
                && own.root().kind == crate::symbols::ScopeKind::Module
        });
        own.map(|own| own.header.name).or_else(|| Some(self.public.iter().find(offers)?.0))
    }
}

fn as_named(
    view: View<'_>,
    meaning: crate::symbols::Meaning,
) -> Option<(Cow<'_, Definition>, Symbol)> {
    let symbol =
        meaning.entity.filter(|&it| meaning.rival.is_none() && !view[it].is(Flags::FAULTY))?;
    let mut definition = Cow::Borrowed(view.entity(symbol).definition()?);
    if let Some(spelling) = meaning.spelling {
        definition.to_mut().name.spelling = spelling;
    }
    Some((definition, symbol))
}
