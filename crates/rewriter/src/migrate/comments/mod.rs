//! `migrate --to comment`. What a comment cannot do stays as it is, with a warning.

mod attributes;
mod definitions;
mod functions;
mod specifics;
mod transferred;

use fpp_units_diagnostics::Diagnostic;

use crate::draft::Draft;
use crate::messages::refuse_if_any;
use crate::survey::Survey;
use crate::{Refusable, verify};
use attributes::{Movable, movable, move_to_comment};
use functions::Coercions;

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
    let transferred = transferred::names(draft, &mut notes);
    let needed = specifics::needed_units(program, survey, &mut notes);
    let mut movable = movable(survey, &transferred, &mut notes);
    movable.retain(|it| !needed.contains(&(it.file, it.given)));
    if functions::keeps_radian(program, coercions) {
        // RADIAN is an intrinsic only beside unit syntax, which a definition would supply.
        movable.retain(Movable::needs_definition);
    }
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
