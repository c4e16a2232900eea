//! Turns the solution into a [`Report`].

mod notes;
mod scopes;
mod suggest;

use fpp_units_algebra::{Exponent, Level, Preference, Unknown};
use fpp_units_parser::{Name, TextSpan};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CHOSEN, Checker, GLOBAL};
use crate::declare::Declared;
use crate::facts::{
    EntityUnit, Factor, FactorKind, ProcedureUnits, Report, Role, Standing, UnitText,
};
use crate::symbols::{Entity, EntityKind, Flags, ProcedureForm, ScopeId, ScopeKind, Symbol, Table};
use crate::units::Term;
pub(super) use notes::Notes;
use scopes::ScopePositions;

/// An entity of the report, with its unit as the solver has it.
pub(super) struct Row {
    pub symbol: Symbol,
    pub term: Term,
    pub entity: EntityUnit,
}

fn letter(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
}

fn is_reported(table: &Table, entity: &Entity, is_described: bool) -> bool {
    let is_zero = matches!(&entity.kind, EntityKind::Constant(Some(value)) if value.is_zero())
        && entity.unit.is_none();
    let is_separate = |scope: ScopeId| {
        table[scope]
            .owner
            .and_then(|it| table[it].procedure())
            .is_some_and(|it| it.form == ProcedureForm::Separate)
    };
    let is_interface =
        table[entity.scope].kind == ScopeKind::InterfaceBody && !is_separate(entity.scope);
    (entity.is_data() || entity.unit.is_some())
        && !is_zero
        && !entity.is(Flags::FAULTY)
        && (!is_interface || is_described || entity.unit.is_some())
}

impl<'a> Checker<'a> {
    /// `defaulted` are the unknowns of the integers that nothing settled.
    pub(super) fn make_report(&mut self, defaulted: &FxHashSet<Unknown>) -> Report {
        let (scopes, scope_positions) = self.scopes();
        let mut rows = self.rows(defaulted, &scope_positions);
        let mut report = Report { scopes, ..Report::default() };
        let is_own = |row: &Row| {
            !row.entity.is_life
                || self.unknowns.get(&row.symbol).copied() == row.term.unknown.single()
        };
        let own = rows.iter().enumerate().filter(|(_, row)| is_own(row));
        let positions = own.map(|(at, row)| (row.symbol, at)).collect();
        report.procedures = self.procedures(&positions);
        for row in &mut rows {
            self.classify(row);
        }
        report.suggestions = self.suggest(&rows);
        for row in &mut rows {
            row.entity.assumed = self.assumed(&row.term);
            if row.entity.standing == Standing::Described {
                row.entity.assumed.0.retain(|(factor, _)| !factor.kind.is_generic());
            }
        }
        report.literals = self.literals();
        report.calls = self.calls(&positions, &scope_positions);
        report.implicit_units = self.implicit_units();
        if self.mode.lives {
            report.base_quantities = self.base_quantities(&mut rows, &report.suggestions);
        }
        report.entities = rows.into_iter().map(|row| row.entity).collect();
        report
    }

    fn rows(&mut self, defaulted: &FxHashSet<Unknown>, scopes: &ScopePositions) -> Vec<Row> {
        let mut lives: FxHashMap<Symbol, Vec<(Unknown, TextSpan)>> = FxHashMap::default();
        for life in &self.lives.all {
            lives.entry(life.symbol).or_default().push((life.unknown, life.start));
        }
        let mut rows = Vec::new();
        for (file, units) in self.input.declared.iter().enumerate() {
            let start = rows.len();
            units.iter().for_each(|unit| self.add_rows(file, unit, &lives, scopes, &mut rows));
            rows[start..].sort_by_key(|row| row.entity.span);
        }
        for row in &mut rows {
            let is_untouched = !self.solver.resolve(&row.term).is_known();
            let is_count = row.term.unknown.single().is_some_and(|unknown| {
                is_untouched && !self.carries_units(unknown) || defaulted.contains(&unknown)
            });
            if is_count && self.is_integer(row.symbol) {
                (row.term, row.entity.standing) = (Term::ONE, Standing::Count);
            }
        }
        rows
    }

