//! The parser's state, and what all parts of the grammar share: tokens, names and declarations.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use reach_ast::{Cardinality, Multiplicity, Span, with_stack};

use super::lexer::{self, CURLY_PRIMES};
use super::token::{Dialect, Kind, Token, is_temporal_word};
use super::{Decl, Expr, ExprKind, Name, Open, Scope, UnaryOp, cover};
use crate::diagnostic::Fallible;
use crate::{Diagnostic, DiagnosticKind, limits};

pub(super) const INT_HELP: &str = "did you mean `Int`?";

pub(crate) struct Parser<'s> {
    pub(super) arena: &'s Bump,
    code: &'s str,
    base: Span,
    dialect: Dialect,
    tokens: Vec<Token>,
    /// The index of the next token.
    pub(super) at: usize,
    depth: usize,
    /// Where the latest quantifier or `let` ended. No operator may follow one.
    pub(super) binder_end: usize,
    pub(super) opens: ArenaVec<'s, Open<'s>>,
    pub(super) uses_sequences: bool,
}

impl<'s> Parser<'s> {
    /// `code` starts where `base` does.
    pub(crate) fn new(arena: &'s Bump, code: &str, base: Span, dialect: Dialect) -> Fallible<Self> {
        Self::with_atoms(arena, code, base, dialect, false)
    }

    /// If it `has_atoms`, any text between backticks is a name.
    pub(crate) fn with_atoms(
        arena: &'s Bump,
        code: &str,
        base: Span,
        dialect: Dialect,
        has_atoms: bool,
    ) -> Fallible<Self> {
        let (code, tokens, opens) =
            (arena.alloc_str(code), lexer::tokens(code, base, dialect, has_atoms)?, ArenaVec::new_in(arena));
        Ok(Self {
            arena,
            code,
            base,
            dialect,
            tokens,
            at: 0,
            depth: 0,
            binder_end: usize::MAX,
            opens,
            uses_sequences: false,
        })
    }

    /// Parses one expression, or several formulas as in a block.
    pub(crate) fn query(mut self) -> Fallible<&'s Expr<'s>> {
        let mut parts = vec![self.expr()?];
        while self.peek() != Kind::End {
            parts.push(self.expr()?);
        }
        Ok(self.block_of(&parts, self.base))
    }

