//! Integer expressions.

use std::sync::Arc;

use crate::node::{Kind, Node, node_methods};
use crate::term::Shape;
use crate::{Decl, Expr, ExprKind, Formula, FormulaKind, Relational, Var, term};

/// A term whose value is a two's-complement integer of the command's bit width.
///
/// It has the operators `+`, `-`, `*`, `/` and `%`, and converts from `i32`.
#[derive(Clone)]
pub struct IntExpr(pub(crate) Arc<Node<IntKind>>);

node_methods!(IntExpr, IntKind);

/// The root of an [`IntExpr`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum IntKind {
    /// A literal, wrapped to the bit width.
    Literal(i32),
    /// The smallest integer of the bit width.
    Min,
    /// The largest integer of the bit width.
    Max,
    /// `#relation`.
    Count(Expr),
    /// The sum of the integers in a set; its other atoms add nothing.
    Sum(Expr),
    /// `sum x: A, y: B | value`. Each variable ranges over single tuples.
    SumOver(Vec<Decl>, IntExpr),
    /// An operator on two integers.
    Binary(IntOp, IntExpr, IntExpr),
    /// `condition => a else b`.
    If(Formula, IntExpr, IntExpr),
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

impl Kind for IntKind {
    const LEAF: Self = Self::Min;

    fn is_temporal(&self) -> bool {
        self.has_temporal_child()
    }
}

impl From<IntKind> for IntExpr {
    fn from(kind: IntKind) -> Self {
        let free = term::free_in_int(&kind);
        Self(Node::new(kind, 0, free))
    }
}

impl From<i32> for IntExpr {
    fn from(value: i32) -> Self {
        IntKind::Literal(value).into()
    }
}

impl IntExpr {
    /// `sum name: domain | body`.
    pub fn sum_over(name: &str, domain: impl Relational, body: impl FnOnce(Var) -> IntExpr) -> Self {
        let decl = Decl::new(name, domain.one_of());
        let body = body(decl.var);
        IntKind::SumOver(vec![decl], body).into()
    }

    /// `Int[self]`: the atom that stands for this integer.
    pub fn atom(&self) -> Expr {
        ExprKind::Int(self.clone()).into()
    }

    /// `self'`: the value in the next state.
    pub fn prime(&self) -> IntExpr {
        self.atom().prime().sum()
    }

    /// `self op other`.
    pub fn apply(&self, op: IntOp, other: impl Into<IntExpr>) -> IntExpr {
        IntKind::Binary(op, self.clone(), other.into()).into()
    }

    /// `self = other`.
    pub fn equals(&self, other: impl Into<IntExpr>) -> Formula {
        FormulaKind::Compare(IntComparison::Equal, self.clone(), other.into()).into()
    }

    /// `self < other`.
    pub fn lt(&self, other: impl Into<IntExpr>) -> Formula {
        FormulaKind::Compare(IntComparison::Less, self.clone(), other.into()).into()
    }

    /// `self <= other`.
    pub fn le(&self, other: impl Into<IntExpr>) -> Formula {
        FormulaKind::Compare(IntComparison::LessOrEqual, self.clone(), other.into()).into()
    }

    /// `self > other`.
    pub fn gt(&self, other: impl Into<IntExpr>) -> Formula {
        other.into().lt(self)
    }

    /// `self >= other`.
    pub fn ge(&self, other: impl Into<IntExpr>) -> Formula {
        other.into().le(self)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $op:ident),*) => {$(
        impl<T: Into<IntExpr>> std::ops::$name<T> for IntExpr {
            type Output = IntExpr;

            fn $method(self, other: T) -> IntExpr {
                self.apply(IntOp::$op, other)
            }
        }
    )*};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide, Rem rem Remainder);
