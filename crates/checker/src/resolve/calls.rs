//! References to one specific procedure.

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::ExprId;

use super::Resolver;
use super::arguments::{Actual, Pair, Pairs};
use super::typed::{Sense, Shape, Typed, elemental_rank};
use crate::program::{self, Assignment, Call, Callee, Candidate, Op, Otherwise, Ty};
use crate::symbols::{Flags, ProcedureForm, Symbol};

/// Where a procedure is referenced.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub expr: Option<ExprId>,
    pub name: TextSpan,
    pub span: TextSpan,
}

impl Resolver<'_> {
    /// A reference to one specific procedure, which has the name `declared` here.
    pub(super) fn call(
        &mut self,
        callee: Callee,
        declared: Option<Symbol>,
        site: Site,
        actuals: &[Actual],
        object: Option<(usize, Typed)>,
    ) -> Typed {
        let heading = callee.heading(self.view);
        let pairs: Pairs = match heading {
            Some(procedure) => self.pair(procedure, actuals, object),
            None => actuals
                .iter()
                .enumerate()
                .map(|(position, it)| Pair { position, dummy: None, value: it.value })
                .collect(),
        };
        self.note_reference(callee, &pairs);
        let mut result = match heading {
            Some(procedure) => self.result_of(procedure, &pairs, site.span),
            None => Typed::new(
                declared.map_or(Ty::Unknown, |it| self.type_of(it)),
                declared.and(Some(0)),
                Sense::Flexible,
                site.span,
            ),
        };
        if let (Callee::External(_), Some(name)) = (callee, declared) {
            self.compare_received(name, result.ty, site.span);
        }
        let sense = match callee {
            Callee::Faulty => Sense::Faulty,
            _ => self.call_specific(callee, site, &pairs),
        };
        if result.is_number() {
            result.sense = sense;
        }
        match (callee, declared.filter(|&it| self.view[it].unit.is_some())) {
            (Callee::External(_), Some(name)) => self.as_declared(name, &result),
            _ => result,
        }
    }

    /// The result of an external function to which the caller gives a unit. Only inference can
    /// compare that with the definition.
    fn as_declared(&mut self, name: Symbol, result: &Typed) -> Typed {
        let declared = self.data(name, result.span);
        if self.mode.infer {
            self.assign(&declared, result, Assignment::Value, result.span);
        }
        declared
    }

    pub(super) fn note_reference(&mut self, callee: Callee, pairs: &[Pair]) {
        for pair in pairs {
            if let Some(dummy) = pair.dummy {
                self.compare_received(dummy, pair.value.ty, pair.value.span);
            }
        }
        let heading = callee.heading(self.view);
        let is_pure = |procedure: Symbol| {
            let entity = self.view.entity(procedure);
            entity.is(Flags::PURE)
                || entity.procedure().is_some_and(|it| it.form == ProcedureForm::StatementFunction)
        };
        self.counts.procedures += 1;
        self.counts.impure_procedures += u32::from(!heading.is_some_and(is_pure));
        match callee {
            // What a definition in another file says of intent must not change the output.
            Callee::External(_) => self.pass_arguments(None, pairs),
            _ => self.pass_arguments(heading, pairs),
        }
    }

    /// The unit of a reference in which nothing has one, and which the solver can be spared.
    fn without_units(&mut self, callee: Callee, pairs: &[Pair], site: Site) -> Option<Sense> {
        let view = self.view;
        let has_units = |procedure: Symbol| {
            view.characteristics(procedure)
                .any(|it| view[it].unit.is_some() || view[it].is(Flags::FAULTY))
        };
        let passes_units =
            |pair: &Pair| !pair.value.sense.is_plain() || matches!(pair.value.ty, Ty::Procedure(_));
        if pairs.iter().any(passes_units) {
            return None;
        }
        match (callee, callee.heading(self.view)) {
            (Callee::Unseen(None), _) => {
                self.note_gap(site.name, || {
                    "this procedure cannot be seen, so the reference is not checked".to_owned()
                });
                Some(Sense::Flexible)
            }
            (_, Some(procedure)) if !self.mode.infer && !has_units(procedure) => {
                Some(Sense::Unitless)
            }
            _ => None,
        }
    }

    pub(super) fn result_of(&mut self, procedure: Symbol, pairs: &[Pair], span: TextSpan) -> Typed {
        let Some(result) = self.view.result(procedure) else { return Typed::nothing(span) };
        let rank = match self.view[procedure].is(Flags::ELEMENTAL) {
            true => pairs.iter().map(|pair| pair.value.rank).fold(Some(0), elemental_rank),
            false => self.view[result].shape.rank(),
        };
        let ty = if self.view[result].is_data() {
            self.type_of(result)
        } else {
            Ty::Procedure(
                self.view.interface(result).map_or(Callee::Unseen(None), Callee::Procedure),
            )
        };
        let is_pointer = self.view[result].is(Flags::POINTER);
        let shape = if is_pointer { Shape::Pointed(result) } else { Shape::Value };
        Typed { shape, ..Typed::new(ty, rank, Sense::Flexible, span) }
    }

    pub(super) fn candidate(&mut self, callee: Callee, pairs: &[Pair]) -> Candidate {
        let arguments = pairs.iter().filter_map(|pair| match pair.value.ty {
            Ty::Procedure(procedure) => {
                Some((pair.position, program::Actual::Procedure(procedure, pair.value.span)))
            }
            _ if pair.value.is_number() => {
                Some((pair.position, program::Actual::Data(self.node(&pair.value))))
            }
            _ => None,
        });
        Candidate { callee, arguments: arguments.collect(), alias: None, is_elemental: false }
    }

    pub(super) fn push_call(
        &mut self,
        site: Site,
        candidates: Vec<Candidate>,
        otherwise: Option<usize>,
    ) -> Sense {
        let call = Call {
            name: site.name,
            candidates,
            statement: self.statement,
            expr: site.expr,
            otherwise: otherwise.map(Otherwise::UnitFunction),
        };
        self.sense(Op::Call(Box::new(call)), site.span)
    }

    /// A reference to the one specific that type, kind and rank leave.
    pub(super) fn call_specific(&mut self, callee: Callee, site: Site, pairs: &[Pair]) -> Sense {
        self.without_units(callee, pairs, site).unwrap_or_else(|| {
            let candidates = vec![self.candidate(callee, pairs)];
            self.push_call(site, candidates, None)
        })
    }
}
