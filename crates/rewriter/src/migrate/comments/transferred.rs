//! What is read or written with the name of its unit, which only an attribute gives.

use std::collections::HashSet;

use fpp_units_checker::facts::{Data, Element, Item, ItemUnit, Transfer, TransferFormat};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::{Name, Parsed};

use crate::draft::Draft;
use crate::messages::omission;
use crate::syntax::names_in;

/// The names of all that may be read or written with its unit.
pub(super) fn names(draft: &Draft, notes: &mut Vec<Diagnostic>) -> HashSet<Name> {
    let mut names = HashSet::new();
    for (file, checked) in draft.files().iter().zip(&draft.program.checked.files) {
        for transfer in &checked.lowering.transfers {
            let message = "a comment gives no unit name to input and output, so the attributes \
                behind this stay";
            let mut note = omission(file, file.tree[transfer.statement].span, message);
            if matches!(
                transfer.format,
                TransferFormat::ListDirected | TransferFormat::Namelist { .. }
            ) {
                note = note.help("with `--io-names off` they go, and so do the names in the data");
            }
            notes.push(note);
            add_names(file, transfer, &mut names);
        }
    }
    names
}

fn add_names(file: &Parsed, transfer: &Transfer, names: &mut HashSet<Name>) {
    names.extend(names_in(file, transfer.statement));
    let mut waiting: Vec<(Option<&str>, &Data)> = Vec::new();
    if let TransferFormat::Namelist { objects, .. } = &transfer.format {
        waiting.extend(objects.iter().map(|it| (Some(it.name.as_str()), &it.data)));
    }
    let mut items: Vec<&Item> = transfer.items.iter().collect();
    while let Some(item) = items.pop() {
        match item {
            Item::Value { data, .. } => waiting.push((None, data)),
            Item::ImpliedDo { items: inner, .. } => items.extend(inner),
        }
    }
    while let Some((name, data)) = waiting.pop() {
        match &data.element {
            Element::Real { unit: ItemUnit::Named { .. }, .. } => names.extend(name.map(Name::new)),
            Element::Derived(members) => {
                waiting.extend(members.iter().map(|it| (Some(it.name.as_str()), &it.data)))
            }
            _ => {}
        }
    }
}
