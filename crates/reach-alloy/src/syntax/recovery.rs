//! Going on after a syntax error.
//!
//! An error cuts the text: the parser sees its end, and so finishes the tree that it has begun. A block, a list of
//! declarations or the file then skips to where its next item starts. Each paragraph reports its first error alone.

use super::parser::Parser;
use super::token::Kind;
use super::{Expr, ExprKind};
use crate::Diagnostic;
use crate::diagnostic::Fallible;

impl<'s> Parser<'s> {
    pub(super) fn fail(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.is_broken, true) {
            self.errors.push(error);
        }
        self.is_cut = true;
    }

    /// The value, or else nothing and a cut.
    pub(super) fn or_fail<T>(&mut self, parsed: Fallible<T>) -> Option<T> {
        parsed.map_err(|error| self.fail(error)).ok()
    }

    pub(super) fn or_missing(&mut self, parsed: Fallible<&'s Expr<'s>>) -> &'s Expr<'s> {
        self.or_fail(parsed).unwrap_or_else(|| self.make(ExprKind::Missing, self.here()))
    }

    /// Parses a text that is of no use in part.
    pub(super) fn strictly<T>(mut self, step: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        let parsed = step(&mut self);
        self.errors.into_iter().next().map_or(parsed, Err)
    }

    /// After a cut, skips to a wanted token that lies within no more braces than the token `first`. At the next
    /// paragraph it stops, and leaves the cut.
    pub(super) fn resume(&mut self, first: usize, is_wanted: impl Fn(&Self) -> bool) {
        if std::mem::take(&mut self.is_cut) {
            while !self.is_at_paragraph() {
                if self.braces_at(self.at) <= self.braces_at(first) && is_wanted(self) {
                    return;
                }
                self.at += 1;
            }
            self.is_cut = true;
        }
    }

    /// As [`resume`](Self::resume), where what is skipped may have declared something.
    pub(super) fn resume_losing(&mut self, first: usize, is_wanted: impl Fn(&Self) -> bool) {
        let from = self.at;
        self.resume(first, is_wanted);
        self.lose(from);
    }

    /// Takes note that the names from a token up to here may not mean what they should.
    pub(super) fn lose(&mut self, from: usize) {
        for index in from..self.at {
            if self.kind_at(index) == Kind::Name {
                self.lost.push(self.text_at(index));
            }
        }
    }

    /// Skips the rest of a broken paragraph that started at the token `first`.
    pub(super) fn skip_paragraph(&mut self, first: usize) {
        let from = self.at;
        (self.at, self.is_cut) = (from.max(first + 1), true);
        self.resume(first, |parser| parser.peek() == Kind::Let && parser.starts_line());
        self.lose(from);
        self.is_cut = false;
    }

    /// Whether a paragraph surely starts here. A keyword that is mistaken for a name starts none.
    fn is_at_paragraph(&self) -> bool {
        use Kind::*;
        let is_qualifier =
            |&index: &usize| matches!(self.kind_at(index), Private | Var | Abstract | Lone | One | Some);
        let keyword = self.at + (self.at..self.at + 4).take_while(is_qualifier).count();
        let is_keyword = match self.kind_at(keyword) {
            Sig => true,
            Enum | Fun | Pred | Fact | Assert | Run | Check | Open => {
                keyword == self.at || self.peek() == Private
            }
            _ => false,
        };
        self.peek() == End
            || is_keyword
                && matches!(self.kind_at(keyword + 1), Name | OpenBrace | Text | This)
                && (self.starts_line() || self.kind_at(self.at - 1) != Dot)
    }
}
