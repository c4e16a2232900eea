//! The units of a procedure's dummies and result, and how each reference gets its own copy.

use std::rc::Rc;

use fpp_units_algebra::{Level, Preference, Unknown};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::solve::Checker;
use crate::symbols::{Flags, ScopeKind, Symbol};
use crate::units::{Base, Term};

/// Interfaces can name each other in a circle, so dummy procedures are followed only so far.
const DEEPEST_INTERFACE: u8 = 3;

/// Summaries store these, over terms of their own.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part<T = Term> {
    /// It is not a number, or nothing is known of it.
    None,
    Data(T),
    Procedure(Box<Signature<T>>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Signature<T = Term> {
    pub dummies: Vec<Part<T>>,
    pub result: Part<T>,
    /// The abstract units that each reference binds.
    pub abstracts: Vec<Base>,
    /// It has no interface, so it knows only what references have shown.
    pub is_implicit: bool,
}

/// A signature, and the unknowns in it that each reference binds.
#[derive(Debug)]
pub(in crate::solve) struct Scheme {
    pub signature: Signature,
    pub generic: Vec<Unknown>,
}

/// How the unit of a dummy hangs together with the rest of its scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) enum Tie {
    /// Inference did not find it generic.
    Fixed,
    /// It may be anything, whatever the others are.
    Alone,
    /// Another dummy, or the result, has the same unit.
    Equal,
    /// It is related to others only through products.
    Factor,
}

impl Scheme {
    /// `dummy` is one of the signature's own terms.
    pub(in crate::solve) fn tie(&self, dummy: &Term) -> Tie {
        let is_generic = |unknown: &Unknown| self.generic.binary_search(unknown).is_ok();
        if !dummy.unknown.factors().any(|it| is_generic(&it)) {
            return Tie::Fixed;
        }
        let is_shared = |it: Unknown| is_generic(&it) && dummy.unknown.exponent(it).is_some();
        let (mut equal, mut related) = (0, 0);
        self.signature.visit(&mut |term, _| {
            equal += usize::from(term == dummy);
            related += usize::from(term.unknown.factors().any(is_shared));
        });
        match (equal, related) {
            (2.., _) => Tie::Equal,
            (_, 2..) => Tie::Factor,
            _ => Tie::Alone,
        }
    }
}

/// The fresh unknowns of one reference.
#[derive(Clone, Default)]
pub(in crate::solve) struct Instance {
    abstracts: SmallVec<[(Base, Unknown); 4]>,
    generic: SmallVec<[(Unknown, Unknown); 8]>,
}

impl Instance {
    /// The unknowns of the scheme that it has its own copies of.
    pub(in crate::solve) fn generics(&self) -> impl Iterator<Item = Unknown> {
        self.generic.iter().map(|(generic, _)| *generic)
    }

    pub(in crate::solve) fn binds(&self, unknown: Unknown) -> bool {
        self.generic.binary_search_by_key(&unknown, |(generic, _)| *generic).is_ok()
    }

    pub(in crate::solve) fn owns(&self, unknown: Unknown) -> bool {
        self.abstracts.iter().any(|(_, it)| *it == unknown)
            || self.generic.binary_search_by_key(&unknown, |(_, fresh)| *fresh).is_ok()
    }

    pub(in crate::solve) fn term(&self, term: &Term) -> Term {
        let mut copy = term.clone();
        for (base, fresh) in &self.abstracts {
            if let Some(power) = copy.known.remove(*base) {
                copy.unknown.multiply_factor(*fresh, power);
            }
        }
        for (unknown, power) in term.unknown.powers() {
            if let Ok(at) = self.generic.binary_search_by_key(unknown, |(generic, _)| *generic) {
                copy.unknown.remove(*unknown);
                copy.unknown.multiply_factor(self.generic[at].1, power.clone());
            }
        }
        copy
    }

    pub(in crate::solve) fn signature(&self, signature: &Signature) -> Signature {
        signature.map(&mut |term| self.term(term))
    }
}

impl<T> Signature<T> {
    pub(in crate::solve) fn parts(&self) -> impl Iterator<Item = &Part<T>> {
        self.dummies.iter().chain([&self.result])
    }