    fn add_rows(
        &mut self,
        file: usize,
        unit: &Declared,
        lives: &FxHashMap<Symbol, Vec<(Unknown, TextSpan)>>,
        scopes: &ScopePositions,
        rows: &mut Vec<Row>,
    ) {
        let table = self.view.table(unit.table);
        for (symbol, entity) in table.entities() {
            let model = self.notes.models.get(&symbol).copied().filter(|_| entity.unit.is_none());
            if !is_reported(table, entity, model.is_some()) {
                continue;
            }
            let Some(number_type) = entity.number_type() else { continue };
            let Some(&scope) = scopes.get(&unit.table.scope(entity.scope)) else { continue };
            let role = match (entity.is(Flags::DUMMY), entity.is(Flags::OPTIONAL)) {
                (true, false) => Role::Dummy,
                (true, true) => Role::OptionalDummy,
                (false, _) => Role::Other,
            };
            let standing = match &entity.unit {
                Some(unit) if unit.from_comment => Standing::Comment,
                Some(_) => Standing::Attribute,
                None if model.is_some() => Standing::Described,
                None => Standing::Solved,
            };
            let row = |term, span, is_life| Row {
                symbol,
                term,
                entity: EntityUnit {
                    file,
                    name: entity.name,
                    span,
                    scope,
                    role,
                    number_type,
                    is_implicitly_typed: entity.is(Flags::IMPLICIT),
                    is_life,
                    standing,
                    unit: None,
                    assumed: UnitText::default(),
                    given: entity.unit.as_ref().map(|unit| unit.span),
                },
            };
            match lives.get(&symbol).map(Vec::as_slice) {
                Some(lives) => rows
                    .extend(lives.iter().map(|&(unknown, start)| row(unknown.into(), start, true))),
                None => rows.push(row(self.term_of(model.unwrap_or(symbol)), entity.span, false)),
            }
        }
    }

    /// Expresses the highest unknown of `term` through a new one, which stands for `term`.
    pub(super) fn choose_as_basis(&mut self, term: &Term, from: Level) -> Option<Unknown> {
        let resolved = self.solver.resolve(term);
        self.solver.level(self.solver.pivot(&resolved)?).filter(|&level| level >= from)?;
        let chosen = self.solver.fresh(CHOSEN, Preference::StayFree);
        self.solver.assume(resolved.over(&chosen.into()), None).then_some(chosen)
    }

    pub(super) fn name_basis(
        &mut self,
        unknown: Unknown,
        spelling: String,
        kind: FactorKind,
        power: Exponent,
    ) {
        self.notes.chosen.insert(unknown, (Factor { spelling, kind }, power));
    }

    fn procedures(&mut self, positions: &FxHashMap<Symbol, usize>) -> Vec<ProcedureUnits> {
        let view = self.view;
        let mut procedures = Vec::new();
        for (file, unit) in self.program_units() {
            let table = view.table(unit.table);
            let has_body = |entity: &Entity| {
                entity.procedure().is_some_and(|it| {
                    !matches!(it.form, ProcedureForm::Interface | ProcedureForm::AbstractInterface)
                })
            };
            let mut defined: Vec<_> = table
                .entities()
                .filter(|(_, entity)| has_body(entity) && entity.inner.is_some())
                .collect();
            defined.sort_by_key(|(_, entity)| entity.inner);
            let mut next_letter = 0;
            for (procedure, entity) in defined {
                if self.level_of(procedure) == GLOBAL
                    && table[entity.inner.unwrap_or_default()].owner == Some(procedure.entity)
                {
                    next_letter = 0;
                }
                self.name_generics(procedure, &mut next_letter);
                let dummies = view
                    .dummies(procedure)
                    .flatten()
                    .map(|dummy| (view[dummy].name, positions.get(&dummy).copied()))
                    .collect();
                let result =
                    view.result(procedure).and_then(|result| positions.get(&result).copied());
                procedures.push(ProcedureUnits {
                    file,
                    name: entity.name,
                    span: entity.span,
                    dummies,
                    result,
                });
            }
        }
        procedures
    }

