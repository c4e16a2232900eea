//! `synth`: adds the units that inference found, and leaves what is free alone.

use std::collections::HashSet;

use fpp_units_checker::Checked;
use fpp_units_checker::facts::{
    EntityUnit, Factor, FactorKind, NumberType, Role, ScopeForm, Standing, UnitText,
};
use fpp_units_diagnostics::{Diagnostic, Severity};
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{ExprId, ExprKind, StatementKind, StmtId};
use fpp_units_parser::{Name, Parsed};
use indexmap::IndexMap;

use crate::draft::Draft;
use crate::messages::{need, omission};
use crate::naming::{Namer, Undefined, existing, out_of_reach, respelt, single};
use crate::survey::Survey;
use crate::syntax::{names_in, statements};
use crate::verify;
use crate::writing::placement::{Placed, in_statement_function, is_transient, place};
use crate::writing::specification::{Part, first_after};
use crate::writing::{annotations, attributes};
use crate::{Refusable, Style};

/// Units in the source can settle an integer that was only assumed to be unitless, and then a
/// second run would have more to write. This many rounds are enough for that.
const MAX_ROUNDS: usize = 4;

pub(crate) fn run<'a>(
    mut draft: Draft<'a>,
    style: Style,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    let program = draft.program;
    let mut next = round(&draft, program.checked, style, notes)?;
    for _ in 1..MAX_ROUNDS {
        let Some(written) = next.take() else { break };
        draft = written;
        next = round(&draft, &draft.check(program.checking), style, &mut Vec::new())?;
    }
    let draft = next.unwrap_or(draft);
    if draft.is_unchanged() {
        return Ok(draft);
    }
    let mut options = program.checking.clone();
    let draft = verify::verified(draft, &mut options, notes)?;
    if style == Style::Attribute {
        (options.infer, options.lives) = (false, false);
        notes.extend(verify::option_needed(&draft, &options, "--infer"));
    }
    Ok(draft)
}

/// `None` if there is nothing to write.
fn round<'a>(
    draft: &Draft<'a>,
    checked: &Checked,
    style: Style,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Option<Draft<'a>>> {
    let Some(survey) = Survey::of(draft.files(), checked) else { return Ok(None) };
    let (mut placed, mut omitted) = place(draft.program, &survey, |it| solved(&survey, it, style));
    if style == Style::Comment {
        skip_undeclared_dummies(&survey, &mut placed);
    }
    skip_faulty_files(&survey, &mut placed, notes);

    let in_comments = generic_in_comments(&survey);
    let (as_attributes, as_comments): (Vec<&Placed>, Vec<&Placed>) =
        placed.iter().partition(|it| {
            style == Style::Attribute
                && !generic_owners(&it.unit).any(|it| in_comments.contains(&it))
        });
    let mut patches = draft.patches();
    if !as_attributes.is_empty() {
        write_attributes(&survey, &mut patches, &as_attributes, &mut omitted);
        notes.extend(implicit_units_needed(&survey, &as_attributes));
    }
    write_comments(&survey, &mut patches, &as_comments, &mut omitted);
    omitted.iter_mut().for_each(|omission| omission.severity = Severity::Warning);
    notes.append(&mut omitted);

    let has_edits = patches.iter().any(|patch| !patch.is_empty());
    has_edits.then(|| draft.patched(patches)).transpose()
}

fn solved(survey: &Survey, entity: &EntityUnit, style: Style) -> Option<UnitText> {
    let is_new = match entity.standing {
        Standing::Solved => true,
        Standing::Generic => can_be_generic(survey, entity),
        _ => false,
    };
    // The TS refuses even UNITLESS on what is not real.
    let is_needless = style == Style::Attribute
        && entity.number_type != NumberType::Real
        && entity.assumed.0.is_empty();
    (is_new && !is_needless && !is_transient(survey, entity)).then(|| entity.assumed.clone())
}

/// Written out, the generic units of a procedure would have to match those of its interface.
fn can_be_generic(survey: &Survey, entity: &EntityUnit) -> bool {
    let Some(site) = survey.site_of(entity) else { return false };
    let is_own = |owner: Name| {
        let holder = survey.holder(site.unit, owner);
        survey
            .lineage(site.unit)
            .any(|unit| Some(unit) == holder && !survey.scope(survey[unit].scope).follows_interface)
    };
    !in_statement_function(survey, entity) && generic_owners(&entity.assumed).all(is_own)
}

/// A comment can name the dummy of a statement function only if its host declares that name.
fn skip_undeclared_dummies(survey: &Survey, placed: &mut Vec<Placed>) {
    let declared: HashSet<_> =
        survey.report.entities.iter().map(|it| (it.scope, it.name)).collect();
    placed.retain(|Placed { entity, site, .. }| {
        entity.role == Role::Other || declared.contains(&(site.scope, entity.name))
    });
}

