//! The pigeonhole principle, stated for a solver that cannot count.
//!
//! That ten pigeons do not fit in nine holes takes resolution exponential time, and every injective or surjective
//! field asks the like. In a function, the rows that are the first to take their value are as many as the values
//! taken. With that equation between two counters, such proofs are short.
//!
//! **Invariant.** The clauses define new variables and hold of every function, so they rule out no solution.

use std::collections::BTreeMap;

use crate::cnf::Function;
use crate::tally::sorted;
use crate::{Cancel, ClauseSink, Cnf, Efforts, Lit, Outcome, Solver};

/// What a solver is told of its formula's functions: first after a turn, and then after four times as long each time.
pub(crate) struct Lessons {
    /// Those that have no counters yet.
    functions: Vec<Function>,
    /// For each of the others, the literals that each side counts and that are not settled.
    counted: Vec<[Vec<Lit>; 2]>,
    /// The least conflicts for settling one of those.
    glance: u32,
    /// The conflicts from the last lesson to the next, and those of them that are left.
    interval: u32,
    pub(crate) due_in: u32,
}

impl Lessons {
    pub(crate) fn new(cnf: &Cnf, Efforts { glance, turn, .. }: Efforts) -> Option<Self> {
        let functions = Some(cnf.functions.clone()).filter(|functions| !functions.is_empty())?;
        Some(Self { functions, counted: Vec::new(), glance, interval: turn, due_in: turn })
    }

    /// Where a function must be injective or surjective, the solver would be slow to look at that.
    pub(crate) fn teach(&mut self, solver: &mut dyn Solver, variables: &mut usize, cancel: &Cancel) {
        let mut counters = Cnf::new(*variables);
        self.counted.extend(self.functions.drain(..).map(|function| count(&mut counters, &function)));
        counters.clauses().for_each(|clause| solver.add_clause(clause));
        *variables = counters.variable_count();

        let effort = self.glance.max(self.interval / (1 + 2 * self.counted.len() as u32));
        let mut settle = |lit: Lit| {
            let is_forced = solver.solve_within(&[!lit], effort, cancel).0 == Outcome::Unsatisfiable;
            if is_forced {
                solver.add_clause(&[lit]);
            }
            is_forced
        };
        for [firsts, taken] in &mut self.counted {
            while firsts.pop_if(|lit| settle(*lit)).is_some() {}
            // An injective function may turn out surjective once the values that it cannot take are known.
            while taken.pop_if(|lit| firsts.is_empty() && settle(!*lit) || settle(*lit)).is_some() {}
        }
        self.interval = self.interval.saturating_mul(4);
        self.due_in = self.interval;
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
