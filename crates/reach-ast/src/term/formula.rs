//! Builds formulas.

use super::Node;
use crate::{
    BinaryTemporal, Bound, Decl, Expr, ExprKind, Formula, FormulaKind, Quantifier, Relational, UnaryTemporal,
    Var,
};

impl From<FormulaKind> for Formula {
    fn from(kind: FormulaKind) -> Self {
        let is_temporal = matches!(kind, FormulaKind::UnaryTemporal(..) | FormulaKind::BinaryTemporal(..));
        Self(Node::new(kind, 0, None, is_temporal))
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
