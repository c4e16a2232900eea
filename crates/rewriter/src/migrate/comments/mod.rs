//! `migrate --to comment`. What a comment cannot do stays as it is, with a warning.

mod definitions;
mod functions;
mod specifics;

use std::collections::{BTreeMap, HashSet};
use std::convert::Infallible;

use fpp_units_checker::facts::{
    Data, Element, FactorKind, Item, ItemUnit, Role, Standing, Transfer, TransferFormat, UnitText,
};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{AttributeKind, StatementKind, StmtId};
use fpp_units_parser::{Name, Parsed, TextSpan};

use crate::Refusable;
use crate::draft::Draft;
use crate::messages::{omission, refuse_if_any};
use crate::naming::respelt;
use crate::survey::{Site, Survey};
use crate::syntax::{attributes, code, is_word_byte, names_in, statements, unit_attribute};
use crate::verify;
use crate::writing::annotations::annotate;
use functions::Coercions;

/// A UNIT attribute or statement that can become a comment.
struct Movable<'a> {
    file: usize,
    statement: StmtId,
    given: TextSpan,
    unit: &'a UnitText,
}

pub(crate) fn run<'a>(draft: Draft<'a>, notes: &mut Vec<Diagnostic>) -> Refusable<Draft<'a>> {
    let Some(survey) = Survey::of(draft.program.files, draft.program.checked) else {
        return Ok(draft);
    };
    // Only a check tells whether every literal finds its unit again without its coercion.
    let (draft, more) = attempt(&draft, &survey, Coercions::Dropped)
        .or_else(|_| attempt(&draft, &survey, Coercions::Kept))?;
    notes.extend(more);
    Ok(draft)
}

fn attempt<'a>(
    draft: &Draft<'a>,
    survey: &Survey,
    coercions: Coercions,
) -> Refusable<(Draft<'a>, Vec<Diagnostic>)> {
    let (program, mut patches) = (draft.program, draft.patches());
    let mut notes = functions::drop_needless(program, &mut patches, coercions);
    let transferred = transferred_names(draft, &mut notes);
    let needed = specifics::needed_units(program, survey, &mut notes);
    let mut movable = movable(survey, &transferred, &mut notes);
    movable.retain(|it| !needed.contains(&(it.file, it.given)));
    // Whatever stays may name the units that the program defines.
    let aliases = notes.is_empty().then(|| definitions::remove(program, &mut patches, &mut notes));
    for it in movable {
        move_to_comment(&survey.files[it.file], &mut patches[it.file], &it, aliases.as_ref());
    }
    let mut draft = draft.patched(patches)?;
    if !draft.is_unchanged() {
        draft = verify::verified(draft, &mut program.checking.clone(), &mut notes)?;
    }
    if coercions == Coercions::Dropped && !draft.is_unchanged() {
        // Only an annotation turns on the inference that a bare literal relies on.
        let mut options = program.checking.clone();
        (options.infer, options.literals) = (false, None);
        refuse_if_any(verify::faults(&draft, &options))?;
    }
    Ok((draft, notes))
}

