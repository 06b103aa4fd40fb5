//! From text to tokens.

use std::ops::Range;

use reach_ast::Span;

use super::token::{Dialect, Kind, Token};
use crate::diagnostic::Fallible;
use crate::{Diagnostic, DiagnosticKind};

/// A text with more is no model, and the rest of it is not read.
const MOST_BAD_TOKENS: usize = 1_000;

/// What editors turn `'` into.
pub(super) const CURLY_PRIMES: [char; 3] = ['’', '‘', '′'];

/// The tokens of `code`, which starts where `base` does, and the errors of the bad ones. The last token is `End`.
pub(super) fn tokens(
    code: &str,
    base: Span,
    dialect: Dialect,
    has_atoms: bool,
) -> (Vec<Token>, Vec<Diagnostic>) {
    let mut lexer =
        Lexer { code, base, dialect, has_atoms, at: 0, tokens: Vec::with_capacity(code.len() / 3 + 1) };
    let (mut errors, mut braces) = (Vec::new(), 0_u32);
    while errors.len() < MOST_BAD_TOKENS && lexer.skip_blanks() {
        let start = lexer.at;
        let kind = lexer.token().unwrap_or_else(|error| {
            errors.push(error);
            lexer.at = lexer.at.max(start + code[start..].chars().next().map_or(0, char::len_utf8));
            Kind::Bad(errors.len() as u32 - 1)
        });
        lexer.push(Token { kind, start: start as u32, end: lexer.at as u32, braces });
        braces =
            (braces + u32::from(kind == Kind::OpenBrace)).saturating_sub(u32::from(kind == Kind::CloseBrace));
    }
    let end = lexer.tokens.iter().rev().take(4).map(|token| token.end).max().unwrap_or(0);
    lexer.tokens.push(Token { kind: Kind::End, start: end, end, braces });
    (lexer.tokens, errors)
}

/// Where the name that ends at an offset starts, and where it goes on to.
pub(crate) fn word_around(code: &str, offset: usize) -> Range<usize> {
    let start = code[..offset].trim_end_matches(continues_name).len();
    start..code.len() - code[offset..].trim_start_matches(continues_name).len()
}

/// The runs of characters that could be names, in comments too.
pub(crate) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c| !continues_name(c) && !is_prime(c))
        .flat_map(|word| [word, word.trim_end_matches(is_prime)])
        .filter(|word| !word.is_empty())
}

struct Lexer<'s> {
    code: &'s str,
    base: Span,
    dialect: Dialect,
    /// Whether any text between backticks is a name.
    has_atoms: bool,
    at: usize,
    tokens: Vec<Token>,
}

fn starts_name(c: char) -> bool {
    matches!(c, '_' | '$' | '¢'..='¥' | '₠'..='₿') || unicode_ident::is_xid_start(c)
}

fn is_prime(c: char) -> bool {
    c == '\'' || CURLY_PRIMES.contains(&c)
}

fn continues_ascii_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '$' | '"')
}

fn continues_name(c: char) -> bool {
    if c.is_ascii() { continues_ascii_name(c) } else { starts_name(c) || unicode_ident::is_xid_continue(c) }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}')
}

