//! Why a translation fails, and the limits that it keeps to.

use reach_ast::Span;
use reach_bounds::{BoundsError, BoundsErrorKind};

/// How large one translation may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The wires in the circuit: its inputs, and the operands of its gates.
    pub circuit_size: usize,
    /// The steps of work: roughly one for each tuple handled, and some dozens for each term.
    pub steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { circuit_size: 10_000_000, steps: 500_000_000 }
    }
}

/// Why a translation fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct TranslateError {
    /// What is wrong.
    pub kind: TranslateErrorKind,
    /// The scope, declaration or term at fault, if it came from a source file.
    pub span: Option<Span>,
}

/// The kinds of [`TranslateError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TranslateErrorKind {
    /// The command has no bounds, or a relation is too large.
    #[error(transparent)]
    Bounds(#[from] BoundsErrorKind),
    /// This variable ranges over sets, in a place where every set would have to be tried.
    #[error(
        "`{0}` is higher-order and cannot be skolemized: a variable that ranges over sets must be \
         existential in a `run` or a fact, or universal in a `check`"
    )]
    HigherOrder(String),
    /// The circuit is past [`Limits::circuit_size`].
    #[error("the circuit size is past the limit of {0} wires: lower the scope or simplify this term")]
    CircuitLimit(usize),
    /// The work is past [`Limits::steps`].
    #[error("translation is past the limit of {0} steps: lower the scope or nest fewer quantifiers")]
    StepLimit(u64),
    /// A value that a partial instance rules out has too many renamings.
    #[error(
        "the renamings of the value to change are past the limit of what can be listed: \
         ask for one scenario or for samples, or keep more of the rest"
    )]
    ChangeLimit,
    /// An objective has no exact value, for this reason.
    #[error("this objective cannot be computed exactly, since {0}")]
    Inexact(&'static str),
    /// An objective's numbers may not fit 62 bits.
    #[error("the numbers of this objective may add up past the limit of 62 bits: use smaller units")]
    ObjectiveLimit,
    /// The term comes from a later version of `reach-ast`, or only one of the command and the bounds is temporal.
    #[error("this kind of term cannot be translated")]
    Unsupported,
    /// The caller asked to stop.
    #[error("translation was cancelled")]
    Cancelled,
}

impl TranslateErrorKind {
    /// Whether the command is sound, but too large.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::Bounds(kind) => kind.is_limit(),
            kind => matches!(
                kind,
                Self::CircuitLimit(_) | Self::StepLimit(_) | Self::ChangeLimit | Self::ObjectiveLimit
            ),
        }
    }
}

impl From<BoundsError> for TranslateError {
    fn from(error: BoundsError) -> Self {
        Self { kind: error.kind.into(), span: error.span }
    }
}

/// Boxed, so that the results on the hot path stay small.
pub(crate) type Fallible<T> = Result<T, Box<TranslateError>>;

pub(crate) fn fail<T>(kind: impl Into<TranslateErrorKind>) -> Fallible<T> {
    Err(Box::new(TranslateError { kind: kind.into(), span: None }))
}

/// Blames a place for an error, unless a place inside it has the blame.
pub(crate) fn blame<T>(span: Option<Span>, result: Fallible<T>) -> Fallible<T> {
    result.map_err(|mut error| {
        error.span = error.span.or(span);
        error
    })
}