/// The names of all that may be read or written with its unit.
fn transferred_names(draft: &Draft, notes: &mut Vec<Diagnostic>) -> HashSet<Name> {
    let mut names = HashSet::new();
    for (file, checked) in draft.files().iter().zip(&draft.program.checked.files) {
        for transfer in &checked.lowering.transfers {
            let message = "a comment gives no unit name to input and output, so the attributes behind this stay";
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

fn movable<'a>(
    survey: &Survey<'a>,
    transferred: &HashSet<Name>,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Movable<'a>> {
    let report = survey.report;
    let called = report.procedures.iter().filter(|it| transferred.contains(&it.name));
    let results: HashSet<Name> =
        called.filter_map(|it| Some(report.entities[it.result?].name)).collect();
    let given = report.entities.iter().filter(|it| it.standing == Standing::Attribute);
    let given = given.filter_map(|it| Some((it.file, it.given?, &it.assumed)));
    let given: BTreeMap<_, _> =
        given.map(|(file, span, unit)| ((file, span.start), (span, unit))).collect();
    // Without its statement, such a name could come to mean a variable of its host.
    let hiding = report.entities.iter().filter(|it| {
        let is_nested =
            |site: Site| survey[site.unit].host.is_some() || survey[site.unit].scope != it.scope;
        it.is_implicitly_typed && it.role == Role::Other && survey.site_of(it).is_none_or(is_nested)
    });
    let hiding: HashSet<_> = hiding.filter_map(|it| Some((it.file, it.given?))).collect();
    let mut movable = Vec::new();
    for (index, file) in survey.files.iter().enumerate() {
        for (statement, found) in statements(file) {
            let Some(attribute) = unit_attribute(&found.kind) else { continue };
            let mut names = attributes(&found.kind).1.iter().map(|entity| entity.name.name);
            let declares = matches!(found.kind, StatementKind::Attribute(_))
                && names
                    .clone()
                    .any(|name| !is_mentioned_elsewhere(survey, index, statement, name));
            match given.range((index, attribute.span.start)..(index, attribute.span.end)).next() {
                _ if names.any(|it| transferred.contains(&it) || results.contains(&it)) => {}
                Some((_, (given, _))) if declares || hiding.contains(&(index, *given)) => notes.push(omission(
                    file,
                    attribute.span,
                    "only this statement declares a name here, which a comment cannot do, so it stays",
                )),
                Some((_, &(given, unit))) => {
                    movable.push(Movable { file: index, statement, given, unit })
                }
                None => notes.push(omission(
                    file,
                    attribute.span,
                    "this is the unit of no number, so it stays as it is",
                )),
            }
        }
    }
    movable
}

/// Whether the scope of a UNIT statement would have a name without it.
fn is_mentioned_elsewhere(survey: &Survey, index: usize, statement: StmtId, name: Name) -> bool {
    let file = &survey.files[index];
    let Some(site) = survey.site(index, file.tree[statement].span) else { return false };
    let unit = &survey[site.unit];
    let last = unit.syntax.contains.or(unit.syntax.end).unwrap_or(statement);
    (unit.first.0..=last.0).map(StmtId).filter(|&id| id != statement).any(|id| {
        let code = file.code(id, file.tree[id].span);
        // The dummies of a statement function are no names of its host.
        let count = if survey.is_statement_function(index, id) { 1 } else { usize::MAX };
        let mut words = code.split(|&byte| !is_word_byte(byte)).take(count);
        words.any(|word| word.eq_ignore_ascii_case(name.as_str().as_bytes()))
    })
}

/// With `aliases`, the definitions are gone and those are the names that are left.
fn move_to_comment(
    file: &Parsed,
    patch: &mut Patch,
    it: &Movable,
    aliases: Option<&definitions::Aliases>,
) {
    let kind = &file.tree[it.statement].kind;
    let Some(attribute) = unit_attribute(kind) else { return };
    let written = match attribute.kind {
        AttributeKind::Unit(Some(unit)) if !it.unit.0.is_empty() => {
            code(file, file.tree[unit].span)
        }
        _ => "1".to_owned(),
    };
    let text = match aliases {
        Some(aliases) if aliases.get(&Name::new(&written)) != Some(&it.unit) => {
            let Ok(text) = respelt(it.unit, |factor| {
                let quote = if matches!(factor.kind, FactorKind::Abstract(_)) { "'" } else { "" };
                Ok::<_, Infallible>(format!("{quote}{}", factor.spelling))
            });
            text
        }
        _ => written,
    };
    let names: Vec<String> =
        attributes(kind).1.iter().map(|entity| file.spelling(entity.name)).collect();
    annotate(file, patch, it.statement, &text, &names);
    match kind {
        StatementKind::Attribute(_) => patch.erase_statement(it.statement),
        _ => patch.blank(it.statement, attribute.span),
    }
}
