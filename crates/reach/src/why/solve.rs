//! Whether a draft has a scenario of the sizes in question.

use super::draft::Draft;
use crate::enumerate::{Answer, Error, Inquiry};
use crate::{Command, Enumerator, Formula, Model, Result};

/// An inquiry into another command or model, with an enumerator's options.
pub(super) fn variant(
    enumerator: &Enumerator,
    model: &Model,
    mut command: Command,
    switches: Vec<Formula>,
) -> Result<Inquiry, Error> {
    let is_temporal = model.is_temporal(&command);
    command.scope.steps = command.scope.steps.filter(|_| is_temporal);
    // What has lost its last temporal operator has only traces of one state.
    let is_void = !is_temporal && enumerator.lengths().is_some_and(|lengths| !lengths.contains(&1));
    let variant = enumerator.clone().with_command(model, &command)?;
    if is_void { variant.with_sizes(..0) } else { variant }.inquiry(switches)
}

impl Draft {
    pub(super) fn inquiry(&self, enumerator: &Enumerator) -> Result<Inquiry> {
        Ok(variant(enumerator, &self.build()?, self.command.clone(), self.switches.clone())?)
    }
}

/// Tries drafts until a fixed effort is spent. Effort is counted in clauses, so it is the same on every machine.
pub(super) struct Trials<'a> {
    enumerator: &'a Enumerator,
    left: usize,
}

impl<'a> Trials<'a> {
    /// What a trial costs beside its clauses, and what one costs that uses up its conflicts.
    const COST: [usize; 2] = [1_000, 100_000];

    /// The effort grows with the clauses of the command itself. A valid check gets less: nothing is amiss, so most
    /// trials end in a proof, which costs more than a scenario.
    pub(super) fn new(enumerator: &'a Enumerator, clauses: usize, is_valid_check: bool) -> Self {
        Self { enumerator, left: if is_valid_check { 20_000 } else { 200_000 } + 3 * clauses }
    }

    /// More effort, for when there is something to find.
    pub(super) fn generous(self) -> Self {
        Self { left: 500_000 + 3 * self.left, ..self }
    }

    /// Whether a draft has a scenario; `None` if it is too large, too hard, or the effort is spent.
    pub(super) fn admits(&mut self, draft: &Draft) -> Option<bool> {
        if self.left == 0 {
            return None;
        }
        let mut limits = self.enumerator.limits();
        limits.circuit_size = limits.circuit_size.min(2 * self.left);
        limits.steps = limits.steps.min(40 * self.left as u64);
        let (within, turn) = (self.enumerator.clone().with_limits(limits), self.enumerator.efforts().turn);
        let solve = |mut it: Inquiry| Ok((it.ask(&[], turn + turn / 2)?, it.clauses()));
        let Ok((answer, clauses)) = draft.inquiry(&within).and_then(solve) else {
            self.left /= 2;
            return None;
        };
        let answer = Some(answer).filter(|answer| *answer != Answer::Unknown);
        self.left = self.left.saturating_sub(clauses + Self::COST[usize::from(answer.is_none())]);
        answer.map(|answer| answer == Answer::Scenario)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.left == 0
    }
}
