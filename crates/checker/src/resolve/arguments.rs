//! Pairs actual arguments with dummies, by position, keyword, type, kind and rank.

use fpp_units_diagnostics::Code;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Arguments, ExprId};
use smallvec::SmallVec;

use super::Resolver;
use super::typed::{Shape, Typed};
use crate::facts::{Kind, NumberType, Passing};
use crate::faults::Faults;
use crate::program::Ty;
use crate::symbols::{EntityKind, Flags, ProcedureForm, ScopeKind, Symbol, Type};

#[derive(Clone, Copy, Debug)]
pub(super) struct Actual {
    pub keyword: Option<Name>,
    /// `None` for an operand.
    pub expr: Option<ExprId>,
    pub value: Typed,
}

pub(super) type Actuals = SmallVec<[Actual; 4]>;

/// An actual argument with its dummy, and the position of that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub position: usize,
    pub dummy: Option<Symbol>,
    pub value: Typed,
}

pub(super) type Pairs = SmallVec<[Pair; 4]>;

pub(super) fn positional(values: &[Typed]) -> Actuals {
    values.iter().map(|&value| Actual { keyword: None, expr: None, value }).collect()
}

impl Resolver<'_> {
    pub(super) fn actuals(&mut self, arguments: Option<Arguments>) -> Actuals {
        let arguments = arguments.map_or(&[][..], |arguments| &self.tree[arguments]);
        arguments
            .iter()
            .map(|it| Actual {
                keyword: it.keyword,
                expr: Some(it.value),
                value: self.expr(it.value),
            })
            .collect()
    }

    /// Pairs what it can. `object` is a passed object, with the position of its dummy.
    pub(super) fn pair(
        &self,
        procedure: Symbol,
        actuals: &[Actual],
        object: Option<(usize, Typed)>,
    ) -> Pairs {
        let (names, inner) = (
            self.view.entity(procedure).procedure().map_or(&[][..], |it| &it.dummies),
            self.view.inner(procedure),
        );
        let pair = |position: usize, value| {
            let dummy = names.get(position)?.and_then(|name| self.view.member(inner?, name));
            Some(Pair { position, dummy, value })
        };
        let skipped = object.map_or(usize::MAX, |(position, _)| position);
        let paired =
            actuals.iter().enumerate().filter_map(|(index, actual)| match actual.keyword {
                Some(keyword) => {
                    pair(names.iter().position(|&name| name == Some(keyword))?, actual.value)
                }
                None => pair(index + usize::from(index >= skipped), actual.value),
            });
        paired.chain(object.and_then(|(position, value)| pair(position, value))).collect()
    }

    /// Whether a reference with `given` arguments, paired so, may be to `procedure`.
    pub(super) fn may_match(&mut self, procedure: Symbol, pairs: &[Pair], given: usize) -> bool {
        let view = self.view;
        let is_elemental = view[procedure].is(Flags::ELEMENTAL);
        let is_met = |(position, dummy): (usize, Option<Symbol>)| match pairs
            .iter()
            .filter(|it| it.position == position)
            .count()
        {
            0 => dummy.is_some_and(|dummy| view[dummy].is(Flags::OPTIONAL)),
            count => count == 1,
        };
        pairs.len() == given
            && pairs.iter().all(|pair| {
                pair.dummy.is_none_or(|dummy| self.accepts(dummy, &pair.value, is_elemental))
            })
            && view.dummies(procedure).enumerate().all(is_met)
    }

    fn accepts(&mut self, dummy: Symbol, actual: &Typed, is_elemental: bool) -> bool {
        let entity = self.view.entity(dummy);
        if entity.is_procedure() || matches!(actual.ty, Ty::Procedure(_)) {
            return entity.is_procedure() && matches!(actual.ty, Ty::Procedure(_) | Ty::Unknown);
        }
        let rank_fits = is_elemental
            || entity.shape.rank().zip(actual.rank).is_none_or(|(wanted, found)| wanted == found);
        rank_fits
            && match (self.type_of(dummy), actual.ty) {
                (Ty::Unlimited, _) | (_, Ty::Unknown) => true,
                (Ty::Unknown, found) => {
                    entity.ty.is_none()
                        || matches!(found, Ty::Derived(_))
                        || entity.ty == Some(Type::Unknown)
                }
                (Ty::Derived(wanted), Ty::Derived(found))
                    if matches!(entity.ty, Some(Type::Class(_))) =>
                {
                    let extends = || self.view.lineage(found).any(|ty| ty == wanted);
                    *self.extensions.entry((found, wanted)).or_insert_with(extends)
                }
                // SEQUENCE and BIND(C) types are the same wherever they are defined alike.
                (Ty::Derived(wanted), Ty::Derived(found)) => {
                    self.view[wanted].name == self.view[found].name
                }
                (wanted, found) => self.may_be_same_type(wanted, found),
            }
    }

    /// Whether two types are one, with kinds that are not known to differ.
    pub(super) fn may_be_same_type(&self, a: Ty, b: Ty) -> bool {
        let differ_at_most_in_kind = match (a, b) {
            _ if a == b => return true,
            (Ty::Number(s, _), Ty::Number(t, _)) => s == t,
            (Ty::Logical(_), Ty::Logical(_)) | (Ty::Character(_), Ty::Character(_)) => true,
            _ => false,
        };
        differ_at_most_in_kind
            && self.kind_identity(a).zip(self.kind_identity(b)).is_none_or(|(a, b)| a == b)
    }

    /// Reals go by their digits, since `-freal-4-real-8` gives one kind two numbers.
    fn kind_identity(&self, ty: Ty) -> Option<u32> {
        match ty {
            Ty::Character(Kind::Default) => Some(1),
            Ty::Number(NumberType::Real | NumberType::Complex, kind) => {
                self.view.world.options.kinds.real(kind).map(|real| real.digits)
            }
            _ => self.integer_kind(ty.kind()?),
        }
    }

    /// Settles, for each argument, whether it is defined and how a unit function passes it.
    pub(super) fn pass_arguments(&mut self, procedure: Option<Symbol>, pairs: &[Pair]) {
        for (index, pair) in pairs.iter().enumerate() {
            let flags = pair.dummy.map_or(Flags::empty(), |dummy| self.view[dummy].flags);
            if flags & (Flags::IN | Flags::OUT) == Flags::OUT {
                self.define(&pair.value);
            }
            if flags.contains(Flags::OUT) {
                self.pass_for_writing(&pair.value);
                continue;
            }
            let Shape::UnitFunction { site, base: Some(base), passes_variable } = pair.value.shape
            else {
                continue;
            };
            let only_reads = procedure.is_some() && flags.intersects(Flags::VALUE | Flags::IN);
            let others =
                pairs.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, pair)| pair);
            self.body.unit_functions[site].passing = match procedure {
                _ if passes_variable && !only_reads => Passing::Variable,
                Some(procedure)
                    if only_reads
                        && !flags.contains(Flags::POINTER)
                        && !self.may_change(base, procedure, others) =>
                {
                    Passing::Either
                }
                _ => Passing::Copy,
            };
        }
    }

    /// Of the unit functions, only UNITLESS of a variable can be an argument that is written to.
    pub(super) fn pass_for_writing(&mut self, actual: &Typed) {
        match actual.shape {
            Shape::UnitFunction { site, passes_variable: true, .. } => {
                self.body.unit_functions[site].passing = Passing::Variable;
            }
            Shape::UnitFunction { .. } => {
                let message =
                    "a unit function gives a value, and the procedure writes to this argument";
                let fault = self.file.error(Code::InvalidConversion, actual.span, message);
                self.report(fault.help("pass a variable in the unit that the procedure needs"));
            }
            Shape::Value | Shape::Variable { .. } | Shape::Pointed(_) => {}
        }
    }

    /// Whether a reference to `procedure` could change `variable` by another way than its dummy.
    fn may_change<'p>(
        &self,
        variable: Symbol,
        procedure: Symbol,
        mut others: impl Iterator<Item = &'p Pair>,
    ) -> bool {
        let (view, entity) = (self.view, self.view.entity(variable));
        if matches!(entity.kind, EntityKind::Constant(_)) {
            return false;
        }
        let is_written = |pair: &Pair| {
            pair.dummy.is_none_or(|dummy| {
                view[dummy].is(Flags::OUT | Flags::POINTER)
                    || !view[dummy].is(Flags::IN | Flags::VALUE)
            })
        };
        let is_pure = view[procedure].is(Flags::PURE);
        let has_pointers = matches!(entity.ty, Some(Type::Derived(_) | Type::Class(_)));
        let has_other_names =
            has_pointers || !entity.is_data() || entity.is(Flags::ALIASED | Flags::POINTER);
        let may_be_it = |pair: &Pair| {
            pair.value
                .base()
                .is_some_and(|base| base == variable || has_other_names || !view[base].is_data())
        };
        if others.any(|pair| {
            is_written(pair) && may_be_it(pair)
                || !is_pure && matches!(pair.value.ty, Ty::Procedure(_))
        }) {
            return true;
        }
        let home = view.scope(view.home(variable)).kind;
        let is_internal =
            !matches!(view.scope(view.home(procedure)).kind, ScopeKind::Module | ScopeKind::Global)
                && view[procedure]
                    .procedure()
                    .is_some_and(|it| it.form == ProcedureForm::Subprogram);
        // Only a procedure that is not pure can reach what is shared.
        let is_shared = has_other_names
            || home == ScopeKind::Module
            || entity.is(Flags::COMMON)
            || entity.is(Flags::LASTING) && home != ScopeKind::Program;
        !is_pure && (is_shared || is_internal || view[procedure].is(Flags::DUMMY | Flags::POINTER))
    }

    /// Keeps a unit function from becoming a variable, whose bounds or later changes would show.
    pub(super) fn keep_as_value(&mut self, value: &Typed) {
        if let Shape::UnitFunction { site, base: Some(_), .. } = value.shape {
            self.body.unit_functions[site].passing = Passing::Copy;
        }
    }
}
