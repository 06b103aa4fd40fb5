//! Terms, and their traversal whatever their sort.
//!
//! `tree` defines them over the `operators`, and the other files build them. They know the handles of a model, and
//! nothing of models or commands.

mod bound;
mod expr;
mod formula;
mod int;
mod operators;
mod tree;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::expr::Relational;
pub use self::operators::{
    BinaryTemporal, Cardinality, IntComparison, IntOp, Multiplicity, Overflow, Quantifier, SetOp,
    UnaryTemporal,
};
pub use self::tree::{Arrow, Bound, Decl, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, Var};

/// A term of any sort.
#[derive(Clone, Copy, Debug)]
pub enum Term<'a> {
    /// A relation.
    Expr(&'a Expr),
    /// An integer.
    Int(&'a IntExpr),
    /// A formula.
    Formula(&'a Formula),
}

/// The identity of a term, which its clones share. It is a key for caches, and holds while the term lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(usize);

macro_rules! on_node {
    ($term:expr, $node:ident => $body:expr) => {
        match $term {
            Term::Expr(Expr($node)) => $body,
            Term::Int(IntExpr($node)) => $body,
            Term::Formula(Formula($node)) => $body,
        }
    };
}

impl<'a> Term<'a> {
    /// The term's identity.
    pub fn id(self) -> TermId {
        TermId(on_node!(self, node => Arc::as_ptr(node).addr()))
    }

    /// Whether anything else holds this term, so that a pass may meet it twice.
    pub fn is_shared(self) -> bool {
        on_node!(self, node => Arc::strong_count(node) > 1)
    }

    /// Where the term stands in a source file.
    pub fn span(self) -> Option<Span> {
        on_node!(self, node => node.span)
    }

    /// The variables that the term uses and does not declare, each once.
    pub fn free_vars(self) -> &'a [Var] {
        on_node!(self, node => &node.free)
    }

    /// Whether it has a prime or a temporal operator anywhere. This takes constant time.
    pub fn is_temporal(self) -> bool {
        on_node!(self, node => node.is_temporal)
    }

    /// The root, if the term is a relation.
    pub fn expr_kind(self) -> Option<&'a ExprKind> {
        if let Self::Expr(expr) = self { Some(expr.kind()) } else { None }
    }

    /// The variables that the root declares.
    pub fn decls(self) -> &'a [Decl] {
        on_node!(self, node => node.kind.decls())
    }

    /// Calls `visit` on the relation of each declaration, and then on each operand from left to right.
    pub fn for_each_child(self, mut visit: impl FnMut(Term<'a>)) {
        self.decls().iter().for_each(|decl| visit(decl.bound.expr().into()));
        on_node!(self, node => node.kind.operands(&mut visit));
    }

    /// Every distinct sub-term of the roots, the roots included, each before its operands.
    pub fn descendants(roots: impl IntoIterator<Item = Term<'a>>) -> impl Iterator<Item = Term<'a>> {
        let mut pending: Vec<Term<'a>> = roots.into_iter().collect();
        pending.reverse();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let term = std::iter::from_fn(|| pending.pop()).find(|term| seen.insert(term.id()))?;
            let first_child = pending.len();
            term.for_each_child(|child| pending.push(child));
            pending[first_child..].reverse();
            Some(term)
        })
    }
}

/// A range of bytes in one source file. The front end that made it knows which file the number names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file's number.
    pub file: u32,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

/// Runs one step of a recursion over terms, on a fresh stack segment when the current one is nearly used up.
///
/// Terms may nest without limit, so every recursive pass over them goes through here.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, step)
}

pub(crate) trait Kind {
    /// Any kind without children.
    const LEAF: Self;

    fn decls(&self) -> &[Decl];

