//! The quick way to a verdict: one scenario of the least size, or proof that there is none.
//!
//! A size's formula also admits the smaller scenarios. So once a size turns out to be hard, the largest is solved
//! first: if that has no solution, no size has, and a valid `check` has cost little more than it does unstaged.
//!
//! Symmetry breaking shortens a refutation, but it can hide the solutions of a hard formula. So such a formula
//! goes to two solvers in turn, one with the predicates and one without. Their turns are measured in conflicts,
//! which keeps the answer the same from run to run.

use reach_sat::{Cadical, Cancel, ClauseSink, Outcome, Solver};

use crate::plan::Plan;
use crate::{Enumerator, Error, Scenario, Stage, StopReason, Symmetry};

/// The conflicts of the first turn. A size that takes more is hard.
const FIRST_TURN: u32 = 3000;
/// The solver with the predicates has this many conflicts for each one that the other has.
const BIAS: u32 = 3;
const STOPPED: Error = Error::Stopped(StopReason::Cancelled);

/// The sizes that one formula admits.
#[derive(Clone, Copy)]
enum Sizes {
    Exactly(u32),
    UpTo(u32),
}

/// A solver at work on one formula.
struct Attempt(Option<(Stage, Cadical)>);

impl Attempt {
    fn new(plan: &Plan, sizes: Sizes) -> Result<Self, Error> {
        let (Sizes::Exactly(size) | Sizes::UpTo(size)) = sizes;
        let Some(stage) = plan.stage(size)? else { return Ok(Self(None)) };
        let mut solver = Cadical::load(stage.translation().cnf(), &plan.cancel).ok_or(STOPPED)?;
        if matches!(sizes, Sizes::Exactly(1..)) {
            solver.add_clause(&stage.is_full);
        }
        Ok(Self(Some((stage, solver))))
    }

    /// The answer, if this many conflicts settle it.
    fn take_turn(&mut self, conflicts: u32, cancel: &Cancel) -> Result<Option<Option<Scenario>>, Error> {
        let Some((stage, solver)) = &mut self.0 else { return Ok(Some(None)) };
        solver.limit_conflicts(conflicts);
        match solver.solve(&[], cancel) {
            Outcome::Unsatisfiable => Ok(Some(None)),
            Outcome::Unknown if cancel.is_cancelled() => Err(STOPPED),
            Outcome::Unknown => Ok(None),
            Outcome::Satisfiable => {
                let phase = stage
                    .phases()
                    .iter()
                    .find(|phase| phase.assumptions.iter().all(|&lit| solver.value(lit)));
                let words = stage.catalog.pack(|var| solver.value(var.positive()));
                Ok(Some(Some(Scenario::new(
                    stage.catalog.clone(),
                    phase.and_then(|phase| phase.sig),
                    &words,
                ))))
            }
        }
    }
}

pub(crate) fn find(options: &Enumerator, cancel: Cancel) -> Result<Option<Scenario>, Error> {
    // Kodkod's predicates put the witnesses first, which suits a refutation. Every mode has the same sizes.
    let plan = |symmetry| {
        Plan::within(options.scopes.clone(), &options.clone().with_symmetry(symmetry), cancel.clone())
    };
    let broken = plan(Symmetry::Alloy)?;
    let settle = |mut first: Attempt, sizes| {
        let (mut second, mut conflicts) = (None, FIRST_TURN);
        loop {
            let second = match &mut second {
                Some(second) => second,
                None => second.insert(Attempt::new(&plan(Symmetry::Off)?, sizes)?),
            };
            if let Some(answer) = second.take_turn(conflicts, &cancel)? {
                return Ok(answer);
            }
            if let Some(answer) = first.take_turn(conflicts.saturating_mul(BIAS), &cancel)? {
                return Ok::<_, Error>(answer);
            }
            conflicts = conflicts.saturating_mul(2);
        }
    };

    let (first, last) = options.sizes().into_inner();
    let mut may_skip_ahead = first == 0;
    for size in first..=last {
        let mut attempt = Attempt::new(&broken, Sizes::Exactly(size))?;
        let answer = match attempt.take_turn(FIRST_TURN, &cancel)? {
            Some(answer) => answer,
            None => {
                let skips_ahead = std::mem::take(&mut may_skip_ahead) && size < last;
                if skips_ahead
                    && settle(Attempt::new(&broken, Sizes::UpTo(last))?, Sizes::UpTo(last))?.is_none()
                {
                    return Ok(None);
                }
                settle(attempt, Sizes::Exactly(size))?
            }
        };
        if answer.is_some() {
            return Ok(answer);
        }
    }
    Ok(None)
}
