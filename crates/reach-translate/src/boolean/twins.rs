//! The inputs that the roots make equal, as the two halves of a symmetric relation are.

use reach_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bit, Circuit, Gate};

/// For some variables, an earlier one that has the same value in every solution.
#[derive(Default)]
pub(crate) struct Twins(FxHashMap<Var, Var>);

impl Twins {
    pub(crate) fn new(circuit: &Circuit, roots: &[Bit]) -> Self {
        let input = |bit: Bit| match circuit.gate(bit.node()) {
            Gate::Input(number) if !bit.is_negated() => Some(Var::new(number)),
            _ => None,
        };
        let (mut pending, mut seen, mut implied) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(bit) = pending.pop() {
            match (circuit.gate(bit.node()), bit.is_negated()) {
                (Gate::And(operands), false) if seen.insert(bit) => pending.extend_from_slice(operands),
                (Gate::And(&[a, b]), true) => {
                    implied.extend(input(a).zip(input(!b)).or(input(b).zip(input(!a))))
                }
                (Gate::Choice([a, b, not_b]), false) if not_b == !b => {
                    implied.extend(input(a).zip(input(b)).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]));
                }
                _ => {}
            }
        }
        implied.sort_unstable();
        let is_mutual = |&&(a, b): &&(Var, Var)| a > b && implied.binary_search(&(b, a)).is_ok();
        Self(implied.iter().filter(is_mutual).copied().collect())
    }

    /// The earlier twin of a variable, or else the variable itself.
    pub(crate) fn first(&self, var: Var) -> Var {
        self.0.get(&var).copied().unwrap_or(var)
    }

    /// Leaves out of a lexicographic comparison the pairs that are equal if the earlier ones are.
    pub(crate) fn drop_echoes(&self, pairs: &mut Vec<(Var, Var)>) {
        let mut seen = FxHashSet::default();
        if !self.0.is_empty() {
            pairs.retain(|&(a, b)| {
                self.first(a) != self.first(b) && seen.insert((self.first(a), self.first(b)))
            });
        }
    }
}
