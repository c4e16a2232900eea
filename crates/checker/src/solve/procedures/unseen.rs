//! References to procedures whose units cannot be known.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;

use super::calls::Arguments;
use crate::faults::{Faults, excerpt};
use crate::program::{Actual, Call, Callee, Candidate};
use crate::solve::Checker;
use crate::solve::value::{Form, Value};
use crate::symbols::{Origin, ProcedureForm, Symbol};

impl<'a> Checker<'a> {
    /// Inference knows how a procedure relates units only from its body, or from a summary of that.
    pub(in crate::solve) fn note_missing_signature(
        &mut self,
        callee: Callee,
        call: &Call,
        arguments: &Arguments<'a>,
    ) {
        let (view, Callee::Procedure(procedure)) = (self.view, callee) else { return };
        let is_open =
            |part: Symbol| view[part].unit.is_none() && view[part].number_type().is_some();
        if arguments.is_empty()
            || !self.is_inferred(procedure)
            || !view.characteristics(procedure).any(is_open)
        {
            return;
        }
        let table = view.table(procedure.table);
        let message = match view[procedure].procedure().map(|heading| heading.form) {
            Some(ProcedureForm::Interface | ProcedureForm::AbstractInterface) => {
                "only an interface of this procedure can be seen".to_owned()
            }
            _ if table.origin == Origin::Summary && table.header.inferred.is_none() => {
                format!("module {} was compiled without --infer", table.header.name)
            }
            _ => return,
        };
        let note = self.parsed().not_checked(
            call.name,
            format!("{message}, so arguments with no annotation are not checked"),
        );
        self.findings().not_checked.push(note);
    }

    pub(in crate::solve) fn unseen_call(
        &mut self,
        call: &'a Call,
        candidate: &Candidate,
        arguments: Arguments<'a>,
        span: TextSpan,
    ) -> Value<'a> {
        let note = self.parsed().not_checked(
            call.name,
            "this procedure cannot be seen, so the reference is not checked",
        );
        self.findings().not_checked.push(note);
        for (_, actual) in &candidate.arguments {
            if let Actual::Procedure(passed, span) = actual {
                self.warn_of_unchecked_procedure(*passed, *span);
            }
        }
        if self.input.has_units {
            self.defer_unchecked(call, arguments);
        }
        match candidate.callee {
            Callee::Unseen(Some(declared)) | Callee::Variable(declared)
                if self.view[declared].unit.is_some() =>
            {
                let term = self.term_of(declared);
                self.entity_value(declared, term, span)
            }
            _ => Value::of(Form::Flexible, span),
        }
    }

    pub(in crate::solve) fn warn_of_unchecked_call(
        &mut self,
        call: &Call,
        arguments: &[Value<'a>],
    ) {
        let Some(value) = arguments
            .iter()
            .find(|value| value.form == Form::Firm && !self.known(&value.term).is_one())
        else {
            return;
        };
        let (file, unit) = (self.parsed(), self.describe(value));
        let name = excerpt(file, call.name).unwrap_or("this procedure");
        let help = match excerpt(file, value.span).filter(|_| value.is_declared) {
            Some(text) => {
                format!("give {name} an interface with units, or pass `UNITLESS({text})`")
            }
            None => {
                format!("give {name} an interface with units, or check it together with this file")
            }
        };
        let fault = file.warning(
            Code::UncheckedCall,
            value.span,
            format!("{name} cannot be seen, so nothing checks that it takes {unit}"),
        );
        let fault = fault.label(file.at(value.span), self.caption(value)).help(help);
        self.report(fault);
    }

    pub(in crate::solve) fn has_unit_attributes(&self, callee: Callee) -> bool {
        let view = self.view;
        callee.heading(self.view).is_some_and(|procedure| {
            view.characteristics(procedure).any(|part| view[part].has_unit_attribute())
        })
    }

    pub(in crate::solve) fn warn_of_unchecked_procedure(&mut self, passed: Callee, span: TextSpan) {
        if self.has_unit_attributes(passed) {
            let fault = self.parsed().warning(
                Code::UncheckedCall,
                span,
                "this procedure has units, and nothing checks how it will be called",
            );
            self.report(
                fault.help("give the dummy procedure that takes it an interface with units"),
            );
        }
    }
}
