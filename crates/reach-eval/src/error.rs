//! Why an evaluation has no answer.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use reach_ast::ModelError;

/// Why an evaluation has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EvalError {
    /// The term or the command does not fit the model, or uses a variable that has no value.
    #[error(transparent)]
    IllFormed(#[from] ModelError),
    /// The instance's widths are out of range, or disagree.
    #[error(
        "a bit width of {bit_width} with arithmetic on {arithmetic_width} bits is not supported: \
         both must be the same number up to 30, or the bit width 0 and the other at most 32"
    )]
    Width {
        /// The bits in an integer.
        bit_width: u32,
        /// The bits that arithmetic keeps.
        arithmetic_width: u32,
    },
    /// A value has a tuple with the wrong number of columns.
    #[error("a tuple has {found} columns where {expected} are declared")]
    Arity {
        /// The columns that the signature, field or variable has.
        expected: u32,
        /// The columns in the tuple.
        found: usize,
    },
    /// A value holds this integer, which the bit width lacks.
    #[error("the integer {0} does not fit the bit width")]
    IntOutOfRange(i32),
    /// The evaluation needs more steps than this. See [`Evaluator::with_work_limit`](crate::Evaluator::with_work_limit).
    #[error("the evaluation takes more than the limit of {0} steps")]
    WorkLimit(u64),
    /// A relation on the way has more atoms, in all its tuples together, than this.
    #[error("a relation on the way is past the limit of {0} atoms in its tuples")]
    SizeLimit(usize),
    /// A quantifier over sets has tried this many, and has more.
    #[error(
        "a quantifier over sets is past the limit of {0} sets; a solver can look for them, as under --open"
    )]
    SubsetLimit(u64),
    /// An integer that does not wrap needs more bits than this.
    #[error("an integer on the way is past the limit of {0} bits")]
    IntLimit(u32),
    /// A term names an atom that the instance lacks.
    #[error("there is no atom `{0}`")]
    UnknownAtom(String),
    /// It was [told to stop](crate::Evaluator::with_stop).
    #[error("the evaluation was stopped")]
    Stopped,
    /// A trace's loop leads to a state that it lacks.
    #[error("a trace of {states} states cannot go back to state {loop_start}")]
    Loop {
        /// How many states it has.
        states: usize,
        /// The index of the state that was to follow the last.
        loop_start: usize,
    },
    /// The term has an operator that is newer than this evaluator.
    #[error("the evaluator does not know this operator")]
    UnknownOperator,
}

impl EvalError {
    /// Whether the term is sound, but past a limit.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::WorkLimit(_) | Self::SizeLimit(_) | Self::SubsetLimit(_) | Self::IntLimit(_))
    }
}

pub(crate) type Evaluated<T> = Result<T, EvalError>;

/// The most cells in a table.
const MOST_CELLS: usize = 1 << 26;
/// The steps between two looks at whether to stop.
const STRETCH: u64 = 1 << 16;

/// The steps that one call may still take. Work is paid for before it is done, so this bounds memory too.
pub(crate) struct Budget {
    pub(crate) limit: u64,
    pub(crate) stop: Option<Box<dyn Fn() -> bool + UnwindSafe + RefUnwindSafe>>,
    spent: u64,
    next_look: u64,
}

impl Budget {
    pub(crate) fn new(limit: u64) -> Self {
        Self { limit, stop: None, spent: 0, next_look: 0 }
    }

    pub(crate) fn refill(&mut self) {
        (self.spent, self.next_look) = (0, 0);
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Evaluated<()> {
        self.spent = self.spent.saturating_add(steps as u64);
        if self.spent > self.next_look { self.look() } else { Ok(()) }
    }

    /// Pays for more cells in a table that has some.
    pub(crate) fn grow(&mut self, cells: usize, more: usize) -> Evaluated<()> {
        self.spend(more)?;
        if cells.saturating_add(more) > MOST_CELLS { Err(EvalError::SizeLimit(MOST_CELLS)) } else { Ok(()) }
    }

    fn look(&mut self) -> Evaluated<()> {
        self.next_look = self.spent.saturating_add(STRETCH).min(self.limit);
        match &self.stop {
            _ if self.spent > self.limit => Err(EvalError::WorkLimit(self.limit)),
            Some(stop) if stop() => Err(EvalError::Stopped),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("limit", &self.limit)
            .field("spent", &self.spent)
            .finish_non_exhaustive()
    }
}
