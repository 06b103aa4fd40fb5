//! The typing rule of each operator. Both passes build their nodes here.

use reach_ast::{Multiplicity, Span};

use super::Checker;
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::syntax::{BinaryOp, Comparison, Constant, ListOp, UnaryOp};
use crate::typed::{Kind, Marks, Node};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind};

impl Checker<'_, '_> {
    /// Fails on a call that lacks arguments, and on whatever else has no type.
    pub(super) fn expect_complete(&self, node: &Node) -> Fallible<()> {
        if node.ty.is_nothing() { Err(self.incomplete(node)) } else { Ok(()) }
    }

    /// Fails on multiplicities too.
    pub(super) fn expect_plain(&self, node: &Node) -> Fallible<()> {
        self.expect_complete(node)?;
        if node.marks == Marks::None {
            return Ok(());
        }
        Err(Diagnostic::error(DiagnosticKind::Type, node.span, "a multiplicity cannot stand here")
            .with_help("multiplicities belong in declarations and to the right of `in`"))
    }

    pub(super) fn expect(&self, node: &Node, holds: bool, wanted: &str) -> Fallible<()> {
        self.expect_complete(node)?;
        if holds {
            return Ok(());
        }
        let message = format!("expected {wanted}, found {}", self.program.describe(&node.ty));
        Err(Diagnostic::error(DiagnosticKind::Type, node.span, message))
    }

    pub(super) fn expect_formula(&self, node: &Node) -> Fallible<()> {
        self.expect(node, node.ty.is_formula, "a formula")
    }

    pub(super) fn expect_relation(&self, node: &Node) -> Fallible<()> {
        self.expect(node, node.ty.is_relation(), "a set or a relation")
    }

    pub(super) fn expect_int(&self, node: &Node) -> Fallible<()> {
        self.expect(node, node.ty.is_int(), "an integer")
    }

    pub(super) fn expect_arity(&self, node: &Node, arity: usize) -> Fallible<()> {
        match arity {
            _ if node.ty.has_arity(arity) => Ok(()),
            1 => self.expect(node, false, "a set"),
            _ => self.expect(node, false, &format!("a relation of {arity} columns")),
        }
    }

    /// An error that shows the types of two operands.
    pub(super) fn mismatch(&self, message: &str, a: &Node, b: &Node, span: Span) -> Diagnostic {
        if let Err(limit) = self.spend(0, span) {
            return limit;
        }
        let (left, right) = (self.program.describe(&a.ty), self.program.describe(&b.ty));
        Diagnostic::error(DiagnosticKind::Type, span, format!("{message}: {left} and {right}"))
            .with_label(a.span, format!("this is {left}"))
            .with_label(b.span, format!("this is {right}"))
    }

    pub(crate) fn unary(&self, op: UnaryOp, operand: Node, span: Span) -> Fallible<Node> {
        let ty = &operand.ty;
        match op {
            UnaryOp::Group => return self.group(operand, span),
            UnaryOp::Of(Multiplicity::Set) if operand.marks != Marks::None => return Ok(operand),
            _ => self.expect_plain(&operand)?,
        }
        let ty = match op {
            UnaryOp::Not | UnaryOp::Temporal(_) => self.expect_formula(&operand).map(|()| Type::formula()),
            UnaryOp::Test(_) => self.expect_relation(&operand).map(|()| Type::formula()),
            UnaryOp::Count => self.expect_relation(&operand).map(|()| Type::number()),
            UnaryOp::Sum => self.expect_arity(&operand, 1).map(|()| Type::of(SigId::INT)),
            UnaryOp::Of(Multiplicity::Set) | UnaryOp::Exactly | UnaryOp::Group | UnaryOp::Prime => {
                self.expect_relation(&operand).map(|()| ty.relation())
            }
            UnaryOp::Of(_) => self.expect_arity(&operand, 1).map(|()| ty.with_arity(1)),
            UnaryOp::Transpose => self.expect_arity(&operand, 2).map(|()| ty.transpose()),
            UnaryOp::Closure => self.expect_arity(&operand, 2).map(|()| self.types.closure(ty)),
            UnaryOp::ReflexiveClosure => self.expect_arity(&operand, 2).map(|()| Type::power(SigId::UNIV, 2)),
        }?;
        self.node(Kind::Unary(op, operand), ty, span)
    }

    /// Braces and macros leave a trace only where it can make a difference.
    pub(super) fn group(&self, inner: Node, span: Span) -> Fallible<Node> {
        let is_visible = matches!(inner.kind, Kind::Choice(_) | Kind::Constant(Constant::Number(_)));
        if !is_visible && inner.marks == Marks::None {
            return Ok(inner);
        }
        let ty = inner.ty.clone();
        self.node(Kind::Unary(UnaryOp::Group, inner), ty, span)
    }

