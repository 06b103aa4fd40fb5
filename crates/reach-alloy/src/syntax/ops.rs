//! The operators, which the syntax tree and the typed tree share.

use reach_ast::{BinaryTemporal, Cardinality, IntOp, Multiplicity, UnaryTemporal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    True,
    Iden,
    Number(i32),
    Min,
    Max,
    Next,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Not,
    Temporal(UnaryTemporal),
    Prime,
    /// `some e`, as a formula.
    Test(Cardinality),
    /// `some e`, as a bound.
    Of(Multiplicity),
    /// The `= e` of a defined field.
    Exactly,
    Transpose,
    Closure,
    ReflexiveClosure,
    Count,
    /// `int[e]` or `sum e`.
    Sum,
    /// Braces, or a macro, around one expression. They hide its multiplicities, and end a call.
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    In,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    /// `a.b` or `b[a]`: a join, or one more argument of a call.
    Join,
    Domain,
    Range,
    Intersection,
    Override,
    Difference,
    Arrow(Multiplicity, Multiplicity),
    /// `seq b`, with `seq/Int` on the left.
    Sequence,
    Int(IntOp),
    Is(Comparison),
    IsNot(Comparison),
    Implies,
    Iff,
    Temporal(BinaryTemporal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListOp {
    And,
    Or,
    Union,
    Disjoint,
    TotalOrder,
}

/// What declares variables over a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binder {
    All,
    No,
    Lone,
    One,
    Some,
    Sum,
    Comprehension,
}

impl BinaryOp {
    pub(crate) fn takes_integers(self) -> bool {
        match self {
            Self::Is(test) | Self::IsNot(test) => !matches!(test, Comparison::In | Comparison::Equal),
            _ => matches!(self, Self::Int(_)),
        }
    }

    /// How the operator is written, if it takes two relations of the same arity.
    pub(crate) fn symbol_if_same_arity(self) -> Option<&'static str> {
        match self {
            Self::Intersection => Some("&"),
            Self::Override => Some("++"),
            Self::Difference => Some("-"),
            Self::Is(Comparison::In) => Some("in"),
            Self::IsNot(Comparison::In) => Some("not in"),
            Self::Is(Comparison::Equal) => Some("="),
            Self::IsNot(Comparison::Equal) => Some("!="),
            _ => None,
        }
    }
}
