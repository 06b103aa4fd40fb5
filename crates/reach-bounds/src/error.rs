//! Why a command has no bounds.

use reach_ast::{ModelError, ModelErrorKind, Span};

/// The most bits in an integer.
pub const MAX_BIT_WIDTH: u32 = 16;

/// The most tuples that a signature, a field or an expression may be able to hold.
pub const MAX_TUPLES: usize = 1 << 21;

/// The most renamings that may keep a partial instance, beside those of atoms that can simply be swapped.
pub const MAX_RENAMINGS: usize = 5040;

/// The most states in a trace.
pub const MAX_STEPS: u32 = 1000;

/// Why a command has no bounds.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct BoundsError {
    /// What is wrong.
    pub kind: BoundsErrorKind,
    /// The scope, declaration or expression at fault, if it came from a source file.
    pub span: Option<Span>,
}

/// The kinds of [`BoundsError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BoundsErrorKind {
    /// The command does not fit the model.
    #[error(transparent)]
    Model(ModelErrorKind),
    /// The scope names some signatures, but not this one, and has no overall number.
    #[error("`{0}` has no scope: give it one, or write `for N but ...`")]
    MissingScope(String),
    /// A signature cannot have the scope that the command gives it.
    #[error("`{sig}` cannot have a scope of {atoms}: {reason}")]
    BadScope {
        /// The signature's name.
        sig: String,
        /// The scope as written.
        atoms: u32,
        /// The rule that it breaks.
        reason: &'static str,
    },
    /// The sequence length is no integer of the bit width.
    #[error("a sequence length of {length} does not fit in {bit_width} bits: raise the scope of `Int`")]
    SequenceTooLong {
        /// The length as written.
        length: u32,
        /// The bit width.
        bit_width: u32,
    },
    /// The bit width is above [`MAX_BIT_WIDTH`].
    #[error("a bit width of {0} is past the limit of {MAX_BIT_WIDTH} bits")]
    BitWidthLimit(u32),
    /// A [`Partial`](crate::Partial) instance does not fit the command, for this reason.
    #[error("the partial instance does not fit: {0}")]
    BadPartial(String),
    /// A formula mentions an atom that no [`Partial`](crate::Partial) instance has.
    #[error("there is no atom `{0}`: a formula can mention only the atoms of a partial instance")]
    UnknownAtom(String),
    /// The renamings that keep a partial instance are more than [`MAX_RENAMINGS`], or too large to list.
    #[error(
        "the symmetries of the partial instance are past the limit of what can be listed: \
         ask for one scenario or for samples, tell more of its atoms apart, \
         or use symmetry `alloy` or `off` and no change"
    )]
    RenamingLimit,
    /// The bound on steps is above [`MAX_STEPS`].
    #[error("{0} steps are past the limit of {MAX_STEPS} steps in a trace")]
    LengthLimit(u32),
    /// The thing named could hold more than [`MAX_TUPLES`] tuples in all states together.
    #[error(
        "{0} could hold more than the limit of {MAX_TUPLES} tuples in a trace: lower the scope or the steps"
    )]
    TraceLimit(String),
    /// The thing named could hold more than [`MAX_TUPLES`] tuples.
    #[error("{0} could hold more than the limit of {MAX_TUPLES} tuples in a relation: lower the scope")]
    TupleLimit(String),
    /// The thing named has more columns than a [`Tuple`](crate::Tuple) has room for.
    #[error("{what} has {arity} columns, past the limit of {most} for tuples at this scope")]
    ArityLimit {
        /// A declaration or an expression.
        what: String,
        /// Its columns.
        arity: u32,
        /// The columns that fit, given the number of atoms.
        most: u32,
    },
}

impl BoundsErrorKind {
    /// Places the error.
    pub fn at(self, span: Option<Span>) -> BoundsError {
        BoundsError { kind: self, span }
    }

    /// Whether the command is sound, but too large.
    pub fn is_limit(&self) -> bool {
        matches!(
            self,
            Self::BitWidthLimit(_)
                | Self::TupleLimit(_)
                | Self::ArityLimit { .. }
                | Self::LengthLimit(_)
                | Self::TraceLimit(_)
                | Self::RenamingLimit
        )
    }
}

impl From<ModelError> for BoundsError {
    fn from(error: ModelError) -> Self {
        BoundsErrorKind::Model(error.kind).at(error.span)
    }
}
