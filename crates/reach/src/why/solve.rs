//! Whether a draft has a scenario of the sizes in question.

use super::draft::Draft;
use crate::enumerate::{Answer, Error, Inquiry};
use crate::{Command, Enumerator, Formula, Model, Result};

/// An inquiry into another command or model, with an enumerator's options. `None` if that has no traces to ask about.
pub(super) fn variant(
    enumerator: &Enumerator,
    model: &Model,
    mut command: Command,
    switches: impl IntoIterator<Item = Formula>,
) -> Result<Option<Inquiry>, Error> {
    let is_temporal = model.is_temporal(&command);
    command.scope.steps = command.scope.steps.filter(|_| is_temporal);
    // What has lost its last temporal operator has traces of one state.
    if !is_temporal && enumerator.lengths().is_some_and(|lengths| !lengths.contains(&1)) {
        return Ok(None);
    }
    enumerator.clone().with_command(model, &command)?.inquiry(switches).map(Some)
}

/// A draft in the solver. Its switches go by the numbers of their constraints.
pub(super) struct Posed {
    inquiry: Option<Inquiry>,
    numbers: Vec<usize>,
}

impl Posed {
    pub(super) fn new(enumerator: &Enumerator, draft: &Draft) -> Result<Self> {
        let (numbers, switches): (_, Vec<_>) = draft.switches.iter().cloned().unzip();
        Ok(Self { inquiry: variant(enumerator, &draft.build()?, draft.command.clone(), switches)?, numbers })
    }

    fn places(&self, is_wanted: impl Fn(&usize) -> bool) -> Vec<usize> {
        (0..self.numbers.len()).filter(|&place| is_wanted(&self.numbers[place])).collect()
    }

    /// Solves with these constraints, in ascending order, switched on. The others that are not fixed are off.
    pub(super) fn solve(&mut self, on: &[usize], conflicts: u32) -> Result<Answer> {
        let on = self.places(|number| on.binary_search(number).is_ok());
        Ok(
            match self
                .inquiry
                .as_mut()
                .map_or(Ok(Answer::Nothing(Vec::new())), |it| it.ask(&on, conflicts))?
            {
                Answer::Nothing(used) => {
                    Answer::Nothing(used.into_iter().map(|place| self.numbers[place]).collect())
                }
                answer => answer,
            },
        )
    }

    /// Switches a constraint on or off for good.
    pub(super) fn fix(&mut self, number: usize, is_on: bool) {
        for place in self.places(|&own| own == number) {
            self.inquiry.iter_mut().for_each(|inquiry| inquiry.fix(place, is_on));
        }
    }

    pub(super) fn clauses(&self) -> usize {
        self.inquiry.as_ref().map_or(0, Inquiry::clauses)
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
        let solve = |mut posed: Posed| Ok((posed.solve(&[], turn + turn / 2)?, posed.clauses()));
        let Ok((answer, clauses)) = Posed::new(&within, draft).and_then(solve) else {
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