    fn operands<'a>(&'a self, visit: &mut impl FnMut(Term<'a>));
}

/// What terms of all sorts have in common: a shared node that knows its free variables.
pub(crate) struct Node<K: Kind> {
    pub(crate) kind: K,
    /// Zero for integers and formulas.
    pub(crate) arity: u32,
    /// Sorted, without repeats.
    pub(crate) free: Box<[Var]>,
    pub(crate) is_temporal: bool,
    pub(crate) span: Option<Span>,
}

impl<K: Kind> Node<K> {
    /// `var` and `is_temporal` tell of the root alone: the variable that it is, and whether it is about time.
    pub(crate) fn new(kind: K, arity: u32, var: Option<Var>, mut is_temporal: bool) -> Arc<Self> {
        let mut free = Vec::from_iter(var);
        let mut add = |free: &mut Vec<Var>, child: Term<'_>| {
            free.extend_from_slice(child.free_vars());
            is_temporal |= child.is_temporal();
        };
        kind.operands(&mut |operand| add(&mut free, operand));
        for decl in kind.decls().iter().rev() {
            free.retain(|&var| var != decl.var);
            add(&mut free, decl.bound.expr().term());
        }
        free.sort_unstable();
        free.dedup();
        Arc::new(Self { kind, arity, free: free.into(), is_temporal, span: None })
    }

    pub(crate) fn locate(node: &mut Arc<Self>, span: Span) {
        if let Some(node) = Arc::get_mut(node) {
            node.span.get_or_insert(span);
        }
    }
}

impl<K: Kind> Drop for Node<K> {
    fn drop(&mut self) {
        let kind = std::mem::replace(&mut self.kind, K::LEAF);
        with_stack(|| drop(kind));
    }
}

impl Kind for ExprKind {
    const LEAF: Self = Self::None;

    fn decls(&self) -> &[Decl] {
        if let Self::Comprehension(decls, _) = self { decls } else { &[] }
    }

    fn operands<'a>(&'a self, visit: &mut impl FnMut(Term<'a>)) {
        match self {
            Self::Transpose(a) | Self::Closure(a) | Self::Prime(a) => visit(a.into()),
            Self::Union(parts) => parts.iter().map(Term::from).for_each(visit),
            Self::Binary(_, a, b) => [a.term(), b.term()].into_iter().for_each(visit),
            Self::If(condition, a, b) => [condition.term(), a.term(), b.term()].into_iter().for_each(visit),
            Self::Comprehension(_, body) => visit(body.into()),
            Self::Int(value) => visit(value.into()),
            Self::Sig(_) | Self::Field(_) | Self::Var(_) | Self::None | Self::Univ | Self::Iden => {}
            Self::Ints | Self::SeqIndices | Self::Successor | Self::Strings => {}
            Self::String(_) | Self::Atom(_) => {}
        }
    }
}

impl Kind for IntKind {
    const LEAF: Self = Self::Min;

    fn decls(&self) -> &[Decl] {
        if let Self::SumOver(decls, _) = self { decls } else { &[] }
    }

    fn operands<'a>(&'a self, visit: &mut impl FnMut(Term<'a>)) {
        match self {
            Self::Literal(_) | Self::Min | Self::Max => {}
            Self::Count(a) | Self::Sum(a) => visit(a.into()),
            Self::SumOver(_, body) => visit(body.into()),
            Self::Binary(_, a, b) => [a.term(), b.term()].into_iter().for_each(visit),
            Self::If(condition, a, b) => [condition.term(), a.term(), b.term()].into_iter().for_each(visit),
        }
    }
}

impl Kind for FormulaKind {
    const LEAF: Self = Self::Constant(true);

    fn decls(&self) -> &[Decl] {
        if let Self::Quantified(_, decls, _) = self { decls } else { &[] }
    }

    fn operands<'a>(&'a self, visit: &mut impl FnMut(Term<'a>)) {
        match self {
            Self::Constant(_) => {}
            Self::Not(a) | Self::UnaryTemporal(_, a) | Self::Quantified(_, _, a) => visit(a.into()),
            Self::And(parts) | Self::Or(parts) => parts.iter().map(Term::from).for_each(visit),
            Self::Implies(a, b) | Self::Iff(a, b) | Self::BinaryTemporal(_, a, b) => {
                [a.term(), b.term()].into_iter().for_each(visit)
            }
            Self::Within(a, bound) => [a.term(), bound.expr().term()].into_iter().for_each(visit),
            Self::Equal(a, b) => [a.term(), b.term()].into_iter().for_each(visit),
            Self::Cardinality(_, a) => visit(a.into()),
            Self::Compare(_, a, b) => [a.term(), b.term()].into_iter().for_each(visit),
            Self::TotalOrder { set, first, next } => {
                [set, first, next].map(Term::from).into_iter().for_each(visit)
            }
        }
    }
}