impl<'s> Lexer<'s> {
    fn rest(&self) -> &'s str {
        &self.code[self.at..]
    }

    fn error(&self, start: usize, length: usize, message: impl Into<String>) -> Diagnostic {
        let start = self.base.start + start as u32;
        let span = Span { file: self.base.file, start, end: start + length as u32 };
        Diagnostic::error(DiagnosticKind::Syntax, span, message)
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Moves past spaces and comments, and says whether anything is left.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.take_while(is_blank);
            let rest = self.rest();
            self.at += match rest.as_bytes() {
                [b'/', b'/', ..] | [b'-', b'-', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(length) => length + 4,
                    None => return true,
                },
                _ => return !rest.is_empty(),
            };
        }
    }

    fn token(&mut self) -> Fallible<Kind> {
        if self.rest().starts_with("/*") {
            let start = std::mem::replace(&mut self.at, self.code.len());
            return Err(self.error(start, 2, "this comment has no closing `*/`"));
        }
        if let Some((kind, length)) = Kind::of_symbol(self.rest().as_bytes()) {
            self.at += length;
            return Ok(kind);
        }
        let has_time = self.dialect == Dialect::Alloy6;
        match self.rest().chars().next() {
            Some('"') => self.string(),
            Some('`') if self.has_atoms => self.atom(),
            Some('0'..='9') => self.number(),
            Some(c) if starts_name(c) => {
                let word = self.take_while(|c| continues_name(c) || !has_time && is_prime(c));
                Ok(Kind::of_temporal_word(word).filter(|_| has_time).unwrap_or_else(|| Kind::of_word(word)))
            }
            Some(c) if c == ';' || is_prime(c) && self.follows_operand() => {
                self.at += c.len_utf8();
                let kind = if c == ';' { Kind::Semicolon } else { Kind::Prime };
                Ok(if has_time { kind } else { Kind::Stray })
            }
            Some(c) => Err(self.stray(c)),
            None => Ok(Kind::End),
        }
    }

    /// Within it, two backticks stand for one.
    fn atom(&mut self) -> Fallible<Kind> {
        let start = self.at;
        while let Some(rest) = self.rest().strip_prefix('`') {
            self.at += 2 + rest
                .find('`')
                .ok_or_else(|| self.error(start, 1, "this name has no closing backtick"))?;
        }
        Ok(Kind::Name)
    }

    fn number(&mut self) -> Fallible<Kind> {
        let start = self.at;
        let word = self.take_while(continues_ascii_name);
        let (radix, digits) = match word.split_at_checked(2) {
            Some(("0x", digits)) => (16, digits.replace('_', "")),
            Some(("0b", digits)) => (2, digits.replace('_', "")),
            _ => (10, word.to_owned()),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return Err(self.error(start, word.len(), "a name cannot start with a digit"));
        }
        let too_large = |_| self.error(start, word.len(), format!("a number can be at most {}", i32::MAX));
        i32::from_str_radix(&digits, radix).map(Kind::Number).map_err(too_large)
    }

    fn string(&mut self) -> Fallible<Kind> {
        let start = self.at;
        self.at += 1;
        loop {
            self.take_while(|c| !matches!(c, '"' | '\\' | '\n'));
            match self.rest().as_bytes() {
                [b'"', ..] => break,
                [b'\\', b'"' | b'\\' | b'n', ..] => self.at += 2,
                [b'\\', ..] => {
                    return Err(self.error(self.at, 1, r#"the only escapes are `\\`, `\n` and `\"`"#));
                }
                _ => return Err(self.error(start, self.at - start, "this string does not end on its line")),
            }
        }
        self.at += 1;
        if self.at == start + 2 {
            let error = self.error(start, 2, "a string cannot be empty");
            return Err(error.with_help("use `none` for no string").with_replacement("none"));
        }
        if self.rest().starts_with(continues_ascii_name) {
            return Err(self.error(self.at, 1, "a space must follow this string"));
        }
        Ok(Kind::Text)
    }

    fn follows_operand(&self) -> bool {
        self.tokens.last().is_some_and(|last| last.kind.ends_operand() || last.kind == Kind::Strings)
    }

    fn stray(&self, c: char) -> Diagnostic {
        let meant = match c {
            '\'' | '’' | '‘' | '“' | '”' | '„' | '«' | '»' | '″' => "\"",
            '−' | '‐' | '‑' | '‒' => "-",
            '–' | '—' => "-` or `--",
            '→' | '⟶' => "->",
            '⇒' | '⟹' => "=>",
            '⇔' | '⟺' | '↔' => "<=>",
            '≤' => "=<",
            '≥' => ">=",
            '≠' => "!=",
            '¬' => "not",
            '∧' => "and",
            '∨' => "or",
            '∈' | '⊆' => "in",
            '∉' => "not in",
            '∀' => "all",
            '∃' => "some",
            '∪' => "+",
            '∩' => "&",
            '∅' => "none",
            '∗' | '⋆' => "*",
            '∼' | '˜' => "~",
            '∣' | '│' | '¦' => "|",
            '…' => "..",
            _ => "",
        };
        let narrow = matches!(c, '！'..='～').then(|| char::from_u32(u32::from(c) - 0xFEE0)).flatten();
        let meant = narrow.map_or(meant.to_owned(), String::from);
        let message = format!("unexpected character `{}` (U+{:04X})", c.escape_debug(), u32::from(c));
        let error = self.error(self.at, c.len_utf8(), message);
        if meant.is_empty() {
            return error;
        }
        // A word must not run into its neighbours.
        let gap = |next: Option<char>| {
            if meant.starts_with(char::is_alphabetic) && next.is_some_and(continues_name) { " " } else { "" }
        };
        let (before, after) =
            (gap(self.code[..self.at].chars().next_back()), gap(self.rest().chars().nth(1)));
        let error = error.with_help(format!("write `{meant}` instead"));
        meant
            .split("` or `")
            .fold(error, |error, text| error.with_replacement(format!("{before}{text}{after}")))
    }

    /// Adds a token, joining it with those before it where Alloy reads them as one.
    fn push(&mut self, mut token: Token) {
        let word = &self.code[token.start as usize..token.end as usize];
        let mut joined = 0;
        match (&self.tokens[..], token.kind) {
            ([before @ .., Token { kind: Kind::Minus, .. }], Kind::Number(value))
                if !before.last().is_some_and(|last| last.kind.ends_operand()) =>
            {
                (token.kind, joined) = (Kind::Number(-value), 1);
            }
            ([.., keyword, Token { kind: Kind::Slash, .. }], Kind::Name) => {
                if let Some(kind) = Kind::of_built_in(keyword.kind, word) {
                    (token.kind, joined) = (kind, 2);
                }
            }
            // `label: run` is `run label`.
            (&[.., label, Token { kind: Kind::Colon, .. }], Kind::Run | Kind::Check)
                if label.kind == Kind::Name =>
            {
                self.tokens.truncate(self.tokens.len() - 2);
                self.tokens.push(token);
                token = label;
            }
            _ => {}
        }
        if let Some(first) = self.tokens.drain(self.tokens.len() - joined..).next() {
            token.start = first.start;
        }
        self.tokens.push(token);
    }
}
