//! `migrate --to ts` and `--to n1969`: a program that passes without inference.

use std::collections::HashSet;

use fpp_units_checker::facts::{EntityUnit, Factor, FactorKind, Standing};
use fpp_units_checker::{Dialect, Options, Purpose};
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{Annotation, AnnotationKind, ExprKind};
use fpp_units_parser::{Name, Parsed, TextSpan};

use super::generics::{Generics, Reach};
use super::{coercions, spellings};
use crate::Refusable;
use crate::draft::Draft;
use crate::messages::{need, omission, refuse_if_any};
use crate::naming::{Namer, NewFile, Undefined, only_factor, single};
use crate::survey::Survey;
use crate::syntax::{is_word_byte, statement_at, unread_lines};
use crate::verify;
use crate::writing::annotations::{Fate, retire};
use crate::writing::attributes;
use crate::writing::placement::{is_transient, place};

pub(crate) fn run<'a>(
    draft: Draft<'a>,
    dialect: Dialect,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    // An abstract unit that nothing needs is no reason to refuse a whole program.
    attempt(draft.clone(), dialect, Reach::Wide, notes).or_else(|errors| {
        *notes = Vec::from_iter(errors.first().map(|error| {
            let message = "only the generic procedures that are passed units get abstract ones";
            Diagnostic::warning(Code::CannotRewrite, error.span, message)
                .note(format!("if all did, {}", error.message))
        }));
        attempt(draft, dialect, Reach::Narrow, notes)
    })
}

fn attempt<'a>(
    mut draft: Draft<'a>,
    dialect: Dialect,
    reach: Reach,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    let mut options = draft.program.checking.clone();
    (options.infer, options.lives, options.implicit_units) = (false, false, false);
    (options.purpose, options.literals) = (Purpose::Check, None);
    (options.extended, options.dialect) = (true, Some(dialect));

    if let Some(survey) = Survey::of(draft.program.files, draft.program.checked)
        .filter(|_| needs_inference(&draft, &options))
    {
        draft = declared(&draft, &survey, &Generics::of(&survey, reach), notes)?;
    }
    notes.extend(inactive_annotations(&draft));
    let draft = spellings::respelt(&draft, dialect, &options, notes)?;
    if draft.is_unchanged() {
        refuse_if_any(verify::faults(&draft, &options).iter().map(verify::would_fail).collect())?;
        return Ok(draft);
    }
    let draft = verify::verified(draft, &mut options, notes)?;
    options.extended = false;
    notes.extend(verify::option_needed(&draft, &options, "--extended"));
    Ok(draft)
}

/// A program that passes without inference gains nothing from what that finds.
fn needs_inference(draft: &Draft, options: &Options) -> bool {
    draft.files().iter().any(|file| !file.tree.annotations.is_empty())
        || verify::faults(draft, options).iter().any(|fault| fault.code != Code::Dialect)
}

/// Gives every entity its attribute and every unit its definition, and ends the annotations.
fn declared<'a>(
    draft: &Draft<'a>,
    survey: &Survey,
    generics: &Generics,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    let wanted = |entity: &EntityUnit| {
        let unit = generics.written(&entity.assumed);
        let is_new = entity.standing != Standing::Attribute && !is_transient(survey, entity);
        (is_new && !unit.0.is_empty()).then_some(unit)
    };
    let (placed, mut errors) = place(draft.program, survey, wanted);
    notes.extend(provisional_units(survey));

    let (mut namer, mut patches) = (Namer::new(survey, Undefined::GetsDefined), draft.patches());
    let used_aliases = prefer_aliases(survey, &mut namer);
    define_implicit_units(survey, &mut namer, &mut patches, &mut errors);
    let mut given = Vec::new();
    for it in &placed {
        match namer.name(it.site, &it.unit) {
            Ok(name) => given.push((it, name)),
            Err(error) => errors.push(*error),
        }
    }
    errors.extend(coercions::write(survey, generics, &mut namer, &mut patches, notes));
    refuse_if_any(errors)?;
    let new_file = namer.write(&mut patches, draft.program.emitting.free_line_length);
    attributes::write(survey, &mut patches, given);

    let fates = fates(survey, generics, &used_aliases, notes);
    let mut draft = retire(&draft.patched(patches)?, |file, at| fates[file][at])?;
    if let Some(NewFile { module, path, bytes, user }) = new_file {
        let (file, first) = (survey.file_of(user), survey[user].first);
        let message =
            format!("the build needs the new file {}, which holds module {module}", path.display());
        notes.push(need(file, file.tree[first].span, message));
        draft = draft.with_file(path, bytes, survey[user].file);
    }
    Ok(draft)
}

