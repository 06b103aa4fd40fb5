//! The pigeonhole principle, stated for a solver that cannot count.
//!
//! That ten pigeons do not fit in nine holes takes resolution exponential time, and every injective or surjective
//! field asks the like. In a function, the rows that are the first to take their value are as many as the values
//! taken. With that equation between two counters, such proofs are short.
//!
//! **Invariant.** The clauses define new variables and hold of every function, so they rule out no solution.

use std::collections::BTreeMap;

use crate::tally::sorted;
use crate::{Cadical, Cancel, ClauseSink, Cnf, Lit, Outcome, Var};

/// For each argument, the values that it may take, each with the variable that says it does.
pub(crate) type Function = Vec<Vec<(usize, Var)>>;

/// With fewer rows or values, resolution is quick enough.
const FEWEST: usize = 6;
const MOST_VARIABLES: usize = 4096;
/// The conflicts before the first lesson. Each further one comes after four times as many.
const FIRST_LESSON: u32 = 1000;
/// The least conflicts for settling whether one row is a first, or whether one value is taken.
const PROBE: u32 = 200;

pub(crate) fn is_worth_counting(function: &Function) -> bool {
    function.len() >= FEWEST
        && function.iter().any(|row| row.len() >= FEWEST)
        && function.iter().map(Vec::len).sum::<usize>() <= MOST_VARIABLES
}

/// A solver that is told of its formula's functions once it turns out to need that.
#[derive(Debug)]
pub(crate) struct Counting {
    pub(crate) solver: Cadical,
    /// For each function, the literals that each side counts and that are not settled.
    counted: Vec<[Vec<Lit>; 2]>,
    /// The conflicts from the last lesson to the next, and those of them that are left.
    interval: u32,
    left: u32,
}

impl Counting {
    pub(crate) fn load(formula: &Cnf, cancel: &Cancel) -> Option<Self> {
        let solver = Cadical::load(formula, cancel)?;
        Some(Self { solver, counted: Vec::new(), interval: FIRST_LESSON, left: FIRST_LESSON })
    }

    pub(crate) fn solve(&mut self, formula: &Cnf, assumptions: &[Lit], cancel: &Cancel) -> Outcome {
        loop {
            let (outcome, spent) = self.solver.solve_within(assumptions, self.left, cancel);
            self.left = self.left.saturating_sub(spent);
            if outcome != Outcome::Unknown || cancel.is_cancelled() {
                return outcome;
            }
            self.teach(formula, cancel);
            self.interval = self.interval.saturating_mul(4);
            self.left = self.interval;
        }
    }

    /// Where a function must be injective or surjective, the solver would be slow to look at that.
    fn teach(&mut self, formula: &Cnf, cancel: &Cancel) {
        if self.counted.is_empty() {
            let mut counters = Cnf::new(formula.variable_count());
            self.counted.extend(formula.functions.iter().map(|function| count(&mut counters, function)));
            counters.clauses().for_each(|clause| self.solver.add_clause(clause));
        }
        let effort = PROBE.max(self.interval / (1 + 2 * self.counted.len() as u32));
        let mut settle = |lit: Lit| {
            let is_forced = self.solver.solve_within(&[!lit], effort, cancel).0 == Outcome::Unsatisfiable;
            if is_forced {
                self.solver.add_clause(&[lit]);
            }
            is_forced
        };
        for [firsts, taken] in &mut self.counted {
            while firsts.pop_if(|lit| settle(*lit)).is_some() {}
            // An injective function may turn out surjective once the values that it cannot take are known.
            while taken.pop_if(|lit| firsts.is_empty() && settle(!*lit) || settle(*lit)).is_some() {}
        }
    }
}

/// Adds the equation, and gives the literals that each side counts.
fn count(cnf: &mut Cnf, function: &Function) -> [Vec<Lit>; 2] {
    // By value: whether a row so far takes it.
    let (mut taken, mut firsts) = (BTreeMap::<usize, Lit>::new(), Vec::new());
    for row in function {
        let mut is_first = Vec::new();
        for &(value, var) in row {
            let earlier = taken.get(&value).copied();
            is_first.push(!cnf.any(earlier.into_iter().chain([var.negative()])));
            taken.insert(value, cnf.any(earlier.into_iter().chain([var.positive()])));
        }
        firsts.push(cnf.any(is_first));
    }
    let counted = [firsts, taken.into_values().collect()];
    let [firsts, taken] = [0, 1].map(|side| sorted(cnf, &counted[side]));
    for (longer, shorter) in [(&firsts, &taken), (&taken, &firsts)] {
        for (n, &more) in longer.iter().enumerate() {
            cnf.add_clause(&Vec::from_iter(shorter.get(n).copied().into_iter().chain([!more])));
        }
    }
    counted
}
