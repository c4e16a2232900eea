//! READ, WRITE and PRINT: their formats and items.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{
    Arguments, Direction, ExprId, ExprKind, Format, FormatItem, FormatItemKind, ImpliedDo, Label,
    StatementKind, StmtId, Transfer,
};
use fpp_units_parser::{Name, TextSpan, parse_format};

use super::Resolver;
use super::typed::{Sense, type_of};
use crate::Dialect;
use crate::constants::Constant;
use crate::declare::extent;
use crate::facts::{File, NumberType};
use crate::faults::Faults;
use crate::program::{FormatSite, ItemSite, Op, TransferSite, Ty, ValueSite};
use crate::symbols::{EntityKind, Flags, ScopeKind};

/// Whether dummy arguments of these types and ranks are those of defined formatted input or output.
fn is_defined_io(dummies: &[(Ty, u8)]) -> bool {
    matches!(
        dummies,
        [
            (Ty::Derived(_), 0),
            (Ty::Number(NumberType::Integer, _), 0),
            (Ty::Character(_), 0),
            (Ty::Number(NumberType::Integer, _), 1),
            (Ty::Number(NumberType::Integer, _), 0),
            (Ty::Character(_), 0),
        ]
    )
}

impl Resolver<'_> {
    pub(super) fn transfer(&mut self, transfer: &Transfer) {
        let file = match transfer.unit.map(|unit| self.expr(unit)) {
            Some(unit) if unit.ty.is_wide_text() => File::Unknown,
            Some(unit) if matches!(unit.ty, Ty::Character(_)) => {
                File::Internal { rank: unit.rank.unwrap_or(0) }
            }
            Some(unit) if unit.ty == Ty::Unknown && unit.is_number() => File::Unknown,
            _ => File::External,
        };
        let format = transfer.format.and_then(|format| self.format(format));
        let has_u =
            matches!(&format, Some(FormatSite::Constant(_, it)) if it.has_unit_descriptor());
        let format = format.filter(|_| has_u || self.traits.has_ts_intrinsics);
        let items = self.items(transfer.items, transfer.direction, format.is_some());
        self.specifiers(transfer.specifiers);
        if let Some(format) = format {
            let (statement, direction, scope) = (self.statement, transfer.direction, self.at());
            let (is_pure, is_child) = (self.is_pure(), self.is_child(transfer));
            let site = TransferSite {
                statement,
                direction,
                scope,
                file,
                format,
                items,
                is_pure,
                is_child,
            };
            self.push(Op::Transfer(Box::new(site)), self.tree[statement].span);
        }
    }

    fn is_pure(&self) -> bool {
        let mut owners =
            self.table.ancestors(self.scope).filter_map(|scope| match self.table[scope].borrowed {
                Some(interface) => Some(interface.table.symbol(self.view.scope(interface).owner?)),
                None => Some(self.table.id.symbol(self.table[scope].owner?)),
            });
        self.enclosing.iter().any(|it| it.is_concurrent)
            || owners.any(|owner| self.view[owner].is(Flags::PURE))
    }

    /// Whether this goes to the unit that a procedure for defined input or output was given.
    fn is_child(&self, transfer: &Transfer) -> bool {
        let scope = &self.table[self.table.scoping_unit(self.scope)];
        let heading = scope
            .owner
            .filter(|_| scope.kind == ScopeKind::Procedure)
            .and_then(|owner| self.table[owner].procedure());
        let (Some(dummies @ [_, Some(unit), ..]), Some(given)) =
            (heading.map(|it| it.dummies.as_slice()), transfer.unit)
        else {
            return false;
        };
        let shape = |dummy: &Option<Name>| {
            let symbol = self.table.id.symbol(*scope.names.get(dummy.as_ref()?)?);
            Some((type_of(self.view, symbol), self.view[symbol].shape.rank()?))
        };
        matches!(self.tree[given].kind, ExprKind::Name(name) if name == *unit)
            && dummies
                .iter()
                .map(shape)
                .collect::<Option<Vec<_>>>()
                .is_some_and(|it| is_defined_io(&it))
    }

    fn format(&mut self, expr: ExprId) -> Option<FormatSite> {
        let span = self.tree[expr].span;
        if let Some(label) = self.label_at(expr) {
            return self.labelled_format(label);
        }
        match self.tree[expr].kind {
            ExprKind::Star => return Some(FormatSite::ListDirected),
            ExprKind::Name(name) => {
                let group = self
                    .lookup(name)
                    .entity
                    .filter(|&it| matches!(self.view[it].kind, EntityKind::Namelist(_)));
                if let Some(group) = group {
                    return Some(FormatSite::Namelist(group, span));
                }
            }
            _ => {}
        }
        let value = self.expr(expr);
        if !matches!(value.ty, Ty::Character(_) | Ty::Unknown) {
            return None;
        }
        let run_time = FormatSite::RunTime { rank: value.rank.unwrap_or(0) };
        let Some(Constant::Text(text)) = self.evaluator().value(expr) else {
            return Some(run_time);
        };
        if !self.traits.has_ts_intrinsics
            && !text.iter().any(|byte| byte.eq_ignore_ascii_case(&b'u'))
        {
            return None;
        }
        let Ok(format) = parse_format(text.trim_ascii_start()) else { return Some(run_time) };
        self.check_format(&format, span);
        Some(FormatSite::Constant(text.trim_ascii_start().to_vec(), format))
    }

    fn labelled_format(&mut self, label: Label) -> Option<FormatSite> {
        let (tree, unit) = (self.tree, self.unit);
        let formats = self.traits.has_ts_intrinsics.then(|| {
            self.formats.get_or_insert_with(|| {
                let first = unit
                    .heading
                    .map_or_else(|| extent(unit).map_or(0, |it| it.0.0), |heading| heading.0);
                let end =
                    unit.contains.or(unit.end).map_or(tree.statements.len() as u32, |end| end.0);
                let formats = (first..end)
                    .rev()
                    .map(StmtId)
                    .filter(|&id| matches!(tree[id].kind, StatementKind::Format(_)));
                formats.filter_map(|id| Some((tree[id].label?, id))).collect()
            })
        })?;
        let StatementKind::Format(statement) = &tree[*formats.get(&label)?].kind else {
            return None;
        };
        Some(FormatSite::Constant(statement.text.clone(), statement.format.clone()))
    }

    /// What is wrong with a format whatever its items are.
    pub(super) fn check_format(&mut self, format: &Format, span: TextSpan) {
        let mut waiting: Vec<&FormatItem> = format.items.iter().collect();
        while let Some(item) = waiting.pop() {
            let (descriptor, dialect, what, instead) = match &item.kind {
                FormatItemKind::Group(items) => {
                    waiting.extend(items);
                    continue;
                }
                FormatItemKind::Data { unit: Some(unit), .. } => {
                    (unit, Dialect::Ts, "U as a suffix", "`F8.2,1X,U`")
                }
                FormatItemKind::Unit(unit) => {
                    (unit, Dialect::N1969, "U as a descriptor of its own", "`F8.2U`")
                }
                _ => continue,
            };
            let zero = || {
                self.file
                    .error(Code::InvalidFormat, span, "the width of U may not be zero")
                    .help("U with no width fits the name")
            };
            let fault = (descriptor.width == Some(0))
                .then(zero)
                .or_else(|| self.mode.refuse(self.file, dialect, span, what, instead));
            if let Some(fault) = fault {
                return self.report(fault);
            }
        }
    }

    /// Resolves the items, and describes them if they are `wanted`.
    fn items(&mut self, items: Arguments, direction: Direction, wanted: bool) -> Vec<ItemSite> {
        let tree = self.tree;
        let sites = tree[items].iter().filter_map(|item| match &tree[item.value].kind {
            ExprKind::ImpliedDo(implied) => {
                Some(self.implied_items(item.value, implied, direction, wanted)).filter(|_| wanted)
            }
            _ => self.item(item.value, direction, wanted),
        });
        sites.collect()
    }

    fn implied_items(
        &mut self,
        expr: ExprId,
        implied: &ImpliedDo,
        direction: Direction,
        wanted: bool,
    ) -> ItemSite {
        let before = self.counts;
        self.loop_control(&implied.control);
        let is_repeatable = self.counts.impure_procedures == before.impure_procedures;
        ItemSite::ImpliedDo {
            expr,
            items: self.items(implied.items, direction, wanted),
            trips: self.evaluator().trips(&implied.control),
            is_repeatable,
        }
    }

    fn item(&mut self, expr: ExprId, direction: Direction, wanted: bool) -> Option<ItemSite> {
        let before = self.counts;
        let value =
            if direction == Direction::Read { self.variable_at(expr) } else { self.expr(expr) };
        if let (Direction::Read, Sense::Node(item)) = (direction, value.sense) {
            self.define(&value);
            if self.mode.lives {
                self.push(Op::Input(item), value.span);
            }
        }
        wanted.then(|| {
            ItemSite::Value(ValueSite {
                expr,
                span: value.span,
                ty: value.ty,
                rank: value.rank,
                bounds: self.bounds_of(&value),
                node: match value.sense {
                    Sense::Node(node) => Some(node),
                    _ => None,
                },
                is_repeatable: self.counts.impure_procedures == before.impure_procedures,
                is_variable: self.is_variable(&value),
                has_vector_subscript: self.counts.vector_subscripts != before.vector_subscripts,
            })
        })
    }
}
