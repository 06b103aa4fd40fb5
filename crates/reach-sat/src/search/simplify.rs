//! Shrinking a formula before the search, which pays for every clause once per solution.
//!
//! **Invariant.** The values of the inputs that extend to a solution stay the same. Fixed literals are
//! substituted, and a variable that is no input and occurs with one sign only is given that sign.

use crate::{ClauseSink, Cnf, Lit, Var};

/// Sweeps alternate in direction. Whatever they leave, the search propagates.
const MOST_SWEEPS: usize = 12;

pub(super) fn simplified(cnf: &Cnf, given: &[Lit], inputs: usize) -> Cnf {
    let variables =
        given.iter().map(|lit| lit.var().index() + 1).fold(cnf.variable_count().max(inputs), usize::max);
    let mut state =
        Sweeper { cnf, inputs, holds: vec![false; 2 * variables], occurrences: vec![0; 2 * variables] };
    let mut result = Cnf::new(inputs);
    let Some(alive) = state.sweep(given) else {
        result.add_clause(&[]);
        return result;
    };

    let fixed = (0..2 * inputs as u32).map(Lit).filter(|lit| state.holds[lit.index()]);
    fixed.for_each(|lit| result.add_clause(&[lit]));
    let mut renamed: Vec<Option<Var>> =
        (0..variables).map(|var| (var < inputs).then(|| Var::new(var))).collect();
    let mut rest = Vec::new();
    for clause in alive.into_iter().map(|index| cnf.clause(index as usize)).filter(|c| !state.is_satisfied(c))
    {
        rest.clear();
        for lit in clause.iter().filter(|&&lit| !state.holds[(!lit).index()]) {
            let var = *renamed[lit.var().index()].get_or_insert_with(|| result.new_var());
            rest.push(var.with_value(lit.is_positive()));
        }
        rest.sort_unstable();
        rest.dedup();
        if !rest.windows(2).any(|pair| pair[0] == !pair[1]) {
            result.add_clause(&rest);
        }
    }
    result
}

struct Sweeper<'a> {
    cnf: &'a Cnf,
    inputs: usize,
    /// For each literal, whether it is fixed to true.
    holds: Vec<bool>,
    /// For each literal, how often it stands in the clauses that are left.
    occurrences: Vec<u32>,
}

impl Sweeper<'_> {
    fn is_satisfied(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|lit| self.holds[lit.index()])
    }

    /// The numbers of the clauses that are left, or `None` if the formula is false.
    fn sweep(&mut self, given: &[Lit]) -> Option<Vec<u32>> {
        given.iter().for_each(|lit| self.holds[lit.index()] = true);
        if given.iter().any(|&lit| self.holds[(!lit).index()]) {
            return None;
        }
        self.cnf.clauses().flatten().for_each(|lit| self.occurrences[lit.index()] += 1);
        let mut alive: Vec<u32> = (0..self.cnf.clauses().len() as u32).collect();
        let mut is_false = false;
        for sweep in 0..MOST_SWEEPS {
            let before = alive.len();
            alive.retain(|&index| is_false || self.survives(self.cnf.clause(index as usize), &mut is_false));
            if is_false {
                return None;
            } else if sweep > 0 && alive.len() >= before - before / 50 {
                break;
            }
            alive.reverse();
        }
        Some(alive)
    }

    #[inline]
    fn survives(&mut self, clause: &[Lit], is_false: &mut bool) -> bool {
        let (mut free, mut forced) = (0, None);
        let (signs, _) = self.holds.as_chunks::<2>();
        let is_met = clause.iter().any(|&lit| match signs[lit.var().index()] {
            [false, false] => {
                (free, forced) = (free + 1, Some(lit));
                lit.var().index() >= self.inputs && self.occurrences[(!lit).index()] == 0
            }
            [is_true, _] => is_true == lit.is_positive(),
        });
        match forced {
            _ if is_met => {}
            Some(_) if free > 1 => return true,
            Some(unit) => self.holds[unit.index()] = true,
            None => *is_false = true,
        }
        clause.iter().for_each(|lit| self.occurrences[lit.index()] -= 1);
        false
    }
}
