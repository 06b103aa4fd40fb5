//! Time: the operators over traces, and how long a command's traces may be.
//!
//! A trace is an infinite sequence of states. Facts and commands speak of its first state; declarations hold in all.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive};

use crate::{Command, Formula, FormulaKind, Model, Span, Term};

/// A temporal operator on one formula.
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

/// How many states a command's lassos have, as written.
///
/// It converts from `n` (`n steps`), from `m..=n` (`m..n steps`) and from `1..` (`1.. steps`). Any trace can be
/// spelt longer, so only [`max`](Self::max) bears on the scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// The fewest states, at least 1.
    pub min: u32,
    /// The most states. `None` if there is no bound.
    pub max: Option<u32>,
    /// Where it is written.
    pub span: Option<Span>,
}

impl Steps {
    /// The most states that are searched when a command gives no bound.
    pub const DEFAULT_MAX: u32 = 10;

    /// `exactly states steps`.
    pub fn exactly(states: u32) -> Self {
        (states..=states).into()
    }

    pub(crate) fn is_well_formed(self) -> bool {
        self.max.map_or(self.min == 1, |max| (1..=max).contains(&self.min))
    }
}

impl From<u32> for Steps {
    fn from(max: u32) -> Self {
        (1..=max).into()
    }
}

impl From<RangeInclusive<u32>> for Steps {
    fn from(range: RangeInclusive<u32>) -> Self {
        Self { min: *range.start(), max: Some(*range.end()), span: None }
    }
}

impl From<RangeFrom<u32>> for Steps {
    fn from(range: RangeFrom<u32>) -> Self {
        Self { min: range.start, max: None, span: None }
    }
}

/// As in a command's scope: `5 steps`, `2..5 steps` or `1.. steps`.
impl fmt::Display for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (1, Some(max)) => write!(f, "{max} steps"),
            (min, Some(max)) => write!(f, "{min}..{max} steps"),
            (min, None) => write!(f, "{min}.. steps"),
        }
    }
}

impl Model {
    /// Whether a command's scenarios are traces: something is `var`, or the model or the command has a prime or a
    /// temporal operator.
    pub fn is_temporal(&self, command: &Command) -> bool {
        self.has_variables() || self.terms().chain(command.terms()).any(Term::is_temporal)
    }

    /// Whether any signature or field is `var`.
    pub fn has_variables(&self) -> bool {
        self.sigs().any(|sig| self[sig].is_variable) || self.fields().any(|field| self[field].is_variable)
    }

    /// The most states that are searched for a command: its own bound, or else [`Steps::DEFAULT_MAX`]. `None` if it
    /// is not [temporal](Self::is_temporal).
    pub fn max_steps(&self, command: &Command) -> Option<u32> {
        let written = command.scope.steps.and_then(|steps| steps.max);
        self.is_temporal(command).then(|| written.unwrap_or(Steps::DEFAULT_MAX))
    }
}

macro_rules! unary {
    ($($method:ident $op:ident),*) => {$(
        #[doc = concat!("`", stringify!($method), " self`: see [`UnaryTemporal::", stringify!($op), "`].")]
        pub fn $method(&self) -> Self {
            FormulaKind::UnaryTemporal(UnaryTemporal::$op, self.clone()).into()
        }
    )*};
}

macro_rules! binary {
    ($($method:ident $op:ident),*) => {$(
        #[doc = concat!("`self ", stringify!($method), " other`: see [`BinaryTemporal::", stringify!($op), "`].")]
        pub fn $method(&self, other: impl Into<Formula>) -> Self {
            FormulaKind::BinaryTemporal(BinaryTemporal::$op, self.clone(), other.into()).into()
        }
    )*};
}

impl Formula {
    unary!(after After, always Always, eventually Eventually, before Before, historically Historically, once Once);
    binary!(until Until, releases Releases, since Since, triggered Triggered);

    /// `self ; next`, which is `self and after next`.
    pub fn followed_by(&self, next: impl Into<Formula>) -> Self {
        self.and(next.into().after())
    }
}
