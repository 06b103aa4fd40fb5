//! Expressions with their names looked up and their types known.
//!
//! While a name may still have several meanings the tree holds a [`Choice`]; a tree in a program holds
//! none, nor a `Macro` or a `Failed`.

use std::ops::Deref;
use std::sync::Arc;

use reach_ast::{Multiplicity, Span, with_stack};
use rustc_hash::FxHashSet;

use crate::Diagnostic;
use crate::ids::{FieldId, FunctionId, MacroId, SigId, VarId};
use crate::syntax::{BinaryOp, Binder, Constant, ListOp, UnaryOp};
use crate::types::Type;

#[derive(Clone)]
pub(crate) struct Node(Arc<Parts>);

pub(crate) struct Parts {
    pub(crate) kind: Kind,
    pub(crate) ty: Type,
    pub(crate) span: Span,
    /// Of two meanings that fit, the lighter wins.
    pub(crate) weight: u32,
    pub(crate) depth: u32,
    pub(crate) marks: Marks,
    pub(crate) is_ambiguous: bool,
    pub(crate) has_call: bool,
    pub(crate) has_variable: bool,
}

/// The multiplicities at the root of an expression, which only a bound may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marks {
    None,
    /// As in `lone A`.
    Prefix,
    /// As in `A -> lone B`.
    Arrow,
}

pub(crate) enum Kind {
    Sig(SigId),
    Field(FieldId),
    Var(VarId),
    String(Arc<str>),
    /// An atom of the user's data.
    Atom(Arc<str>),
    Constant(Constant),
    Unary(UnaryOp, Node),
    Binary(BinaryOp, Node, Node),
    List(ListOp, Vec<Node>),
    If(Node, Node, Node),
    Let(VarId, Node, Node),
    Bind(Binder, Vec<Decl>, Node),
    Call(Call),
    /// A quantifier over meta signatures, written out for each. Most copies are redundant, and get no warning.
    Unrolled(Node),
    Choice(Box<Choice>),
    /// A macro that lacks arguments.
    Macro(MacroId, Vec<Node>),
    /// An expression with an error, which is raised where it is used. A macro need not use its argument.
    Failed(Diagnostic),
}

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) function: FunctionId,
    /// Where its name is written.
    pub(crate) name: Span,
    pub(crate) arguments: Vec<Node>,
    /// Whether `this` was supplied as the first argument, which adds to the weight.
    pub(crate) is_implicit: bool,
}

/// The meanings of a name, with the arguments that it has been given so far.
#[derive(Default)]
pub(crate) struct Choice {
    pub(crate) meanings: Vec<Node>,
    /// Calls that lack arguments, or whose arguments do not fit.
    pub(crate) pending: Vec<Call>,
    /// Whether the name has had more than one meaning.
    pub(crate) is_overloaded: bool,
}

/// `disj a, b: bound`.
#[derive(Clone)]
pub(crate) struct Decl {
    pub(crate) variables: Vec<Variable>,
    pub(crate) bound: Node,
    pub(crate) is_disjoint: bool,
    /// Whether it has `private`, or `disj` after the colon, which only fields may have.
    pub(crate) has_field_syntax: bool,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub(crate) id: VarId,
    pub(crate) name: Arc<str>,
    pub(crate) span: Span,
}

impl Decl {
    /// Each variable of some declarations, with its bound.
    pub(crate) fn each(decls: &[Self]) -> impl Iterator<Item = (&Variable, &Node)> {
        decls.iter().flat_map(|decl| decl.variables.iter().map(|variable| (variable, &decl.bound)))
    }
}

