//! The upward pass over a syntax tree.

use reach_ast::{Span, with_stack};

use super::Checker;
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::syntax::{BinaryOp, Constant, Expr, ExprKind, ListOp, Name};
use crate::typed::{Kind, Node};
use crate::types::Type;
use crate::{Diagnostic, DiagnosticKind, limits};

impl<'s> Checker<'_, 's> {
    /// Checks and resolves a formula.
    pub(crate) fn formula(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let node = self.check(expr)?;
        self.expect_formula(&node)?;
        let node = self.settle(&node, &Type::formula())?;
        self.expect_formula(&node)?;
        Ok(node)
    }

    /// Checks and resolves a relation, which may have multiplicities.
    pub(crate) fn relation(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let node = self.check(expr)?;
        self.expect_relation(&node)?;
        let node = self.settle(&node, &node.ty.relation())?;
        self.expect_relation(&node)?;
        Ok(node)
    }

    /// Checks and resolves an expression of any sort.
    pub(crate) fn value(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let node = self.check(expr)?;
        self.expect_plain(&node)?;
        self.settle(&node, &node.ty)
    }

    pub(super) fn check(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let depth = &self.session.depth;
        limits::ensure(depth.get(), limits::DEPTH, "levels in an expression", expr.span)?;
        depth.set(depth.get() + 1);
        let node = with_stack(|| self.tolerant(expr.span, |checker| checker.check_root(expr)));
        depth.set(depth.get() - 1);
        node
    }

    fn check_root(&mut self, expr: &Expr<'s>) -> Fallible<Node> {
        let span = expr.span;
        match expr.kind {
            ExprKind::Missing => {
                Err(Diagnostic::error(DiagnosticKind::Syntax, span, "expected an expression"))
            }
            ExprKind::Name(text) => {
                self.offer(None, expr);
                self.name(Name { text, span })
            }
            ExprKind::String(text) => self.node(Kind::String(text.into()), Type::of(SigId::STRING), span),
            ExprKind::Constant(constant) => self.constant(constant, span),
            ExprKind::Unary(op, operand) => {
                let operand = self.check(operand)?;
                self.unary(op, operand, span)
            }
            ExprKind::Binary(BinaryOp::Join, left, right) => match self.disjoint_arguments(left, right) {
                Some(parts) => {
                    let parts = parts.iter().map(|part| self.check(part)).collect::<Fallible<_>>()?;
                    self.list(ListOp::Disjoint, parts, span)
                }
                None => self.application(left, right, span),
            },
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.check(left)?, self.check(right)?);
                self.binary(op, left, right, span)
            }
            ExprKind::List(op, parts) => {
                let parts = parts.iter().map(|part| self.check(part)).collect::<Fallible<_>>()?;
                self.list(op, parts, span)
            }
            ExprKind::If(condition, then, otherwise) => {
                let parts = [self.check(condition)?, self.check(then)?, self.check(otherwise)?];
                self.conditional(parts, span)
            }
            ExprKind::Let(name, value, body) => {
                self.scoped(|checker| checker.let_expr(*name, value, body, span))
            }
            ExprKind::Bind(binder, decls, body) => {
                self.scoped(|checker| checker.binder(binder, decls, body, span))
            }
        }
    }

    /// The arguments of `disjoint[a, b]`, which is Alloy 5's `disj[a, b]` unless the model declares that name.
    fn disjoint_arguments<'e>(&self, last: &'e Expr<'s>, callee: &'e Expr<'s>) -> Option<Vec<&'e Expr<'s>>> {
        const NAME: &str = "disjoint";
        let split = |expr: &'e Expr<'s>| match expr.kind {
            ExprKind::Binary(BinaryOp::Join, argument, callee) => Some((argument, callee)),
            _ => None,
        };
        let calls = || std::iter::successors(Some((last, callee)), |&(_, callee)| split(callee));
        let (_, head) = calls().take(limits::VARIABLES).last()?;
        let is_keyword = matches!(head.kind, ExprKind::Name(NAME))
            && !self.locals.contains_key(NAME)
            && !self.program[self.module].parameters.contains_key(NAME)
            && self.program.entries(self.module, NAME).next().is_none();
        is_keyword.then(|| Vec::from_iter(calls().map(|(argument, _)| argument)).into_iter().rev().collect())
    }

    pub(crate) fn constant(&self, constant: Constant, span: Span) -> Fallible<Node> {
        let ty = match constant {
            Constant::True => Type::formula(),
            Constant::Iden => Type::power(SigId::UNIV, 2),
            Constant::Next => Type::power(SigId::INT, 2),
            Constant::Number(_) | Constant::Min | Constant::Max => Type::number(),
        };
        self.node(Kind::Constant(constant), ty, span)
    }
}
