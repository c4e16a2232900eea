//! Which heading a procedure is checked against.

use fpp_units_diagnostics::Code;
use fpp_units_parser::Name;
use fpp_units_parser::tree::Ident;

use super::Resolver;
use crate::faults::Faults;
use crate::program::Callee;
use crate::symbols::{EntityKind, Flags, ProcedureForm, Symbol};

impl Resolver<'_> {
    /// What a reference to a procedure, binding or procedure pointer is checked against.
    pub(super) fn callee(&mut self, symbol: Symbol, ident: Ident) -> Callee {
        let entity = self.view.entity(symbol);
        let callee = match self.view.interface(symbol) {
            _ if entity.is(Flags::DUMMY | Flags::POINTER) => return Callee::Variable(symbol),
            Some(interface) => Callee::Procedure(self.definition_of(symbol, interface)),
            None if matches!(entity.kind, EntityKind::Binding(_)) => Callee::Unseen(None),
            None => {
                return self.external(
                    Ident { name: entity.name, ..ident },
                    entity.unit.is_some().then_some(symbol),
                );
            }
        };
        self.depend_on(callee);
        callee
    }

    /// Under inference, the subprogram behind an interface that says nothing of units.
    fn definition_of(&self, symbol: Symbol, interface: Symbol) -> Symbol {
        let view = self.view;
        let is_external = match &view.entity(symbol).kind {
            EntityKind::Procedure(heading) => heading.form == ProcedureForm::Interface,
            kind => matches!(kind, EntityKind::External(_)),
        };
        let has_units = || view.characteristics(interface).any(|part| view[part].unit.is_some());
        let definition = || match is_external {
            true => self.external_definition(view[symbol].name),
            false => self.externals.separate.get(&interface).copied(),
        };
        (self.mode.infer && !has_units()).then(definition).flatten().unwrap_or(interface)
    }

    fn depend_on(&mut self, callee: Callee) {
        if let (Callee::Procedure(procedure) | Callee::External(procedure), true) =
            (callee, self.mode.infer)
        {
            self.body.callees.extend(self.view.inner(procedure));
        }
    }

    /// The definition among the inputs: the only one, or the one in this file.
    pub(super) fn external_definition(&self, name: Name) -> Option<Symbol> {
        match self.externals.by_name.get(&name)?.as_slice() {
            [only] => Some(*only),
            several => several
                .iter()
                .copied()
                .find(|it| self.view.table(it.table).origin == self.table.origin),
        }
    }

    /// An external procedure with no interface. `declared` is its name here, if that has a unit.
    pub(super) fn external(&mut self, ident: Ident, declared: Option<Symbol>) -> Callee {
        let view = self.view;
        let Some(definition) = self.external_definition(ident.name) else {
            return Callee::Unseen(declared);
        };
        if let Some(part) =
            view.characteristics(definition).find(|&part| view[part].has_unit_attribute())
        {
            let message =
                format!("{} has units, so it needs an explicit interface here", ident.name);
            let fault = self
                .file
                .error(Code::MissingInterface, ident.span, message)
                .note(format!(
                    "its {} has the UNIT attribute",
                    if view[part].is(Flags::RESULT) {
                        "result".to_owned()
                    } else {
                        format!("argument {}", view[part].name)
                    }
                ))
                .help("move it into a module, or write an interface block for it");
            self.report(fault);
            return Callee::Faulty;
        }
        self.depend_on(Callee::External(definition));
        Callee::External(definition)
    }
}
