//! Writes UNIT attributes, and UNIT statements where an attribute cannot stand.

use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{Declaration, Initializer, StatementKind, StmtId};
use fpp_units_parser::{Parsed, TextSpan};
use indexmap::IndexMap;

use super::placement::Placed;
use super::specification::{Gap, Part, end_of};
use crate::survey::{Survey, UnitId};
use crate::syntax::{is_verbatim, keyword, unit_attribute};

/// Entities, each with the text that is to stand in its `UNIT(...)`.
type Given<'p, 'a> = Vec<(&'p Placed<'a>, String)>;

/// It follows the definitions of the units, which go to some of the same places.
pub(crate) fn write(survey: &Survey, patches: &mut [Patch], given: Given) {
    let mut places: IndexMap<(UnitId, Option<StmtId>), Given> = IndexMap::new();
    for (placed, text) in given {
        let unit = placed.site.unit;
        let last_definition = end_of(survey.file_of(unit), &survey[unit], Part::UnitDefinitions);
        let is_too_early = |declaration: &StmtId| {
            Some(*declaration) < last_definition && placed.site.scope == survey[unit].scope
        };
        let declaration = placed.declaration.filter(|it| !is_too_early(it));
        places.entry((unit, declaration)).or_default().push((placed, text));
    }
    for ((unit, statement), given) in places {
        let (file, patch) = (survey.file_of(unit), &mut patches[survey[unit].file]);
        let gap = match statement.map(|id| (id, &file.tree[id].kind)) {
            Some((id, StatementKind::Declaration(it))) if takes_attribute(file, id, it) => {
                extend(file, patch, id, it, &given);
                continue;
            }
            Some((id, _)) => Gap::After(id),
            None => Gap::after(file, &survey[unit], Part::UnitDefinitions),
        };
        let mut names: IndexMap<&str, Vec<String>> = IndexMap::new();
        for (placed, text) in &given {
            names.entry(text).or_default().push(survey.spelling(placed.entity));
        }
        for (text, names) in names {
            let statement = format!("{}({text}) :: {}", keyword(file, "unit"), names.join(", "));
            gap.fill(file, patch, &statement);
        }
    }
}

/// The `::` that an attribute needs rules out `/values/`, and a macro cannot be copied or split.
fn takes_attribute(file: &Parsed, id: StmtId, declaration: &Declaration) -> bool {
    let has_data =
        declaration.entities.iter().any(|it| matches!(it.initializer, Some(Initializer::Data(_))));
    is_verbatim(file, id) && !has_data && unit_attribute(&file.tree[id].kind).is_none()
}

/// Starts a new declaration wherever the unit changes, which keeps the entities in their order.
fn extend(file: &Parsed, patch: &mut Patch, id: StmtId, declaration: &Declaration, given: &Given) {
    let attribute = |name: TextSpan| {
        let (_, text) = given.iter().find(|(placed, _)| placed.entity.span == name)?;
        Some(format!(", {}({text})", keyword(file, "unit")))
    };
    let entities = declaration.entities.iter();
    let entities: Vec<_> = entities.map(|it| (it.span, attribute(it.name.span))).collect();
    let last = declaration.attributes.last().map_or(declaration.type_spec.span, |it| it.span);
    let head = declaration.type_spec.span.to(last);
    let written = file.code(id, head);
    for pair in entities.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let comma = TextSpan { start: pair[0].0.end, end: pair[1].0.start };
        let attribute = pair[1].1.as_deref().unwrap_or_default();
        patch.replace(
            id,
            comma,
            [b"\n", written.trim_ascii(), attribute.as_bytes(), b" :: "].concat(),
        );
    }
    if let Some((first, Some(attribute))) = entities.first() {
        let is_spaced = file.expansion.text()[head.end as usize].is_ascii_whitespace();
        let colons = match (declaration.double_colon, is_spaced || head.end < first.start) {
            (Some(_), _) => "",
            (None, true) => " ::",
            (None, false) => " :: ",
        };
        patch.wrap(id, head, "", format!("{attribute}{colons}"));
    }
}