/// The procedures whose generic units cannot be attributes: those with an `'a` in a comment
/// already, and external ones, which would need interfaces.
fn generic_in_comments(survey: &Survey) -> HashSet<Name> {
    let commented = survey.report.entities.iter().filter(|it| it.standing == Standing::Comment);
    let external = survey.report.scopes.iter().filter(|it| it.form == ScopeForm::ExternalProcedure);
    commented.flat_map(|it| generic_owners(&it.assumed)).chain(external.map(|it| it.path)).collect()
}

fn generic_owners(unit: &UnitText) -> impl Iterator<Item = Name> {
    unit.0.iter().filter_map(|(factor, _)| match factor.kind {
        FactorKind::Polymorphic(owner) => Some(owner),
        _ => None,
    })
}

/// In a file with units, a statement that cannot be parsed would be an error.
fn skip_faulty_files(survey: &Survey, placed: &mut Vec<Placed>, notes: &mut Vec<Diagnostic>) {
    let mut told = HashSet::new();
    placed.retain(|Placed { entity, .. }| {
        let file = &survey.files[entity.file];
        let Some(fault) = file.faults.first() else { return true };
        if told.insert(entity.file) {
            let message = "this file is left as it is, since part of it cannot be read";
            notes.push(omission(file, entity.span, message).label(fault.span, &fault.message));
        }
        false
    });
}

fn write_attributes(
    survey: &Survey,
    patches: &mut [Patch],
    placed: &[&Placed],
    omitted: &mut Vec<Diagnostic>,
) {
    let mut namer = Namer::new(survey, Undefined::Stays);
    let mut given = Vec::new();
    let listed: HashSet<Name> = survey.files.iter().flat_map(listed_names).collect();
    for &it in placed {
        // List-directed input and output refuse a unit that has no name.
        let may_be_listed =
            listed.contains(&it.entity.name) || survey.scope(it.site.scope).form == ScopeForm::Type;
        let text = match it.unit.0.is_empty() || may_be_listed {
            true => namer.name(it.site, &it.unit),
            false => namer.product(it.site, &it.unit),
        };
        match text {
            Ok(text) => given.push((it, text)),
            Err(error) => omitted.push(*error),
        }
    }
    // Nothing is shared while undefined units stay so.
    namer.write(patches, None);
    attributes::write(survey, patches, given);
}

/// The names in list-directed statements and namelists.
fn listed_names(file: &Parsed) -> Vec<Name> {
    let is_star = |expr: ExprId| matches!(file.tree[expr].kind, ExprKind::Star);
    let names = statements(file).flat_map(|(id, statement)| match &statement.kind {
        StatementKind::Transfer(it) if it.format.is_some_and(is_star) => {
            names_in(file, id).collect()
        }
        StatementKind::Namelist(groups) => {
            groups.iter().flat_map(|it| &it.members).map(|it| it.name.name).collect()
        }
        _ => Vec::new(),
    });
    names.collect()
}

fn implicit_units_needed(survey: &Survey, placed: &[&Placed]) -> Option<Diagnostic> {
    placed.iter().find_map(|Placed { entity, unit, .. }| {
        let (factor, _) = unit.0.iter().find(|(it, _)| it.kind == FactorKind::Implicit)?;
        let message =
            format!("the result needs --implicit-units, since nothing defines {}", factor.spelling);
        let note = need(&survey.files[entity.file], entity.span, message);
        Some(note.help("`fpp-units migrate --to ts` defines the units"))
    })
}

fn write_comments(
    survey: &Survey,
    patches: &mut [Patch],
    placed: &[&Placed],
    omitted: &mut Vec<Diagnostic>,
) {
    let mut comments: IndexMap<(usize, StmtId, String), Vec<String>> = IndexMap::new();
    for Placed { entity, unit, site, declaration } in placed {
        let spell = |factor: &Factor| match factor.kind {
            FactorKind::Defined(_) | FactorKind::Abstract(_) => {
                let name = existing(survey, site.scope, &single(factor));
                name.map(str::to_owned).ok_or_else(|| out_of_reach(survey, *site, factor))
            }
            _ => Ok(factor.spelling.clone()),
        };
        let whole = existing(survey, site.scope, unit).map(str::to_owned);
        let file = &survey.files[entity.file];
        let above =
            declaration.unwrap_or_else(|| first_after(file, &survey[site.unit], Part::Preamble));
        match whole.map_or_else(|| respelt(unit, spell), Ok) {
            Ok(text) => comments
                .entry((entity.file, above, text))
                .or_default()
                .push(survey.spelling(entity)),
            Err(error) => omitted.push(*error),
        }
    }
    for ((file, above, unit), names) in comments {
        annotations::annotate(&survey.files[file], &mut patches[file], above, &unit, &names);
    }
}
