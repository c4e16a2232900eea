//! The spelling of implicit units, which have no definition to give them one.

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::Ident;
use rustc_hash::FxHashSet;

use super::Run;
use crate::declare::FileAliases;
use crate::faults::Faults;

impl Run<'_> {
    /// Gives each implicit unit its first spelling, and warns, for each file, of other spellings.
    pub(super) fn spell_implicit_units(&self, aliases: &[FileAliases]) -> Vec<Vec<Diagnostic>> {
        let registry = &self.view.world.registry;
        for spelling in self.libraries.iter().flat_map(|table| &table.header.implicit_units) {
            registry.register_implicit(spelling);
        }
        let mut warned = FxHashSet::default();
        let mut warnings = vec![Vec::new(); self.files.len()];
        for (index, file) in self.files.iter().enumerate() {
            for (ident, in_comment) in self.implicit_mentions(index, &aliases[index]) {
                let spelling = file.spelling(ident);
                let first = registry.register_implicit(&spelling);
                if in_comment && *first != *spelling && warned.insert(spelling.clone()) {
                    let message = format!(
                        "{spelling} and {first} are the same unit, since letter case is ignored"
                    );
                    let help = "spell it one way, or give the two units longer names";
                    warnings[index]
                        .push(file.warning(Code::UnitCase, ident.span, message).help(help));
                }
            }
        }
        warnings
    }

    /// In source order, each with whether it stands in a comment.
    fn implicit_mentions(&self, file: usize, aliases: &FileAliases) -> Vec<(Ident, bool)> {
        let in_units = self.declared[file].iter().flat_map(|unit| &unit.implicit_units).copied();
        let in_aliases = aliases.mentioned.iter().map(|&ident| (ident, true));
        let mut mentions: Vec<_> = in_units.chain(in_aliases).collect();
        mentions.sort_by_key(|(ident, _)| ident.span);
        mentions
    }
}
