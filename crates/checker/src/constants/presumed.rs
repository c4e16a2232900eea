//! Values that hold only if inference gives no unit to the constants that they are made from.
//!
//! `radian(2*pi)` converts if `pi` turns out to be in degrees, but a definition needs its
//! coefficient before anything is solved. So it takes the value that there is without inference,
//! and the solver then holds those constants to being unitless.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{Arguments, ExprId, ExprKind};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::{Constant, Evaluator};
use crate::symbols::{EntityKind, Symbol, Type};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Presumed {
    pub(super) value: Constant,
    /// The named constants in its expression.
    rests_on: Vec<Name>,
}

impl Evaluator<'_> {
    /// Takes each named constant that declares no unit as unitless.
    pub(crate) fn presuming(self) -> Self {
        Evaluator { presumes: true, ..self }
    }

    /// What a named constant of type `ty` gets from `expr`, so presuming.
    pub(crate) fn presumed(self, expr: ExprId, ty: Type) -> Option<Presumed> {
        let value = self.presuming().initial_value(expr, ty)?;
        let mut rests_on = Vec::new();
        self.add_constants(expr, &mut rests_on)?;
        Some(Presumed { value, rests_on })
    }

    /// The constants that must be unitless for the presumed value of `expr` to hold.
    pub(crate) fn presumptions(self, expr: ExprId) -> Option<Vec<Symbol>> {
        let (view, mut names) = (self.view, Vec::new());
        self.add_constants(expr, &mut names)?;
        let own = names.into_iter().map(|name| view.lookup_entity(self.scope, name));
        let (mut reached, mut done) = (own.collect::<Option<IndexSet<Symbol>>>()?, 0);
        while let Some(&constant) = reached.get_index(done) {
            done += 1;
            for &name in view[constant].presumed.iter().flat_map(|it| &it.rests_on) {
                reached.insert(view.beside(constant, name)?);
            }
        }
        Some(reached.into_iter().filter(|&it| view[it].unit.is_none()).collect())
    }

    /// `None` if `expr` has a part whose unit is open, and that has no name to hold it by.
    fn add_constants(self, expr: ExprId, names: &mut Vec<Name>) -> Option<()> {
        let this = self.deeper()?;
        let is_constant = |&name: &Name| {
            self.entity(name).is_some_and(|it| matches!(it.kind, EntityKind::Constant(_)))
        };
        match &self.tree[expr].kind {
            ExprKind::Integer { .. } | ExprKind::Real { .. } | ExprKind::Logical(..) => {}
            ExprKind::Name(name) => names.extend(Some(*name).filter(is_constant)),
            ExprKind::Parenthesized(operand) | ExprKind::Unary { operand, .. } => {
                this.add_constants(*operand, names)?;
            }
            ExprKind::Binary { left, right, .. } => {
                this.add_constants(*left, names)?;
                this.add_constants(*right, names)?;
            }
            ExprKind::Array { values, .. } => this.add_constants_among(*values, names)?,
            ExprKind::ImpliedDo(implied) => this.add_constants_among(implied.items, names)?,
            ExprKind::Call { name, arguments } => {
                names.extend(Some(name.name).filter(is_constant));
                this.add_constants_among(*arguments, names)?;
            }
            _ => self.view[self.designated(expr)?].unit.is_some().then_some(())?,
        }
        Some(())
    }

    fn add_constants_among(self, values: Arguments, names: &mut Vec<Name>) -> Option<()> {
        self.tree[values].iter().try_for_each(|it| self.add_constants(it.value, names))
    }
}
