//! The paragraphs of a file.

use reach_ast::Multiplicity;

use super::parser::Parser;
use super::token::Kind;
use super::{
    Block, Command, Decl, ExprKind, File, Function, Macro, Name, Open, Paragraph, Parameter, Parents,
    Qualifiers, Sig, cover,
};
use crate::diagnostic::Fallible;
use crate::{Diagnostic, limits};

/// The paragraphs so far.
#[derive(Default)]
struct Parts<'s> {
    header: Option<(Name<'s>, &'s [Parameter<'s>])>,
    /// Whether `module` and `open` come too late.
    has_begun: bool,
    sigs: Vec<Sig<'s>>,
    functions: Vec<Function<'s>>,
    macros: Vec<Macro<'s>>,
    facts: Vec<Block<'s>>,
    assertions: Vec<Block<'s>>,
    commands: Vec<Command<'s>>,
}

impl<'s> Parser<'s> {
    /// All that can be read, and the first error of each broken paragraph.
    pub(crate) fn file(mut self) -> (File<'s>, Vec<Diagnostic>) {
        let (mut parts, mut paragraphs, mut has_lost_module) = (Parts::default(), Vec::new(), false);
        while self.peek() != Kind::End && self.errors.len() < limits::FAULTS {
            let (first, start) = (self.at, self.here());
            let is_open = self.kind_at(first + usize::from(self.peek() == Kind::Private)) == Kind::Open
                || self.peek() == Kind::Module;
            // A label comes before its `run`, but is the later token.
            let start = if matches!(self.peek(), Kind::Run | Kind::Check) {
                cover(start, self.span_at(first + 1))
            } else {
                start
            };
            let parsed = self.paragraph(&mut parts).inspect_err(|_| self.lose(first));
            self.or_fail(parsed);
            if self.is_broken {
                has_lost_module |= is_open;
                self.skip_paragraph(first);
            }
            paragraphs
                .push(Paragraph { span: self.since(start), is_broken: std::mem::take(&mut self.is_broken) });
        }
        let arena = self.arena;
        let file = File {
            name: parts.header.map(|(name, _)| name),
            parameters: parts.header.map_or(&[], |(_, parameters)| parameters),
            uses_meta: self.uses_meta(),
            opens: self.opens.into_bump_slice(),
            sigs: arena.alloc_slice_copy(&parts.sigs),
            functions: arena.alloc_slice_copy(&parts.functions),
            macros: arena.alloc_slice_copy(&parts.macros),
            facts: arena.alloc_slice_copy(&parts.facts),
            assertions: arena.alloc_slice_copy(&parts.assertions),
            commands: arena.alloc_slice_copy(&parts.commands),
            paragraphs: arena.alloc_slice_copy(&paragraphs),
            lost: self.lost.into_bump_slice(),
            has_lost_module,
        };
        (file, self.errors)
    }

    fn paragraph(&mut self, parts: &mut Parts<'s>) -> Fallible<()> {
        let is_private = self.eat(Kind::Private);
        let keyword = self.peek();
        match keyword {
            Kind::Module if !is_private && !parts.has_begun && parts.header.is_none() => {
                parts.header = Some(self.header()?)
            }
            Kind::Open if !parts.has_begun => self.open(is_private)?,
            Kind::Sig | Kind::Var | Kind::Abstract | Kind::Lone | Kind::One | Kind::Some => {
                self.sigs(is_private, &mut parts.sigs)?
            }
            Kind::Enum => self.enumeration(is_private, &mut parts.sigs)?,
            Kind::Fun | Kind::Pred => parts.functions.push(self.function(is_private)?),
            Kind::Let => parts.macros.push(self.macro_definition(is_private)?),
            Kind::Fact if !is_private => parts.facts.push(self.named_block()?),
            Kind::Assert if !is_private => parts.assertions.push(self.named_block()?),
            Kind::Run | Kind::Check if !is_private => {
                parts.commands.push(self.command(false)?);
                while self.eat(Kind::Implies) {
                    parts.commands.push(self.command(true)?);
                }
            }
            Kind::Module => return Err(self.error(self.here(), "`module` may stand once, at the top")),
            Kind::Open => return Err(self.error(self.here(), "`open` must come before every declaration")),
            _ => return Err(self.unexpected("a declaration or a command")),
        }
        parts.has_begun |= !matches!(keyword, Kind::Module | Kind::Open);
        Ok(())
    }

    /// Moves to the `{` that must end the head of a paragraph, which starts at the token `first`.
    fn end_head(&mut self, first: usize, names: &[Name<'s>]) {
        if self.peek() != Kind::OpenBrace {
            self.fail(self.unexpected("`{`"));
            self.resume_losing(first, |parser| parser.peek() == Kind::OpenBrace);
        }
        if self.is_broken {
            self.lost.extend(names.iter().map(|name| name.text));
        }
    }

    /// Whether the next token can only stand between paragraphs.
    pub(super) fn starts_paragraph(&self) -> bool {
        use Kind::*;
        matches!(self.peek(), End | Sig | Var | Abstract | Enum | Fun | Pred | Fact | Assert | Run | Check)
            || self.peek_second() == Sig
    }

    fn header(&mut self) -> Fallible<(Name<'s>, &'s [Parameter<'s>])> {
        self.advance();
        let name = self.plain_name()?;
        let parameter = |parser: &mut Self| {
            let is_exact = parser.eat(Kind::Exactly);
            Ok(Parameter { name: parser.new_name()?, is_exact })
        };
        Ok((name, if self.peek() == Kind::OpenBracket { self.bracketed(parameter)? } else { &[] }))
    }

    fn open(&mut self, is_private: bool) -> Fallible<()> {
        self.advance();
        let path = self.module_path()?;
        let arguments = if self.peek() == Kind::OpenBracket { self.bracketed(Self::sig_name)? } else { &[] };
        let alias = if self.eat(Kind::As) { Some(self.new_name()?) } else { None };
        // What stands on the same line was meant as a part of it.
        if matches!(self.peek(), Kind::Name | Kind::Comma | Kind::CloseBracket) && !self.starts_line() {
            return Err(self.unexpected("a declaration or a command"));
        }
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
        let error = self.error(self.span_at(at), message).with_help(help);
        let has_extension = self.kind_at(at) == Kind::Dot && self.text_at(at + 1) == "als";
        Err(if has_extension {
            error.with_fix(cover(self.span_at(at), self.span_at(at + 1)), "")
        } else {
            error
        })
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

    fn parents(&mut self) -> Fallible<Parents<'s>> {
        let is_exact = self.peek() == Kind::Equal;
        Ok(if self.eat(Kind::Extends) {
            Parents::Extends(self.sig_name()?)
        } else if self.eat(Kind::In) || self.eat(Kind::Equal) {
            Parents::Subset { of: self.separated(Kind::Plus, Self::sig_name)?, is_exact }
        } else {
            Parents::None
        })
    }

    fn sigs(&mut self, is_private: bool, sigs: &mut Vec<Sig<'s>>) -> Fallible<()> {
        let (first, start) = (self.at, self.here());
        let qualifiers = self.qualifiers(is_private)?;
        let (names, parents) = (self.separated(Kind::Comma, Self::new_name)?, self.parents());
        let parents = self.or_fail(parents).unwrap_or(Parents::None);
        self.end_head(first, names);
        let head = self.since(start);
        let fields = if self.peek() == Kind::OpenBrace { self.bracketed_decls(None) } else { &[] };
        let fact = (self.peek() == Kind::OpenBrace).then(|| self.block());
        sigs.extend(names.iter().map(|&name| Sig { name, parents, qualifiers, fields, fact, head }));
        Ok(())
    }

    /// An enumeration is an abstract signature, a `one` signature for each member, and an ordering.
    fn enumeration(&mut self, is_private: bool, sigs: &mut Vec<Sig<'s>>) -> Fallible<()> {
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
        let (first, has_result) = (self.at, self.peek() == Kind::Fun);
        self.advance();
        let receiver = self.receiver()?;
        let name = self.new_name()?;
        let parameters = match self.peek() {
            Kind::OpenBracket | Kind::OpenParen => self.bracketed_decls(receiver),
            _ => self.arena.alloc_slice_copy(receiver.as_slice()),
        };
        let mut result = None;
        if has_result {
            self.expect(Kind::Colon, "`:` and the type of the result");
            if let (Kind::IntCast, Kind::OpenBrace) = (self.peek(), self.peek_second()) {
                self.fail(self.unexpected("the type of the result"));
            }
            let bound = self.expr();
            result = Some(self.as_bound(bound));
        }
        self.end_head(first, &[name]);
        Ok(Function { name, parameters, result, body: self.block(), is_private })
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
            span: sig.span,
        }))
    }

    /// Parses one macro, and nothing more.
    pub(crate) fn lone_macro(self) -> Fallible<Macro<'s>> {
        self.strictly(|parser| parser.macro_definition(false))
    }

    fn macro_definition(&mut self, is_private: bool) -> Fallible<Macro<'s>> {
        let start = self.advance();
        let name = self.new_name()?;
        let parameters = match self.peek() {
            Kind::OpenBracket | Kind::OpenParen => self.bracketed(Self::plain_name)?,
            _ => &[],
        };
        let body = if self.eat(Kind::Equal) { self.expr() } else { self.block() };
        self.lost.extend(self.is_broken.then_some(name.text));
        Ok(Macro { name, parameters, body, is_private, span: self.since(start) })
    }

    /// A fact or an assertion. Nothing can refer to one that a string names.
    fn named_block(&mut self) -> Fallible<Block<'s>> {
        let keyword = self.advance();
        let is_named = !self.eat(Kind::Text) && self.peek() != Kind::OpenBrace;
        let name = if is_named { Some(self.plain_name()?) } else { None };
        Ok(Block { keyword, name, body: self.block() })
    }
}
