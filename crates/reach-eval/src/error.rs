//! Why an evaluation has no answer.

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

pub(crate) type Evaluated<T> = Result<T, EvalError>;

/// The steps that one call may still take. Work is paid for before it is done, so this bounds memory too.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: u64,
    left: u64,
}

impl Budget {
    pub(crate) fn new(limit: u64) -> Self {
        Self { limit, left: limit }
    }

    pub(crate) fn refill(&mut self) {
        self.left = self.limit;
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Evaluated<()> {
        match self.left.checked_sub(steps as u64) {
            Some(left) => self.left = left,
            None => return Err(EvalError::WorkLimit(self.limit)),
        }
        Ok(())
    }
}
