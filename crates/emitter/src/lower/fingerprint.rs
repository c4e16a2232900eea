//! Gives a module the public constant that makes its compiled file change with its units.

use fpp_units_checker::facts::ModuleMark;
use fpp_units_parser::tree::StatementKind;

use super::annotations::is_about_units;
use super::scopes::{end_of_implicit_part, statements};
use crate::Emitter;

pub(super) fn mark(emitter: &mut Emitter, marks: &[ModuleMark]) {
    let (tree, expansion) = (&emitter.file.tree, &emitter.file.expansion);
    for mark in marks {
        if !(mark.fingerprint.required || emitter.options.mark_inferred_modules) {
            continue;
        }
        let unit = emitter.patch.outline().scope(mark.heading).unit;
        let is_module = matches!(tree[mark.heading].kind, StatementKind::Module(_));
        let access = if is_module { ", public" } else { "" };
        let text = format!("integer, parameter{access} :: {} = 0", mark.fingerprint.constant);

        // On the line of a statement that goes anyway, it moves no other.
        let implicit_part = end_of_implicit_part(tree, &unit.body);
        let vacated = statements(&unit.body).find(|&id| {
            Some(id) > implicit_part
                && is_about_units(&tree[id].kind)
                && !tree[id].conditional
                && expansion.origin(tree[id].span.start).0.id() == expansion.source().id()
        });
        match (vacated, unit.contains.or(unit.end)) {
            (Some(vacated), _) => emitter.patch.insert_before(vacated, text),
            (None, Some(end)) => emitter.patch.insert_before(end, format!("  {text}")),
            (None, None) => {}
        }
    }
}
