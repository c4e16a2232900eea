//! Keeps input and output as they were, though a new UNIT attribute would add a name to them.

use std::collections::HashMap;

use fpp_units_checker::facts::{Data, Element, Item, ItemUnit, Transfer, TransferFormat};
use fpp_units_checker::{Checked, CheckedFile, IoNames, Options};
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{Direction, StatementKind, StmtId};
use fpp_units_parser::{Parsed, TextSpan};

use super::nameless;
use crate::Refusable;
use crate::draft::Draft;
use crate::messages::{refusal, refuse_if_any};
use crate::syntax::{keyword, statements};

/// An item or a namelist object.
struct Value<'t> {
    span: TextSpan,
    is_real_item: bool,
    names: Vec<&'t str>,
}

/// A value that is no longer written or read as it was.
struct Difference {
    file: usize,
    statement: StmtId,
    span: TextSpan,
    /// UNITLESS would mend it.
    can_strip: bool,
    /// `--io-names` governs it.
    is_listed: bool,
}

pub(super) fn kept<'a>(
    draft: Draft<'a>,
    options: &mut Options,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<(Draft<'a>, Checked)> {
    let (draft, checked) = nameless::stripped(draft, options)?;
    let mut found = differences(&draft, &checked);
    let unreadable = nameless::places(&checked).next();
    if found.is_empty() && unreadable.is_none() {
        return Ok((draft, checked));
    }
    let mut original = draft.program.checked.files.iter().flat_map(|it| &it.lowering.transfers);
    let listed = found.iter().find(|it| it.is_listed);
    let listed = listed.map(|it| draft.files()[it.file].expansion.locate(it.span)).or(unreadable);
    if let Some(place) = listed.filter(|_| !original.any(is_listed)) {
        let message = "the result needs `--io-names off` to keep its input and output as they are";
        let note = Diagnostic::warning(Code::MigrationNeeds, place, message);
        notes.push(note.note("without it, this value comes with the name of its unit"));
        options.io_names = IoNames::Off;
        found.retain(|it| !it.is_listed);
    }
    let mut patches = draft.patches();
    for it in found.iter().filter(|it| it.can_strip) {
        let function = keyword(&draft.files()[it.file], "unitless(");
        patches[it.file].wrap(it.statement, it.span, function, ")");
    }
    let draft = draft.patched(patches)?;
    let checked = draft.check(options);
    let errors = differences(&draft, &checked).into_iter().map(|it| {
        let message = "the result would read or write this value with another unit name, or none";
        refusal(&draft.files()[it.file], it.span, message).help(
            "give it its UNIT attribute by hand, and its data the name; or do without names, \
             with `--io-names off`",
        )
    });
    refuse_if_any(errors.collect())?;
    Ok((draft, checked))
}

fn is_listed(transfer: &Transfer) -> bool {
    matches!(transfer.format, TransferFormat::ListDirected | TransferFormat::Namelist { .. })
}

/// Each input or output statement, which no rewrite adds or removes, with its facts if it has any.
fn transfers<'t>(
    file: &'t Parsed,
    checked: &'t CheckedFile,
) -> impl Iterator<Item = (StmtId, Direction, Option<&'t Transfer>)> {
    let facts = checked.lowering.transfers.iter().map(|transfer| (transfer.statement, transfer));
    let facts: HashMap<StmtId, &Transfer> = facts.collect();
    statements(file).filter_map(move |(id, statement)| match &statement.kind {
        StatementKind::Transfer(it) => Some((id, it.direction, facts.get(&id).copied())),
        _ => None,
    })
}

fn differences(draft: &Draft, checked: &Checked) -> Vec<Difference> {
    let (program, mut found) = (draft.program, Vec::new());
    for (index, (old_file, file)) in program.files.iter().zip(draft.files()).enumerate() {
        let old = transfers(old_file, &program.checked.files[index]);
        let new = transfers(file, &checked.files[index]);
        for ((_, _, before), (statement, direction, after)) in old.zip(new) {
            // A format that is built at run time had no U if it had no unit to name.
            let format = before.or(after).map(|transfer| &transfer.format);
            if before.is_none() && matches!(format, None | Some(TransferFormat::RunTime { .. })) {
                continue;
            }
            let (old_values, new_values) = (values(old_file, before), values(file, after));
            for at in 0..old_values.len().max(new_values.len()) {
                let (old, new) = (old_values.get(at), new_values.get(at));
                let span = new.map_or(file.tree[statement].span, |value| value.span);
                if !named(old).eq(named(new)) {
                    let is_real_item = new.is_some_and(|value| value.is_real_item);
                    found.push(Difference {
                        file: index,
                        statement,
                        span,
                        can_strip: direction == Direction::Write
                            && is_real_item
                            && named(old).next().is_none(),
                        is_listed: before.or(after).is_some_and(is_listed),
                    });
                }
            }
        }
    }
    found
}

fn named<'v>(value: Option<&'v Value>) -> impl Iterator<Item = &'v str> {
    value.into_iter().flat_map(|value| &value.names).copied()
}

fn values<'t>(file: &Parsed, transfer: Option<&'t Transfer>) -> Vec<Value<'t>> {
    let Some(transfer) = transfer else { return Vec::new() };
    let mut values = Vec::new();
    if let TransferFormat::Namelist { objects, .. } = &transfer.format {
        let span = file.tree[transfer.statement].span;
        let value = |data| Value { span, is_real_item: false, names: names(data) };
        values.extend(objects.iter().map(|object| value(&object.data)));
    }
    let mut waiting: Vec<&Item> = transfer.items.iter().rev().collect();
    while let Some(item) = waiting.pop() {
        match item {
            Item::ImpliedDo { items, .. } => waiting.extend(items.iter().rev()),
            Item::Value { expr, data, .. } => values.push(Value {
                span: file.tree[*expr].span,
                is_real_item: matches!(data.element, Element::Real { .. }),
                names: names(data),
            }),
        }
    }
    values
}

fn names(data: &Data) -> Vec<&str> {
    match &data.element {
        Element::Real { unit: ItemUnit::Named { name, .. }, .. } => vec![name],
        Element::Derived(members) => members.iter().flat_map(|it| names(&it.data)).collect(),
        _ => Vec::new(),
    }
}
