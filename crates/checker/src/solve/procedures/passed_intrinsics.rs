//! Intrinsic functions as actual arguments and as the targets of pointers.

use fpp_units_algebra::{Exponent, Preference};
use fpp_units_parser::{Name, TextSpan};

use super::signatures::{Part, Scheme, Signature};
use crate::intrinsics::{self, ResultUnit, Role};
use crate::program::Need;
use crate::solve::value::{Form, Value};
use crate::solve::{Checker, LOCAL};
use crate::units::Term;

impl Checker<'_> {
    /// The scheme of an intrinsic that is to take `count` arguments. None takes more than two.
    pub(super) fn intrinsic_scheme(&mut self, name: Name, count: usize) -> Option<Scheme> {
        let intrinsic = intrinsics::find(name)?;
        let generic = [(); 2].map(|()| self.solver.fresh(LOCAL, Preference::Neutral));
        let [first, second] = generic.map(Term::from);
        let dummy = |position: usize| match intrinsic.parameter(position, count, None).role {
            Role::Value => Part::Data(first.clone()),
            Role::Unitless => Part::Data(Term::ONE),
            Role::Any => Part::Data(generic[position].into()),
            // An angle has a choice of two units, which no scheme can express.
            Role::Angle | Role::Output | Role::Form => Part::None,
        };
        let dummies = [0, 1].map(dummy).into();
        let result = match intrinsic.unit {
            ResultUnit::Root => Part::Data(first.pow(&Exponent::HALF)),
            ResultUnit::Product => Part::Data(first.over(&second.pow(&Exponent::MINUS_ONE))),
            ResultUnit::Unitless => Part::Data(Term::ONE),
            ResultUnit::Flexible | ResultUnit::MultiplyAdd => Part::None,
            _ => Part::Data(first),
        };
        let signature = Signature { dummies, result, abstracts: Vec::new(), is_implicit: false };
        Some(Scheme { signature, generic: generic.into() })
    }

    /// Checks the angle that SIN, COS or TAN will get when it is called as `expected`.
    pub(super) fn check_passed_angle(&mut self, expected: &Signature, name: Name, span: TextSpan) {
        if let [Part::Data(angle)] = expected.dummies.as_slice()
            && intrinsics::find(name).is_some_and(|it| it.parameter(0, 1, None).role == Role::Angle)
        {
            self.defer_angle(Value::new(angle.clone(), Form::Firm, span), Need::Angle(name));
        }
    }
}
