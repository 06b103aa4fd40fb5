//! The operators at the roots of terms.

/// An operator on two relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SetOp {
    /// `a & b`.
    Intersection,
    /// `a - b`.
    Difference,
    /// `a ++ b`.
    Override,
    /// `a . b`.
    Join,
    /// `a -> b`.
    Product,
    /// `set <: relation`.
    Domain,
    /// `relation :> set`.
    Range,
}

/// An operator on two integers.
///
/// A shift reads only the low bits of its right operand, unsigned: as many as it takes to write the bit width
/// less one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntOp {
    /// Addition.
    Add,
    /// Subtraction.
    Subtract,
    /// Multiplication.
    Multiply,
    /// Division, rounding towards zero. As in Alloy, `x / 0` is minus the sign of `x`.
    Divide,
    /// The remainder, which has the sign of the dividend. As in Alloy, `x % 0` is `x`.
    Remainder,
    /// `a << b`.
    ShiftLeft,
    /// `a >> b`, which copies the sign in.
    ShiftRight,
    /// `a >>> b`, which shifts zeros in.
    ShiftRightUnsigned,
}

/// A comparison of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntComparison {
    /// `a = b`.
    Equal,
    /// `a < b`.
    Less,
    /// `a <= b`.
    LessOrEqual,
}

/// What becomes of a result that does not fit the bit width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overflow {
    /// It wraps around.
    #[default]
    Wrap,
    /// No scenario rests on it, or on a division by zero.
    ///
    /// Such a result is unknown, and so is every expression, comparison and quantifier's domain that reads it. The
    /// connectives and quantifiers have a value if the unknown parts cannot change it: `true or unknown` is true. A
    /// scenario needs its facts, its goal and the bounds of its declarations to be known.
    ///
    /// One exception lets `all i: Int | plus[i, 1] > i` hold. A quantifier over `Int` that must hold for all values
    /// skips a comparison at the values that make an operator on its variable overflow, unless that operator also
    /// reads the variable of an existential quantifier, a comprehension or a sum further in.
    Forbid,
}

/// A test of how many tuples a relation has. Unlike `#`, it does not depend on the bit width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cardinality {
    /// None.
    No,
    /// At most one.
    Lone,
    /// Exactly one.
    One,
    /// At least one.
    Some,
}

/// `all` or `some`. The other quantifiers are written with these, or with a comprehension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// For every value.
    All,
    /// For at least one value.
    Some,
}

/// How many tuples a declaration allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Multiplicity {
    /// Any number.
    #[default]
    Set,
    /// At most one.
    Lone,
    /// Exactly one.
    One,
    /// At least one.
    Some,
}

/// A temporal operator on one formula.
///
/// A trace is an infinite sequence of states. Facts and commands speak of its first state; declarations hold in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryTemporal {
    /// In the next state.
    After,
    /// In this state and every later one.
    Always,
    /// In this state or a later one.
    Eventually,
    /// In the previous state. False in the first.
    Before,
    /// In this state and every earlier one.
    Historically,
    /// In this state or an earlier one.
    Once,
}

/// A temporal operator on two formulas, `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryTemporal {
    /// `b` holds now or later, and `a` in every state from now to just before that one.
    Until,
    /// `not (not a until not b)`: `b` holds up to and including the first state with `a`, or for ever.
    Releases,
    /// `b` holds now or held earlier, and `a` in every state after that one, up to now.
    Since,
    /// `not (not a since not b)`: `b` has held from the last state with `a` on, or from the first state.
    Triggered,
}

impl UnaryTemporal {
    /// Whether it looks at earlier states.
    pub fn is_past(self) -> bool {
        matches!(self, Self::Before | Self::Historically | Self::Once)
    }

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::After => "after",
            Self::Always => "always",
            Self::Eventually => "eventually",
            Self::Before => "before",
            Self::Historically => "historically",
            Self::Once => "once",
        }
    }
}

impl BinaryTemporal {
    /// Whether it looks at earlier states.
    pub fn is_past(self) -> bool {
        matches!(self, Self::Since | Self::Triggered)
    }

    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Until => "until",
            Self::Releases => "releases",
            Self::Since => "since",
            Self::Triggered => "triggered",
        }
    }
}