    /// Parses what follows `for` in a command, and nothing more.
    pub(crate) fn lone_scope(mut self) -> Fallible<Scope<'s>> {
        let scope = self.scope(self.here())?;
        self.expect(Kind::End, "the end of the scope").map(|_| scope)
    }

    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn kind_at(&self, index: usize) -> Kind {
        self.token(index).kind
    }

    pub(super) fn text_at(&self, index: usize) -> &'s str {
        let token = self.token(index);
        &self.code[token.start as usize..token.end as usize]
    }

    pub(super) fn span_at(&self, index: usize) -> Span {
        let (token, base) = (self.token(index), self.base);
        Span { file: base.file, start: base.start + token.start, end: base.start + token.end }
    }

    pub(super) fn peek(&self) -> Kind {
        self.kind_at(self.at)
    }

    pub(super) fn peek_second(&self) -> Kind {
        self.kind_at(self.at + 1)
    }

    /// The span of the next token.
    pub(super) fn here(&self) -> Span {
        self.span_at(self.at)
    }

    /// From a span to the last token taken.
    pub(super) fn since(&self, start: Span) -> Span {
        cover(start, self.span_at(self.at.saturating_sub(1)))
    }

    pub(super) fn advance(&mut self) -> Span {
        self.at += 1;
        self.span_at(self.at - 1)
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let is_next = self.peek() == kind;
        self.at += usize::from(is_next);
        is_next
    }

    pub(super) fn expect(&mut self, kind: Kind, expected: &str) -> Fallible<Span> {
        if self.peek() == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    /// Takes the bracket that closes the one at `open`.
    pub(super) fn close(&mut self, open: Span, kind: Kind, expected: &str) -> Fallible<Span> {
        self.expect(kind, expected).map_err(|error| match error.kind() {
            DiagnosticKind::Syntax => error.with_label(open, "opened here"),
            _ => error,
        })
    }

    pub(super) fn uses_meta(&self) -> bool {
        let is_meta = |index| self.kind_at(index) == Kind::Name && self.text_at(index).contains('$');
        self.code.contains('$') && (0..self.tokens.len()).any(is_meta)
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(DiagnosticKind::Syntax, span, message)
    }

    /// The error for a next token that does not fit.
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let mut near = self.at.saturating_sub(1)..=self.at;
        if self.dialect == Dialect::Alloy5
            && let Some(index) = near
                .find(|&index| self.kind_at(index) == Kind::Stray || is_temporal_word(self.text_at(index)))
        {
            return Diagnostic::temporal(self.span_at(index), &format!("`{}`", self.text_at(index)));
        }
        let found = match self.peek() {
            Kind::End => "the end of the text".to_owned(),
            _ => format!("`{}`", self.text_at(self.at)),
        };
        let error = self.error(self.here(), format!("expected {expected}, found {found}"));
        let previous = self.text_at(self.at.saturating_sub(1));
        if self.at == self.binder_end && (self.peek() == Kind::Else || self.infix().is_some()) {
            error.with_help("put the quantifier or `let` before it in parentheses")
        } else if self.peek() == Kind::Equal && previous == "=" {
            error.with_help("equality is written `=`")
        } else if previous == "int" || self.peek() == Kind::IntCast {
            error.with_help(INT_HELP)
        } else if previous == ";" || self.peek() == Kind::Semicolon {
            error
                .with_help("`p ; q` means `p and after q`; declarations and formulas need no `;` to end them")
        } else if self.peek() == Kind::Prime {
            error.with_help("in Alloy 6, `'` means the next state, and cannot be part of a name")
        } else if is_temporal_word(self.text_at(self.at)) {
            error.with_help(format!("{found} is a keyword of Alloy 6"))
        } else {
            error
        }
    }

    /// Runs a step that may recur.
    pub(super) fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        limits::ensure(self.depth, limits::NESTING, "levels of nesting", self.here())?;
        self.depth += 1;
        let result = with_stack(|| step(self));
        self.depth -= 1;
        result
    }

    /// One or more items with a separator between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: Kind,
        mut item: impl FnMut(&mut Self) -> Fallible<T>,
    ) -> Fallible<&'s [T]> {
        let mut items = ArenaVec::with_capacity_in(1, self.arena);
        loop {
            items.push(item(self)?);
            if !self.eat(separator) {
                return Ok(items.into_bump_slice());
            }
        }
    }

    /// Any number of items between the bracket that is next and its closing one.
    pub(super) fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Fallible<T>) -> Fallible<&'s [T]> {
        let (close, expected) = self.closer();
        let open = self.advance();
        let items = if self.peek() == close { &[] } else { self.separated(Kind::Comma, item)? };
        self.close(open, close, expected)?;
        Ok(items)
    }

    fn closer(&self) -> (Kind, &'static str) {
        match self.peek() {
            Kind::OpenParen => (Kind::CloseParen, "`,` or `)`"),
            Kind::OpenBracket => (Kind::CloseBracket, "`,` or `]`"),
            _ => (Kind::CloseBrace, "`,` or `}`"),
        }
    }

    /// The index just past the name that starts at a token, if one does.
    pub(super) fn name_end(&self, mut index: usize) -> Option<usize> {
        let continues =
            |index| self.kind_at(index + 1) == Kind::Slash && self.kind_at(index + 2) == Kind::Name;
        match self.kind_at(index) {
            Kind::Name => {}
            Kind::This | Kind::Seq if continues(index) => {}
            _ => return None,
        }
        while continues(index) {
            index += 2;
        }
        Some(index + 1)
    }

    pub(super) fn name(&mut self) -> Fallible<Name<'s>> {
        let (first, start) = (self.at, self.here());
        self.at = self.name_end(first).ok_or_else(|| self.unexpected("a name"))?;
        let mut text = self.text_at(first);
        if self.at > first + 1 || !text.is_ascii() {
            let whole: String = (first..self.at).map(|index| self.text_at(index)).collect();
            text = self.arena.alloc_str(&whole.replace(CURLY_PRIMES, "'"));
        }
        Ok(Name { text, span: self.since(start) })
    }

    /// A name in a place where it cannot be a meta signature's.
    pub(super) fn plain_name(&mut self) -> Fallible<Name<'s>> {
        let name = self.name()?;
        if name.text.contains('$') {
            return Err(self.error(name.span, "this name cannot contain `$`"));
        }
        Ok(name)
    }

    /// A name that a paragraph or a `let` introduces.
    pub(super) fn new_name(&mut self) -> Fallible<Name<'s>> {
        let name = self.plain_name()?;
        if name.text.contains('/') {
            return Err(self.error(name.span, "this name cannot contain `/`"));
        }
        Ok(name)
    }

    /// A name, or a built-in signature.
    pub(super) fn sig_name(&mut self) -> Fallible<Name<'s>> {
        match (self.peek(), self.peek_second(), self.kind_at(self.at + 2)) {
            (Kind::Univ | Kind::Ints | Kind::Strings | Kind::None, ..) => {
                Ok(Name { text: self.text_at(self.at), span: self.advance() })
            }
            (Kind::Seq, Kind::Slash, Kind::Ints) => {
                let start = self.here();
                self.at += 3;
                Ok(Name { text: "seq/Int", span: self.since(start) })
            }
            _ => self.name(),
        }
    }

    pub(super) fn make(&self, kind: ExprKind<'s>, span: Span) -> &'s Expr<'s> {
        self.arena.alloc(Expr { kind, span })
    }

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
            self.expect(Kind::Colon, "`:`")?;
        }
        let has_disjoint_images = self.peek_second() != Kind::OpenBracket && self.eat_disj();
        let value = self.expr()?;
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
        Ok(Decl { names, bound, is_variable, is_private, is_disjoint, has_disjoint_images })
    }

    /// The declarations between the bracket that is next and its closing one. Spare commas do no harm.
    pub(super) fn bracketed_decls(&mut self, first: Option<Decl<'s>>) -> Fallible<&'s [Decl<'s>]> {
        let (close, expected) = self.closer();
        let open = self.advance();
        let mut decls = ArenaVec::from_iter_in(first, self.arena);
        loop {
            while self.eat(Kind::Comma) {}
            if self.peek() != close && self.peek() != Kind::End {
                decls.push(self.decl()?);
            }
            if self.peek() != Kind::Comma {
                self.close(open, close, expected)?;
                return Ok(decls.into_bump_slice());
            }
        }
    }
}
