//! The commands of the root module.

use reach_ast::{CommandKind, Span};

use super::Declarer;
use crate::check::Place;
use crate::diagnostic::Fallible;
use crate::ids::ModuleId;
use crate::modules::Found;
use crate::program::{Command, Entry, Program, Scope};
use crate::syntax::{self, BinaryOp, Comparison, Constant, Name, SigScope, Target};
use crate::typed::{Decl, Node};

const ROOT: ModuleId = ModuleId::ROOT;

impl<'s> Declarer<'_, 's> {
    pub(super) fn commands(&mut self) -> Fallible<()> {
        let texts = self.units[ROOT.index()].tree.commands;
        for text in texts {
            if let Some(command) = self.attempt([], |declarer| declarer.command(text))? {
                self.warnings
                    .extend(self.unused_namesake(text, &command.body).filter(|_| self.damage.faults == 0));
                if text.is_follow_up {
                    self.program.commands.pop();
                }
                self.program.commands.push(command);
            }
        }
        if texts.is_empty() {
            let body = self
                .checker(ROOT, Place::Free)
                .constant(Constant::True, Span { file: 0, start: 0, end: 0 })?;
            self.program.commands.push(Command {
                name: "Default".to_owned(),
                kind: CommandKind::Run,
                span: None,
                parameters: Vec::new(),
                body,
                scope: Scope::default(),
                expect: None,
                is_follow_up: false,
            });
        }
        Ok(())
    }

    fn command(&self, text: &syntax::Command<'s>) -> Fallible<Command> {
        let &syntax::Command { kind, expect, is_follow_up, .. } = text;
        let (name, (parameters, body)) = match text.target {
            Target::Named(name) => (name.text.to_owned(), self.target(kind, name)?),
            Target::Block(body) => {
                let keyword = kind.keyword();
                let body = self.checker(ROOT, Place::Free).formula(body)?;
                (format!("{keyword}${}", self.program.commands.len() + 1), (Vec::new(), body))
            }
        };
        let name = text.label.map_or(name, |label| label.text.to_owned());
        let scope = scope(&self.program, &text.scope)?;
        Ok(Command { name, kind, span: Some(text.span), parameters, body, scope, expect, is_follow_up })
    }

    /// The parameters and the formula of what a command names. To run a function is to ask for arguments with
    /// which it keeps to its declared result.
    fn target(&self, kind: CommandKind, name: Name<'_>) -> Fallible<(Vec<Decl>, Node)> {
        let found = self.program.find_target(ROOT, kind, name.text);
        let function = match found[..] {
            [Found::Assertion(assertion)] => return Ok((Vec::new(), self.program[assertion].body.clone())),
            [Found::Function(function)] => &self.program[function],
            _ => return Err(self.bad_target(kind == CommandKind::Run, name, &found)),
        };
        let (checker, mut body) = (self.checker(ROOT, Place::Free), function.body.clone());
        // A body with an error has a formula as its stand-in.
        if let Some(result) = function.result.as_ref().filter(|_| body.ty.is_relation()) {
            let (result, value) = (checker.declared(result.clone())?, body.span);
            body = checker.binary(BinaryOp::Is(Comparison::In), body, result, value)?;
        }
        Ok((function.parameters.clone(), body))
    }

    fn bad_target(&self, is_run: bool, name: Name<'_>, found: &[Found]) -> crate::Diagnostic {
        let has = |entry: &Entry, is_run| {
            if is_run { !entry.functions.is_empty() } else { entry.assertion.is_some() }
        };
        let sort = if is_run { "predicate or function" } else { "assertion" };
        let error = self.program.not_unique(ROOT, name, sort, found, |entry| has(entry, is_run));
        if found.is_empty() && self.program.entries(ROOT, name.text).any(|(_, entry)| has(entry, !is_run)) {
            return error.with_help("`run` takes a predicate or a function, and `check` an assertion");
        }
        error
    }
}

/// Looks up the names in a scope.
pub(crate) fn scope(program: &Program, text: &syntax::Scope<'_>) -> Fallible<Scope> {
    let mut numbers = reach_ast::Scope::default();
    (numbers.overall, numbers.bit_width, numbers.sequence_length) =
        (text.overall, text.bit_width, text.sequence_length);
    numbers.steps = text.steps;
    let sigs = text.sigs.iter().map(|&SigScope { sig, atoms, is_exact, grows, span }| {
        Ok(SigScope { sig: program.sig_named(ROOT, sig)?, atoms, is_exact, grows, span })
    });
    Ok(Scope { numbers, sigs: sigs.collect::<Fallible<_>>()?, span: text.span })
}