    pub(in crate::solve) fn map<U>(&self, change: &mut impl FnMut(&T) -> U) -> Signature<U> {
        let mut part = |part: &Part<T>| match part {
            Part::None => Part::None,
            Part::Data(term) => Part::Data(change(term)),
            Part::Procedure(inner) => Part::Procedure(Box::new(inner.map(change))),
        };
        let dummies = self.dummies.iter().map(&mut part).collect();
        Signature {
            dummies,
            result: part(&self.result),
            abstracts: self.abstracts.clone(),
            is_implicit: self.is_implicit,
        }
    }

    /// Visits each term, with the abstract units that a dummy procedure around it binds.
    pub(in crate::solve) fn visit(&self, see: &mut dyn FnMut(&T, &[Base])) {
        for part in self.parts() {
            match part {
                Part::None => {}
                Part::Data(term) => see(term, &[]),
                Part::Procedure(inner) => {
                    inner.visit(&mut |term, bound| see(term, &[bound, &inner.abstracts].concat()))
                }
            }
        }
    }
}

impl Signature {
    fn free_abstracts(&self) -> Vec<Base> {
        let mut found = Vec::new();
        self.visit(&mut |term, bound| {
            found.extend(
                term.known.factors().filter(|base| base.is_abstract && !bound.contains(base)),
            )
        });
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// What stands for a dummy or result that declares no unit.
#[derive(Clone, Copy)]
pub(in crate::solve) enum Undeclared {
    /// The entity's own unknown, under inference.
    Own,
    /// A new unknown at this level, under inference.
    Fresh(Level),
    /// Nothing, under inference.
    Ignored,
    /// It is unitless, as generic resolution takes it.
    Unitless,
}

impl Checker<'_> {
    fn part(&mut self, symbol: Option<Symbol>, undeclared: Undeclared, depth: u8) -> Part {
        let Some(symbol) = symbol else { return Part::None };
        let entity = self.view.entity(symbol);
        match undeclared {
            _ if entity.is(Flags::FAULTY) => Part::None,
            Undeclared::Own if entity.is_procedure() => {
                Part::Procedure(Box::new(self.variable_signature(symbol).clone()))
            }
            _ if entity.is_procedure() && depth < DEEPEST_INTERFACE => {
                Part::Procedure(Box::new(self.interface_signature(symbol, undeclared, depth + 1)))
            }
            _ if entity.is_procedure() || entity.number_type().is_none() => Part::None,
            Undeclared::Unitless if !entity.has_unit_attribute() => Part::Data(Term::ONE),
            Undeclared::Fresh(level) if entity.unit.is_none() && self.is_inferred(symbol) => {
                Part::Data(self.solver.fresh(level, Preference::Neutral).into())
            }
            Undeclared::Ignored if entity.unit.is_none() && self.is_inferred(symbol) => Part::None,
            _ => Part::Data(self.term_of(symbol)),
        }
    }

    fn heading_signature(
        &mut self,
        procedure: Symbol,
        undeclared: Undeclared,
        depth: u8,
    ) -> Signature {
        let view = self.view;
        let dummies =
            view.dummies(procedure).map(|dummy| self.part(dummy, undeclared, depth)).collect();
        Signature {
            dummies,
            result: self.part(view.result(procedure), undeclared, depth),
            abstracts: Vec::new(),
            is_implicit: false,
        }
    }

    /// What a procedure declares, with all its abstract units open.
    pub(in crate::solve) fn declared_scheme(
        &mut self,
        procedure: Symbol,
        undeclared: Undeclared,
    ) -> Scheme {
        let mut signature = self.heading_signature(procedure, undeclared, 0);
        signature.abstracts = signature.free_abstracts();
        Scheme { signature, generic: Vec::new() }
    }

    /// The signature of a dummy procedure or a procedure pointer, from its interface.
    fn interface_signature(
        &mut self,
        variable: Symbol,
        undeclared: Undeclared,
        depth: u8,
    ) -> Signature {
        let view = self.view;
        let Some(interface) = view.interface(variable) else {
            let declared =
                view[variable].unit.as_ref().map(|unit| Part::Data(unit.product.clone().into()));
            return Signature {
                dummies: Vec::new(),
                result: declared.unwrap_or(Part::None),
                abstracts: Vec::new(),
                is_implicit: true,
            };
        };
        let mut signature = self.heading_signature(interface, undeclared, depth);
        signature.abstracts = signature.free_abstracts();
        if let Some(inner) = view
            .inner(interface)
            .filter(|_| view[variable].is(Flags::DUMMY) && !signature.abstracts.is_empty())
        {
            // The others are the host's.
            let path = view.table(inner.table).path(inner.scope);
            signature.abstracts.retain(|base| base.owner.as_str() == path);
        }
        signature
    }

    /// A dummy procedure or a procedure pointer has one signature, wherever it is used.
    pub(in crate::solve) fn variable_signature(&mut self, variable: Symbol) -> &mut Signature {
        let signature = match self.variable_signatures.remove(&variable) {
            Some(signature) => signature,
            None => {
                self.interface_signature(variable, Undeclared::Fresh(self.level_of(variable)), 0)
            }
        };
        self.variable_signatures.entry(variable).or_insert(signature)
    }

    /// Under inference, gives a procedure variable with no interface the parts that a use shows.
    pub(in crate::solve) fn grow_signature(
        &mut self,
        variable: Symbol,
        positions: impl Iterator<Item = usize>,
    ) {
        if !self.is_inferred(variable) || !self.variable_signature(variable).is_implicit {
            return;
        }
        let level = self.level_of(variable);
        let mut signature = self.variable_signature(variable).clone();
        let mut fill = |part: &mut Part| {
            if matches!(part, Part::None) {
                *part = Part::Data(self.solver.fresh(level, Preference::Neutral).into());
            }
        };
        for position in positions {
            signature.dummies.resize(signature.dummies.len().max(position + 1), Part::None);
            fill(&mut signature.dummies[position]);
        }
        fill(&mut signature.result);
        self.variable_signatures.insert(variable, signature);
    }

    /// The scheme of a procedure. Until its body is solved, only its abstract units are open.
    pub(in crate::solve) fn scheme(&mut self, procedure: Symbol) -> Rc<Scheme> {
        if let Some(scheme) = self.schemes.get(&procedure) {
            return Rc::clone(scheme);
        }
        let inner = self.view.inner(procedure);
        let is_solved = inner.is_none_or(|inner| !self.unsolved.contains(&inner));
        let signature = self.heading_signature(procedure, Undeclared::Own, 0);
        let mut signature = if is_solved {
            signature.map(&mut |term| self.solver.resolve(term))
        } else {
            signature
        };
        signature.abstracts = signature.free_abstracts();
        if !signature.abstracts.is_empty() && !self.view[procedure].is(Flags::SELF_CONTAINED) {
            let bound = self.bound_by_hosts(procedure);
            signature.abstracts.retain(|base| !bound.contains(base));
        }
        let level = inner.filter(|_| is_solved).map(|inner| self.level_of_scope(inner));
        let scheme = Rc::new(self.generalised(signature, level));
        if is_solved {
            self.schemes.insert(procedure, Rc::clone(&scheme));
        }
        scheme
    }

    pub(in crate::solve) fn generalised(
        &self,
        signature: Signature,
        from: Option<Level>,
    ) -> Scheme {
        let mut generic = Vec::new();
        let is_generic = |&unknown: &Unknown| from.is_some() && self.solver.level(unknown) >= from;
        signature.visit(&mut |term, _| generic.extend(term.unknown.factors().filter(is_generic)));
        generic.sort_unstable();
        generic.dedup();
        Scheme { signature, generic }
    }

    /// The abstract units that the hosts of an internal procedure have bound already.
    fn bound_by_hosts(&mut self, procedure: Symbol) -> Vec<Base> {
        let view = self.view;
        let is_internal = view
            .inner(procedure)
            .is_some_and(|inner| view.scope(inner).kind == ScopeKind::Procedure);
        let table = view.table(procedure.table);
        let hosts = table.ancestors(view[procedure].scope).filter(|_| is_internal);
        let hosts = hosts.map(|scope| table[scope].borrowed.unwrap_or(table.id.scope(scope)));
        let owners = hosts.filter_map(|host| Some(host.table.symbol(view.scope(host).owner?)));
        owners
            .flat_map(|host| self.declared_scheme(host, Undeclared::Ignored).signature.abstracts)
            .collect()
    }

    pub(in crate::solve) fn instantiate(&mut self, scheme: &Scheme) -> Instance {
        let mut fresh = || self.solver.fresh(self.level, Preference::BeBound);
        Instance {
            abstracts: scheme.signature.abstracts.iter().map(|&base| (base, fresh())).collect(),
            generic: scheme.generic.iter().map(|&unknown| (unknown, fresh())).collect(),
        }
    }
}
