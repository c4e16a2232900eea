//! What a unit may be made from: the constraints on composites and conversions.

use std::sync::Arc;

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, Ident};

use super::Declarer;
use super::linear::{self, Line};
use super::unit_expressions::{Fault, InScope, invalid, invalid_with_help};
use crate::symbols::ScopeId;
use crate::units::{Base, Definition, Exclusion, Reduction, Unit, UnitName, has_abstract};

impl Declarer<'_> {
    /// Completes the definition of `ident` from its right side.
    pub(super) fn derive(
        &mut self,
        scope: ScopeId,
        ident: Ident,
        value: ExprId,
        definition: &mut Definition,
    ) -> Result<(), Fault> {
        let (id, span) = (definition.name.id, self.tree[value].span);
        let mut names = InScope::new(self, scope, false);
        let line = linear::read(value, &mut names)?;
        let named = names.named;
        let excluded = named.iter().find(|it| it.id.exclusion == Exclusion::Arithmetic);
        if line.is_identity() {
            self.check_composite_definition(id, &line.product, excluded, span)?;
            definition.product = line.product;
            return Ok(());
        }
        definition.reduction = Some(Arc::new(self.reduction(id, &line, excluded, span)?));
        self.check_direction(ident, &named, &line, span);
        Ok(())
    }

    /// C509 and C510. `excluded` is a factor that excludes arithmetic.
    fn check_composite_definition(
        &self,
        id: Base,
        unit: &Unit,
        excluded: Option<&UnitName>,
        span: TextSpan,
    ) -> Result<(), Fault> {
        let file = self.file;
        if has_abstract(unit) && !id.is_abstract {
            let message = "a unit that is made from abstract units must be abstract";
            return Err(invalid_with_help(file, span, message, "give it the ABSTRACT attribute"));
        }
        self.check_composite(unit, span)?;
        if id.is_abstract && !has_abstract(unit) {
            return Err(invalid(file, span, "an abstract unit must be made from abstract units"));
        }
        let Some(excluded) = excluded.filter(|_| id.exclusion != Exclusion::Arithmetic) else {
            return Ok(());
        };
        let name = &excluded.spelling;
        let message =
            format!("{name} excludes arithmetic, so a unit that is made from it must too");
        Err(invalid_with_help(file, span, message, "give it the EXCLUDE_ARITHMETIC attribute"))
    }

    /// C503 and C505.
    fn reduction(
        &self,
        id: Base,
        line: &Line,
        excluded: Option<&UnitName>,
        span: TextSpan,
    ) -> Result<Reduction, Fault> {
        let (file, registry) = (self.file, &self.world.registry);
        if id.is_abstract || has_abstract(&line.product) {
            return Err(invalid(file, span, "an abstract unit has no conversions"));
        }
        if line.product.is_one() {
            return Err(invalid(file, span, "a conversion cannot start from UNITLESS"));
        }
        if let Some(UnitName { spelling, .. }) = excluded {
            let message = format!("{spelling} excludes arithmetic, so nothing converts from it");
            return Err(invalid(file, span, message));
        }
        self.check_composite(&line.product, span)?;
        let measure = registry.measure(&line.product).and_then(|measure| line.apply(measure));
        let measure = measure.ok_or_else(|| {
            invalid(file, span, "the factor of this conversion is too large or too small")
        })?;
        Ok(Reduction { root: registry.root(&line.product), measure })
    }

    /// C509, C512 and C513, as they hold for any product that is written.
    pub(super) fn check_composite(&self, unit: &Unit, span: TextSpan) -> Result<(), Fault> {
        const EXTENDED: &str = "--extended allows this";
        let (registry, is_strict) = (&self.world.registry, !self.mode.extended);
        let refuse = |message: &str, help| Err(invalid_with_help(self.file, span, message, help));
        if unit.is_one() && !self.mode.implicit_units {
            let message = "no unit is left here once the factors cancel";
            return refuse(message, "a pure number needs no unit");
        }
        if unit.powers().len() < 2 {
            return Ok(());
        }
        if is_strict && has_abstract(unit) && unit.factors().any(|base| !base.is_abstract) {
            return refuse("a unit may not mix abstract and concrete units", EXTENDED);
        }
        if registry.root(unit).is_one() {
            let message = format!("{} is a pure number, not a unit", registry.spell(unit));
            return refuse(&message, "convert one value to the unit of the other before dividing");
        }
        let Some(family) = is_strict.then(|| self.cancelling_family(unit)).flatten() else {
            return Ok(());
        };
        refuse(&format!("{} in this unit is a pure number", registry.spell(&family)), EXTENDED)
    }

    /// The factors of `unit` that are of one family and whose exponents add up to zero.
    fn cancelling_family(&self, unit: &Unit) -> Option<Unit> {
        let registry = &self.world.registry;
        let roots: Vec<Unit> = unit.factors().map(|base| registry.root(&Unit::of(base))).collect();
        let family = |root: &Unit| -> Unit {
            let members = unit.powers().iter().zip(&roots).filter(|(_, own)| *own == root);
            members.map(|(power, _)| power.clone()).collect()
        };
        roots.iter().map(family).find(|family| registry.root(family).is_one())
    }
}
