//! Shrinking a formula before the search, which pays for every clause once per solution.
//!
//! **Invariant.** The values of the inputs that extend to a solution stay the same. Fixed literals are
//! substituted, and a variable that is no input and occurs with one sign only is given that sign.

use crate::pigeons::Function;
use crate::{ClauseSink, Cnf, Lit, Var};

/// Sweeps alternate in direction. Whatever they leave, the search propagates.
const MOST_SWEEPS: usize = 12;

/// A literal's state. They are bits, so that one `|` over a clause tells whether anything in it is fixed.
const FREE: u8 = 0;
const TRUE: u8 = 1;
const FALSE: u8 = 2;

/// The formula, and the value of each input that it fixes.
pub(super) fn simplified(cnf: &Cnf, given: &[Lit], inputs: usize) -> (Cnf, Vec<Option<bool>>) {
    let variables =
        given.iter().map(|lit| lit.var().index() + 1).fold(cnf.variable_count().max(inputs), usize::max);
    let mut sweeper =
        Sweeper { inputs, states: vec![FREE; 2 * variables], occurrences: vec![0; 2 * variables] };
    let mut result = Cnf::new(inputs);
    let Some(alive) = sweeper.sweep(cnf, given) else {
        result.add_clause(&[]);
        return (result, Vec::new());
    };

    let is_over_inputs = |rows: &&Function| rows.iter().flatten().all(|(_, var)| var.index() < inputs);
    result.functions = cnf.functions.iter().filter(is_over_inputs).cloned().collect();
    let fixed = (0..2 * inputs as u32).map(Lit).filter(|&lit| sweeper.state(lit) == TRUE);
    fixed.for_each(|lit| result.add_clause(&[lit]));
    let mut renamed: Vec<Option<Var>> =
        (0..variables).map(|var| (var < inputs).then(|| Var::new(var))).collect();
    let mut rest = Vec::new();
    for clause in alive.into_iter().filter(|clause| sweeper.states_in(clause) & TRUE == 0) {
        rest.clear();
        for lit in clause.iter().filter(|&&lit| sweeper.state(lit) == FREE) {
            let var = *renamed[lit.var().index()].get_or_insert_with(|| result.new_var());
            rest.push(var.with_value(lit.is_positive()));
        }
        rest.sort_unstable();
        rest.dedup();
        if !rest.windows(2).any(|pair| pair[0] == !pair[1]) {
            result.add_clause(&rest);
        }
    }
    let states = (0..inputs).map(|var| sweeper.state(Var::new(var).positive()));
    (result, states.map(|state| (state != FREE).then_some(state == TRUE)).collect())
}

struct Sweeper {
    inputs: usize,
    states: Vec<u8>,
    /// For each literal, how often it stands in the clauses that are left.
    occurrences: Vec<u32>,
}

impl Sweeper {
    fn state(&self, lit: Lit) -> u8 {
        self.states[lit.index()]
    }

    fn states_in(&self, clause: &[Lit]) -> u8 {
        clause.iter().fold(FREE, |states, &lit| states | self.state(lit))
    }

    fn fix(&mut self, lit: Lit) {
        (self.states[lit.index()], self.states[(!lit).index()]) = (TRUE, FALSE);
    }

    fn falsify_if_unused(&mut self, lit: Lit) {
        if self.occurrences[lit.index()] == 0 && lit.var().index() >= self.inputs && self.state(lit) == FREE {
            self.fix(!lit);
        }
    }

    /// The clauses that are left, or `None` if the formula is false.
    fn sweep<'a>(&mut self, cnf: &'a Cnf, given: &[Lit]) -> Option<Vec<&'a [Lit]>> {
        given.iter().for_each(|&lit| self.fix(lit));
        if self.states_in(given) & FALSE != 0 {
            return None;
        }
        let mut alive: Vec<&[Lit]> = cnf.clauses().collect();
        alive.iter().copied().flatten().for_each(|lit| self.occurrences[lit.index()] += 1);
        (0..self.states.len() as u32).for_each(|lit| self.falsify_if_unused(Lit(lit)));
        let mut is_false = false;
        for sweep in 0..MOST_SWEEPS {
            let before = alive.len();
            alive.retain(|clause| self.survives(clause, &mut is_false));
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
        let states = self.states_in(clause);
        if states == FREE && clause.len() > 1 {
            return true;
        } else if states & TRUE == 0 {
            let mut free = clause.iter().filter(|&&lit| self.state(lit) == FREE);
            match (free.next(), free.next()) {
                (Some(_), Some(_)) => return true,
                (Some(&unit), None) => self.fix(unit),
                (None, _) => *is_false = true,
            }
        }
        for &lit in clause {
            self.occurrences[lit.index()] -= 1;
            self.falsify_if_unused(lit);
        }
        false
    }
}
