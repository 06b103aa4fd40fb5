//! Finding the inputs that unit propagation shows to be false in every solution.
//!
//! Bounds allow many tuples that the facts rule out only by cases. A search would refute each of them again and again,
//! and pay for their clauses in every solution.

use super::propagate::Clauses;
use super::simplify::narrowed;
use crate::{Cancel, Cnf, Lit, Var};

/// What trials may take without refuting anything.
const ASSIGNMENTS_PER_CLAUSE: usize = 4;
/// A trial that refutes its input costs this many times less.
const REWARD: usize = 16;

impl Cnf {
    /// A smaller formula to start several [`Search`](crate::Search)es from, or `None` if cancelled.
    ///
    /// Its solutions give the same values to the first `inputs` variables and to the `kept` ones. It leaves out what
    /// unit propagation settles when it tries each input, in time that grows with the formula's size.
    pub fn probed(&self, inputs: usize, kept: &[Var], cancel: &Cancel) -> Option<Cnf> {
        let (mut clauses, mut trail, mut holds) = Clauses::load(self);
        let mut effort = (REWARD * ASSIGNMENTS_PER_CLAUSE * self.clauses().len()) as isize;
        for lit in (0..inputs.min(self.variable_count())).rev().map(|var| Var::new(var).positive()) {
            if !holds || effort < 0 {
                break;
            } else if cancel.is_cancelled() {
                return None;
            } else if trail.sign(lit) != 0 {
                continue;
            }
            let settled = trail.lits().len();
            trail.decide(lit, false, 0, 0);
            let is_refuted = clauses.propagate(&mut trail).is_some();
            effort -= ((trail.lits().len() - settled) * if is_refuted { 1 } else { REWARD }) as isize;
            trail.backtrack(0);
            if is_refuted {
                holds = trail.assume(!lit) && clauses.propagate(&mut trail).is_none();
            }
        }
        let contradiction: &[Lit] = &[Var::new(0).positive(), Var::new(0).negative()];
        Some(narrowed(self, if holds { trail.lits() } else { contradiction }, inputs, kept))
    }
}
