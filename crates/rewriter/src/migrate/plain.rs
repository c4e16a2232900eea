//! `migrate --to plain`

use fpp_units_checker::Purpose;
use fpp_units_emitter::emit_maintainable;

use crate::draft::Draft;
use crate::messages::refuse_if_any;
use crate::writing::annotations::{Fate, retire};
use crate::{Refusable, verify};

pub(crate) fn run(draft: Draft) -> Refusable<Draft> {
    let program = draft.program;
    let files = program.files.iter().zip(&program.checked.files);
    let lowered = files.map(|(file, it)| emit_maintainable(file, &it.lowering, program.emitting));
    let draft = draft.rewritten(lowered)?;
    // Annotations alone are plain Fortran already.
    if draft.is_unchanged() {
        return Ok(draft);
    }
    // They would now be checked without the units that they relied on.
    let draft = retire(&draft, |_, _| Fate::Demoted)?;
    let mut options = program.checking.clone();
    (options.purpose, options.infer, options.lives) = (Purpose::Check, false, false);
    refuse_if_any(verify::errors(&draft.check(&options)).map(verify::would_fail).collect())?;
    Ok(draft)
}
