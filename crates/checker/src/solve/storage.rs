//! Entities that share storage.

use std::collections::BTreeMap;

use fpp_units_diagnostics::Code;
use fpp_units_parser::{Name, TextSpan};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::Kinds;
use crate::declare::CommonBlock;
use crate::facts::{Kind, NumberType, element_count};
use crate::faults::Faults;
use crate::symbols::{Entity, FileIndex, Flags, Symbol, TableId, Type};

/// A place in a COMMON block: so many members of unknown size, then so many bytes.
type Offset = (u32, u64);

#[derive(Clone, Copy)]
struct Member {
    symbol: Symbol,
    bytes: u64,
    file: FileIndex,
    span: TextSpan,
}

fn element_bytes(ty: Type, kinds: &Kinds) -> Option<u64> {
    // A kind's number does not tell its size under `-freal-4-real-8`.
    let real = |kind| {
        kinds.real(kind).map(|real| match real.digits {
            ..=11 => 2,
            12..=24 => 4,
            25..=53 => 8,
            _ => 16,
        })
    };
    match ty {
        Type::Integer(Kind::Number(bytes)) => Some(bytes.into()),
        Type::Integer(Kind::Default) | Type::Logical => Some(kinds.default_integer.into()),
        Type::Real(kind) => real(kind),
        Type::Complex(kind) => Some(2 * real(kind)?),
        _ => None,
    }
}

fn bytes(entity: &Entity, kinds: &Kinds) -> Option<u64> {
    element_bytes(entity.ty?, kinds)?.checked_mul(element_count(&entity.shape.bounds()?)?)
}

impl Checker<'_> {
    /// Compares one component in two definitions of a type, between which a value crosses at `span`.
    pub(super) fn check_twins(&mut self, expected: Symbol, found: Symbol, span: TextSpan) {
        let (wanted, given) = (self.term_of(expected), self.term_of(found));
        if self.unify(&wanted, &given, span) {
            return;
        }
        let (wanted, given) = (self.known(&wanted), self.known(&given));
        let (wanted, given) = self.distinct_spellings(&wanted, &given);
        let ty = self.view.owning_type(found).map_or("", |it| self.view[it].name.as_str());
        let name = self.view[found].name;
        let message = format!(
            "component {name} is in {given} in one definition of type {ty}, and in {wanted} in \
             the other"
        );
        let fault = self.parsed().error(Code::UnitMismatch, span, message);
        self.report(fault.help(format!("define {ty} once, in a module")));
    }

    /// Compares each COMMON block with what earlier scopes have put at the same places.
    pub(super) fn share_common_blocks(&mut self) {
        let mut blocks: FxHashMap<Option<Name>, BTreeMap<Offset, Vec<Member>>> =
            FxHashMap::default();
        for (file, units) in self.input.declared.iter().enumerate() {
            self.file = FileIndex(file);
            for (table, block) in
                units.iter().flat_map(|unit| unit.commons.iter().map(|block| (unit.table, block)))
            {
                self.share_block(table, block, blocks.entry(block.name).or_default());
            }
        }
    }

    fn share_block(
        &mut self,
        table: TableId,
        block: &CommonBlock,
        seen: &mut BTreeMap<Offset, Vec<Member>>,
    ) {
        let (view, kinds) = (self.view, &self.view.world.options.kinds);
        let mut at: Offset = (0, 0);
        for &(id, ident) in &block.members {
            let symbol = table.symbol(id);
            let size = bytes(view.entity(symbol), kinds);
            let end = (at.0, at.1.saturating_add(size.unwrap_or(1)));
            if view[symbol].number_type().is_some() && !view[symbol].is(Flags::FAULTY) {
                let member =
                    Member { symbol, bytes: size.unwrap_or(1), file: self.file, span: ident.span };
                let reaches = |(start, members): &(&Offset, &Vec<Member>)| {
                    start.0 == at.0
                        && members.iter().any(|it| start.1.saturating_add(it.bytes) > at.1)
                };
                let overlapping = seen
                    .range(..at)
                    .next_back()
                    .filter(reaches)
                    .into_iter()
                    .chain(seen.range(at..end.max(at)));
                let earlier: Vec<(u64, Member)> = overlapping
                    .flat_map(|(start, members)| {
                        members.iter().map(move |it| (start.1.abs_diff(at.1), *it))
                    })
                    .collect();
                earlier.iter().all(|(distance, earlier)| {
                    let element = view[symbol].ty.and_then(|ty| element_bytes(ty, kinds));
                    self.share(earlier, &member, distance.is_multiple_of(element.unwrap_or(0)))
                });
                let here = seen.entry(at).or_default();
                if !here.iter().any(|it| self.have_one_type(it.symbol, symbol)) {
                    here.push(member);
                }
            }
            at = if size.is_some() { end } else { (at.0 + 1, 0) };
        }
    }

    fn have_one_type(&self, a: Symbol, b: Symbol) -> bool {
        let (view, kinds) = (self.view, &self.view.world.options.kinds);
        let size = |symbol: Symbol| element_bytes(view[symbol].ty?, kinds);
        view[a].number_type() == view[b].number_type() && size(a) == size(b)
    }

    /// Ties or compares two entities that overlap, and tells whether that drew no warning.
    fn share(&mut self, earlier: &Member, later: &Member, is_aligned: bool) -> bool {
        let (a, b) = (self.term_of(earlier.symbol), self.term_of(later.symbol));
        let are_reals = [earlier, later]
            .iter()
            .all(|it| self.view[it.symbol].number_type() == Some(NumberType::Real));
        let agree = match is_aligned && self.have_one_type(earlier.symbol, later.symbol) {
            true => self.unify(&a, &b, later.span),
            false => !are_reals || !a.is_known() || !b.is_known() || a == b,
        };
        if !agree {
            let (a, b) = (self.known(&a), self.known(&b));
            let (first, second) = self.distinct_spellings(&a, &b);
            let (view, file) = (self.view, self.parsed());
            let message = format!(
                "{} in {second} shares its storage with {} in {first}",
                view[later.symbol].name, view[earlier.symbol].name
            );
            let fault = file
                .warning(Code::StorageUnits, later.span, message)
                .label(self.input.files[earlier.file.0].at(earlier.span), first)
                .label(file.at(later.span), second)
                .help("give both the same unit");
            self.report(fault);
        }
        agree
    }

    pub(super) fn check_equivalence(&mut self, members: &[(Symbol, TextSpan)]) {
        let (view, file) = (self.view, self.file);
        let usable = members.iter().filter(|(symbol, _)| {
            view[*symbol].number_type() == Some(NumberType::Real)
                && !view[*symbol].is(Flags::FAULTY)
        });
        let members: Vec<Member> =
            usable.map(|&(symbol, span)| Member { symbol, bytes: 0, file, span }).collect();
        let Some(first) = members.iter().position(|it| view[it.symbol].unit.is_some()) else {
            return;
        };
        (0..members.len())
            .all(|other| self.share(&members[first.min(other)], &members[first.max(other)], false));
    }
}
