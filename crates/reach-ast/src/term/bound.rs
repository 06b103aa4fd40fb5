//! Builds declarations and their right-hand sides.

use std::sync::Arc;

use crate::{Arrow, Bound, Decl, Expr, Multiplicity, Relational, Var};

impl Bound {
    /// `left m -> n right`. Give a plain side as [`Relational::set_of`].
    pub fn arrow(left: Bound, m: Multiplicity, n: Multiplicity, right: Bound) -> Self {
        Self::new_arrow(left, m, n, right, false)
    }

    /// `seq element`. Give a plain element as [`Relational::set_of`].
    pub fn sequence(element: Bound) -> Self {
        Self::new_arrow(Expr::seq_indices().set_of(), Multiplicity::Set, Multiplicity::Lone, element, true)
    }

    fn new_arrow(left: Bound, m: Multiplicity, n: Multiplicity, right: Bound, is_sequence: bool) -> Self {
        let product = left.expr().product(right.expr());
        let arrow = Arrow { left, left_multiplicity: m, right_multiplicity: n, right, is_sequence, product };
        Self::Arrow(Arc::new(arrow))
    }

    /// The relation without its multiplicities. Every sub-term of the bound is a sub-term of this.
    pub fn expr(&self) -> &Expr {
        match self {
            Self::Of(_, expr) | Self::Exactly(expr) => expr,
            Self::Arrow(arrow) => &arrow.product,
        }
    }
}

impl Drop for Arrow {
    fn drop(&mut self) {
        let plain = || Bound::Exactly(self.product.clone());
        let sides = (std::mem::replace(&mut self.left, plain()), std::mem::replace(&mut self.right, plain()));
        crate::with_stack(|| drop(sides));
    }
}

impl<R: Relational> From<R> for Bound {
    fn from(relation: R) -> Self {
        let expr = relation.expr();
        Self::Of(if expr.arity() == 1 { Multiplicity::One } else { Multiplicity::Set }, expr)
    }
}

impl Decl {
    /// Declares a fresh variable.
    pub fn new(name: impl Into<Arc<str>>, bound: impl Into<Bound>) -> Self {
        let bound = bound.into();
        Self { var: Var::fresh(bound.expr().arity()), name: name.into(), owner: None, bound, span: None }
    }

    /// Whether the variable ranges over single tuples, and not over sets of them.
    pub fn is_first_order(&self) -> bool {
        matches!(self.bound, Bound::Of(Multiplicity::One, _))
    }
}
