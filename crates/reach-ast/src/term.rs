//! Traversal of terms, whatever their sort.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{Decl, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, Span, Var};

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

impl<'a> From<&'a Expr> for Term<'a> {
    fn from(expr: &'a Expr) -> Self {
        Self::Expr(expr)
    }
}

impl<'a> From<&'a IntExpr> for Term<'a> {
    fn from(int: &'a IntExpr) -> Self {
        Self::Int(int)
    }
}

impl<'a> From<&'a Formula> for Term<'a> {
    fn from(formula: &'a Formula) -> Self {
        Self::Formula(formula)
    }
}

pub(crate) trait Shape {
    fn decls(&self) -> &[Decl];

    fn operands<'a>(&'a self, visit: &mut impl FnMut(Term<'a>));

    fn has_temporal_child(&self) -> bool {
        let mut has = self.decls().iter().any(|decl| decl.bound.expr().term().is_temporal());
        self.operands(&mut |operand| has |= operand.is_temporal());
        has
    }

    fn free(&self) -> Box<[Var]> {
        let mut free = Vec::new();
        self.operands(&mut |operand| free.extend_from_slice(operand.free_vars()));
        for decl in self.decls().iter().rev() {
            free.retain(|&var| var != decl.var);
            free.extend_from_slice(decl.bound.expr().term().free_vars());
        }
        free.sort_unstable();
        free.dedup();
        free.into()
    }
}

pub(crate) fn free_in_expr(kind: &ExprKind) -> Box<[Var]> {
    if let ExprKind::Var(var) = kind { Box::new([*var]) } else { kind.free() }
}

pub(crate) fn free_in_int(kind: &IntKind) -> Box<[Var]> {
    kind.free()
}

pub(crate) fn free_in_formula(kind: &FormulaKind) -> Box<[Var]> {
    kind.free()
}

impl Shape for ExprKind {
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
            Self::Ints | Self::SeqIndices | Self::Successor | Self::Strings | Self::String(_) => {}
        }
    }
}

impl Shape for IntKind {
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

impl Shape for FormulaKind {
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
