//! Commands and their scopes.

use reach_ast::{CommandKind, Span, Steps};

use super::parser::Parser;
use super::token::Kind;
use super::{Command, Name, Scope, SigScope, Target, cover};
use crate::diagnostic::Fallible;

#[derive(Clone, Copy)]
enum Part<'s> {
    Sig(SigScope<Name<'s>>),
    Steps(Steps),
}

impl<'s> Parser<'s> {
    pub(super) fn command(&mut self, is_follow_up: bool) -> Fallible<Command<'s>> {
        let kind = match self.peek() {
            Kind::Run => CommandKind::Run,
            Kind::Check => CommandKind::Check,
            _ => return Err(self.unexpected("`run` or `check`")),
        };
        let start = cover(self.advance(), self.here());
        let starts_target = |index| self.kind_at(index) == Kind::OpenBrace || self.name_end(index).is_some();
        let label = if self.name_end(self.at).is_some_and(starts_target) { Some(self.name()?) } else { None };
        let target = match self.peek() {
            Kind::OpenBrace => Target::Block(self.block()),
            _ => Target::Named(self.plain_name()?),
        };
        let scope =
            if self.eat(Kind::For) { self.scope(self.span_at(self.at - 1))? } else { Scope::default() };
        let expect = if self.eat(Kind::Expect) { Some(self.count()? > 0) } else { None };
        Ok(Command { kind, label, target, scope, expect, is_follow_up, span: self.since(start) })
    }

    fn count(&mut self) -> Fallible<u32> {
        let Kind::Number(value @ 0..) = self.peek() else {
            return Err(self.unexpected("a number from 0 up"));
        };
        self.advance();
        Ok(value.unsigned_abs())
    }

    pub(super) fn scope(&mut self, start: Span) -> Fallible<Scope<'s>> {
        use Kind::{Colon, Dot, IntCast, Ints, Seq, Strings, This, Univ};
        let mut scope = Scope::default();
        let is_typed = self.peek() == Kind::Exactly
            || matches!(self.peek_second(), Kind::Name | Kind::None | Colon | Dot | IntCast | Ints | Seq)
            || matches!(self.peek_second(), Strings | This | Univ | Kind::Steps);
        if !is_typed {
            scope.overall = Some(self.count()?);
        }
        if is_typed || self.eat(Kind::But) {
            let mut sigs = Vec::new();
            for &part in self.separated(Kind::Comma, Self::scope_part)? {
                let part = match part {
                    Part::Sig(part) => part,
                    Part::Steps(steps) if scope.steps.replace(steps).is_none() => continue,
                    Part::Steps(steps) => {
                        return Err(self.error(steps.span.unwrap_or(start), "`steps` has a scope already"));
                    }
                };
                let slot = match part.sig.text {
                    "Int" | "int" => &mut scope.bit_width,
                    "seq" => &mut scope.sequence_length,
                    "univ" | "none" | "seq/Int" => {
                        return Err(self.error(part.span, format!("`{}` takes no scope", part.sig.text)));
                    }
                    _ => {
                        sigs.push(part);
                        continue;
                    }
                };
                if part.is_exact || part.grows {
                    return Err(
                        self.error(part.span, format!("the scope of `{}` is a plain number", part.sig.text))
                    );
                }
                if slot.replace(part.atoms).is_some() {
                    return Err(self.error(part.span, format!("`{}` has a scope already", part.sig.text)));
                }
            }
            scope.sigs = self.arena.alloc_slice_copy(&sigs);
        }
        Ok(Scope { span: Some(self.since(start)), ..scope })
    }

    /// `exactly 2..6:2 Sig`, of which all but the first number and the name may be missing.
    fn scope_part(&mut self) -> Fallible<Part<'s>> {
        let start = self.here();
        let (is_exact, first) = (self.eat(Kind::Exactly), self.count()?);
        let (mut is_range, mut last) = (false, None);
        if self.eat(Kind::Dot) {
            self.expect(Kind::Dot, "`..`");
            is_range = true;
            last = if matches!(self.peek(), Kind::Number(_)) { Some(self.count()?) } else { None };
        }
        let increment = if self.eat(Kind::Colon) { Some(self.count()?) } else { None };
        is_range |= increment.is_some();
        if self.eat(Kind::Steps) {
            let (span, mut steps) = (self.since(start), Steps::from(first));
            if is_range {
                (steps.min, steps.max) = (first, last);
            }
            let fault = match steps.max {
                _ if first == 0 => "a trace has at least one step",
                _ if increment.is_some_and(|by| by != 1) => "steps go up by 1",
                Some(last) if last < first => "this range is empty",
                None if first != 1 => "a range of steps with no end must start at 1",
                _ => {
                    steps = if is_exact { Steps::exactly(first) } else { steps };
                    steps.span = Some(span);
                    return Ok(Part::Steps(steps));
                }
            };
            return Err(self.error(span, fault));
        }
        let sig = match (self.peek(), self.peek_second()) {
            (Kind::IntCast | Kind::Seq, next) if next != Kind::Slash => {
                Name { text: self.text_at(self.at), span: self.advance() }
            }
            _ => self.sig_name()?,
        };
        let (is_exact, grows) = (is_exact || last == Some(first), is_range && last != Some(first));
        Ok(Part::Sig(SigScope { sig, atoms: first, is_exact, grows, span: self.since(start) }))
    }
}