    pub(crate) fn binary(&self, op: BinaryOp, a: Node, b: Node, span: Span) -> Fallible<Node> {
        let is_arrow = matches!(op, BinaryOp::Arrow(..) | BinaryOp::Sequence);
        let may_be_marked = |node: &Node| is_arrow && node.marks == Marks::Arrow;
        if !may_be_marked(&a) {
            self.expect_plain(&a)?;
        }
        if !may_be_marked(&b) && op != BinaryOp::Is(Comparison::In) {
            self.expect_plain(&b)?;
        }
        for operand in [&a, &b] {
            match op {
                BinaryOp::Implies | BinaryOp::Iff | BinaryOp::Temporal(_) => self.expect_formula(operand)?,
                _ if op.takes_integers() => self.expect_int(operand)?,
                _ => self.expect_relation(operand)?,
            }
        }
        match op {
            BinaryOp::Join if a.ty.longest_row() == 1 && b.ty.longest_row() == 1 => {
                return Err(self.mismatch("cannot join two sets", &a, &b, span));
            }
            BinaryOp::Domain => self.expect_arity(&a, 1)?,
            BinaryOp::Range => self.expect_arity(&b, 1)?,
            _ => {}
        }
        if let Some(symbol) = op.symbol_if_same_arity() {
            self.expect_common_arity(symbol, &[a.clone(), b.clone()], span)?;
        }
        let ty = self.binary_type(op, &a.ty, &b.ty);
        self.node(Kind::Binary(op, a, b), ty, span)
    }

    pub(super) fn binary_type(&self, op: BinaryOp, a: &Type, b: &Type) -> Type {
        match op {
            BinaryOp::Join => self.types.join(a, b),
            BinaryOp::Domain => self.types.domain(a, b),
            BinaryOp::Range => self.types.range(a, b),
            BinaryOp::Intersection => self.types.intersection(a, b),
            BinaryOp::Override => self.types.union([a, b]),
            BinaryOp::Difference => a.with_arity_of(b),
            BinaryOp::Arrow(..) | BinaryOp::Sequence => self.types.product(a, b),
            BinaryOp::Int(_) => Type::number(),
            BinaryOp::Is(_)
            | BinaryOp::IsNot(_)
            | BinaryOp::Implies
            | BinaryOp::Iff
            | BinaryOp::Temporal(_) => Type::formula(),
        }
    }

    pub(crate) fn list(&self, op: ListOp, parts: Vec<Node>, span: Span) -> Fallible<Node> {
        let is_logical = matches!(op, ListOp::And | ListOp::Or);
        for part in &parts {
            self.expect_plain(part)?;
            if is_logical { self.expect_formula(part)? } else { self.expect_relation(part)? }
        }
        let count_error = |message| Err(Diagnostic::error(DiagnosticKind::Type, span, message));
        match (op, &parts[..]) {
            (ListOp::And | ListOp::Or, _) => {}
            (ListOp::Union, _) => self.expect_common_arity("+", &parts, span)?,
            (ListOp::Disjoint, [_, _, ..]) => self.expect_common_arity("disj", &parts, span)?,
            (ListOp::Disjoint, _) => return count_error("`disj` takes at least two arguments"),
            (ListOp::TotalOrder, [set, first, next]) => {
                self.expect_arity(set, 1)?;
                self.expect_arity(first, 1)?;
                self.expect_arity(next, 2)?;
            }
            (ListOp::TotalOrder, _) => return count_error("`pred/totalOrder` takes three arguments"),
        }
        let ty = if op == ListOp::Union {
            self.types.union(parts.iter().map(|part| &part.ty))
        } else {
            Type::formula()
        };
        self.node(Kind::List(op, parts), ty, span)
    }

    fn expect_common_arity(&self, operator: &str, parts: &[Node], span: Span) -> Fallible<()> {
        let mut common = u128::MAX;
        for pair in parts.windows(2) {
            common &= pair[0].ty.arities() & pair[1].ty.arities();
            if common == 0 {
                let span =
                    if parts.len() > 2 { crate::syntax::cover(pair[0].span, pair[1].span) } else { span };
                let message = format!("the operands of `{operator}` differ in arity");
                return Err(self.mismatch(&message, &pair[0], &pair[1], span));
            }
        }
        Ok(())
    }

    pub(super) fn conditional(&self, parts: [Node; 3], span: Span) -> Fallible<Node> {
        parts.iter().try_for_each(|part| self.expect_plain(part))?;
        let [condition, a, b] = parts;
        self.expect_formula(&condition)?;
        let mut ty = self.types.union([&a.ty, &b.ty]);
        ty.is_formula = a.ty.is_formula && b.ty.is_formula;
        if ty.is_nothing() {
            return Err(self.mismatch("the two branches do not match", &a, &b, span));
        }
        self.node(Kind::If(condition, a, b), ty, span)
    }

    /// A bound as a declaration reads it: a set with no multiplicity means `one`.
    pub(crate) fn declared(&self, bound: Node) -> Fallible<Node> {
        if bound.marks != Marks::None || bound.ty.arity() != Some(1) {
            return Ok(bound);
        }
        let span = bound.span;
        self.unary(UnaryOp::Of(Multiplicity::One), bound, span)
    }
}
