//! The paragraphs of a file.

use bumpalo::collections::Vec as ArenaVec;
use reach_ast::Multiplicity;

use super::parser::Parser;
use super::token::Kind;
use super::{
    Assertion, Decl, ExprKind, File, Function, Macro, Name, Open, Parameter, Parents, Qualifiers, Sig,
};
use crate::diagnostic::Fallible;

impl<'s> Parser<'s> {
    pub(crate) fn file(mut self) -> Fallible<File<'s>> {
        let arena = self.arena;
        let (mut name, mut parameters) = (None, &[][..]);
        loop {
            match (self.peek(), self.peek_second()) {
                (Kind::Module, _) if name.is_none() => (name, parameters) = self.header()?,
                (Kind::Open, _) | (Kind::Private, Kind::Open) => self.open()?,
                _ => break,
            }
        }
        let (mut sigs, mut functions) = (ArenaVec::new_in(arena), ArenaVec::new_in(arena));
        let (mut macros, mut facts) = (ArenaVec::new_in(arena), ArenaVec::new_in(arena));
        let (mut assertions, mut commands) = (ArenaVec::new_in(arena), ArenaVec::new_in(arena));
        while self.peek() != Kind::End {
            let is_private = self.eat(Kind::Private);
            match self.peek() {
                Kind::Sig | Kind::Var | Kind::Abstract | Kind::Lone | Kind::One | Kind::Some => {
                    self.sigs(is_private, &mut sigs)?
                }
                Kind::Enum => self.enumeration(is_private, &mut sigs)?,
                Kind::Fun | Kind::Pred => functions.push(self.function(is_private)?),
                Kind::Let => macros.push(self.macro_definition(is_private)?),
                Kind::Fact if !is_private => facts.push(self.named_block()?.body),
                Kind::Assert if !is_private => assertions.push(self.named_block()?),
                Kind::Run | Kind::Check if !is_private => {
                    commands.push(self.command(false)?);
                    while self.eat(Kind::Implies) {
                        commands.push(self.command(true)?);
                    }
                }
                Kind::Module => return Err(self.error(self.here(), "`module` may stand once, at the top")),
                Kind::Open => {
                    return Err(self.error(self.here(), "`open` must come before every declaration"));
                }
                _ => return Err(self.unexpected("a declaration or a command")),
            }
        }
        Ok(File {
            name,
            parameters,
            uses_meta: self.uses_meta(),
            opens: self.opens.into_bump_slice(),
            sigs: sigs.into_bump_slice(),
            functions: functions.into_bump_slice(),
            macros: macros.into_bump_slice(),
            facts: facts.into_bump_slice(),
            assertions: assertions.into_bump_slice(),
            commands: commands.into_bump_slice(),
        })
    }

    /// Whether the next token can only stand between paragraphs.
    pub(super) fn starts_paragraph(&self) -> bool {
        use Kind::*;
        matches!(self.peek(), End | Sig | Var | Abstract | Enum | Fun | Pred | Fact | Assert | Run | Check)
            || self.peek_second() == Sig
    }

    fn header(&mut self) -> Fallible<(Option<Name<'s>>, &'s [Parameter<'s>])> {
        self.advance();
        let name = self.plain_name()?;
        let parameter = |parser: &mut Self| {
            let is_exact = parser.eat(Kind::Exactly);
            Ok(Parameter { name: parser.new_name()?, is_exact })
        };
        Ok((Some(name), if self.peek() == Kind::OpenBracket { self.bracketed(parameter)? } else { &[] }))
    }

    fn open(&mut self) -> Fallible<()> {
        let is_private = self.eat(Kind::Private);
        self.advance();
        let path = self.module_path()?;
        let arguments = if self.peek() == Kind::OpenBracket { self.bracketed(Self::sig_name)? } else { &[] };
        let alias = if self.eat(Kind::As) { Some(self.new_name()?.text) } else { None };
        self.opens.push(Open { path, arguments, alias, is_private });
        Ok(())
    }

    /// The name of a module, which is often mistaken for the path of a file.
    fn module_path(&mut self) -> Fallible<Name<'s>> {
        let end = self.name_end(self.at).unwrap_or(self.at);
        let at = end + usize::from(self.kind_at(end) == Kind::Slash && end > self.at);
        let (message, help) = match (self.kind_at(at), self.kind_at(at + 1)) {
            (Kind::Dot, Kind::Dot) => (
                "a module's path cannot have `..`",
                "start this file with `module folder/name`, naming its own folder; paths then start one folder up",
            ),
            (Kind::Dot, Kind::Name) => ("a module's path has no extension", "leave it out: `.als` is added"),
            (Kind::Dot | Kind::Slash, _) => {
                ("a module's path is names with `/` between them", "it starts at this file's own folder")
            }
            (Kind::Text, _) => ("a module's path has no quotes", "write `open folder/name`, with no `.als`"),
            _ => return self.plain_name(),
        };
        Err(self.error(self.span_at(at), message).with_help(help))
    }

    fn qualifiers(&mut self, is_private: bool) -> Fallible<Qualifiers> {
        let mut found = Qualifiers { is_private, ..Qualifiers::default() };
        while !self.eat(Kind::Sig) {
            let mut count = |new| std::mem::replace(&mut found.multiplicity, new) != Multiplicity::Set;
            let clashes = match self.peek() {
                Kind::Lone => count(Multiplicity::Lone),
                Kind::One => count(Multiplicity::One),
                Kind::Some => count(Multiplicity::Some),
                Kind::Abstract => std::mem::replace(&mut found.is_abstract, true),
                Kind::Var => std::mem::replace(&mut found.is_variable, true),
                Kind::Private => std::mem::replace(&mut found.is_private, true),
                _ => return Err(self.unexpected("`sig`")),
            };
            if clashes {
                return Err(self.error(self.here(), "this qualifier repeats or contradicts an earlier one"));
            }
            self.advance();
        }
        Ok(found)
    }

    fn sigs(&mut self, is_private: bool, sigs: &mut ArenaVec<'s, Sig<'s>>) -> Fallible<()> {
        let start = self.here();
        let qualifiers = self.qualifiers(is_private)?;
        let names = self.separated(Kind::Comma, Self::new_name)?;
        let is_exact = self.peek() == Kind::Equal;
        let parents = if self.eat(Kind::Extends) {
            Parents::Extends(self.sig_name()?)
        } else if self.eat(Kind::In) || self.eat(Kind::Equal) {
            Parents::Subset { of: self.separated(Kind::Plus, Self::sig_name)?, is_exact }
        } else {
            Parents::None
        };
        if self.peek() != Kind::OpenBrace {
            return Err(self.unexpected("`{`"));
        }
        let head = self.since(start);
        let fields = self.bracketed_decls(None)?;
        let fact = if self.peek() == Kind::OpenBrace { Some(self.block()?) } else { None };
        sigs.extend(names.iter().map(|&name| Sig { name, parents, qualifiers, fields, fact, head }));
        Ok(())
    }

    /// An enumeration is an abstract signature, a `one` signature for each member, and an ordering.
    fn enumeration(&mut self, is_private: bool, sigs: &mut ArenaVec<'s, Sig<'s>>) -> Fallible<()> {
        let start = self.advance();
        let name = self.new_name()?;
        if self.peek() != Kind::OpenBrace {
            return Err(self.unexpected("`{`"));
        }
        let members = self.bracketed(Self::new_name)?;
        if members.is_empty() {
            return Err(self.error(self.since(name.span), "an enumeration needs at least one member"));
        }
        let plain = Qualifiers { is_private, ..Qualifiers::default() };
        let head = self.since(start);
        let sig =
            |name, parents, qualifiers| Sig { name, parents, qualifiers, fields: &[], fact: None, head };
        let own = Name { text: self.arena.alloc_str(&format!("this/{}", name.text)), span: name.span };
        let one = Qualifiers { multiplicity: Multiplicity::One, ..plain };
        sigs.push(sig(name, Parents::None, Qualifiers { is_abstract: true, is_enum: true, ..plain }));
        sigs.extend(members.iter().map(|&member| sig(member, Parents::Extends(own), one)));
        let (path, arguments) = (Name { text: "util/ordering", ..own }, self.arena.alloc([own]));
        self.opens.push(Open { path, arguments, alias: None, is_private: false });
        Ok(())
    }

    fn function(&mut self, is_private: bool) -> Fallible<Function<'s>> {
        let has_result = self.peek() == Kind::Fun;
        self.advance();
        let receiver = self.receiver()?;
        let name = self.new_name()?;
        let parameters = match self.peek() {
            Kind::OpenBracket | Kind::OpenParen => self.bracketed_decls(receiver)?,
            _ => self.arena.alloc_slice_copy(receiver.as_slice()),
        };
        let mut result = None;
        if has_result {
            self.expect(Kind::Colon, "`:` and the type of the result")?;
            if let (Kind::IntCast, Kind::OpenBrace) = (self.peek(), self.peek_second()) {
                return Err(self.unexpected("the type of the result"));
            }
            let bound = self.expr()?;
            result = Some(self.as_bound(bound));
        }
        Ok(Function { name, parameters, result, body: self.block()?, is_private })
    }

    fn receiver(&mut self) -> Fallible<Option<Decl<'s>>> {
        let start = self.at;
        let sig = self.sig_name()?;
        if !self.eat(Kind::Dot) {
            self.at = start;
            return Ok(None);
        }
        let names = self.arena.alloc([Name { text: "this", span: sig.span }]);
        let bound = self.make(ExprKind::Name(sig.text), sig.span);
        Ok(Some(Decl {
            names,
            bound,
            is_variable: false,
            is_private: false,
            is_disjoint: false,
            has_disjoint_images: false,
        }))
    }

    pub(crate) fn macro_definition(&mut self, is_private: bool) -> Fallible<Macro<'s>> {
        let start = self.advance();
        let name = self.new_name()?;
        let parameters = match self.peek() {
            Kind::OpenBracket | Kind::OpenParen => self.bracketed(Self::plain_name)?,
            _ => &[],
        };
        let body = if self.eat(Kind::Equal) { self.expr()? } else { self.block()? };
        Ok(Macro { name, parameters, body, is_private, span: self.since(start) })
    }

    /// A fact or an assertion. Nothing can refer to one that a string names.
    fn named_block(&mut self) -> Fallible<Assertion<'s>> {
        self.advance();
        let is_named = !self.eat(Kind::Text) && self.peek() != Kind::OpenBrace;
        let name = if is_named { Some(self.plain_name()?) } else { None };
        Ok(Assertion { name, body: self.block()? })
    }
}
