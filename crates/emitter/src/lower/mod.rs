//! Decides how each piece of unit syntax becomes plain Fortran.

mod access;
mod aliases;
mod annotations;
mod conversion;
mod expressions;
mod fingerprint;
mod generics;
mod inactive;
mod positions;
mod power;
mod scopes;
mod support;
mod unit_functions;

use fpp_units_checker::facts::Lowering;

pub(crate) use expressions::expressions;
pub(crate) use inactive::refuse_inactive_units;

use crate::{Emitter, Reader};

/// Lowers all that stands in specification parts. It follows [`expressions`], since it may remove
/// statements that hold some.
pub(crate) fn declarations(emitter: &mut Emitter, lowering: &Lowering) {
    if emitter.file.has_unit_syntax {
        annotations::erase(emitter);
        scopes::keep_side_effects(emitter, lowering);
    }
    emitter.patch.erase_names(&lowering.erased_names);
    for &statement in &lowering.erased_uses {
        annotations::erase_statement(emitter, statement);
    }
    generics::move_specifics(emitter, &lowering.moved_specifics);
    if emitter.reader == Reader::Compiler {
        fingerprint::mark(emitter, &lowering.modules);
    }
}
