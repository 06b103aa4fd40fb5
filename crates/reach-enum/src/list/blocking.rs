//! The paper's plain loop, which the search is tested against: solve, emit, block, and solve again.

use std::sync::Arc;

use reach_sat::{Cancel, ClauseSink, Lit, Outcome, Session, Solver, Step};

use super::selection::Selection;
use crate::solve::Plan;
use crate::stage::is_set;
use crate::{Catalog, Error, Phase, Stage};

pub(super) struct Blocking {
    solver: Session,
    catalog: Arc<Catalog>,
    selection: Selection,
    /// The leader of the last solution, if that was none. It is asked for next.
    leader: Vec<Lit>,
}

impl Blocking {
    /// The phases are disjoint, so each has a solver of its own, and its blocking clauses end with it.
    pub(super) fn new(
        plan: &Plan,
        stage: &Stage,
        phase: &Phase,
        selection: Selection,
    ) -> Result<Self, Error> {
        let solver = plan.load(stage.translation().cnf(), &phase.assumptions)?;
        Ok(Self { solver, catalog: stage.catalog.clone(), selection, leader: Vec::new() })
    }

    /// Solves once, and gives the solution in `words` if it is kept.
    pub(super) fn step(&mut self, words: &mut Vec<u64>, cancel: &Cancel) -> Step {
        let leader = std::mem::take(&mut self.leader);
        match self.solver.solve(&leader, cancel) {
            Outcome::Satisfiable => {}
            Outcome::Unsatisfiable if !leader.is_empty() => return Step::Paused,
            Outcome::Unsatisfiable => return Step::Exhausted,
            Outcome::Unknown => return Step::Paused,
        }
        let mut solution = self.catalog.pack(|var| self.solver.value(var.positive()));
        if let Some(test) = &mut self.selection.leader_test
            && !test.is_leader(&solution)
        {
            // A class can have millions of members, so it is not enough to block this one.
            while let Some(clause) = test.improve(&mut solution).filter(|_| !cancel.is_cancelled()) {
                self.solver.add_clause(&clause);
            }
            self.leader = self
                .catalog
                .layout()
                .projection()
                .map(|var| var.with_value(is_set(&solution, var)))
                .collect();
            return Step::Paused;
        }

        if let Some(clause) =
            self.selection.dominance.as_mut().and_then(|it| it.find(&|var| is_set(&solution, var)))
        {
            self.solver.add_clause(&clause);
            return Step::Paused;
        }

        let differs: Vec<Lit> =
            self.catalog.layout().projection().map(|var| var.with_value(!is_set(&solution, var))).collect();
        self.solver.add_clause(&differs);
        if !self.selection.owns(|var| is_set(&solution, var)) {
            return Step::Paused;
        }
        *words = solution;
        Step::Solution
    }
}
