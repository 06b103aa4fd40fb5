//! What an enumerator needs from a solver.

use crate::{Cancel, ClauseSink, Lit};

/// The answer to one call of a solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// There is a solution; [`Solver::value`] reads it.
    Satisfiable,
    /// There is none; [`Solver::is_to_blame`] tells which assumptions rule it out.
    Unsatisfiable,
    /// The call was cancelled or used up its budget.
    Unknown,
}

/// An incremental solver: clauses stay, and assumptions hold for one call.
pub trait Solver: ClauseSink {
    /// Looks for a solution in which the assumptions hold.
    fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Outcome;

    /// As [`solve`](Self::solve), but gives up after about so many conflicts, and tells how many it took.
    ///
    /// By default it does not give up. The answers are then as right, but work of a fixed effort can take long.
    fn solve_within(&mut self, assumptions: &[Lit], conflicts: u32, cancel: &Cancel) -> (Outcome, u32) {
        let outcome = self.solve(assumptions, cancel);
        (outcome, if outcome == Outcome::Unknown { conflicts } else { 0 })
    }

    /// Whether a literal holds in the solution just found. A variable in no clause is false.
    ///
    /// The answer means something only between [`Outcome::Satisfiable`] and the next clause or call.
    fn value(&self, lit: Lit) -> bool;

    /// Whether the refutation just found used this assumption.
    ///
    /// The answer means something only between [`Outcome::Unsatisfiable`] and the next clause or call.
    fn is_to_blame(&self, assumption: Lit) -> bool;
}
