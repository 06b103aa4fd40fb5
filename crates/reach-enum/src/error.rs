//! Why an enumeration ends or fails.

use std::fmt;

use reach_ast::Span;
use reach_bounds::BoundsError;
use reach_sat::Cancel;
use reach_translate::{TranslateError, TranslateErrorKind};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// Every scenario has been delivered.
    Exhausted,
    /// As many scenarios as were asked for have been delivered. There may be more.
    Limit,
    /// The time limit passed.
    TimeLimit,
    /// The caller cancelled.
    Cancelled,
    /// An error was returned.
    Failed,
}

impl StopReason {
    pub(crate) fn of(cancel: &Cancel) -> Self {
        if cancel.is_overdue() { Self::TimeLimit } else { Self::Cancelled }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exhausted => "no scenario is left",
            Self::Limit => "the limit on scenarios was reached",
            Self::TimeLimit => "the time limit passed",
            Self::Cancelled => "the run was cancelled",
            Self::Failed => "the run failed",
        })
    }
}

/// What cancelled work returns. The run then finds out whether the time limit was the cause.
pub(crate) const STOPPED: Error = Error::Stopped(StopReason::Cancelled);

/// Why an enumeration fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The command has no bounds or no translation.
    #[error(transparent)]
    Translate(TranslateError),
    /// A signature to order or to ignore has no part in a scenario's size.
    #[error("`{0}` is not a top-level signature, so it has no part in a scenario's size")]
    NotTopLevel(String),
    /// The text or the numbers name no shard.
    #[error("`{0}` is no shard: write I/N, with I from 0 to N - 1")]
    BadShard(String),
    /// A position is damaged, or comes from another command, scope or set of options.
    #[error("the position to resume from does not belong to this enumeration")]
    BadPosition,
    /// [`Strategy::Blocking`](crate::Strategy::Blocking) was given a position.
    #[error("the blocking strategy has no fixed order within a size, so it cannot resume")]
    CannotResume,
    /// Two options cannot be used together.
    #[error("{0} cannot be combined with {1}")]
    Incompatible(&'static str, &'static str),
    /// A relation to tell scenarios apart by is no signature or field of the model.
    #[error("scenarios can only be distinct on signatures and fields of their own model")]
    ForeignSubject,
    /// The command has a trace, but the one that was found has more states than a [`Scenario`](crate::Scenario) can hold:
    /// more than [`MAX_STEPS`](reach_bounds::MAX_STEPS), or than the [limits](crate::Limits) allow.
    #[error(
        "there is a trace, but the one that was found has {length} states, which is past the limit of what can be shown"
    )]
    #[non_exhaustive]
    TooLong {
        /// Its states. A shorter one may exist.
        length: u32,
    },
    /// A proof or a trace failed the check that comes before it is reported. That is a fault of Reach, or of the
    /// [solver](crate::Enumerator::with_solver).
    #[error("an answer was found, but it failed its own check: this is a fault in Reach or in its solver")]
    Unconfirmed,
    /// A call that has no partial answer was cancelled or ran out of time.
    #[error("{0}")]
    Stopped(StopReason),
}

impl Error {
    /// The same, and if it is a stop, with the cause that the token knows.
    pub(crate) fn with_cause(self, cancel: &Cancel) -> Self {
        if let Self::Stopped(_) = self { Self::Stopped(StopReason::of(cancel)) } else { self }
    }

    /// The scope, declaration or term at fault, if it came from a source file.
    pub fn span(&self) -> Option<Span> {
        if let Self::Translate(error) = self { error.span } else { None }
    }

    /// Whether the command is sound, but past a limit on its size.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Translate(error) if error.kind.is_limit())
    }
}

impl From<TranslateError> for Error {
    fn from(error: TranslateError) -> Self {
        if error.kind == TranslateErrorKind::Cancelled {
            Self::Stopped(StopReason::Cancelled)
        } else {
            Self::Translate(error)
        }
    }
}

impl From<reach_prove::Error> for Error {
    fn from(error: reach_prove::Error) -> Self {
        if error == reach_prove::Error::Cancelled { STOPPED } else { Self::Unconfirmed }
    }
}

impl From<BoundsError> for Error {
    fn from(error: BoundsError) -> Self {
        Self::Translate(error.into())
    }
}
