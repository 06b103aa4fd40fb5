//! From typed trees to the terms of `reach_ast`.
//!
//! Calls and `let` are expanded by sharing the terms of their arguments. Formulas keep the shapes that Alloy gives
//! Kodkod, because those decide which quantifiers get witnesses.

mod binders;
mod calls;
mod command;
mod events;
mod model;
mod terms;
mod time;

use std::sync::Arc;

use indexmap::IndexSet;
use reach_ast::{Expr, ExprKind, Field, Formula, IntExpr, IntKind, Relational, Sig, Span, Term, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, SigId, VarId};
use crate::program::Program;
use crate::typed::Node;
use crate::{Diagnostic, DiagnosticKind, Source, limits};

/// An expression of any sort, from [`Document::parse_query`](crate::Document::parse_query).
#[derive(Clone, Debug)]
pub enum Query {
    /// A set or a relation.
    Expr(Expr),
    /// An integer.
    Int(IntExpr),
    /// A formula.
    Formula(Formula),
}

/// What any expression is lowered to. Which sort it gives can depend on more than its type.
type Value = Query;

impl Query {
    /// The term, whatever its sort.
    pub fn term(&self) -> Term<'_> {
        match self {
            Self::Expr(expr) => expr.term(),
            Self::Int(int) => int.term(),
            Self::Formula(formula) => formula.term(),
        }
    }

    fn at(self, span: Span) -> Self {
        match self {
            Self::Formula(formula) => Self::Formula(formula.at(span)),
            Self::Int(int) => Self::Int(int.at(span)),
            Self::Expr(set) => Self::Expr(set.at(span)),
        }
    }
}

/// What lowering the model leaves for its commands.
#[derive(Clone, Default)]
pub(crate) struct Lowered {
    sigs: FxHashMap<SigId, Sig>,
    /// The model's signatures as the program knows them.
    pub(crate) sig_ids: Vec<SigId>,
    fields: Vec<Field>,
    variable_sigs: FxHashSet<SigId>,
    variable_fields: FxHashSet<Field>,
    /// How often a function may call itself, if at all.
    unroll: Option<u32>,
    /// The values of functions with no parameters.
    constants: FxHashMap<FunctionId, Value>,
    strings: IndexSet<Arc<str>>,
}

pub(crate) struct Lowerer<'a> {
    program: &'a Program,
    sources: &'a [Source],
    state: Lowered,
    /// The variables of the paragraph, or of the innermost call.
    values: FxHashMap<VarId, Value>,
    calls: calls::Calls,
    /// The prefix of a witness's name.
    owner: Option<Arc<str>>,
    /// The innermost place in the user's own files.
    site: Option<Span>,
    terms: usize,
    depth: usize,
    /// How many quantifiers have been made.
    quantifiers: usize,
    /// Set when a term names a field that the model does not have yet.
    looks_ahead: bool,
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(program: &'a Program, sources: &'a [Source], state: Lowered) -> Self {
        let (values, calls, owner, site, terms, depth, quantifiers, looks_ahead) = Default::default();
        Self { program, sources, state, values, calls, owner, site, terms, depth, quantifiers, looks_ahead }
    }

    pub(crate) fn bind(&mut self, id: VarId, value: Expr) {
        self.values.insert(id, Value::Expr(value));
    }

    fn is_built_in(&self, span: Span) -> bool {
        self.sources.get(span.file as usize).is_some_and(Source::is_built_in)
    }

    /// The place to blame for something: itself or, inside a built-in module, the user's call.
    fn place(&self, span: Span) -> Span {
        self.site.filter(|_| self.is_built_in(span)).unwrap_or(span)
    }

    fn spend(&mut self, terms: usize, span: Span) -> Fallible<()> {
        self.terms += terms;
        limits::ensure(self.terms, limits::TERMS, "terms, with calls and macros expanded", span)
    }

    pub(crate) fn value(&mut self, node: &Node) -> Fallible<Value> {
        let span = self.place(node.span);
        limits::ensure(self.depth, limits::DEPTH, "levels in an expression, with calls expanded", span)?;
        let outer = self.site;
        if !self.is_built_in(span) {
            self.site = Some(span);
        }
        self.depth += 1;
        let value = with_stack(|| self.term(node, span));
        self.depth -= 1;
        self.site = outer;
        let value = value?;
        self.spend(1 + value.term().free_vars().len() / 8, span)?;
        Ok(value.at(span))
    }

    pub(crate) fn formula(&mut self, node: &Node) -> Fallible<Formula> {
        match self.value(node)? {
            Value::Formula(formula) => Ok(formula),
            _ => Err(wrong_sort(node, "a formula")),
        }
    }

    /// An operand that must be a relation, so that Alloy casts an integer to one.
    pub(crate) fn set(&mut self, node: &Node) -> Fallible<Expr> {
        match self.value(node)? {
            Value::Int(int) if node.ty.is_number => self.as_set(Value::Int(as_operand(int)), node),
            value => self.as_set(value, node),
        }
    }

    /// An operand of `+`, `-`, `=` or `else`, where Alloy adds no cast.
    fn uncast_set(&mut self, node: &Node) -> Fallible<Expr> {
        let value = self.value(node)?;
        self.as_set(value, node)
    }

    fn as_set(&self, value: Value, node: &Node) -> Fallible<Expr> {
        match value {
            Value::Expr(set) => Ok(set),
            Value::Int(int) => Ok(int.atom().at(self.place(node.span))),
            Value::Formula(_) => Err(wrong_sort(node, "a set or a relation")),
        }
    }

    pub(crate) fn int(&mut self, node: &Node) -> Fallible<IntExpr> {
        match self.value(node)? {
            Value::Int(int) => Ok(as_operand(int)),
            Value::Expr(set) => Ok(as_operand(set.sum().at(self.place(node.span)))),
            Value::Formula(_) => Err(wrong_sort(node, "an integer")),
        }
    }
}

/// Where it wants an integer, Alloy takes the count of a computed integer, as in `#plus[a, b]`, for that integer.
fn as_operand(int: IntExpr) -> IntExpr {
    match int.kind() {
        IntKind::Count(set) if matches!(set.kind(), ExprKind::Int(_)) => set.sum(),
        _ => int,
    }
}

fn wrong_sort(node: &Node, wanted: &str) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Type, node.span, format!("expected {wanted}"))
}
