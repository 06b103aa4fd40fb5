//! Declarations, as of fields, parameters and quantified variables.

use bumpalo::collections::Vec as ArenaVec;
use reach_ast::{Cardinality, Multiplicity, Span};

use super::parser::Parser;
use super::token::Kind;
use super::{Decl, Expr, ExprKind, UnaryOp};
use crate::diagnostic::Fallible;

impl<'s> Parser<'s> {
    /// Reads `some e`, `lone e` and `one e` as multiplicities, as they are where a bound stands.
    pub(super) fn as_bound(&self, expr: &'s Expr<'s>) -> &'s Expr<'s> {
        let ExprKind::Unary(UnaryOp::Test(test), operand) = expr.kind else { return expr };
        let multiplicity = match test {
            Cardinality::No => return expr,
            Cardinality::Lone => Multiplicity::Lone,
            Cardinality::One => Multiplicity::One,
            Cardinality::Some => Multiplicity::Some,
        };
        self.make(ExprKind::Unary(UnaryOp::Of(multiplicity), operand), expr.span)
    }

    /// Whether a token of a declaration is `disj`. Alloy 5's `disjoint` is too, where it cannot be a name.
    pub(super) fn is_disj(&self, index: usize) -> bool {
        use Kind::*;
        let starts_operand = match self.kind_at(index + 1) {
            Set | Lone | One | Some => self.kind_at(index + 2) != Arrow,
            next => matches!(
                next,
                Name | This | Seq | Univ | Ints | Strings | At | OpenParen | Tilde | Caret | Star
            ),
        };
        self.kind_at(index) == Disj || self.text_at(index) == "disjoint" && starts_operand
    }

    fn eat_disj(&mut self) -> bool {
        let is_next = self.is_disj(self.at);
        self.at += usize::from(is_next);
        is_next
    }

    pub(super) fn decl(&mut self) -> Fallible<Decl<'s>> {
        let start = self.here();
        let (is_variable, is_private, is_disjoint) =
            (self.eat(Kind::Var), self.eat(Kind::Private), self.eat_disj());
        let names = self.separated(Kind::Comma, Self::plain_name)?;
        let is_definition = self.eat(Kind::Equal);
        if !is_definition {
            self.expect(Kind::Colon, "`:`");
        }
        let has_disjoint_images = self.peek_second() != Kind::OpenBracket && self.eat_disj();
        let value = self.expr();
        let bound = if !is_definition {
            self.as_bound(value)
        } else if is_disjoint || has_disjoint_images {
            return Err(self.error(self.since(start), "a defined field cannot be `disj`"));
        } else if is_variable {
            return Err(self.error(self.since(start), "a defined field cannot be `var`").with_help(
                "a function follows the state, and so does `var name: ...` with a signature fact",
            ));
        } else {
            self.make(ExprKind::Unary(UnaryOp::Exactly, value), value.span)
        };
        Ok(Decl {
            names,
            bound,
            is_variable,
            is_private,
            is_disjoint,
            has_disjoint_images,
            span: self.since(start),
        })
    }

    /// The declarations between the bracket that is next and its closing one. Spare commas do no harm.
    pub(super) fn bracketed_decls(&mut self, first: Option<Decl<'s>>) -> &'s [Decl<'s>] {
        let (close, expected) = self.closer();
        let (open, inside) = (self.advance(), self.at);
        let mut decls = ArenaVec::from_iter_in(first, self.arena);
        let is_over = |kind| matches!(kind, Kind::End | Kind::OpenBrace) || kind == close;
        loop {
            while self.eat(Kind::Comma) {}
            let start = self.at;
            if self.peek() != close && self.peek() != Kind::End {
                let decl = self.decl().inspect_err(|_| self.lose(start));
                decls.extend(self.or_fail(decl));
            }
            if self.peek() != Kind::Comma && self.peek() != close {
                let (error, end) = (self.unclosed(open, expected), self.span_at(self.at - 1));
                let lacks_comma = self.starts_decl(self.at + usize::from(self.peek() == Kind::Var));
                self.fail(if lacks_comma {
                    error.with_fix(Span { start: end.end, ..end }, ",")
                } else {
                    error
                });
                let starts_next =
                    |it: &Self| it.at > start && it.peek() == Kind::Name && it.peek_second() == Kind::Colon;
                self.resume_losing(inside, |it| is_over(it.peek()) || starts_next(it));
            }
            if is_over(self.peek()) {
                self.eat(close);
                return decls.into_bump_slice();
            }
        }
    }
}
