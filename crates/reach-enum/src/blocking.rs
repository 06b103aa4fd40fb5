//! The paper's plain loop, which the search is tested against: solve, emit, block, and solve again.

use std::sync::Arc;

use reach_sat::{Cadical, Cancel, ClauseSink, Lit, Outcome, Solver, Step};

use crate::scenario::is_set;
use crate::shard::Selection;
use crate::{Catalog, Error, Phase, Stage, StopReason};

pub(crate) struct Blocking {
    solver: Cadical,
    catalog: Arc<Catalog>,
    selection: Selection,
}

impl Blocking {
    /// The phases are disjoint, so each has a solver of its own, and its blocking clauses end with it.
    pub(crate) fn new(
        stage: &Stage,
        phase: &Phase,
        selection: Selection,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let mut solver =
            Cadical::load(stage.translation().cnf(), cancel).ok_or(Error::Stopped(StopReason::Cancelled))?;
        phase.assumptions.iter().for_each(|&lit| solver.add_clause(&[lit]));
        Ok(Self { solver, catalog: stage.catalog.clone(), selection })
    }

    /// Solves once, and gives the solution in `words` if it is kept.
    pub(crate) fn step(&mut self, words: &mut Vec<u64>, cancel: &Cancel) -> Step {
        match self.solver.solve(&[], cancel) {
            Outcome::Satisfiable => {}
            Outcome::Unsatisfiable => return Step::Exhausted,
            Outcome::Unknown => return Step::Paused,
        }
        let solution = self.catalog.pack(|var| self.solver.value(var.positive()));

        let differs: Vec<Lit> =
            self.catalog.layout().projection().map(|var| var.with_value(!is_set(&solution, var))).collect();
        self.solver.add_clause(&differs);
        if !self.selection.keeps(&solution) {
            return Step::Paused;
        }
        *words = solution;
        Step::Solution
    }
}
