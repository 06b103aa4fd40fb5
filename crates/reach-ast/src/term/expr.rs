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
            Self::Binary(SetOp::Domain, _, same) | Self::Binary(_, same, _) | Self::If(_, same, _) => {
                same.arity()
            }
            Self::Prime(same) => same.arity(),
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

impl Expr {
    /// The number of columns.
    pub fn arity(&self) -> u32 {
        self.0.arity
    }

    /// `none`.
    pub fn none() -> Self {
        ExprKind::None.into()
    }

    /// `univ`.
    pub fn univ() -> Self {
        ExprKind::Univ.into()
    }

    /// `iden`.
    pub fn iden() -> Self {
        ExprKind::Iden.into()
    }

    /// `Int`.
    pub fn ints() -> Self {
        ExprKind::Ints.into()
    }

    /// `seq/Int`.
    pub fn seq_indices() -> Self {
        ExprKind::SeqIndices.into()
    }

    /// `String`.
    pub fn strings() -> Self {
        ExprKind::Strings.into()
    }

    /// A string literal.
    pub fn string(text: impl Into<Arc<str>>) -> Self {
        ExprKind::String(text.into()).into()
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

/// The operators of everything that stands for a relation: an [`Expr`], a [`Sig`], a [`Field`] or a [`Var`].
pub trait Relational {
    /// This relation as an expression.
    fn expr(&self) -> Expr;

    /// `self . other`.
    fn join(&self, other: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Join, self.expr(), other.expr()).into()
    }

    /// `self -> other`.
    fn product(&self, other: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Product, self.expr(), other.expr()).into()
    }

    /// `self + other`.
    fn union(&self, other: impl Relational) -> Expr {
        ExprKind::Union(vec![self.expr(), other.expr()]).into()
    }

    /// `self & other`.
    fn intersection(&self, other: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Intersection, self.expr(), other.expr()).into()
    }

    /// `self - other`.
    fn difference(&self, other: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Difference, self.expr(), other.expr()).into()
    }

    /// `self ++ other`.
    fn overridden_by(&self, other: impl Relational) -> Expr {
        ExprKind::Binary(SetOp::Override, self.expr(), other.expr()).into()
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

    /// `no self`.
    fn no(&self) -> Formula {
        FormulaKind::Cardinality(Cardinality::No, self.expr()).into()
    }

    /// `lone self`.
    fn lone(&self) -> Formula {
        FormulaKind::Cardinality(Cardinality::Lone, self.expr()).into()
    }

    /// `one self`.
    fn one(&self) -> Formula {
        FormulaKind::Cardinality(Cardinality::One, self.expr()).into()
    }

    /// `some self`.
    fn some(&self) -> Formula {
        FormulaKind::Cardinality(Cardinality::Some, self.expr()).into()
    }

    /// The bound `set self`.
    fn set_of(&self) -> Bound {
        Bound::Of(Multiplicity::Set, self.expr())
    }

    /// The bound `lone self`.
    fn lone_of(&self) -> Bound {
        Bound::Of(Multiplicity::Lone, self.expr())
    }

    /// The bound `one self`.
    fn one_of(&self) -> Bound {
        Bound::Of(Multiplicity::One, self.expr())
    }

    /// The bound `some self`.
    fn some_of(&self) -> Bound {
        Bound::Of(Multiplicity::Some, self.expr())
    }
}

impl Relational for Expr {
    fn expr(&self) -> Expr {
        self.clone()
    }
}

impl Relational for Sig {
    fn expr(&self) -> Expr {
        ExprKind::Sig(*self).into()
    }
}

impl Relational for Field {
    fn expr(&self) -> Expr {
        ExprKind::Field(*self).into()
    }
}

impl Relational for Var {
    fn expr(&self) -> Expr {
        ExprKind::Var(*self).into()
    }
}

impl<R: Relational> Relational for &R {
    fn expr(&self) -> Expr {
        R::expr(self)
    }
}
