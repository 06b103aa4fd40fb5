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
/// The conflicts for showing that one row is a first, or that one value is taken.
const PROBE: u32 = 200;

pub(crate) fn is_worth_counting(function: &Function) -> bool {
    function.len() >= FEWEST
        && function.iter().any(|row| row.len() >= FEWEST)
        && function.iter().map(Vec::len).sum::<usize>() <= MOST_VARIABLES
}

/// Tells a solver of the functions that its formula has.
pub(crate) fn teach(solver: &mut Cadical, formula: &Cnf, cancel: &Cancel) {
    let mut counters = Cnf::new(formula.variable_count());
    let counted: Vec<Vec<Lit>> =
        formula.functions.iter().flat_map(|function| count(&mut counters, function)).collect();
    counters.clauses().for_each(|clause| solver.add_clause(clause));
    // Where a function must be injective or surjective, the solver would be slow to look at that.
    for lits in counted {
        for lit in lits.into_iter().rev() {
            if solver.solve_within(&[!lit], PROBE, cancel).0 != Outcome::Unsatisfiable {
                break;
            }
            solver.add_clause(&[lit]);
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
