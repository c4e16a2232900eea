//! The places where the TS, N1969 and CamFort's inline syntax spell one thing differently.

use std::collections::HashSet;

use fpp_units_checker::{Dialect, Options};
use fpp_units_diagnostics::{Code, Diagnostic, Span};
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{
    Attribute, AttributeKind, Exclusion, ExprId, ExprKind, Operator, StatementKind, StmtId,
};
use fpp_units_parser::{Parsed, TextSpan};

use super::formats;
use crate::draft::Draft;
use crate::messages::{omission, refuse_if_any};
use crate::syntax::{code, keyword, statements};
use crate::{Refusable, verify};

pub(super) fn respelt<'a>(
    draft: &Draft<'a>,
    dialect: Dialect,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    // Only the checker can tell the power of a unit from that of a constant.
    let checked = draft.check_strictly(options);
    let foreign = verify::errors(&checked).filter(|error| error.code == Code::Dialect);
    let foreign: HashSet<Span> = foreign.map(|error| error.span).collect();
    let (mut patches, mut errors) = (draft.patches(), Vec::new());
    for (file, patch) in draft.files().iter().zip(&mut patches) {
        errors.extend(formats::respell(file, patch, dialect, notes));
        for (id, statement) in statements(file) {
            let mut speller = Speller { file, patch, statement: id, dialect, foreign: &foreign };
            for attribute in statement.kind.attributes() {
                notes.extend(speller.attribute(attribute));
            }
            if let StatementKind::UnitDefinitions(it) = &statement.kind {
                it.definitions
                    .iter()
                    .filter_map(|it| it.value)
                    .for_each(|value| speller.unit(value));
            }
        }
    }
    refuse_if_any(errors)?;
    draft.patched(patches)
}

struct Speller<'s, 'a> {
    file: &'a Parsed,
    patch: &'s mut Patch<'a>,
    statement: StmtId,
    dialect: Dialect,
    /// The places of the other dialect's spellings.
    foreign: &'s HashSet<Span>,
}

impl Speller<'_, '_> {
    fn replace(&mut self, start: u32, end: u32, text: &str) {
        self.patch.replace(self.statement, TextSpan { start, end }, text);
    }

    fn is_foreign(&self, span: TextSpan) -> bool {
        self.foreign.contains(&self.file.expansion.locate(span))
    }

    /// Gives a warning if the meaning changes.
    fn attribute(&mut self, &Attribute { kind, span }: &Attribute) -> Option<Diagnostic> {
        let file = self.file;
        let is_listed = file.expansion.text()[span.start as usize] == b',';
        let text = match (kind, self.dialect) {
            (AttributeKind::Exclude(Exclusion::Add), Dialect::Ts) if is_listed => {
                "exclude_arithmetic"
            }
            (AttributeKind::Exclude(Exclusion::Add), Dialect::Ts) => "exclude arithmetic",
            (AttributeKind::Exclude(Exclusion::Arithmetic), Dialect::N1969) => "exclude_add",
            (AttributeKind::Unit(None), _) => "unit(unitless)",
            (AttributeKind::Unit(Some(unit)), _) => match file.tree[unit].kind {
                ExprKind::Integer { .. } => "unit(unitless)",
                _ => {
                    self.unit(unit);
                    return None;
                }
            },
            _ => return None,
        };
        let comma = if is_listed { ", " } else { "" };
        self.replace(span.start, span.end, &format!("{comma}{}", keyword(file, text)));
        matches!(kind, AttributeKind::Exclude(Exclusion::Arithmetic)).then(|| {
            omission(
                file,
                span,
                "N1969 cannot forbid scaling: EXCLUDE_ADD forbids only `+`, `-` and SUM",
            )
        })
    }

    fn unit(&mut self, expr: ExprId) {
        let (file, span) = (self.file, self.file.tree[expr].span);
        match file.tree[expr].kind {
            ExprKind::Parenthesized(inner) | ExprKind::Unary { operand: inner, .. } => {
                self.unit(inner)
            }
            ExprKind::Binary { operator: Operator::Power, left, right, .. } => {
                self.unit(left);
                if let Some((above, below)) = self.foreign_fraction(right) {
                    let base = file.tree[left].span;
                    self.replace(base.end, span.end, &format!(", {above}, {below})"));
                    self.patch.wrap(self.statement, span, keyword(file, "rational_power("), "");
                }
            }
            ExprKind::Binary { operator, left, right, .. } => {
                self.unit(left);
                self.unit(right);
                let (left, right) = (file.tree[left].span, file.tree[right].span);
                match operator {
                    Operator::Juxtapose if left.end < right.start => {
                        self.replace(left.end, right.start, "*")
                    }
                    Operator::Juxtapose => self.patch.wrap(self.statement, right, "*", ""),
                    _ => {}
                }
            }
            ExprKind::Call { arguments, .. } if self.is_foreign(span) => {
                if let [base, above, below] = file.tree[arguments] {
                    self.unit(base.value);
                    self.power(span, base.value, [above.value, below.value]);
                }
            }
            _ => {}
        }
    }

    /// `RATIONAL_POWER(base, above, below)` as `base**(above/below)`.
    fn power(&mut self, call: TextSpan, base: ExprId, fraction: [ExprId; 2]) {
        let tree = &self.file.tree;
        let is_primary = |expr: ExprId| {
            matches!(
                tree[expr].kind,
                ExprKind::Name(_) | ExprKind::Integer { .. } | ExprKind::Parenthesized(_)
            )
        };
        let [above, below] = fraction.map(|expr| code(self.file, tree[expr].span));
        let unsigned = match tree[fraction[0]].kind {
            ExprKind::Unary { operand, .. } => operand,
            _ => fraction[0],
        };
        let above = if is_primary(unsigned) { above } else { format!("({above})") };
        let below = if is_primary(fraction[1]) { below } else { format!("({below})") };
        let (open, close) = if is_primary(base) { ("", "") } else { ("(", ")") };
        self.replace(call.start, tree[base].span.start, open);
        self.replace(tree[base].span.end, call.end, &format!("{close}**({above}/{below})"));
    }

    fn foreign_fraction(&self, exponent: ExprId) -> Option<(String, String)> {
        let (file, span) = (self.file, self.file.tree[exponent].span);
        match file.tree[exponent].kind {
            ExprKind::Parenthesized(inner)
            | ExprKind::Unary { operator: Operator::Plus, operand: inner, .. } => {
                self.foreign_fraction(inner)
            }
            ExprKind::Unary { operator: Operator::Minus, operand, .. } => {
                let (above, below) = self.foreign_fraction(operand)?;
                Some((above.strip_prefix('-').map_or(format!("-{above}"), str::to_owned), below))
            }
            ExprKind::Binary { operator: Operator::Divide, left, right, .. }
                if self.is_foreign(span) =>
            {
                Some((code(file, file.tree[left].span), code(file, file.tree[right].span)))
            }
            _ => None,
        }
    }
}
