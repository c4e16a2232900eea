//! Questions about types, procedures and generics that take more than one lookup.

use std::sync::LazyLock;

use fpp_units_parser::Name;
use fpp_units_parser::tree::{DesignationKind, Operator};
use rustc_hash::FxHashSet;

use super::lookup::LONGEST_CHAIN;
use super::{EntityKind, Flags, ScopeKind, Symbol, Type, View};
use crate::units::is_ts_intrinsic;

pub(crate) static ASSIGNMENT: LazyLock<Name> = LazyLock::new(|| Name::new("assignment(=)"));

/// The name under which a scope keeps a generic.
pub(crate) fn generic_name(designation: DesignationKind) -> Name {
    match designation {
        DesignationKind::Name(name) => name,
        DesignationKind::Operator(operator) => operator_name(operator),
        DesignationKind::Assignment => *ASSIGNMENT,
        DesignationKind::DefinedIo { write, formatted } => {
            let direction = if write { "write" } else { "read" };
            Name::new(&format!("{direction}({}formatted)", if formatted { "" } else { "un" }))
        }
    }
}

pub(crate) fn operator_name(operator: Operator) -> Name {
    Name::new(match operator {
        Operator::Plus => "operator(+)",
        Operator::Minus => "operator(-)",
        Operator::Times | Operator::Juxtapose => "operator(*)",
        Operator::Divide => "operator(/)",
        Operator::Power => "operator(**)",
        Operator::Concatenate => "operator(//)",
        Operator::Equal => "operator(==)",
        Operator::NotEqual => "operator(/=)",
        Operator::Less => "operator(<)",
        Operator::LessOrEqual => "operator(<=)",
        Operator::Greater => "operator(>)",
        Operator::GreaterOrEqual => "operator(>=)",
        Operator::Not => "operator(.not.)",
        Operator::And => "operator(.and.)",
        Operator::Or => "operator(.or.)",
        Operator::Equivalent => "operator(.eqv.)",
        Operator::NotEquivalent => "operator(.neqv.)",
        Operator::Defined(name) => return Name::new(&format!("operator(.{name}.)")),
    })
}

impl<'a> View<'a> {
    /// What `name` means where `symbol` is declared.
    pub(crate) fn beside(self, symbol: Symbol, name: Name) -> Option<Symbol> {
        self.lookup_entity(self.home(symbol), name)
    }

    pub(crate) fn is_type(self, symbol: Symbol) -> bool {
        matches!(self[symbol].kind, EntityKind::Type { .. })
    }

    /// The derived type of a data entity.
    pub(crate) fn derived_type(self, symbol: Symbol) -> Option<Symbol> {
        let (Type::Derived(name) | Type::Class(name)) = self[symbol].ty? else { return None };
        self.beside(symbol, name).filter(|&found| self.is_type(found))
    }

    pub(crate) fn parent_type(self, ty: Symbol) -> Option<Symbol> {
        let EntityKind::Type { parent } = self[ty].kind else { return None };
        self.beside(ty, parent?).filter(|&found| self.is_type(found))
    }

