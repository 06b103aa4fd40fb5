//! One solver at work on one region.

use reach_sat::{ClauseSink, Lit, Outcome, Session, Solver};
use reach_translate::Aim;

use super::ladder::Region;
use super::plan::Plan;
use crate::{Error, Stage};

/// A solver gets counters after so many turns, and not one: few verdicts need them, and they can triple a formula.
const TURNS_BEFORE_HELP: u32 = 32;

pub(crate) struct Lane {
    pub(crate) region: Region,
    pub(crate) stage: Stage,
    pub(crate) solver: Session,
}

impl Lane {
    /// `None` if the scopes leave no room for the region.
    pub(crate) fn open(plan: &Plan, region: Region, aim: Aim) -> Result<Option<Self>, Error> {
        let mut plan = plan.aimed(aim);
        let Some(stage) = plan.translate(region.size, region.lassos)? else { return Ok(None) };
        let mut efforts = plan.options.efforts();
        efforts.turn = efforts.turn.saturating_mul(TURNS_BEFORE_HELP);
        plan.options = plan.options.with_efforts(efforts);
        let mut solver = plan.load(stage.translation().cnf(), &[])?;
        if region.is_exact {
            solver.add_clause(&stage.is_full);
        }
        Ok(Some(Self { region, stage, solver }))
    }

    pub(super) fn switch(&self, number: usize, is_on: bool) -> Option<Lit> {
        self.stage.translation().switches().get(number).map(|&lit| if is_on { lit } else { !lit })
    }

    /// The primary variables of the solution that it has just found.
    pub(crate) fn values(&self) -> Vec<bool> {
        self.solver.values(self.stage.translation().layout().primary_count())
    }

    /// Whether it finds a solution in which the literals hold.
    pub(crate) fn finds(&mut self, given: &[Lit], plan: &Plan) -> bool {
        self.solver.solve(given, &plan.cancel) == Outcome::Satisfiable
    }
}
