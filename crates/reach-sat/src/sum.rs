//! Weighted sums of literals.

use std::collections::BTreeMap;

use crate::{Lit, Var};

/// A literal, and the positive weight that it adds when it holds.
pub(crate) type Term = (Lit, i64);

/// A constant, plus the weight of each literal that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub(crate) constant: i64,
    /// No two have the same variable.
    pub(crate) terms: Vec<Term>,
}

impl Sum {
    /// `None` unless the magnitudes of the constant and the weights add up to less than 2<sup>62</sup>.
    pub fn new(mut constant: i64, terms: impl IntoIterator<Item = (Lit, i64)>) -> Option<Self> {
        let mut room = (u64::MAX >> 2).checked_sub(constant.unsigned_abs())?;
        let mut weights = BTreeMap::<Var, i64>::new();
        for (lit, weight) in terms {
            room = room.checked_sub(weight.unsigned_abs())?;
            *weights.entry(lit.var()).or_default() += if lit.is_positive() { weight } else { -weight };
            constant += if lit.is_positive() { 0 } else { weight };
        }
        constant += weights.values().filter(|&&weight| weight < 0).sum::<i64>();
        weights.retain(|_, weight| *weight != 0);
        let terms = weights.into_iter().map(|(var, weight)| (var.with_value(weight > 0), weight.abs()));
        Some(Self { constant, terms: terms.collect() })
    }

    /// Its value, given the literals that hold.
    pub fn value(&self, holds: impl Fn(Lit) -> bool) -> i64 {
        self.constant + self.terms.iter().filter(|term| holds(term.0)).map(|term| term.1).sum::<i64>()
    }
}

/// The greatest number that divides all the weights.
pub(crate) fn common_factor(terms: &[Term]) -> i64 {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    terms.iter().map(|term| term.1).fold(0, gcd).max(1)
}
