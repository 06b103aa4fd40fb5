//! Builds integer expressions.

use super::Node;
use crate::{
    Decl, Expr, ExprKind, Formula, FormulaKind, IntComparison, IntExpr, IntKind, IntOp, Relational, Var,
};

impl From<IntKind> for IntExpr {
    fn from(kind: IntKind) -> Self {
        Self(Node::new(kind, 0, None, false))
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
