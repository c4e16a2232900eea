//! What the report needs from the bodies of procedures, noted while they are checked.

use fpp_units_algebra::{Exponent, Unknown};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::StmtId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::ScopePositions;
use crate::Purpose;
use crate::facts::{CallUnits, Factor, LiteralUnit, Passed};
use crate::program::{Actual, Call, Candidate, Conformance, Relation};
use crate::solve::procedures::calls::Arguments;
use crate::solve::procedures::signatures::{Instance, Part, Signature};
use crate::solve::value::{Place, Value};
use crate::solve::{Checker, Reason};
use crate::symbols::{FileIndex, Flags, ProcedureForm, ScopeRef, Symbol};
use crate::units::Term;

#[derive(Default)]
pub(in crate::solve) struct Notes {
    literals: Vec<(Reason, Place, Term)>,
    calls: Vec<CallNote>,
    /// The procedures whose units have to agree with another's.
    pub(super) conforming: FxHashSet<ScopeRef>,
    /// For a dummy or result of an interface body, that of the first procedure which it describes.
    pub(super) models: FxHashMap<Symbol, Symbol>,
    /// Each unknown that has been chosen to express others in, and the power of its name that it
    /// is.
    pub(super) chosen: FxHashMap<Unknown, (Factor, Exponent)>,
}

struct CallNote {
    file: FileIndex,
    statement: StmtId,
    procedure: Option<Symbol>,
    arguments: Vec<PassedNote>,
    result: Option<PassedNote>,
}

struct PassedNote {
    span: TextSpan,
    term: Term,
    entity: Option<Symbol>,
}

impl<'a> Checker<'a> {
    pub(in crate::solve) fn is_reporting(&self) -> bool {
        self.view.world.options.purpose == Purpose::Report
    }

    pub(in crate::solve) fn note_literal(&mut self, literal: &Value<'a>, place: Place) {
        if self.is_reporting() {
            let reason = Reason { file: self.file, span: literal.span };
            self.notes.literals.push((reason, place, literal.term.clone()));
        }
    }

    pub(in crate::solve) fn note_call(
        &mut self,
        (call, span): (&Call, TextSpan),
        candidate: &Candidate,
        arguments: &Arguments<'a>,
        (signature, instance): (&Signature, &Instance),
    ) {
        if !self.is_reporting() {
            return;
        }
        let (view, procedure) = (self.view, candidate.callee.heading(self.view));
        for (position, actual) in &candidate.arguments {
            if let Actual::Procedure(found, _) = actual {
                let dummy = procedure.and_then(|it| view.dummy(it, *position));
                self.note_model([dummy.and_then(|it| view.interface(it)), found.heading(view)]);
            }
        }
        let passed = |part: &Part, span, entity| match part {
            Part::Data(term) => Some(PassedNote { span, term: instance.term(term), entity }),
            _ => None,
        };
        let firm = arguments.iter().filter(|(_, value)| !value.is_loose());
        let arguments = firm.filter_map(|(position, value)| {
            let dummy = procedure.and_then(|it| view.dummy(it, *position));
            match signature.dummies.get(*position)? {
                // Inference passes over a dummy that an interface body gives no unit.
                Part::None if dummy.is_some_and(|it| view[it].number_type().is_some()) => {
                    Some(PassedNote { span: value.span, term: value.term.clone(), entity: dummy })
                }
                part => passed(part, value.span, dummy),
            }
        });
        self.notes.calls.push(CallNote {
            file: self.file,
            statement: call.statement,
            procedure,
            arguments: arguments.collect(),
            result: passed(&signature.result, span, procedure.and_then(|it| view.result(it))),
        });
    }

    pub(in crate::solve) fn note_conformance(&mut self, conformance: &Conformance) {
        if !self.is_reporting()
            || !matches!(conformance.relation, Relation::Override | Relation::Definition)
        {
            return;
        }
        let view = self.view;
        let headings = [conformance.expected, conformance.found].map(|it| it.heading(view));
        self.notes.conforming.extend(headings.into_iter().filter_map(|it| view.inner(it?)));
        self.note_model(headings);
        self.note_model([headings[1], headings[0]]);
    }

    fn note_model(&mut self, headings: [Option<Symbol>; 2]) {
        let (view, [Some(interface), Some(procedure)]) = (self.view, headings) else { return };
        let is_interface = |heading: Symbol| {
            let form = view[heading].procedure().map(|it| it.form);
            form.is_some_and(|form| form != ProcedureForm::Subprogram)
        };
        if is_interface(interface) && !is_interface(procedure) {
            let parts = view.characteristics(interface).zip(view.characteristics(procedure));
            for (part, model) in parts.filter(|&(_, model)| view[model].number_type().is_some()) {
                self.notes.models.entry(part).or_insert(model);
            }
        }
    }

    pub(super) fn literals(&mut self) -> Vec<LiteralUnit> {
        let literals = std::mem::take(&mut self.notes.literals).into_iter();
        let literals = literals.map(|(place, how, term)| LiteralUnit {
            file: place.file.0,
            span: place.span,
            is_assigned: how == Place::Assigned,
            unit: self.assumed(&term),
        });
        literals.filter(|literal| !literal.unit.0.is_empty()).collect()
    }

    pub(super) fn calls(
        &mut self,
        entities: &FxHashMap<Symbol, usize>,
        scopes: &ScopePositions,
    ) -> Vec<CallUnits> {
        let (view, notes) = (self.view, std::mem::take(&mut self.notes.calls));
        let mut passed = |note: PassedNote| Passed {
            span: note.span,
            unit: self.assumed(&note.term),
            entity: note.entity.and_then(|it| entities.get(&it).copied()),
            may_change: note.entity.is_none_or(|it| {
                !view[it].is(Flags::VALUE) && (view[it].is(Flags::OUT) || !view[it].is(Flags::IN))
            }),
        };
        let calls = notes.into_iter().map(|note| CallUnits {
            file: note.file.0,
            statement: note.statement,
            callee: note.procedure.and_then(|it| scopes.get(&view.inner(it)?).copied()),
            arguments: note.arguments.into_iter().map(&mut passed).collect(),
            result: note.result.map(&mut passed),
        });
        calls.collect()
    }
}
