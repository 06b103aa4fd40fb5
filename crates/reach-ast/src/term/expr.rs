//! Builds relational expressions.

use std::sync::Arc;

use super::Node;
use crate::{
    Bound, Cardinality, Decl, Expr, ExprKind, Field, Formula, FormulaKind, IntExpr, IntKind, Multiplicity,
    SetOp, Sig, Var,
};

impl ExprKind {
    fn arity(&self) -> u32 {
        match self {
            Self::Field(field) => field.arity(),
            Self::Var(var) => var.arity(),
            Self::Iden | Self::Successor | Self::Transpose(_) | Self::Closure(_) => 2,
            Self::Union(parts) => parts.first().map_or(0, Expr::arity),
            Self::Binary(SetOp::Join, a, b) => a.arity().saturating_add(b.arity()).saturating_sub(2),
            Self::Binary(SetOp::Product, a, b) => a.arity().saturating_add(b.arity()),
            Self::Binary(SetOp::Domain, _, same) => same.arity(),
            Self::Binary(_, same, _) | Self::If(_, same, _) | Self::Prime(same) => same.arity(),
            Self::Comprehension(decls, _) => decls.len() as u32,
            _ => 1,
        }
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        let var = if let ExprKind::Var(var) = kind { Some(var) } else { None };
        let (arity, is_prime) = (kind.arity(), matches!(kind, ExprKind::Prime(_)));
        Self(Node::new(kind, arity, var, is_prime))
    }
}

macro_rules! constants {
    ($($method:ident $kind:ident $name:literal),*) => {$(
        #[doc = concat!("`", $name, "`.")]
        pub fn $method() -> Self {
            ExprKind::$kind.into()
        }
    )*};
}

impl Expr {
    /// The number of columns.
    pub fn arity(&self) -> u32 {
        self.0.arity
    }

    constants!(none None "none", univ Univ "univ", iden Iden "iden");
    constants!(ints Ints "Int", seq_indices SeqIndices "seq/Int", strings Strings "String");

    /// A string literal.
    pub fn string(text: impl Into<Arc<str>>) -> Self {
        ExprKind::String(text.into()).into()
    }

    /// The atom that is written so, such as `ann` or `Node$2`. The instance or the partial instance must have it.
    pub fn atom(name: impl Into<Arc<str>>) -> Self {
        ExprKind::Atom(name.into()).into()
    }

    /// The union of any number of relations; `none` if there are none.
    pub fn union_of<R: Relational>(parts: impl IntoIterator<Item = R>) -> Self {
        let mut parts: Vec<Expr> = parts.into_iter().map(|part| part.expr()).collect();
        if parts.len() > 1 { ExprKind::Union(parts).into() } else { parts.pop().unwrap_or_else(Self::none) }
    }

    /// `{ name: domain | body }`.
    pub fn filter(name: &str, domain: impl Relational, body: impl FnOnce(Var) -> Formula) -> Self {
        let decl = Decl::new(name, domain.one_of());
        let body = body(decl.var);
        ExprKind::Comprehension(vec![decl], body).into()
    }
}

macro_rules! binary {
    ($($method:ident $op:ident $symbol:literal),*) => {$(
        #[doc = concat!("`self ", $symbol, " other`.")]
        fn $method(&self, other: impl Relational) -> Expr {
            ExprKind::Binary(SetOp::$op, self.expr(), other.expr()).into()
        }
    )*};
}

macro_rules! tests {
    ($($method:ident $test:ident),*) => {$(
        #[doc = concat!("`", stringify!($method), " self`.")]
        fn $method(&self) -> Formula {
            FormulaKind::Cardinality(Cardinality::$test, self.expr()).into()
        }
    )*};
}

macro_rules! bounds {
    ($($method:ident $multiplicity:ident $keyword:literal),*) => {$(
        #[doc = concat!("The bound `", $keyword, " self`.")]
        fn $method(&self) -> Bound {
            Bound::Of(Multiplicity::$multiplicity, self.expr())
        }
    )*};
}

/// The operators of everything that stands for a relation: an [`Expr`], a [`Sig`], a [`Field`] or a [`Var`].
pub trait Relational {
    /// This relation as an expression.
    fn expr(&self) -> Expr;

    binary!(join Join ".", product Product "->", overridden_by Override "++");
    binary!(intersection Intersection "&", difference Difference "-");

    /// `self + other`.
    fn union(&self, other: impl Relational) -> Expr {
        ExprKind::Union(vec![self.expr(), other.expr()]).into()
    }

    /// `set <: self`.
    fn restrict_domain(&self, set: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Domain, set.expr(), self.expr()).into()
    }

    /// `self :> set`.
    fn restrict_range(&self, set: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Range, self.expr(), set.expr()).into()
    }

    /// `~self`.
    fn transpose(&self) -> Expr {
        ExprKind::Transpose(self.expr()).into()
    }

    /// `^self`.
    fn closure(&self) -> Expr {
        ExprKind::Closure(self.expr()).into()
    }

    /// `*self`, which is `^self + iden`.
    fn reflexive_closure(&self) -> Expr {
        self.closure().union(Expr::iden())
    }

    /// `self'`: the value in the next state.
    fn prime(&self) -> Expr {
        ExprKind::Prime(self.expr()).into()
    }

    /// `#self`.
    fn count(&self) -> IntExpr {
        IntKind::Count(self.expr()).into()
    }

    /// `int[self]`: the sum of the integers in a set. It undoes [`IntExpr::atom`], also at bit width 0.
    fn sum(&self) -> IntExpr {
        let set = self.expr();
        match set.kind() {
            ExprKind::Int(value) => value.clone(),
            _ => IntKind::Sum(set).into(),
        }
    }

    /// `self in other`.
    fn is_in(&self, other: impl Relational) -> Formula {
        self.is_within(other.set_of())
    }

    /// `self in bound`, where the bound has multiplicities.
    fn is_within(&self, bound: Bound) -> Formula {
        FormulaKind::Within(self.expr(), bound).into()
    }

    /// `self = other`.
    fn equals(&self, other: impl Relational) -> Formula {
        FormulaKind::Equal(self.expr(), other.expr()).into()
    }

    tests!(no No, lone Lone, one One, some Some);
    bounds!(set_of Set "set", lone_of Lone "lone", one_of One "one", some_of Some "some");
}

impl Relational for Expr {
    fn expr(&self) -> Expr {
        self.clone()
    }
}

macro_rules! leaves {
    ($($leaf:ident),*) => {$(
        impl Relational for $leaf {
            fn expr(&self) -> Expr {
                ExprKind::$leaf(*self).into()
            }
        }
    )*};
}
leaves!(Sig, Field, Var);

impl<R: Relational> Relational for &R {
    fn expr(&self) -> Expr {
        R::expr(self)
    }
}
