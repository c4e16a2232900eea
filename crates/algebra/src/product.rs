//! A product of powers.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use crate::Exponent;

/// Factors in their own order, each once and none with a zero exponent.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Product<F>(SmallVec<[(F, Exponent); 1]>);

impl<F> Default for Product<F> {
    fn default() -> Self {
        Product::ONE
    }
}

impl<F: Clone> Clone for Product<F> {
    fn clone(&self) -> Self {
        match self.0.as_slice() {
            [] => Product::ONE,
            [only] => Product(SmallVec::from_buf([only.clone()])),
            several => Product(SmallVec::from_vec(several.to_vec())),
        }
    }
}

impl<F> Product<F> {
    pub const ONE: Product<F> = Product(SmallVec::new_const());

    pub fn of(factor: F) -> Self {
        Product(SmallVec::from_buf([(factor, Exponent::ONE)]))
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn powers(&self) -> &[(F, Exponent)] {
        &self.0
    }
}

impl<F: Ord + Copy> Product<F> {
    pub fn factors(&self) -> impl Iterator<Item = F> + '_ {
        self.0.iter().map(|(factor, _)| *factor)
    }

    /// The factor that this is, if it is one factor to the first power.
    pub fn single(&self) -> Option<F> {
        match self.0.as_slice() {
            [(factor, exponent)] if *exponent == Exponent::ONE => Some(*factor),
            _ => None,
        }
    }

    pub fn exponent(&self, factor: F) -> Option<&Exponent> {
        self.find(factor).ok().map(|at| &self.0[at].1)
    }

    fn find(&self, factor: F) -> Result<usize, usize> {
        self.0.binary_search_by(|(other, _)| other.cmp(&factor))
    }

    pub fn remove(&mut self, factor: F) -> Option<Exponent> {
        self.find(factor).ok().map(|at| self.0.remove(at).1)
    }

    pub fn multiply_factor(&mut self, factor: F, exponent: Exponent) {
        match self.find(factor) {
            Ok(at) => {
                self.0[at].1 = &self.0[at].1 + &exponent;
                if self.0[at].1.is_zero() {
                    self.0.remove(at);
                }
            }
            Err(_) if exponent.is_zero() => {}
            Err(at) => self.0.insert(at, (factor, exponent)),
        }
    }

    /// Multiplies by `other` to the `power`.
    pub fn multiply(&mut self, other: &Product<F>, power: &Exponent) {
        for (factor, exponent) in &other.0 {
            self.multiply_factor(*factor, exponent * power);
        }
    }

    #[must_use]
    pub fn pow(&self, power: &Exponent) -> Product<F> {
        if power.is_zero() {
            return Product::ONE;
        }
        Product(self.0.iter().map(|(factor, exponent)| (*factor, exponent * power)).collect())
    }

    #[must_use]
    pub fn over(&self, divisor: &Product<F>) -> Product<F> {
        let mut quotient = self.clone();
        quotient.multiply(divisor, &Exponent::MINUS_ONE);
        quotient
    }
}

impl<F: Ord + Copy> FromIterator<(F, Exponent)> for Product<F> {
    fn from_iter<I: IntoIterator<Item = (F, Exponent)>>(powers: I) -> Self {
        let mut product = Product::ONE;
        for (factor, exponent) in powers {
            product.multiply_factor(factor, exponent);
        }
        product
    }
}

impl<F: Serialize> Serialize for Product<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

impl<'de, F: Deserialize<'de> + Ord + Copy> Deserialize<'de> for Product<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::<(F, Exponent)>::deserialize(deserializer)?.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_that_cancel_drop_out() {
        let speed = Product::of('m').over(&Product::of('s'));
        let mut distance = speed.clone();
        distance.multiply(&Product::of('s'), &Exponent::ONE);
        assert_eq!(distance.single(), Some('m'));
        assert!(speed.over(&speed).is_one());
        assert_eq!(speed.pow(&Exponent::HALF).pow(&2.into()), speed);
    }
}
