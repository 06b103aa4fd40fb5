//! The parser's state, and what all parts of the grammar share: tokens and names.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use reach_ast::{Span, with_stack};

use super::lexer::{self, CURLY_PRIMES};
use super::token::{Dialect, Kind, Token, is_temporal_word};
use super::{Expr, ExprKind, Name, Open, Scope, cover};
use crate::diagnostic::Fallible;
use crate::{Diagnostic, DiagnosticKind, limits};

pub(super) const INT_HELP: &str = "did you mean `Int`?";

pub(crate) struct Parser<'s> {
    pub(super) arena: &'s Bump,
    code: &'s str,
    base: Span,
    dialect: Dialect,
    tokens: Vec<Token>,
    /// The error of each bad token.
    faults: Vec<Diagnostic>,
    /// The index of the next token.
    pub(super) at: usize,
    depth: usize,
    /// Where the latest quantifier or `let` ended. No operator may follow one.
    pub(super) binder_end: usize,
    pub(super) opens: ArenaVec<'s, Open<'s>>,
    pub(super) uses_sequences: bool,
    pub(super) errors: Vec<Diagnostic>,
    /// Whether this paragraph has an error.
    pub(super) is_broken: bool,
    /// Whether the text seems to end here.
    pub(super) is_cut: bool,
    pub(super) lost: ArenaVec<'s, &'s str>,
}

impl<'s> Parser<'s> {
    /// `code` starts where `base` does.
    pub(crate) fn new(arena: &'s Bump, code: &str, base: Span, dialect: Dialect) -> Self {
        Self::with_atoms(arena, code, base, dialect, false)
    }

    /// If it `has_atoms`, any text between backticks is a name.
    pub(crate) fn with_atoms(
        arena: &'s Bump,
        code: &str,
        base: Span,
        dialect: Dialect,
        has_atoms: bool,
    ) -> Self {
        let (tokens, faults) = lexer::tokens(code, base, dialect, has_atoms);
        Self {
            arena,
            code: arena.alloc_str(code),
            faults,
            base,
            dialect,
            tokens,
            at: 0,
            depth: 0,
            binder_end: usize::MAX,
            opens: ArenaVec::new_in(arena),
            uses_sequences: false,
            errors: Vec::new(),
            is_broken: false,
            is_cut: false,
            lost: ArenaVec::new_in(arena),
        }
    }

    /// Parses one expression, or several formulas as in a block.
    pub(crate) fn query(self) -> Fallible<&'s Expr<'s>> {
        self.strictly(|parser| {
            let mut parts = vec![parser.expr()];
            while parser.peek() != Kind::End {
                parts.push(parser.expr());
            }
            Ok(parser.block_of(&parts, parser.base))
        })
    }

    /// Parses what follows `for` in a command, and nothing more.
    pub(crate) fn lone_scope(self) -> Fallible<Scope<'s>> {
        self.strictly(|parser| {
            let scope = parser.scope(parser.here())?;
            parser.expect(Kind::End, "the end of the scope");
            Ok(scope)
        })
    }

    /// Every name of the text, as the parts between its slashes, and whether a colon follows it.
    pub(crate) fn names(mut self) -> Vec<(&'s [Name<'s>], bool)> {
        let mut names = Vec::new();
        while self.peek() != Kind::End {
            let end = self.name_end(self.at).unwrap_or(self.at);
            let parts = (self.at..end).filter(|&index| self.kind_at(index) == Kind::Name);
            let parts = parts.map(|index| Name { text: self.text_at(index), span: self.span_at(index) });
            let parts = ArenaVec::from_iter_in(parts, self.arena).into_bump_slice();
            names.extend((!parts.is_empty()).then(|| (parts, self.kind_at(end) == Kind::Colon)));
            self.at = end.max(self.at + 1);
        }
        names
    }

    fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn kind_at(&self, index: usize) -> Kind {
        if self.is_cut && index >= self.at { Kind::End } else { self.token(index).kind }
    }

    pub(super) fn braces_at(&self, index: usize) -> u32 {
        self.token(index).braces
    }

    /// Whether the next token is the first of its line.
    pub(super) fn starts_line(&self) -> bool {
        let gap = |before| self.code.get(self.token(before).end as usize..self.token(self.at).start as usize);
        self.at.checked_sub(1).is_none_or(|before| gap(before).is_some_and(|gap| gap.contains('\n')))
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

    /// Takes a token that must be next.
    pub(super) fn expect(&mut self, kind: Kind, expected: &str) {
        if !self.eat(kind) {
            self.fail(self.unexpected(expected));
        }
    }

    /// Takes the bracket that closes the one at `open`.
    pub(super) fn close(&mut self, open: Span, kind: Kind, expected: &str) {
        if !self.eat(kind) {
            self.fail(self.unclosed(open, expected));
        }
    }

    pub(super) fn unclosed(&self, open: Span, expected: &str) -> Diagnostic {
        match (self.unexpected(expected), self.peek()) {
            (error, Kind::Bad(_)) => error,
            (error, _) if error.kind() == DiagnosticKind::Syntax => error.with_label(open, "opened here"),
            (error, _) => error,
        }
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
        if let Kind::Bad(fault) = self.peek() {
            return self.faults[fault as usize].clone();
        }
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
            error.with_help("equality is written `=`").with_fix(self.since(self.here()), "=")
        } else if previous == "int" || self.peek() == Kind::IntCast {
            let int = self.at - usize::from(previous == "int" && self.at > 0);
            error.with_help(INT_HELP).with_fix(self.span_at(int), "Int")
        } else if previous == ";" || self.peek() == Kind::Semicolon {
            error
                .with_help("`p ; q` means `p and after q`; declarations and formulas need no `;` to end them")
                .with_fix(self.span_at(self.at - usize::from(previous == ";" && self.at > 0)), "")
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
        self.close(open, close, expected);
        Ok(items)
    }

    pub(super) fn closer(&self) -> (Kind, &'static str) {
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
}