    /// `ty` and the types that it extends.
    pub(crate) fn lineage(self, ty: Symbol) -> impl Iterator<Item = Symbol> + 'a {
        std::iter::successors(Some(ty), move |&ty| self.parent_type(ty)).take(LONGEST_CHAIN)
    }

    /// A component or binding, inherited or not.
    pub(crate) fn component(self, ty: Symbol, name: Name) -> Option<Symbol> {
        self.lineage(ty).find_map(|ty| self.member(self.inner(ty)?, name))
    }

    /// The bindings that `binding` overrides, nearest first.
    pub(crate) fn overridden(self, binding: Symbol) -> impl Iterator<Item = Symbol> + 'a {
        let parents =
            self.owning_type(binding).into_iter().flat_map(move |ty| self.lineage(ty).skip(1));
        parents.filter_map(move |ty| self.member(self.inner(ty)?, self[binding].name))
    }

    /// The components in the order of a constructor.
    pub(crate) fn components(self, ty: Symbol) -> Vec<Symbol> {
        let mut lineage: Vec<_> = self.lineage(ty).filter_map(|ty| self.inner(ty)).collect();
        lineage.reverse();
        let is_component = |&member: &Symbol| {
            matches!(self[member].kind, EntityKind::Variable | EntityKind::External(_))
        };
        lineage.into_iter().flat_map(|scope| self.members(scope)).filter(is_component).collect()
    }

    /// The generic bindings of this name, inherited or not.
    pub(crate) fn bound_generics(
        self,
        ty: Symbol,
        name: Name,
    ) -> impl Iterator<Item = Symbol> + 'a {
        self.lineage(ty).filter_map(move |ty| {
            Some(ty.table.symbol(*self.scope(self.inner(ty)?).generics.get(&name)?))
        })
    }

    /// The specifics of a generic: procedures, or bindings if it is type-bound.
    pub(crate) fn specifics(self, generic: Symbol) -> impl Iterator<Item = Symbol> + 'a {
        let names = match &self.entity(generic).kind {
            EntityKind::Generic(names) => names.as_slice(),
            _ => &[],
        };
        names.iter().filter_map(move |&name| self.specific(generic, name))
    }

    pub(crate) fn specific(self, generic: Symbol, name: Name) -> Option<Symbol> {
        match self.owning_type(generic) {
            Some(ty) => self.component(ty, name),
            None => self.beside(generic, name),
        }
    }

    /// The type of which `symbol` is a component or binding.
    pub(crate) fn owning_type(self, symbol: Symbol) -> Option<Symbol> {
        let scope = self.scope(self.home(symbol));
        scope.owner.filter(|_| scope.kind == ScopeKind::Type).map(|id| symbol.table.symbol(id))
    }

    /// The procedure whose heading describes `symbol`, if its interface is explicit.
    pub(crate) fn interface(self, mut symbol: Symbol) -> Option<Symbol> {
        for _ in 0..LONGEST_CHAIN {
            symbol = match self[symbol].kind {
                EntityKind::Procedure(_) => return self[symbol].inner.map(|_| symbol),
                EntityKind::External(Some(name)) | EntityKind::Binding(name) => {
                    self.beside(symbol, name)?
                }
                _ => return None,
            };
        }
        None
    }

    /// The dummies of a procedure; `None` is an alternate return.
    pub(crate) fn dummies(self, procedure: Symbol) -> impl Iterator<Item = Option<Symbol>> + 'a {
        let names = self.entity(procedure).procedure().map_or(&[][..], |heading| &heading.dummies);
        let inner = self.inner(procedure);
        names.iter().map(move |&name| self.member(inner?, name?))
    }

    pub(crate) fn dummy(self, procedure: Symbol, position: usize) -> Option<Symbol> {
        self.member(self.inner(procedure)?, (*self[procedure].procedure()?.dummies.get(position)?)?)
    }

    pub(crate) fn result(self, procedure: Symbol) -> Option<Symbol> {
        self.member(self.inner(procedure)?, self[procedure].procedure()?.result?)
    }

    /// The dummies and the result.
    pub(crate) fn characteristics(self, procedure: Symbol) -> impl Iterator<Item = Symbol> + 'a {
        self.dummies(procedure).flatten().chain(self.result(procedure))
    }

    /// The position of the dummy that takes the passed object of a binding or component.
    pub(crate) fn passed_position(self, binding: Symbol) -> Option<usize> {
        let entity = self.entity(binding);
        if entity.is(Flags::NOPASS) || self.owning_type(binding).is_none() {
            return None;
        }
        let passed = &self.scope(self.home(binding)).passed;
        let Some(&(_, dummy)) = passed.iter().find(|(name, _)| *name == entity.name) else {
            return Some(0);
        };
        let heading = self.entity(self.interface(binding)?).procedure()?;
        heading.dummies.iter().position(|&name| name == Some(dummy))
    }

    /// Whether a unit can reach a client through `symbol`.
    pub(crate) fn brings_units(self, symbol: Symbol) -> bool {
        let mut seen = FxHashSet::default();
        let mut waiting = vec![symbol];
        while let Some(symbol) = waiting.pop() {
            let entity = self.entity(symbol);
            if entity.unit.is_some() || entity.definition().is_some() {
                return true;
            }
            if !seen.insert(symbol) {
                continue;
            }
            waiting.extend(self.derived_type(symbol));
            match &entity.kind {
                EntityKind::Procedure(_) => waiting.extend(self.characteristics(symbol)),
                EntityKind::External(_) | EntityKind::Binding(_) => {
                    waiting.extend(self.interface(symbol));
                }
                EntityKind::Intrinsic if is_ts_intrinsic(entity.name) => return true,
                EntityKind::Generic(_) => waiting.extend(self.specifics(symbol)),
                EntityKind::Namelist(names) => {
                    waiting.extend(names.iter().filter_map(|&name| self.beside(symbol, name)));
                }
                EntityKind::Type { .. } => {
                    waiting.extend(self.parent_type(symbol));
                    waiting.extend(self.inner(symbol).into_iter().flat_map(|at| self.members(at)));
                }
                _ => {}
            }
        }
        false
    }
}
