//! Output of an expression whose unit has no name: an error once its operands have attributes.

use std::collections::HashSet;

use fpp_units_checker::{Checked, Options};
use fpp_units_diagnostics::{Code, Span};
use fpp_units_parser::tree::{Argument, Direction, ExprKind, StatementKind};

use crate::Refusable;
use crate::draft::Draft;
use crate::syntax::{keyword, statements};

pub(super) fn places(checked: &Checked) -> impl Iterator<Item = Span> {
    super::errors(checked).filter(|error| error.code == Code::NoUnitName).map(|error| error.span)
}

/// Puts UNITLESS round each such item, so that it is written as before, and checks the result.
pub(super) fn stripped<'a>(
    mut draft: Draft<'a>,
    options: &Options,
) -> Refusable<(Draft<'a>, Checked)> {
    // The checker may stop at the first such item of a statement.
    loop {
        let checked = draft.check(options);
        let places: HashSet<Span> = places(&checked).collect();
        let mut patches = draft.patches();
        for (file, patch) in draft.files().iter().zip(&mut patches).filter(|_| !places.is_empty()) {
            for (id, statement) in statements(file) {
                let mut items: Vec<Argument> = match &statement.kind {
                    StatementKind::Transfer(it) if it.direction == Direction::Write => {
                        file.tree[it.items].to_vec()
                    }
                    _ => continue,
                };
                while let Some(item) = items.pop().map(|item| &file.tree[item.value]) {
                    match &item.kind {
                        ExprKind::ImpliedDo(it) => items.extend(&file.tree[it.items]),
                        ExprKind::Call { name, .. } if name.name.as_str() == "unitless" => {}
                        _ if places.contains(&file.expansion.locate(item.span)) => {
                            patch.wrap(id, item.span, keyword(file, "unitless("), ")")
                        }
                        _ => {}
                    }
                }
            }
        }
        if patches.iter().all(|patch| patch.is_empty()) {
            return Ok((draft, checked));
        }
        draft = draft.patched(patches)?;
    }
}
