//! References to generic names, operators and assignment: what type, kind and rank leave of them.

use std::rc::Rc;

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{ExprId, Ident};
use fpp_units_parser::{Name, TextSpan};

use super::Resolver;
use super::arguments::{Actual, Pair, Pairs, positional};
use super::calls::Site;
use super::interfaces::{alias, has_moved_specific, resolving_unit};
use super::typed::{Sense, Shape, Typed};
use crate::facts::{Alias, AliasHome, Kind};
use crate::faults::Faults;
use crate::program::{Callee, Candidate, Ty};
use crate::symbols::{Flags, ScopeKind, Symbol};
use crate::units::{Definition, has_abstract};

/// What a generic lists, and the procedure whose heading describes that.
pub(super) type Specific = (Symbol, Symbol);

/// A specific that a reference may be to.
struct Match {
    /// The procedure or binding that the generic lists.
    specific: Symbol,
    procedure: Symbol,
    pairs: Pairs,
    alias: Option<(Alias, AliasHome)>,
}

/// How the unit of a dummy differs from that of its argument.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Misfit {
    None,
    Abstract,
    Other,
}

impl Resolver<'_> {
    /// `None` if no specific fits. `unit` is the unit that shares the generic's name.
    pub(super) fn generic_call(
        &mut self,
        generics: &[Symbol],
        site: Site,
        actuals: &[Actual],
        unit: Option<(&Definition, bool)>,
    ) -> Option<Typed> {
        let mut matches = Vec::new();
        self.add_matches(generics, actuals, &mut matches);
        let otherwise = unit.filter(|_| !matches.is_empty()).and_then(|(unit, is_repeatable)| {
            self.unit_function_site(unit, site, actuals, is_repeatable)
        });
        self.choose(matches, site, otherwise)
    }

    fn add_matches(&mut self, generics: &[Symbol], actuals: &[Actual], matches: &mut Vec<Match>) {
        let view = self.view;
        for &generic in generics {
            for &(specific, procedure) in self.specifics_of(generic).iter() {
                let pairs = self.pair(procedure, actuals, None);
                if self.may_match(procedure, &pairs, actuals.len())
                    && matches.iter().all(|it| it.specific != specific)
                {
                    let alias = alias(view, generic, procedure)
                        .map(|alias| (alias, self.alias_home(generic)));
                    matches.push(Match { specific, procedure, pairs, alias });
                }
            }
        }
    }

    fn specifics_of(&mut self, generic: Symbol) -> Rc<[Specific]> {
        let view = self.view;
        let described = |specific| Some((specific, view.interface(specific)?));
        let all = || view.specifics(generic).filter_map(described).collect();
        Rc::clone(self.specifics.entry(generic).or_insert_with(all))
    }

    fn alias_home(&self, generic: Symbol) -> AliasHome {
        let (view, home) = (self.view, self.view.home(generic));
        let is_host = view.hosts(self.at()).any(|host| host == home);
        match view.scope(home).kind {
            ScopeKind::Module if !is_host => AliasHome::Module(view.table(home.table).header.name),
            _ => AliasHome::InScope,
        }
    }

    /// `object%generic(actuals)`
    pub(super) fn bound_generic_call(
        &mut self,
        generics: &[Symbol],
        (ty, object): (Symbol, Typed),
        site: Site,
        actuals: &[Actual],
    ) -> Option<Typed> {
        let mut matches = Vec::new();
        for (generic, listed, binding) in self.bindings(generics, ty) {
            let Some(procedure) = self.view.interface(binding) else { continue };
            let object = self.view.passed_position(binding).map(|position| (position, object));
            let pairs = self.pair(procedure, actuals, object);
            if self.may_match(procedure, &pairs, actuals.len() + usize::from(object.is_some())) {
                matches.push(Match {
                    specific: binding,
                    procedure,
                    pairs,
                    alias: self.bound_alias(generic, listed, 0),
                });
            }
        }
        self.choose(matches, site, None)
    }

    /// Each generic with a binding that it lists, and that binding as `ty` overrides it.
    fn bindings(&self, generics: &[Symbol], ty: Symbol) -> Vec<(Symbol, Symbol, Symbol)> {
        let view = self.view;
        let listed = generics
            .iter()
            .flat_map(|&generic| view.specifics(generic).map(move |listed| (generic, listed)));
        listed
            .map(|(generic, listed)| {
                (generic, listed, view.component(ty, view[listed].name).unwrap_or(listed))
            })
            .collect()
    }

    fn bound_alias(
        &self,
        generic: Symbol,
        binding: Symbol,
        passed: usize,
    ) -> Option<(Alias, AliasHome)> {
        Some((
            alias(self.view, generic, self.view.interface(binding)?)?,
            AliasHome::Type { passed },
        ))
    }

    /// A defined operation or, with no `expr`, a defined assignment.
    pub(super) fn defined_operation(
        &mut self,
        name: Name,
        at: TextSpan,
        expr: Option<ExprId>,
        operands: &[Typed],
    ) -> Option<Typed> {
        let span = expr.map_or(self.tree[self.statement].span, |expr| self.tree[expr].span);
        let (site, actuals) = (Site { expr, name: at, span }, positional(operands));
        let mut generics = self.lookup(name).generics;
        let mut matches = Vec::new();
        self.add_matches(&generics, &actuals, &mut matches);
        for (passed, operand) in operands.iter().enumerate() {
            let Ty::Derived(ty) = operand.ty else { continue };
            let bound: Vec<Symbol> = self.view.bound_generics(ty, name).collect();
            for (generic, listed, binding) in self.bindings(&bound, ty) {
                let procedure = self
                    .view
                    .interface(binding)
                    .filter(|_| self.view.passed_position(binding) == Some(passed));
                let Some(procedure) = procedure else { continue };
                let pairs = self.pair(procedure, &actuals, None);
                if self.may_match(procedure, &pairs, actuals.len()) {
                    matches.push(Match {
                        specific: binding,
                        procedure,
                        pairs,
                        alias: self.bound_alias(generic, listed, passed),
                    });
                }
            }
            generics.extend(bound);
        }
        let result = self.choose(matches, site, None);
        if result.is_none() && operands.iter().any(|operand| !operand.sense.is_plain()) {
            self.note_gap(at, || {
                "no procedure for this operation can be seen, so it is not checked".to_owned()
            });
        }
        result
    }

    fn choose(
        &mut self,
        mut matches: Vec<Match>,
        site: Site,
        otherwise: Option<usize>,
    ) -> Option<Typed> {
        let view = self.view;
        let is_elemental = |found: &Match| view[found.procedure].is(Flags::ELEMENTAL);
        matches.sort_by_key(is_elemental);
        let first = matches.first()?;
        let units_choose = otherwise.is_some() || matches.iter().any(|it| it.alias != first.alias);
        if !units_choose && !is_elemental(first) {
            matches.retain(|found| !is_elemental(found));
        }
        if let Some((one, other)) = self.rivals(&matches) {
            return Some(self.cannot_choose(one, other, site));
        }
        let mut result = self.common_result(&matches, site.span);
        let callees: Vec<Callee> = matches
            .iter()
            .map(|it| {
                self.callee(it.specific, Ident { name: view[it.specific].name, span: site.name })
            })
            .collect();
        let likely = self.likely_match(&matches);
        self.note_reference(callees[likely], &matches[likely].pairs);
        let sense = match matches.as_slice() {
            [only] if only.alias.is_none() && !units_choose => {
                self.call_specific(callees[0], site, &only.pairs)
            }
            [first, ..] if first.alias.is_none() && !units_choose => self.uncertain(&matches, site),
            _ => {
                let candidates =
                    matches.iter().zip(callees).take(if units_choose { usize::MAX } else { 1 });
                let candidates = candidates.map(|(found, callee)| Candidate {
                    alias: found.alias.clone(),
                    is_elemental: is_elemental(found),
                    ..self.candidate(callee, &found.pairs)
                });
                let candidates = candidates.collect();
                self.push_call(site, candidates, otherwise)
            }
        };
        if result.is_number() {
            result.sense = sense;
        }
        Some(result)
    }

    /// Two functions whose results differ in unit, and between which only an unseen type decides.
    fn rivals(&self, matches: &[Match]) -> Option<(Symbol, Symbol)> {
        let view = self.view;
        let unit =
            |found: &Match| view.result(found.procedure).and_then(|it| resolving_unit(view, it));
        let is_unseen = |pair: &Pair| pair.value.ty.is_unseen();
        let differ = |a: &Match, b: &Match| {
            a.alias == b.alias
                && unit(a) != unit(b)
                && ![a, b].iter().all(|it| unit(it).is_some_and(has_abstract))
        };
        matches.first().filter(|first| matches.len() > 1 && first.pairs.iter().any(is_unseen))?;
        matches.iter().enumerate().find_map(|(index, a)| {
            Some((a.procedure, matches[index + 1..].iter().find(|b| differ(a, b))?.procedure))
        })
    }

    fn cannot_choose(&mut self, one: Symbol, other: Symbol, site: Site) -> Typed {
        let (one, other) = (self.view[one].name, self.view[other].name);
        let message = format!("this may be {one} or {other}, whose results differ in unit");
        let fault = self
            .file
            .error(Code::AmbiguousGeneric, site.name, message)
            .note("the type or kind of an argument comes from a module that cannot be seen")
            .help("call the specific function, or give that module a stub");
        self.report(fault);
        Typed::faulty(site.span)
    }

    /// The match whose intents say how unit functions are passed: the solver has yet to choose, but
    /// their units, and those of variables, are plain already.
    fn likely_match(&self, matches: &[Match]) -> usize {
        let view = self.view;
        let misfit = |pair: &Pair| {
            let found = match pair.value.shape {
                Shape::UnitFunction { site, .. } => {
                    Some(&self.body.unit_functions[site].unit.product)
                }
                Shape::Variable { last, .. } => resolving_unit(view, last),
                Shape::Value | Shape::Pointed(_) => return Misfit::None,
            };
            match pair.dummy.and_then(|dummy| resolving_unit(view, dummy)) {
                wanted if wanted == found.filter(|unit| !unit.is_one()) => Misfit::None,
                Some(wanted) if has_abstract(wanted) => Misfit::Abstract,
                _ => Misfit::Other,
            }
        };
        let worst = |&index: &usize| matches[index].pairs.iter().map(misfit).max();
        (0..matches.len()).min_by_key(worst).unwrap_or(0)
    }

    /// As much of the result's type and rank as all the matches agree on.
    fn common_result(&mut self, matches: &[Match], span: TextSpan) -> Typed {
        let results: Vec<Typed> =
            matches.iter().map(|it| self.result_of(it.procedure, &it.pairs, span)).collect();
        let common = results.into_iter().reduce(|a, b| {
            let ty = match (a.ty, b.ty) {
                (a, b) if a == b => a,
                (Ty::Number(a, _), Ty::Number(b, _)) if a == b => Ty::Number(a, Kind::Unknown),
                _ => Ty::Unknown,
            };
            let shape = if a.shape == Shape::Value { b.shape } else { a.shape };
            let rank = a.rank.filter(|_| a.rank == b.rank);
            Typed { shape, ..Typed::new(ty, rank, Sense::Flexible, span) }
        });
        common.unwrap_or(Typed::unknown(span))
    }

    /// Several specifics without UNIT attributes fit, because a type or kind cannot be seen.
    fn uncertain(&mut self, matches: &[Match], site: Site) -> Sense {
        if !self.mode.infer {
            return self.call_specific(
                Callee::Procedure(matches[0].procedure),
                site,
                &matches[0].pairs,
            );
        }
        self.note_gap(site.name, || {
            "the types here do not single out one specific procedure, so none is checked".to_owned()
        });
        Sense::Flexible
    }

    pub(super) fn no_specific(
        &mut self,
        generics: &[Symbol],
        site: Site,
        actuals: &[Actual],
    ) -> Typed {
        let view = self.view;
        let has_moved = |&generic: &Symbol| has_moved_specific(view, generic);
        let may_have_more = |&generic: &Symbol| view.may_be_unseen(self.at(), view[generic].name);
        if generics.iter().any(has_moved) && !generics.iter().any(may_have_more) {
            return self.fail(
                Code::NoSpecific,
                site.name,
                "no specific procedure takes arguments of these types, kinds and ranks",
            );
        }
        self.call(Callee::Unseen(None), None, site, actuals, None)
    }
}
