//! Handing the hard parts to a solver.
//!
//! A fixed order of decisions is a poor way to refute a branch. After a turn without a solution, the solver
//! is asked for the first decision that leaves none. It gets no blocking clauses, so whatever it proves follows
//! from the formula and the filter's explanations.

use super::formula::Formula;
use crate::{Backend, Cancel, ClauseSink, Cnf, Lit, Outcome, Session, Solver};

/// The most conflicts before the solver is asked again on the way to the same solution.
const PATIENCE_WHEN_STUCK: usize = 30;
/// After so many literals of explanations the solver is dropped, to keep its memory bounded.
const MOST_EXPLAINED: usize = 1 << 20;

pub(super) enum Advice {
    /// The current branch has a solution.
    GoOn,
    /// The negations of decisions that cannot hold together, in the order of their levels.
    Refuted(Vec<Lit>),
    Cancelled,
}

#[derive(Debug)]
pub(super) struct Oracle {
    pub(super) backend: Backend,
    solver: Option<Session>,
    /// The inputs of the last solution that the solver found, if any.
    witness: Option<Vec<bool>>,
    /// So many of the first decisions need no check on their own.
    trusted: usize,
    conflicts_left: usize,
    /// What loading the formula costs, in conflicts.
    loading_cost: usize,
    explained: usize,
    /// Whether there was an explanation since the solver was last asked.
    has_rejected: bool,
    /// The conflicts that followed its last advice to go on.
    respite: usize,
}

impl Oracle {
    pub(super) fn new(cnf: &Cnf, backend: Backend) -> Self {
        // Conflicts get dearer with the formula too, so past some size the cost grows more slowly.
        let clauses = cnf.clauses().len();
        let loading_cost = (clauses.min(100_000) / 50).max(clauses / 200);
        Self {
            solver: None,
            witness: None,
            trusted: 0,
            conflicts_left: backend.efforts().turn as usize + loading_cost,
            loading_cost,
            explained: 0,
            has_rejected: false,
            respite: PATIENCE_WHEN_STUCK,
            backend,
        }
    }

    pub(super) fn is_needed(&self) -> bool {
        self.conflicts_left == 0
    }

    pub(super) fn note_conflict(&mut self) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    pub(super) fn note_explanation(&mut self, clause: &[Lit]) {
        self.note_conflict();
        self.has_rejected = true;
        let Some(solver) = &mut self.solver else { return };
        solver.add_clause(clause);
        self.explained += clause.len();
        if self.explained > MOST_EXPLAINED {
            (self.solver, self.explained) = (None, 0);
        }
    }

    pub(super) fn note_solution(&mut self, depth: usize) {
        self.trusted = depth;
        self.conflicts_left = self.backend.efforts().turn as usize + self.loading_cost;
    }

    pub(super) fn note_backtrack(&mut self, depth: usize) {
        self.trusted = self.trusted.min(depth);
    }

    /// A cube is checked as a whole.
    pub(super) fn note_restart(&mut self, depth: usize) {
        self.trusted = depth.saturating_sub(1);
    }

    pub(super) fn advise(&mut self, formula: &Formula, decisions: &[Lit], cancel: &Cancel) -> Advice {
        loop {
            if let Some(witness) = &self.witness {
                let agrees = |lit: &&Lit| formula.holds(**lit, witness);
                self.trusted = self.trusted.max(decisions.iter().take_while(agrees).count());
            }
            let Some(assumptions) = decisions.get(..=self.trusted) else {
                // Where it is the filter that holds the search up, asking again soon would not help.
                self.respite = if std::mem::take(&mut self.has_rejected) {
                    self.respite.saturating_mul(2)
                } else {
                    PATIENCE_WHEN_STUCK
                };
                self.conflicts_left = self.respite;
                return Advice::GoOn;
            };
            match self.solve(formula, assumptions, cancel) {
                Advice::GoOn => self.trusted += 1,
                refuted @ Advice::Refuted(_) => {
                    self.respite = PATIENCE_WHEN_STUCK;
                    self.conflicts_left = PATIENCE_WHEN_STUCK;
                    return refuted;
                }
                Advice::Cancelled => return Advice::Cancelled,
            }
        }
    }

    pub(super) fn any_solution(&mut self, formula: &Formula, cancel: &Cancel) -> Option<Option<Vec<bool>>> {
        match self.solve(formula, &[], cancel) {
            Advice::GoOn => Some(self.witness.clone()),
            Advice::Refuted(_) => Some(None),
            Advice::Cancelled => None,
        }
    }

    fn solve(&mut self, formula: &Formula, assumptions: &[Lit], cancel: &Cancel) -> Advice {
        if self.solver.is_none() {
            self.solver = self.backend.load(&formula.cnf, cancel);
        }
        let Some(solver) = &mut self.solver else { return Advice::Cancelled };
        self.loading_cost = 0;
        match solver.solve(assumptions, cancel) {
            Outcome::Unknown => Advice::Cancelled,
            Outcome::Satisfiable => {
                self.witness = Some(solver.values(formula.inputs));
                Advice::GoOn
            }
            Outcome::Unsatisfiable => {
                let core = assumptions.iter().filter(|&&lit| solver.is_to_blame(lit));
                Advice::Refuted(core.map(|&lit| !lit).collect())
            }
        }
    }
}
