//! The prover's way up the sizes. What proved one size is its guess for the next.

use std::ops::RangeInclusive;

use reach_prove::{Lasso, Proof, Prover, Verdict};
use reach_sat::Cancel;
use reach_translate::{Aim, Machine};

use super::ladder::{Region, Rung, ladder};
use super::plan::Plan;
use crate::Error;

/// How an ascent ends, if not in an error.
pub(super) enum Summit {
    /// No size has a trace.
    Proved,
    /// This region has one.
    Path(Region, Box<Machine>, Lasso),
}

pub(super) struct Ascent {
    plan: Plan,
    /// Those that are left, descending.
    rungs: Vec<Result<Rung, Error>>,
    current: Option<(Region, Machine, Prover)>,
    proof: Option<Proof>,
    /// In conflicts.
    pub(super) spent: u64,
    pub(super) end: Option<Result<Summit, Error>>,
}

impl Ascent {
    pub(super) fn new(plan: &Plan, sizes: RangeInclusive<u32>) -> Self {
        let tops = Region::spanning(plan, sizes, None);
        let mut rungs = Vec::from_iter(tops.into_iter().flat_map(|top| ladder(plan, top, &[])));
        rungs.reverse();
        Self { plan: plan.aimed(Aim::Refute), rungs, current: None, proof: None, spent: 0, end: None }
    }

    /// Works for one turn.
    pub(super) fn advance(&mut self, cancel: &Cancel) {
        let plan = self.plan.clone().with_cancel(cancel);
        self.end = plan.permit().and_then(|_permit| self.turn(&plan)).transpose();
    }

    fn turn(&mut self, plan: &Plan) -> Result<Option<Summit>, Error> {
        let (region, machine, mut prover) = match self.current.take() {
            Some(current) => current,
            None => {
                let Some(Rung { region, .. }) = self.rungs.pop().transpose()? else {
                    return Ok(Some(Summit::Proved));
                };
                let Some((machine, system)) = plan.machine(region.size, region.is_exact)? else {
                    return Ok(None);
                };
                let prover = Prover::new(system, &plan.options.backend)?;
                (region, machine, self.proof.iter().fold(prover, Prover::guess))
            }
        };
        let before = prover.spent();
        let verdict = prover.advance(plan.options.efforts().turn.into(), &plan.cancel)?;
        self.spent += prover.spent() - before;
        match verdict {
            Some(Verdict::Path(path)) => return Ok(Some(Summit::Path(region, Box::new(machine), path))),
            Some(Verdict::Proof(proof)) => self.proof = Some(proof),
            None => self.current = Some((region, machine, prover)),
        }
        Ok(None)
    }
}
