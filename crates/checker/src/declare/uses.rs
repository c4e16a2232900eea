//! USE, IMPORT, PUBLIC and PRIVATE, and what a program unit passes on.

use fpp_units_diagnostics::Code;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    self, Access, Designation, DesignationKind, Ident, ModuleNature, Submodule, Use,
};

use super::Declarer;
use crate::faults::Faults;
use crate::run::parent_key;
use crate::symbols::{
    Header, Import, Meaning, Module, ProcedureForm, ScopeId, ScopeKind, Table, Units, generic_name,
};

impl<'a> Declarer<'a> {
    /// Notes that the program unit needs a module, and gives its table if that can be seen.
    fn need(&mut self, module: Name, written: Ident) -> Option<&'a Table> {
        if !self.table.header.uses.contains(&module) {
            self.table.header.uses.push(module);
            self.out.used_at.push((module, written));
            self.check_module(module, written);
        }
        let table = self.world.table_of(module)?;
        self.out.used_units = self.out.used_units.max(table.header.units);
        self.table.header.annotated |= table.header.annotated;
        self.out.involves_units |= table.header.annotated;
        Some(table)
    }

    fn check_module(&mut self, module: Name, written: Ident) {
        match self.world.module(module) {
            Module::Missing => self.out.missing_modules.push(written),
            Module::Broken { problem, help } => {
                self.report(self.file.error(Code::BadSummary, written.span, problem).help(help));
            }
            Module::Table(_) => self.check_modules_behind(module, written),
            Module::Unseen => {}
        }
    }

    /// A summary is only as good as those of the modules that it draws units from.
    fn check_modules_behind(&mut self, module: Name, written: Ident) {
        let mut waiting = vec![module];
        while let Some(name) = waiting.pop() {
            let is_stored =
                |table: &&Table| table.file().is_none() && table.header.units != Units::None;
            let Some(user) =
                self.world.table_of(name).filter(|it| is_stored(it) && self.verified.insert(name))
            else {
                continue;
            };
            if let Some((problem, help)) =
                user.header.uses.iter().find_map(|&used| self.problem_behind(&user.header, used))
            {
                return self
                    .report(self.file.error(Code::BadSummary, written.span, problem).help(help));
            }
            waiting.extend(&user.header.unit_sources);
        }
    }

    /// What is wrong with a module that a summary uses, and what to do about it.
    fn problem_behind(&self, user: &Header, used: Name) -> Option<(String, String)> {
        let (name, has_units) = (user.name, user.unit_sources.contains(&used));
        match has_units.then(|| self.world.module(used))? {
            Module::Broken { problem, help } => Some((problem, help)),
            Module::Missing | Module::Unseen => Some((
                format!(
                    "module {name} takes units from module {used}, whose summary cannot be found"
                ),
                format!("add the folder of {used}.units with -I, or rebuild {name}"),
            )),
            Module::Table(id) => {
                let now = self
                    .world
                    .published(id)?
                    .header
                    .fingerprint
                    .as_ref()
                    .filter(|it| it.required)?;
                let problem = format!(
                    "the units of module {used} have changed since module {name} was built"
                );
                (!user.built_against.contains(&now.constant))
                    .then(|| (problem, format!("rebuild {name} first")))
            }
        }
    }

    pub(super) fn submodule(&mut self, submodule: &Submodule) {
        let parent = parent_key(submodule);
        self.table.header.host = Some(parent);
        let written = Ident { name: parent, span: submodule.ancestor.span };
        if self.need(parent, written).is_some_and(|table| table.header.units == Units::Declared) {
            self.out.involves_units = true;
            self.table.header.units = Units::Declared;
        }
    }

    pub(super) fn use_statement(&mut self, scope: ScopeId, statement: &Use) {
        let module = statement.module.name;
        let has_units = self
            .need(module, statement.module)
            .is_some_and(|table| table.header.units == Units::Declared);
        if statement.nature == Some(ModuleNature::Intrinsic) {
            self.out.missing_modules.retain(|missing| missing.name != module);
        }
        if !statement.only {
            self.table[scope].use_whole(module);
        }
        self.out.involves_units |= has_units && !statement.only;
        for item in &statement.items {
            let name = generic_name(item.remote.kind);
            let local = item.local.map_or(name, |local| generic_name(local.kind));
            let spelling = item.local.and_then(|local| self.spelling_of(local));
            if local != name {
                self.table[scope].renamed.push((module, name));
            }
            self.table[scope].imports.entry(local).or_default().push(Import {
                module,
                name,
                spelling,
            });
            if has_units && !self.out.involves_units {
                self.out.involves_units = self.brings_units(&self.view().exported(module, name));
            }
        }
    }

    fn spelling_of(&self, designation: Designation) -> Option<std::sync::Arc<str>> {
        let DesignationKind::Name(name) = designation.kind else { return None };
        Some(self.file.spelling(Ident { name, span: designation.span }).into())
    }

    fn brings_units(&self, meaning: &Meaning) -> bool {
        meaning
            .entity
            .iter()
            .chain(&meaning.generics)
            .any(|&symbol| self.view().brings_units(symbol))
    }

    pub(super) fn import(&mut self, scope: ScopeId, statement: &tree::Import) {
        let visible = &mut self.table[scope].host_names;
        match statement {
            tree::Import::All => *visible = None,
            tree::Import::None => *visible = Some(Vec::new()),
            tree::Import::Names { only, names } => {
                if *only || visible.is_some() {
                    visible.get_or_insert_default().extend(names.iter().map(|ident| ident.name));
                }
            }
        }
    }

    pub(super) fn access(&mut self, scope: ScopeId, access: Access, items: &[Designation]) {
        if items.is_empty() {
            self.table[scope].default_private = access == Access::Private;
        }
        for item in items {
            let name = generic_name(item.kind);
            let is_unit = self
                .table
                .local(scope, name)
                .is_some_and(|id| self.table[id].definition().is_some());
            if self.table[scope].access.insert(name, access == Access::Public).is_some() && is_unit
            {
                self.fail(
                    Code::InvalidDefinition,
                    item.span,
                    "this unit is PUBLIC or PRIVATE already",
                );
            }
        }
    }

    pub(super) fn finish_header(&mut self) {
        let has_own = |from_comment: bool| {
            self.table.entities.iter().any(|entity| match &entity.unit {
                Some(unit) => unit.from_comment == from_comment,
                None => {
                    !from_comment
                        && entity.definition().is_some_and(|it| !it.name.id.is_polymorphic())
                }
            })
        };
        let (declares, annotates) = (has_own(false), has_own(true));
        let is_module = self.table.root().kind == ScopeKind::Module;
        let units = if declares || is_module && self.passes_on_units() {
            Units::Declared
        } else if self.mode.infer {
            Units::Implied
        } else {
            Units::None
        };
        let has_units = |&&module: &&Name| {
            self.world.table_of(module).is_some_and(|it| it.header.units != Units::None)
        };
        let sources = self.table.header.uses.iter().filter(has_units).copied().collect();
        self.out.involves_units |= declares || annotates;
        let header = &mut self.table.header;
        (header.units, header.unit_sources) = (header.units.max(units), sources);
    }

    /// Whether a client can reach a unit of another module through this one.
    fn passes_on_units(&self) -> bool {
        if !self.out.involves_units || self.out.used_units != Units::Declared {
            return false;
        }
        let (view, root, at) = (self.view(), self.table.root(), self.at(ScopeId::ROOT));
        let has_units = |&module: &Name| {
            self.world.table_of(module).is_some_and(|it| it.header.units == Units::Declared)
        };
        let has_submodules = view.members(at).any(|member| {
            view[member].procedure().is_some_and(|heading| heading.form == ProcedureForm::Separate)
        });
        let mut listed =
            root.imports.keys().chain(root.access.keys()).filter(|&&name| root.is_public(name));
        has_submodules
            || !root.default_private && root.whole_modules.iter().any(has_units)
            || listed.any(|&name| self.brings_units(&view.used(at, name)))
            || view.members(at).any(|member| view.brings_units(member))
    }
}
