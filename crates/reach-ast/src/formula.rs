//! Formulas.

use std::sync::Arc;

use crate::node::{Kind, Node, node_methods};
use crate::term::Shape;
use crate::{
    BinaryTemporal, Bound, Decl, Expr, ExprKind, IntComparison, IntExpr, Relational, UnaryTemporal, Var, term,
};

/// A term that is true or false. It has the operators `!`, `&` and `|`.
#[derive(Clone)]
pub struct Formula(pub(crate) Arc<Node<FormulaKind>>);

node_methods!(Formula, FormulaKind);

/// The root of a [`Formula`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum FormulaKind {
    /// True or false.
    Constant(bool),
    /// `not f`.
    Not(Formula),
    /// All of these; true if there are none.
    And(Vec<Formula>),
    /// Any of these; false if there are none.
    Or(Vec<Formula>),
    /// `a implies b`.
    Implies(Formula, Formula),
    /// `a iff b`.
    Iff(Formula, Formula),
    /// `relation in bound`.
    Within(Expr, Bound),
    /// `a = b`.
    Equal(Expr, Expr),
    /// `no r`, `lone r`, `one r` or `some r`.
    Cardinality(Cardinality, Expr),
    /// A comparison of integers.
    Compare(IntComparison, IntExpr, IntExpr),
    /// `all decls | body` or `some decls | body`.
    Quantified(Quantifier, Vec<Decl>, Formula),
    /// `next` chains the atoms of `set` into one line that starts at `first`:
    ///
    /// ```text
    /// set in first.*next and no next.first
    /// all e: set | (e = first or one next.e) and (e = set - next.set or one e.next) and e not in e.^next
    /// ```
    ///
    /// As a fact on a signature of exact scope and two fields of a `one` signature, it costs no search.
    TotalOrder {
        /// The ordered atoms.
        set: Expr,
        /// The first of them.
        first: Expr,
        /// From each to the one after it.
        next: Expr,
    },
    /// `always f`, `once f` and the like.
    UnaryTemporal(UnaryTemporal, Formula),
    /// `a until b`, `a since b` and the like.
    BinaryTemporal(BinaryTemporal, Formula, Formula),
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

impl Kind for FormulaKind {
    const LEAF: Self = Self::Constant(true);

    fn is_temporal(&self) -> bool {
        matches!(self, Self::UnaryTemporal(..) | Self::BinaryTemporal(..)) || self.has_temporal_child()
    }
}

impl From<FormulaKind> for Formula {
    fn from(kind: FormulaKind) -> Self {
        let free = term::free_in_formula(&kind);
        Self(Node::new(kind, 0, free))
    }
}

impl From<bool> for Formula {
    fn from(value: bool) -> Self {
        FormulaKind::Constant(value).into()
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        FormulaKind::Not(self).into()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $own:ident for $left:ty),*) => {$(
        impl<T: Into<Formula>> std::ops::$name<T> for $left {
            type Output = Formula;

            fn $method(self, other: T) -> Formula {
                self.$own(other)
            }
        }
    )*};
}
operators!(BitAnd bitand and for Formula, BitAnd bitand and for &Formula, BitOr bitor or for Formula, BitOr bitor or for &Formula);

impl std::ops::Not for &Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        !self.clone()
    }
}

impl Formula {
    /// The conjunction of any number of formulas.
    pub fn all_of(parts: impl IntoIterator<Item = Formula>) -> Self {
        FormulaKind::And(parts.into_iter().collect()).into()
    }

    /// The disjunction of any number of formulas.
    pub fn any_of(parts: impl IntoIterator<Item = Formula>) -> Self {
        FormulaKind::Or(parts.into_iter().collect()).into()
    }

    /// `all name: bound | body`.
    pub fn all(name: &str, bound: impl Into<Bound>, body: impl FnOnce(Var) -> Formula) -> Self {
        Self::quantify(Quantifier::All, Decl::new(name, bound), body)
    }

    /// `some name: bound | body`.
    pub fn some(name: &str, bound: impl Into<Bound>, body: impl FnOnce(Var) -> Formula) -> Self {
        Self::quantify(Quantifier::Some, Decl::new(name, bound), body)
    }

    /// `no name: bound | body`.
    pub fn no(name: &str, bound: impl Into<Bound>, body: impl FnOnce(Var) -> Formula) -> Self {
        Self::all(name, bound, |var| !body(var))
    }

    fn quantify(quantifier: Quantifier, decl: Decl, body: impl FnOnce(Var) -> Formula) -> Self {
        let body = body(decl.var);
        FormulaKind::Quantified(quantifier, vec![decl], body).into()
    }

    /// `self and other`.
    pub fn and(&self, other: impl Into<Formula>) -> Self {
        Self::all_of([self.clone(), other.into()])
    }

    /// `self or other`.
    pub fn or(&self, other: impl Into<Formula>) -> Self {
        Self::any_of([self.clone(), other.into()])
    }

    /// `self implies other`.
    pub fn implies(&self, other: impl Into<Formula>) -> Self {
        FormulaKind::Implies(self.clone(), other.into()).into()
    }

    /// `self iff other`.
    pub fn iff(&self, other: impl Into<Formula>) -> Self {
        FormulaKind::Iff(self.clone(), other.into()).into()
    }

    /// `self => then else otherwise`, between relations.
    pub fn choose(&self, then: impl Relational, otherwise: impl Relational) -> Expr {
        ExprKind::If(self.clone(), then.expr(), otherwise.expr()).into()
    }
}
