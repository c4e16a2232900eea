//! What a run has to say about modules as wholes.

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::Name;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::Run;
use crate::declare::{Aliases, FileAliases};
use crate::facts::{DefinedUnit, Fingerprint, ModuleMark};
use crate::faults::Faults;
use crate::summary::Inferred;
use crate::symbols::{FileIndex, Flags, Header, Table, TableId};
use crate::units::Base;
use crate::{CheckedFile, Summary};

impl Run<'_> {
    /// A module that is defined twice is an error only where units depend on which is meant.
    pub(super) fn duplicate_faults(&self) -> Vec<(FileIndex, Diagnostic)> {
        let units = &self.schedule.units;
        let faults = self.schedule.duplicates.iter().filter_map(|&(again, first)| {
            let (again, first) = (&units[again], &units[first]);
            let (module, file) = (again.module?, again.source.file);
            let mut users =
                units.iter().filter(|unit| unit.uses.iter().any(|it| it.name == module.name));
            let message = format!("module {} is defined twice", module.name);
            let fault = match [again, first].into_iter().any(|it| self.involves_units(it.file))
                || users.any(|it| self.involves_units(it.file))
            {
                true => file
                    .error(Code::DuplicateModule, module.span, message)
                    .help("leave one of the two files out of this run, or rename one module"),
                false => file.not_checked(
                    module.span,
                    format!("{message}, and its users are checked against the first"),
                ),
            };
            let fault = fault.label(first.source.file.at(first.module?.span), "first defined here");
            Some((again.file, fault.label(file.at(module.span), "defined again here")))
        });
        faults.collect()
    }

    pub(super) fn summarise(
        &self,
        checked: &mut [CheckedFile],
        inferred: &mut FxHashMap<TableId, Inferred>,
        aliases: &Aliases,
        file_aliases: &[FileAliases],
    ) {
        let world = self.view.world;
        let mut fingerprints: FxHashMap<Name, Fingerprint> = FxHashMap::default();
        for unit in self.schedule.waves.iter().flatten().map(|&unit| &self.schedule.units[unit]) {
            let is_provider = unit.module.is_some_and(|it| it.name == unit.source.key);
            let Some(heading) = unit.source.unit.heading.filter(|_| is_provider) else { continue };
            let table = self.view.table(unit.source.id);
            let defined = file_aliases[unit.file.0].defined.iter();
            let aliases =
                defined.filter_map(|&name| Some((name, aliases.get(name)?.clone()))).collect();
            let used = table.header.unit_sources.iter().filter_map(|&module| {
                fingerprints
                    .get(&module)
                    .or_else(|| world.table_of(module)?.header.fingerprint.as_ref())
            });
            let built_against = used.map(|fingerprint| fingerprint.constant.clone()).collect();
            let header = Header {
                aliases,
                built_against,
                inferred: inferred.remove(&table.id),
                ..table.header.clone()
            };
            let summary = Summary::of(table, self.with_spellings(table, header));
            let file = &mut checked[unit.file.0];
            if let Some(fingerprint) = summary.fingerprint() {
                fingerprints.insert(table.header.name, fingerprint.clone());
                file.lowering
                    .modules
                    .push(ModuleMark { heading, fingerprint: fingerprint.clone() });
            }
            file.summaries.push(summary);
        }
        for file in checked.iter_mut() {
            file.lowering.modules.sort_by_key(|mark| mark.heading);
        }
    }

    fn with_spellings(&self, table: &Table, header: Header) -> Header {
        let declared =
            table.entities.iter().filter_map(|entity| Some(&entity.unit.as_ref()?.product));
        let defined =
            table.entities.iter().filter_map(|entity| Some(&entity.definition()?.product));
        let units = declared.chain(defined).chain(header.aliases.iter().map(|(_, unit)| unit));
        let bases: IndexSet<Base> =
            units.flat_map(|unit| unit.factors()).filter(|base| base.is_implicit()).collect();
        let implicit_units = bases
            .into_iter()
            .map(|base| self.view.world.registry.spelling(base).to_string())
            .collect();
        Header { implicit_units, ..header }
    }

    /// The units that the inputs define, and those of the modules that they use.
    pub(super) fn definitions(&self) -> Vec<DefinedUnit> {
        let registry = &self.view.world.registry;
        let inputs = self.declared.iter().flatten().map(|unit| self.view.table(unit.table));
        let tables =
            inputs.chain(self.libraries.iter().copied().filter(|table| table.file().is_none()));
        let units =
            tables.flat_map(|table| table.entities.iter().map(move |entity| (table, entity)));
        let described =
            units.filter(|(_, entity)| !entity.is(Flags::FAULTY)).filter_map(|(table, entity)| {
                let definition = entity.definition().filter(|it| !it.name.id.is_polymorphic())?;
                let (product, root) = (&definition.product, registry.root(&definition.product));
                Some(DefinedUnit {
                    name: definition.name.spelling.to_string(),
                    scope: definition.name.id.owner,
                    place: table.file().map(|file| (file.0, entity.span)),
                    is_abstract: definition.name.id.is_abstract,
                    product: registry.text(product),
                    conversion: registry.conversion(product, &root),
                    root: registry.text(&root),
                })
            });
        described.collect()
    }
}
