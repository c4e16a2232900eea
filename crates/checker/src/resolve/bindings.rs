//! What `object%name(...)` refers to: an array, a binding or a procedure pointer.

use fpp_units_parser::tree::{Arguments, ExprId, ExprKind, Ident};

use super::Resolver;
use super::arguments::Actual;
use super::calls::Site;
use super::typed::{Shape, Typed};
use crate::program::{Callee, Join, Ty};
use crate::symbols::{Symbol, Type};

/// Keeps a type with very many extensions from making each call costly.
const MOST_OVERRIDES: usize = 32;

impl Resolver<'_> {
    /// `base(...)`, where `base` is no plain name; or a CALL of `base` with no arguments.
    pub(super) fn application(
        &mut self,
        expr: ExprId,
        base: ExprId,
        arguments: Option<Arguments>,
    ) -> Typed {
        let span = self.tree[expr].span;
        let ExprKind::Component { base: object, name } = self.tree[base].kind else {
            if let Some(ty) = self.parameterised_type(base) {
                let actuals = self.actuals(arguments);
                return self.constructor(ty, &actuals, span);
            }
            let base = self.expr(base);
            return arguments
                .map_or(base, |arguments| self.subscripted(&base, base.rank, arguments, span));
        };
        let object = self.expr(object);
        let site = Site { expr: Some(expr), name: name.span, span };
        let Ty::Derived(ty) = object.ty else {
            return self.unseen_part(&object, name, site, arguments);
        };
        let component = self.view.component(ty, name.name);
        if let (Some(component), Some(arguments)) = (component, arguments)
            && self.view[component].is_data()
        {
            let array = self.component(&object, name, span);
            return self.subscripted(&array, object.rank, arguments, span);
        }
        let generics: Vec<Symbol> = self.view.bound_generics(ty, name.name).collect();
        match component {
            Some(binding) => {
                let actuals = self.actuals(arguments);
                self.bound_call(binding, object, site, &actuals)
            }
            None if generics.is_empty() => self.unseen_part(&object, name, site, arguments),
            None => {
                let actuals = self.actuals(arguments);
                self.bound_generic_call(&generics, (ty, object), site, &actuals)
                    .unwrap_or_else(|| self.no_specific(&generics, site, &actuals))
            }
        }
    }

    /// Under inference nothing declares what the procedures that override a binding have in common,
    /// so a reference through a polymorphic object must suit each of them.
    fn bound_call(
        &mut self,
        binding: Symbol,
        object: Typed,
        site: Site,
        actuals: &[Actual],
    ) -> Typed {
        let (view, externals) = (self.view, self.externals);
        let is_polymorphic = match object.shape {
            Shape::Variable { last, .. } => !matches!(view[last].ty, Some(Type::Derived(_))),
            _ => false,
        };
        let extends = |&it: &Symbol| {
            view.owning_type(it)
                .is_some_and(|ty| view.lineage(ty).any(|ty| Ty::Derived(ty) == object.ty))
        };
        let overriding = externals
            .overriding
            .get(&binding)
            .filter(|_| is_polymorphic)
            .into_iter()
            .flatten()
            .copied()
            .filter(extends);
        let call = |binding: Symbol, this: &mut Self| {
            let callee = this.callee(binding, Ident { name: view[binding].name, span: site.name });
            this.call(
                callee,
                Some(binding),
                site,
                actuals,
                view.passed_position(binding).map(|position| (position, object)),
            )
        };
        let mut result = call(binding, self);
        for other in overriding.take(MOST_OVERRIDES) {
            let other = call(other, self);
            result.sense = self.join(&result, &other, Join::Branches, site.name);
        }
        result
    }

    /// The type that `name(parameters)` names, if it is one.
    fn parameterised_type(&mut self, expr: ExprId) -> Option<Symbol> {
        let ExprKind::Call { name, .. } = self.tree[expr].kind else { return None };
        self.lookup(name.name).entity.filter(|&it| self.view.is_type(it))
    }

    /// An array or a procedure within something whose type cannot be seen.
    fn unseen_part(
        &mut self,
        object: &Typed,
        name: Ident,
        site: Site,
        arguments: Option<Arguments>,
    ) -> Typed {
        if let (Ty::Number(..), Some(arguments)) = (object.ty, arguments) {
            let part = self.component(object, name, site.span);
            return self.subscripted(&part, object.rank, arguments, site.span);
        }
        let actuals = self.actuals(arguments);
        self.call(Callee::Unseen(None), None, site, &actuals, None)
    }
}
