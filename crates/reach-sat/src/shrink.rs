//! Making a solution lean, within an effort that is measured in conflicts and so is the same in every run.

use crate::tally::Tally;
use crate::{Cancel, ClauseSink, Kind, Lit, Outcome, Session, Solver, Var};

/// The most variables that one call tries to make false.
const MOST_AT_ONCE: usize = 256;

/// A solution on its way to a smaller one. Whatever a step gains, the later steps keep.
///
/// ```
/// use reach_sat::{Cadical, Cancel, ClauseSink, Cnf, Outcome, Shrinker, Solver, Var};
///
/// let vars = [0, 1, 2].map(Var::new);
/// let mut cnf = Cnf::new(3);
/// cnf.add_clause(&[vars[0].positive(), vars[1].positive()]);
/// cnf.add_clause(&[vars[1].positive(), vars[2].positive()]);
/// let (mut solver, cancel) = (Cadical::from(&cnf), Cancel::new());
/// assert_eq!(solver.solve(&[], &cancel), Outcome::Satisfiable);
///
/// let mut shrinker = Shrinker::new(solver, 3, &cancel);
/// assert!(shrinker.fewest(&[vars.map(|var| vec![var]).into()], 1000));
/// assert_eq!(shrinker.values(), [false, true, false]);
/// ```
#[derive(Debug)]
pub struct Shrinker {
    solver: Session,
    values: Vec<bool>,
    cancel: Cancel,
}

impl Shrinker {
    /// Starts from the solution that the solver has just found, and follows so many of its first variables.
    pub fn new(solver: impl Into<Session>, variables: usize, cancel: &Cancel) -> Self {
        let mut solver: Session = solver.into();
        solver.variables = solver.variables.max(variables);
        Self { values: solver.values(variables), solver, cancel: cancel.clone() }
    }

    /// The solution so far.
    pub fn values(&self) -> &[bool] {
        &self.values
    }

    /// Makes the fewest things of these kinds present.
    ///
    /// It tells whether that was proved before the conflicts ran out or the work was cancelled.
    pub fn fewest(&mut self, kinds: &[Kind], mut conflicts: u32) -> bool {
        let tally = self.solver.define(|cnf| Tally::new(cnf, kinds));
        // Counts below `untried` are ruled out, or were too hard.
        let (mut untried, mut is_proved) = (0, true);
        loop {
            let count = tally.count(|var| self.is_true(var));
            tally.above.get(count).into_iter().for_each(|&more| self.solver.add_clause(&[!more]));
            if untried >= count {
                return is_proved;
            }
            let most = untried.midpoint(count);
            let share = if most + 1 == count { conflicts } else { conflicts / 4 };
            match self.attempt(&[!tally.above[most]], share, &mut conflicts) {
                Outcome::Satisfiable => {}
                outcome => (untried, is_proved) = (most + 1, outcome == Outcome::Unsatisfiable),
            }
        }
    }

    /// Makes these variables false until no set of those that are still true can be.
    ///
    /// It tells whether that was proved before the conflicts ran out or the work was cancelled.
    pub fn minimal(&mut self, vars: &[Var], mut conflicts: u32) -> bool {
        let (mut open, mut tried, mut is_proved) = (vars.to_vec(), Vec::new(), true);
        loop {
            if tried.is_empty() {
                let (present, absent): (Vec<Var>, Vec<Var>) =
                    open.iter().partition(|&&var| self.is_true(var));
                absent.iter().for_each(|var| self.solver.add_clause(&[var.negative()]));
                tried = present.iter().take(MOST_AT_ONCE).map(|var| var.negative()).collect();
                open = present;
            }
            if tried.is_empty() || conflicts == 0 || self.cancel.is_cancelled() {
                return is_proved && tried.is_empty();
            }
            match self.attempt(&tried, conflicts.div_ceil(4), &mut conflicts) {
                Outcome::Satisfiable => tried.clear(),
                Outcome::Unknown => is_proved &= tried.len() > 1,
                // The formula has a solution, so some assumption is to blame.
                Outcome::Unsatisfiable => tried.retain(|&lit| self.solver.is_to_blame(lit)),
            }
            if let [needed] = tried[..] {
                open.retain(|&var| var != needed.var());
            }
            // Where they cannot all go, half of them may.
            tried.truncate(tried.len() / 2);
        }
    }

    fn is_true(&self, var: Var) -> bool {
        self.values.get(var.index()) == Some(&true)
    }

    /// Spends at most `share` of the conflicts on a solution in which the assumptions hold.
    fn attempt(&mut self, assumptions: &[Lit], share: u32, conflicts: &mut u32) -> Outcome {
        let (outcome, spent) = self.solver.solve_within(assumptions, share, &self.cancel);
        *conflicts = conflicts.saturating_sub(spent);
        if outcome == Outcome::Satisfiable {
            self.values = self.solver.values(self.values.len());
        }
        outcome
    }
}
