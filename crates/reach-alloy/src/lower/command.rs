//! Commands.

use reach_ast::{Command, Model, Scope, SigScope};

use super::Lowerer;
use crate::amend::Amendments;
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::{Diagnostic, DiagnosticKind, program, syntax};

fn error(span: impl Into<Option<reach_ast::Span>>, message: &str) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Command, span, message)
}

impl Lowerer<'_> {
    pub(crate) fn command(
        mut self,
        checked: &program::Command,
        amendments: &Amendments,
        model: &Model,
    ) -> Fallible<Command> {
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
        for (text, condition) in amendments.formulas(self.program, checked)? {
            command = command.with_condition(text, self.formula(&condition)?);
        }
        for (objective, term) in amendments.objectives(self.program, checked)? {
            command = command.with_objective(objective(self.int(&term)?));
        }
        command.scope = self.scope(&checked.scope)?;
        for scope in &amendments.scopes {
            let mut new = self.scope(scope)?;
            new.steps = new.steps.filter(|_| model.is_temporal(&command));
            replace(&mut command.scope, new);
        }
        command.expect = checked.expect;
        command.strings = self.state.strings.iter().cloned().collect();
        if model.is_temporal(&command) {
            self.terms = 0;
            command.events = match &amendments.events {
                Some(named) => named.iter().map(|&id| self.event_of(id)).collect::<Fallible<_>>()?,
                None => self.events(checked),
            };
        }
        (command.span, command.scope_span) = (checked.span, checked.scope.span);
        Ok(command)
    }

    fn scope(&self, written: &program::Scope) -> Fallible<Scope> {
        let mut scope = written.numbers.clone();
        for &syntax::SigScope { sig, atoms, is_exact, grows, span } in &written.sigs {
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

/// Replaces the parts of a scope that another has.
fn replace(scope: &mut Scope, new: Scope) {
    scope.overall = new.overall.or(scope.overall);
    scope.bit_width = new.bit_width.or(scope.bit_width);
    scope.sequence_length = new.sequence_length.or(scope.sequence_length);
    scope.steps = new.steps.or(scope.steps);
    if !new.sigs.is_empty() || new.strings.is_some() {
        scope.keep_defaults();
    }
    scope.strings = new.strings.or(scope.strings);
    scope.sigs.retain(|old| new.sigs.iter().all(|new| new.sig != old.sig));
    scope.sigs.extend(new.sigs);
}
