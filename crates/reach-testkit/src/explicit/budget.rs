//! Where the explicit search gives up. Work is counted, so the same cases are decided on every machine.

use std::cell::Cell;

use reach_eval::EvalError;

/// A unit is about one operation on a small set or map.
const MOST_WORK: usize = 3_000_000;

/// Why the explicit search has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undecided {
    /// A configuration has more than 128 states, or the fixed budget of work is spent.
    TooLarge,
    /// The bit width is 0, or a field's bound is temporal. Or overflow is forbidden, and a temporal formula must hold
    /// for all of `Int` and does arithmetic on that variable, so that some values are skipped.
    Unsupported,
    /// The evaluator refuses the model or the command.
    Invalid(EvalError),
}

impl From<EvalError> for Undecided {
    fn from(error: EvalError) -> Self {
        if matches!(error, EvalError::WorkLimit { .. }) { Self::TooLarge } else { Self::Invalid(error) }
    }
}

pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub(super) fn new() -> Self {
        Self(Cell::new(MOST_WORK))
    }

    pub(super) fn spend(&self, work: usize) -> Result<(), Undecided> {
        self.0.set(self.0.get().checked_sub(work).ok_or(Undecided::TooLarge)?);
        Ok(())
    }
}