    /// Names what a procedure is generalised over, so that its signature has the smallest whole
    /// exponents.
    fn name_generics(&mut self, procedure: Symbol, next_letter: &mut usize) {
        let view = self.view;
        let Some(inner) = view.inner(procedure) else { return };
        let parts = view
            .characteristics(procedure)
            .filter(|&part| view[part].is_data() && view[part].number_type().is_some());
        let mut parts: Vec<Symbol> = parts.filter(|&part| !self.is_integer(part)).collect();
        // What every reference passes comes first, so that the rest is expressed in that.
        parts.sort_by_key(|&part| view[part].is(Flags::OPTIONAL | Flags::RESULT));
        let terms: Vec<Term> = parts.into_iter().map(|part| self.term_of(part)).collect();
        let owner = Name::new(&view.table(inner.table).path(inner.scope));
        let level = self.level_of_scope(inner);
        let chosen: Vec<Unknown> =
            terms.iter().filter_map(|term| self.choose_as_basis(term, level)).collect();
        let terms: Vec<Term> = terms.iter().map(|term| self.solver.resolve(term)).collect();
        // Procedures that call each other share unknowns, which the first of them has named.
        let unknowns = terms.iter().flat_map(|term| term.unknown.factors());
        let shared = unknowns.filter_map(|it| Some(self.notes.chosen.get(&it)?.0.spelling.clone()));
        let shared: FxHashSet<String> = shared.collect();
        let is_taken = |letter: &str| {
            shared.contains(letter)
                || view.hosts(inner).any(|scope| view.member(scope, Name::new(letter)).is_some())
        };
        let mut divisors: FxHashMap<Unknown, Exponent> = FxHashMap::default();
        for (unknown, power) in terms.iter().flat_map(|term| term.unknown.powers()) {
            let divisor = divisors.entry(*unknown).or_insert(Exponent::ZERO);
            *divisor = divisor.common_divisor(power);
        }
        for unknown in chosen {
            while is_taken(&letter(*next_letter)) {
                *next_letter += 1;
            }
            self.name_basis(
                unknown,
                letter(*next_letter),
                FactorKind::Polymorphic(owner),
                divisors.get(&unknown).and_then(Exponent::reciprocal).unwrap_or(Exponent::ONE),
            );
            *next_letter += 1;
        }
    }

    fn classify(&mut self, row: &mut Row) {
        row.entity.unit = self.text(&row.term);
        let term = self.solver.resolve(&row.term);
        if row.entity.standing == Standing::Solved {
            let is_generic = |unknown| self.solver.level(unknown) != Some(GLOBAL);
            row.entity.standing = match row.entity.unit {
                Some(_) if term.is_known() && !crate::units::has_abstract(&term.known) => {
                    Standing::Solved
                }
                Some(_) => Standing::Generic,
                None if term.unknown.factors().any(is_generic) => Standing::Unconstrained,
                None => Standing::Free,
            };
        }
    }

    /// `None` if it holds an unknown that has no name.
    pub(super) fn text(&mut self, term: &Term) -> Option<UnitText> {
        self.factors(term).into_iter().collect::<Option<_>>().map(UnitText)
    }

    /// With all that is free taken as unitless.
    fn assumed(&mut self, term: &Term) -> UnitText {
        let named = self.factors(term).into_iter().flatten();
        UnitText(named.filter(|(factor, _)| factor.kind != FactorKind::BaseQuantity).collect())
    }

    fn factors(&mut self, term: &Term) -> Vec<Option<(Factor, Exponent)>> {
        let term = self.solver.resolve(term);
        let registry = self.registry();
        let known = term
            .known
            .powers()
            .iter()
            .map(|(base, power)| Some((registry.factor(*base), power.clone())));
        let unknown = term.unknown.powers().iter().map(|(unknown, power)| {
            let (factor, scale) = self.notes.chosen.get(unknown)?;
            Some((factor.clone(), power * scale))
        });
        unknown.chain(known).collect()
    }
}
