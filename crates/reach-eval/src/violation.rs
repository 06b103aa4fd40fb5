//! The constraints that an instance or a trace can break.

use std::sync::Arc;

use reach_ast::{Field, Sig, Span};

use crate::{Atom, EvalError, Relation};

/// A constraint that an instance or a trace breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct Violation {
    /// Which constraint.
    pub kind: ViolationKind,
    /// The declaration or the false conjunct, if it came from a source file.
    pub span: Option<Span>,
    /// The index of the state, if it breaks the declaration of a signature or a field. From
    /// [`violations`](crate::Evaluator::violations): the first state that shows any constraint to be broken.
    pub state: Option<usize>,
    /// From `violations`: the first hundred ways in which it is broken there. Each has the variables' names and values.
    pub cases: Vec<Vec<(Arc<str>, Relation)>>,
    /// How many such ways there are.
    pub count: usize,
    /// The false part, if that is written elsewhere, in a predicate that the constraint calls.
    pub cause: Option<Span>,
}

/// The kinds of [`Violation`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ViolationKind {
    /// A top-level signature holds an integer or a string, or another holds an atom that its parents lack.
    #[error("a signature holds an atom that cannot belong to it")]
    StrayAtom(Sig),
    /// A signature shares an atom with an earlier one that is top-level too, or extends the same parent.
    #[error("two disjoint signatures share an atom")]
    Overlap(Sig),
    /// An abstract signature has an atom in none of its extensions.
    #[error("an abstract signature has an atom in none of its extensions")]
    Abstract(Sig),
    /// A signature that is declared equal to a union lacks one of its atoms.
    #[error("a signature lacks an atom of the union that defines it")]
    MissingAtom(Sig),
    /// A `one`, `lone` or `some` signature has another number of atoms.
    #[error("a signature has more or fewer atoms than its multiplicity allows")]
    Multiplicity(Sig),
    /// A field has a tuple that starts outside its owner.
    #[error("a field has a tuple that starts outside its signature")]
    StrayTuple(Field),
    /// The value of a field at this atom is not within the field's bound.
    #[error("a field of {1} is not within its bound")]
    FieldBound(Field, Atom),
    /// The fact at this position in [`Model::facts`](reach_ast::Model::facts) is false.
    #[error("a fact is false")]
    Fact(usize),
    /// The parameter at this position has no value.
    #[error("a parameter has no value")]
    MissingParameter(usize),
    /// The parameter at this position is not within its bound.
    #[error("a parameter is not within its bound")]
    ParameterBound(usize),
    /// The predicate of a `run` is false, or the assertion of a `check` is true.
    #[error("the instance is not what the command asks for")]
    Goal,
    /// The claim at this position among those given to [`violations`](crate::Evaluator::violations) is false.
    #[error("a claim is false")]
    Claim(usize),
    /// A signature that is not `var` has other atoms than in the first state.
    #[error("a signature that is not `var` changes")]
    SigChanges(Sig),
    /// A field that is not `var` has other tuples than in the first state.
    #[error("a field that is not `var` changes")]
    FieldChanges(Field),
    /// An atom that this top-level signature or extension holds at some time is present outside it.
    #[error("an atom moves from one signature to another")]
    Migration(Sig),
}

/// The most cases that a violation keeps.
pub(crate) const MOST_CASES: usize = 100;

/// What a check has found.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// Whether it goes on after the first violation.
    pub(crate) wants_all: bool,
    pub(crate) violations: Vec<Violation>,
}

impl Violation {
    pub(crate) fn new(kind: ViolationKind, span: Option<Span>, state: Option<usize>) -> Self {
        Self { kind, span, state, cases: Vec::new(), count: 0, cause: None }
    }
}

/// What ends a check early.
pub(crate) enum Stop {
    Violated,
    Failed(EvalError),
}

impl From<EvalError> for Stop {
    fn from(error: EvalError) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Checked = Result<(), Stop>;
