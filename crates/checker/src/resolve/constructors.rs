//! Structure constructors.

use fpp_units_parser::TextSpan;

use super::Resolver;
use super::arguments::Actual;
use super::typed::Typed;
use crate::program::{Assignment, Ty};
use crate::symbols::Symbol;

impl Resolver<'_> {
    pub(super) fn constructor(&mut self, ty: Symbol, actuals: &[Actual], span: TextSpan) -> Typed {
        let components = self.view.components(ty);
        let skipped = self.components_of_parent_value(ty, &components, actuals).unwrap_or(0);
        for (index, actual) in actuals.iter().enumerate() {
            let component = match actual.keyword {
                Some(keyword) => self.view.component(ty, keyword),
                None => components.get(index + skipped).copied(),
            };
            self.keep_as_value(&actual.value);
            if let Some(component) = component {
                self.initialise(component, &actual.value, Assignment::Initial, actual.value.span);
            }
        }
        Typed::scalar(Ty::Derived(ty), span)
    }

    /// gfortran lets the first value be the whole parent, which then stands for this many more.
    fn components_of_parent_value(
        &mut self,
        ty: Symbol,
        components: &[Symbol],
        actuals: &[Actual],
    ) -> Option<usize> {
        let (parent, first) = (self.view.parent_type(ty)?, actuals.first()?.value.ty);
        (first == Ty::Derived(parent) && self.type_of(*components.first()?) != first)
            .then(|| self.view.components(parent).len().checked_sub(1))?
    }
}
