//! The right-hand side of a declaration: a relation with multiplicities.

use std::sync::Arc;

use crate::{Expr, Relational};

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

/// The values that a field or a variable may take.
///
/// A bare relation converts as in an Alloy declaration: to `one` if it has one column, and to `set` otherwise.
#[derive(Clone, Debug)]
pub enum Bound {
    /// A subset of the relation, with this many tuples.
    Of(Multiplicity, Expr),
    /// The relation itself.
    Exactly(Expr),
    /// A subset of a product, with multiplicities on the arrow.
    Arrow(Arc<Arrow>),
}

/// `left m -> n right`: each tuple of `left` maps to `n` tuples of `right`, and `m` map to each one of `right`.
///
/// The image of each tuple must also lie within the bound on the other side. As in Alloy, "each tuple" of a side
/// with several columns means each tuple that, taken alone, lies within that side's bound.
#[derive(Debug)]
#[non_exhaustive]
pub struct Arrow {
    /// The left side. A side with no multiplicities of its own is `Bound::Of(Multiplicity::Set, _)`.
    pub left: Bound,
    /// The `m`.
    pub left_multiplicity: Multiplicity,
    /// The `n`.
    pub right_multiplicity: Multiplicity,
    /// The right side.
    pub right: Bound,
    /// Whether this is `seq`: the integers in the first column also run from 0 without a gap.
    pub is_sequence: bool,
    product: Expr,
}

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
