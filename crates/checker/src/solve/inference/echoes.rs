//! Keeps one mistake from being reported again where its variable is read back.
//!
//! After a failed assignment an inferred local scalar has two candidate units: the one it had, and
//! that of the value. A later fault that the second would have avoided is an echo of the first.

use rustc_hash::FxHashMap;

use crate::program::Op;
use crate::solve::Checker;
use crate::solve::value::Value;
use crate::symbols::Symbol;
use crate::units::{Term, Unit};

/// The variables of the body at hand that are in doubt, with the ratios of their candidate units.
pub(in crate::solve) type Disputed = FxHashMap<Symbol, Vec<Unit>>;

/// The most ratios that one variable keeps, which bounds the work for each fault.
const MOST_RATIOS: usize = 8;

/// Whether `unit` is a product of powers of `ratios`.
fn is_made_of(mut unit: Unit, mut ratios: Vec<Unit>) -> bool {
    while let Some(ratio) = ratios.pop() {
        let Some((base, power)) = ratio.powers().first() else { continue };
        let Some(scale) = power.reciprocal() else { continue };
        for other in ratios.iter_mut().chain([&mut unit]) {
            if let Some(share) = other.exponent(*base).map(|power| -&(power * &scale)) {
                other.multiply(&ratio, &share);
            }
        }
    }
    unit.is_one()
}

impl<'a> Checker<'a> {
    /// The ratios of the disputed variables that the statement at hand reads.
    fn ratios_read(&self) -> Vec<Unit> {
        let mut ratios = Vec::new();
        for node in self.statement_so_far() {
            let Op::Variable(symbol) = node.op else { continue };
            for ratio in self.disputed.get(&symbol).into_iter().flatten() {
                if ratios.len() < MOST_RATIOS && !ratios.contains(ratio) {
                    ratios.push(ratio.clone());
                }
            }
        }
        ratios
    }

    /// Whether the difference between two units only repeats a fault that has been reported.
    pub(in crate::solve) fn is_echo(&mut self, left: &Term, right: &Term) -> bool {
        if self.disputed.is_empty() {
            return false;
        }
        let residual = self.solver.resolve(&left.over(right));
        residual.is_known() && is_made_of(residual.known, self.ratios_read())
    }

    /// Hears that `target` was given a value in `found`, which is not its unit.
    pub(in crate::solve) fn dispute(&mut self, target: &Value<'a>, found: &Term) {
        let Some(symbol) = self.local_scalar(target) else { return };
        let ratio = self.known(&target.term.over(found));
        let ratios = self.disputed.entry(symbol).or_default();
        if !ratios.contains(&ratio) {
            ratios.insert(0, ratio);
            ratios.truncate(MOST_RATIOS);
        }
    }

    /// Hears of an assignment before it is solved. A scalar that takes its unit from a disputed one
    /// is disputed too, and a new value from elsewhere ends the dispute.
    pub(in crate::solve) fn pass_on_dispute(&mut self, target: &Value<'a>) {
        if self.disputed.is_empty() {
            return;
        }
        let Some(symbol) = self.local_scalar(target) else { return };
        let ratios = self.ratios_read();
        if ratios.is_empty() {
            self.disputed.remove(&symbol);
        } else if !self.solver.resolve(&target.term).is_known() {
            self.disputed.insert(symbol, ratios);
        }
    }

    /// The variable that `value` is, if its unit is inferred and it could be reused.
    fn local_scalar(&self, value: &Value<'a>) -> Option<Symbol> {
        let body = self.body.filter(|_| self.mode.infer)?;
        value.source.filter(|&symbol| self.may_have_lives(symbol, body))
    }
}
