//! Commands and their scopes.

use reach_ast::CommandKind;

use super::parser::Parser;
use super::token::Kind;
use super::{Command, Name, Scope, SigScope, Target, cover};
use crate::diagnostic::Fallible;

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
            Kind::OpenBrace => Target::Block(self.block()?),
            _ => Target::Named(self.plain_name()?),
        };
        let scope = if self.peek() == Kind::For { self.scope()? } else { Scope::default() };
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

    fn scope(&mut self) -> Fallible<Scope<'s>> {
        use Kind::{Colon, Dot, IntCast, Ints, Seq, Strings, This, Univ};
        let (start, mut scope) = (self.advance(), Scope::default());
        let is_typed = self.peek() == Kind::Exactly
            || matches!(self.peek_second(), Kind::Name | Kind::None | Colon | Dot | IntCast | Ints | Seq)
            || matches!(self.peek_second(), Strings | This | Univ);
        if !is_typed {
            scope.overall = Some(self.count()?);
        }
        if is_typed || self.eat(Kind::But) {
            let mut sigs = Vec::new();
            for &part in self.separated(Kind::Comma, Self::sig_scope)? {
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
    fn sig_scope(&mut self) -> Fallible<SigScope<'s>> {
        let start = self.here();
        let mut is_exact = self.eat(Kind::Exactly);
        let atoms = self.count()?;
        let mut grows = self.peek() == Kind::Colon;
        if self.eat(Kind::Dot) {
            self.expect(Kind::Dot, "`..`")?;
            let last = if matches!(self.peek(), Kind::Number(_)) { Some(self.count()?) } else { None };
            grows = last != Some(atoms);
            is_exact |= !grows;
        }
        if self.eat(Kind::Colon) {
            self.count()?;
        }
        let sig = match (self.peek(), self.peek_second()) {
            (Kind::IntCast | Kind::Seq, next) if next != Kind::Slash => {
                Name { text: self.text_at(self.at), span: self.advance() }
            }
            _ => self.sig_name()?,
        };
        Ok(SigScope { sig, atoms, is_exact, grows, span: self.since(start) })
    }
}
