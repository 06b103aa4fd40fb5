//! Algorithm 1 of "REACH: Refining Alloy Scenarios by Scope", by Jovanovic and Sullivan.
//!
//! Read it as three nested loops. They are written as calls so that a run can stop after any scenario, and threads can
//! take different turns; [`super::tasks`] has that machinery.

use super::opening::Prepared;
use super::portion::Portion;
use super::tasks::{Work, for_each, reported, until_exhausted};
use crate::solve::Plan;

/// All scenarios, in order.
pub(super) fn staged_generation(plan: &Plan) -> Work {
    // For each size, and for a trace each length, translate the command afresh.
    for_each(plan.extents(), |plan, extent| {
        let stage = plan.stage(extent)?.map(|stage| Prepared::new(plan, stage)).transpose()?;

        // For each signature in order, force it to that size. No earlier signature may have that size, which does
        // the job of the paper's clauses against the scenarios found so far.
        let scenarios = for_each(plan.phases(extent, stage.as_ref())?, |plan, (stage, active_sig)| {
            let search = Portion::start(plan, &stage, active_sig)?;

            // Solve, emit the scenario and exclude it, until none is left.
            Ok(until_exhausted(search))
        });
        Ok(reported(plan, extent, stage.as_ref().map(|prepared| &prepared.stage), scenarios))
    })
}