/// Without inference, what is free is unitless, and that decides the units that depend on it.
fn provisional_units(survey: &Survey) -> Option<Diagnostic> {
    let is_concrete =
        |(factor, _): &(Factor, _)| !matches!(factor.kind, FactorKind::Polymorphic(_));
    let mut entities = survey.report.entities.iter().filter(|entity| {
        matches!(entity.standing, Standing::Free | Standing::Unconstrained)
            && entity.assumed.0.iter().any(is_concrete)
    });
    let (first, others) = (entities.next()?, entities.count());
    let message = format!(
        "{} is given the unit {} only because what is still free is taken as unitless",
        survey.spelling(first),
        first.assumed
    );
    let mut note = need(&survey.files[first.file], first.span, message);
    note.notes.extend((others > 0).then(|| format!("the same holds for {others} more")));
    Some(note.help("for true units, first annotate what `fpp-units suggest` names"))
}

/// An alias that annotates an entity becomes the name of its unit. Gives those aliases.
fn prefer_aliases(survey: &Survey, namer: &mut Namer) -> HashSet<Name> {
    let mut used = HashSet::new();
    let mut named = HashSet::new();
    for entity in survey.report.entities.iter().filter(|it| it.standing == Standing::Comment) {
        let file = &survey.files[entity.file];
        let written = entity.given.map_or(&[][..], |span| &file.expansion.text()[span.range()]);
        let is_name = written.first().is_some_and(u8::is_ascii_alphabetic)
            && written.iter().copied().all(is_word_byte);
        if is_name
            && only_factor(&entity.assumed).is_none()
            && !entity.assumed.0.is_empty()
            && named.insert(&entity.assumed)
        {
            let name = String::from_utf8_lossy(written);
            namer.prefer(&entity.assumed, &name);
            used.insert(Name::new(&name));
        }
    }
    used
}

/// The undefined names in UNIT statements and attributes may have to become others.
fn define_implicit_units(
    survey: &Survey,
    namer: &mut Namer,
    patches: &mut [Patch],
    errors: &mut Vec<Diagnostic>,
) {
    let factors = survey.report.entities.iter().flat_map(|entity| &entity.assumed.0);
    let known: HashSet<&Factor> =
        factors.map(|(it, _)| it).filter(|it| it.kind == FactorKind::Implicit).collect();
    for &(index, ident) in &survey.report.implicit_units {
        let (file, Some(site)) = (&survey.files[index], survey.site(index, ident.span)) else {
            continue;
        };
        let written = Factor { spelling: file.spelling(ident), kind: FactorKind::Implicit };
        let factor =
            known.iter().copied().find(|it| it.spelling.eq_ignore_ascii_case(&written.spelling));
        match namer.name(site, &single(factor.unwrap_or(&written))) {
            Ok(name) if name.eq_ignore_ascii_case(&written.spelling) => {}
            Ok(name) => patches[index].replace(statement_at(file, ident.span), ident.span, name),
            Err(error) => errors.push(*error),
        }
    }
}

/// An annotation goes if an attribute or a definition now says the same, and otherwise stays as
/// an ordinary comment.
fn fates(
    survey: &Survey,
    generics: &Generics,
    used_aliases: &HashSet<Name>,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Vec<Fate>> {
    let entities = survey.report.entities.iter();
    let expressed = entities
        .filter(|it| generics.written(&it.assumed) == it.assumed && !is_transient(survey, it));
    let expressed: HashSet<(usize, TextSpan)> =
        expressed.filter_map(|it| Some((it.file, it.given?))).collect();
    let mut fate = |index: usize, annotation: &Annotation| {
        let file = &survey.files[index];
        let unit = match &annotation.kind {
            AnnotationKind::Alias { name, .. } if used_aliases.contains(&name.name) => {
                return Fate::Removed;
            }
            AnnotationKind::Entities { unit, .. } => &file.tree[*unit],
            _ => return Fate::Demoted,
        };
        if expressed.contains(&(index, unit.span)) {
            return Fate::Removed;
        }
        if !matches!(unit.kind, ExprKind::Integer { .. }) {
            notes.push(inexpressible(file, annotation));
        }
        Fate::Demoted
    };
    let files = survey.files.iter().enumerate();
    files.map(|(at, file)| file.tree.annotations.iter().map(|it| fate(at, it)).collect()).collect()
}

fn inexpressible(file: &Parsed, annotation: &Annotation) -> Diagnostic {
    let message = "no attribute can say this, so it stays as an ordinary comment";
    omission(file, annotation.span, message).note(
        "an attribute needs a number, and an abstract unit that each reference determines \
         through an interface",
    )
}

fn inactive_annotations(draft: &Draft) -> Vec<Diagnostic> {
    let is_annotation = |line: &[u8]| {
        let mut after_markers = line.windows(2).zip(2..).filter(|(pair, _)| *pair == b"!=");
        after_markers
            .any(|(_, at)| line[at..].trim_ascii_start().to_ascii_lowercase().starts_with(b"unit"))
    };
    let inactive = draft.files().iter().flat_map(|file| {
        unread_lines(file).filter(|(_, line)| is_annotation(line)).map(move |(start, _)| {
            let message = "cpp leaves this annotation out, so it stays as it is";
            omission(file, TextSpan { start, end: start }, message)
                .help("migrate again with the macros that select this branch")
        })
    });
    inactive.collect()
}