impl Kind {
    pub(crate) fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Node)) {
        match self {
            Self::Sig(_)
            | Self::Field(_)
            | Self::Var(_)
            | Self::String(_)
            | Self::Atom(_)
            | Self::Constant(_)
            | Self::Failed(_) => {}
            Self::Unary(_, a) | Self::Unrolled(a) => visit(a),
            Self::Binary(_, a, b) | Self::Let(_, a, b) => [a, b].into_iter().for_each(visit),
            Self::If(condition, a, b) => [condition, a, b].into_iter().for_each(visit),
            Self::List(_, parts) | Self::Macro(_, parts) => parts.iter().for_each(visit),
            Self::Call(call) => call.arguments.iter().for_each(visit),
            Self::Bind(_, decls, body) => decls.iter().map(|decl| &decl.bound).chain([body]).for_each(visit),
            Self::Choice(choice) => {
                let arguments = choice.pending.iter().flat_map(|call| &call.arguments);
                choice.meanings.iter().chain(arguments).for_each(visit);
            }
        }
    }

    pub(crate) fn is_temporal(&self) -> bool {
        matches!(
            self,
            Self::Unary(UnaryOp::Prime | UnaryOp::Temporal(_), _) | Self::Binary(BinaryOp::Temporal(_), ..)
        )
    }

    fn marks(&self) -> Marks {
        match self {
            Self::Unary(UnaryOp::Of(_) | UnaryOp::Exactly, _) => Marks::Prefix,
            Self::Binary(BinaryOp::Arrow(Multiplicity::Set, Multiplicity::Set), a, b)
                if a.marks == Marks::None && b.marks == Marks::None =>
            {
                Marks::None
            }
            Self::Binary(BinaryOp::Arrow(..) | BinaryOp::Sequence, ..) => Marks::Arrow,
            _ => Marks::None,
        }
    }
}

impl Node {
    /// `penalty` is the node's own part of its weight.
    pub(crate) fn new(kind: Kind, ty: Type, span: Span, penalty: u32) -> Self {
        let mut is_ambiguous = matches!(kind, Kind::Choice(_));
        let (mut has_call, mut has_variable) = (matches!(kind, Kind::Call(_)), matches!(kind, Kind::Var(_)));
        let (mut weight, mut depth) = (penalty, 1);
        kind.for_each_child(|child| {
            is_ambiguous |= child.is_ambiguous;
            has_call |= child.has_call;
            has_variable |= child.has_variable;
            weight = weight.saturating_add(child.weight);
            depth = depth.max(child.depth + 1);
        });
        if let Kind::Choice(choice) = &kind {
            weight = choice.meanings.iter().map(|meaning| meaning.weight).min().unwrap_or(0);
        }
        let marks = kind.marks();
        Self(Arc::new(Parts { kind, ty, span, weight, depth, marks, is_ambiguous, has_call, has_variable }))
    }

    /// The node inside any braces and macros.
    pub(crate) fn ungrouped(&self) -> &Self {
        let mut node = self;
        while let Kind::Unary(UnaryOp::Group, inner) = &node.kind {
            node = inner;
        }
        node
    }

    /// What it may mean, and the calls that lack arguments.
    pub(crate) fn meanings(&self) -> (&[Self], &[Call]) {
        match &self.kind {
            Kind::Choice(choice) => (&choice.meanings, &choice.pending),
            _ => (std::slice::from_ref(self), &[]),
        }
    }

    /// This node and all below it, each once.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        self.descendants_but(|_| false)
    }

    /// As [`descendants`](Self::descendants), without what lies below some.
    pub(crate) fn descendants_but(&self, is_closed: impl Fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        std::iter::from_fn(move || {
            let is_new = |node: &&Self| node.shared_id().is_none_or(|id| seen.insert(id));
            let node = std::iter::from_fn(|| pending.pop()).find(is_new)?;
            if !is_closed(node) {
                node.kind.for_each_child(|child| pending.push(child));
            }
            Some(node)
        })
    }

    /// The node's identity, if a pass may meet it twice.
    pub(crate) fn shared_id(&self) -> Option<usize> {
        (Arc::strong_count(&self.0) > 1).then(|| Arc::as_ptr(&self.0).addr())
    }
}

impl Deref for Node {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Drop for Parts {
    fn drop(&mut self) {
        if self.depth > 16 {
            let kind = std::mem::replace(&mut self.kind, Kind::Constant(Constant::True));
            with_stack(|| drop(kind));
        }
    }
}
