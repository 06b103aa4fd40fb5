//! Shrinking a formula before the search, which pays for every clause once per solution.
//!
//! **Invariant.** The values of the inputs that extend to a solution stay the same. Fixed literals are
//! substituted, and a variable that is no input and occurs with one sign only is given that sign.

use crate::{ClauseSink, Cnf, Lit, Var};

/// Sweeps alternate in direction. Whatever they leave, the search propagates.
const MOST_SWEEPS: usize = 12;

/// A literal's state. They are bits, so that one `|` over a clause tells whether anything in it is fixed.
const FREE: u8 = 0;
const TRUE: u8 = 1;
const FALSE: u8 = 2;

/// The formula with its other variables numbered afresh, and the value of each input that it fixes.
pub(super) fn simplified(cnf: &Cnf, given: &[Lit], inputs: usize) -> (Cnf, Vec<Option<bool>>) {
    let mut sweeper = Sweeper::new(cnf, given, inputs, &[]);
    let mut renamed: Vec<Option<Var>> =
        (0..sweeper.is_kept.len()).map(|var| (var < inputs).then(|| Var::new(var))).collect();
    let mut result = Cnf::new(inputs);
    sweeper.write(cnf, given, &mut result, |result, var| {
        *renamed[var.index()].get_or_insert_with(|| result.new_var())
    });
    result.functions.retain(|rows| rows.iter().flatten().all(|(_, var)| var.index() < inputs));
    let states = (0..inputs).map(|var| sweeper.state(Var::new(var).positive()));
    (result, states.map(|state| (state != FREE).then_some(state == TRUE)).collect())
}

/// The formula over the same variables, of which some more than the inputs keep their values.
pub(super) fn narrowed(cnf: &Cnf, given: &[Lit], inputs: usize, kept: &[Var]) -> Cnf {
    let mut result = Cnf::new(cnf.variable_count());
    Sweeper::new(cnf, given, inputs, kept).write(cnf, given, &mut result, |_, var| var);
    result
}

struct Sweeper {
    is_kept: Vec<bool>,
    states: Vec<u8>,
    /// For each literal, how often it stands in the clauses that are left.
    occurrences: Vec<u32>,
}

impl Sweeper {
    fn new(cnf: &Cnf, given: &[Lit], inputs: usize, kept: &[Var]) -> Self {
        let mentioned = given.iter().map(|lit| lit.var()).chain(kept.iter().copied());
        let variables =
            mentioned.map(|var| var.index() + 1).fold(cnf.variable_count().max(inputs), usize::max);
        let mut is_kept = vec![false; variables];
        is_kept[..inputs].fill(true);
        kept.iter().for_each(|var| is_kept[var.index()] = true);
        Self { is_kept, states: vec![FREE; 2 * variables], occurrences: vec![0; 2 * variables] }
    }

    fn write(
        &mut self,
        cnf: &Cnf,
        given: &[Lit],
        result: &mut Cnf,
        mut rename: impl FnMut(&mut Cnf, Var) -> Var,
    ) {
        let Some(alive) = self.sweep(cnf, given) else { return result.add_clause(&[]) };
        result.functions.clone_from(&cnf.functions);
        let fixed = (0..self.states.len() as u32).map(Lit).filter(|&lit| self.state(lit) == TRUE);
        fixed.filter(|lit| self.is_kept[lit.var().index()]).for_each(|lit| result.add_clause(&[lit]));
        let mut rest = Vec::new();
        for clause in alive.into_iter().filter(|clause| self.states_in(clause) & TRUE == 0) {
            rest.clear();
            let free = clause.iter().filter(|&&lit| self.state(lit) == FREE);
            rest.extend(free.map(|lit| rename(result, lit.var()).with_value(lit.is_positive())));
            rest.sort_unstable();
            rest.dedup();
            if !rest.windows(2).any(|pair| pair[0] == !pair[1]) {
                result.add_clause(&rest);
            }
        }
    }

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
        if self.occurrences[lit.index()] == 0 && !self.is_kept[lit.var().index()] && self.state(lit) == FREE {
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
