//! Commands.

use reach_ast::{Command, Scope, SigScope};

use super::Lowerer;
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::program::{self};
use crate::{Diagnostic, DiagnosticKind};

fn error(span: impl Into<Option<reach_ast::Span>>, message: &str) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Command, span, message)
}

impl Lowerer<'_> {
    pub(crate) fn command(mut self, checked: &program::Command) -> Fallible<Command> {
        if checked.is_follow_up {
            return Err(error(checked.span, "commands chained by `=>` are not supported")
                .with_help("remove the `=>`"));
        }
        self.owner = (!checked.name.contains('$')).then(|| checked.name.as_str().into());
        self.site = checked.span;
        let span = checked.span.unwrap_or(checked.body.span);
        let declared = self.declare(&checked.parameters, span)?;
        let mut command = Command::run(&checked.name, declared.guarded(self.formula(&checked.body)?, span));
        command.kind = checked.kind;
        command.parameters = declared.decls;
        command.scope = self.scope(&checked.scope)?;
        command.expect = checked.expect;
        command.strings = self.state.strings.into_iter().collect();
        (command.span, command.scope_span) = (checked.span, checked.scope.span);
        Ok(command)
    }

    fn scope(&self, written: &program::Scope) -> Fallible<Scope> {
        let mut scope = written.numbers.clone();
        for &program::SigScope { sig, atoms, is_exact, grows, span } in &written.sigs {
            if grows {
                return Err(error(span, "a scope cannot be a range")
                    .with_help("give the largest number alone: every smaller size is listed first"));
            } else if let Some(&sig) = self.state.sigs.get(&sig) {
                let mut part = SigScope::at_most(atoms, sig);
                (part.is_exact, part.span) = (is_exact, Some(span));
                scope.sigs.push(part);
            } else if sig != SigId::STRING || !is_exact {
                return Err(
                    error(span, "the scope of `String` must be exact").with_help("put `exactly` before it")
                );
            } else if scope.strings.replace(atoms).is_some() {
                return Err(error(span, "`String` has a scope already"));
            }
        }
        Ok(scope)
    }
}
