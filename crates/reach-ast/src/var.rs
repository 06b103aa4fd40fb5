//! Variables and their declarations.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Bound, Multiplicity, Span};

/// A variable that stands for a relation. Its name is in its [`Decl`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    id: u64,
    arity: u32,
}

impl Var {
    /// A variable distinct from every other one.
    pub fn fresh(arity: u32) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), arity }
    }

    /// The number of columns in its value.
    pub fn arity(self) -> u32 {
        self.arity
    }
}

/// A variable with the values it ranges over: `x: one Node`, or `s: set Node`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decl {
    /// The variable.
    pub var: Var,
    /// The name as written.
    pub name: Arc<str>,
    /// The predicate or function that it was written in. A witness is called `$owner_name`, and without an owner
    /// it takes the command's name.
    pub owner: Option<Arc<str>>,
    /// The values. It may mention the variables declared before this one.
    pub bound: Bound,
    /// Where it is declared.
    pub span: Option<Span>,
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
