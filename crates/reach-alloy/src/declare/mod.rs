//! Checks the paragraphs of every module, in the order that lets each see what Alloy lets it see.

mod commands;
mod fields;
mod functions;
mod meta;
mod sigs;
mod warnings;

pub(crate) use commands::scope;

use crate::check::{Checker, Place, Session, tidy};
use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, ModuleId, SigId};
use crate::modules::{Unit, ensure_distinct};
use crate::program::{Assertion, Fact, Macro, Program};
use crate::syntax::{self, File, Target};
use crate::{Diagnostic, DiagnosticKind, limits};

/// After this many faulty paragraphs, the rest are not looked at.
const MOST_ERRORS: usize = 8;

/// A checked program with its warnings, or the first error and any others.
pub(crate) type Outcome = Result<(Program, Vec<Diagnostic>), (Diagnostic, Vec<Diagnostic>)>;

/// Completes a program that has just been linked.
pub(crate) fn declare<'s>(program: Program, units: &[Unit<'s>], session: &Session<'s>) -> Outcome {
    let mut declarer = Declarer { program, units, session, errors: Vec::new(), warnings: Vec::new() };
    let stop = declarer.all().err();
    let Declarer { mut program, errors, warnings, .. } = declarer;
    let mut errors = stop.into_iter().chain(tidy(errors));
    if let Some(first) = errors.next() {
        return Err((first, errors.collect()));
    }
    program.variables = session.fresh_variable().0;
    Ok((program, tidy(warnings)))
}

struct Declarer<'a, 's> {
    program: Program,
    units: &'a [Unit<'s>],
    session: &'a Session<'s>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

fn error(span: impl Into<Option<reach_ast::Span>>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Declaration, span, message)
}

impl<'s> Declarer<'_, 's> {
    fn all(&mut self) -> Fallible<()> {
        let sigs = self.sigs()?;
        self.macros()?;
        self.fields(&sigs, false)?;
        let Program { sigs: all, fields, .. } = &self.program;
        self.program.has_variables =
            all.iter().any(|sig| sig.qualifiers.is_variable) || fields.iter().any(|field| field.is_variable);
        let functions = self.signatures()?;
        self.fields(&sigs, true)?;
        if self.units.iter().any(|unit| unit.tree.uses_meta) {
            self.meta()?;
        }
        self.ensure_fields_apart()?;
        self.bodies(&sigs, &functions)?;
        if self.errors.is_empty() {
            self.commands()?;
            self.find_warnings();
        }
        Ok(())
    }

    fn checker(&self, module: ModuleId, place: Place) -> Checker<'_, 's> {
        self.session.checker(&self.program, module, place)
    }

    /// The modules in use, with their text.
    fn modules(&self) -> Vec<(ModuleId, File<'s>)> {
        self.program.reachable.iter().map(|&module| (module, self.units[module.index()].tree)).collect()
    }

    /// Checks a paragraph that nothing else depends on. Its error is kept, unless it ends the reading.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<Option<T>> {
        if self.errors.len() >= MOST_ERRORS {
            return Ok(None);
        }
        match step(self) {
            Ok(value) => return Ok(Some(value)),
            Err(error) if matches!(error.kind(), DiagnosticKind::Limit | DiagnosticKind::Temporal) => {
                return Err(error);
            }
            Err(error) => self.errors.push(error),
        }
        Ok(None)
    }

    fn macros(&mut self) -> Fallible<()> {
        for (module, tree) in self.modules() {
            ensure_distinct(tree.macros.iter().map(|definition| definition.name))?;
            for &syntax::Macro { name, parameters, is_private, span, .. } in tree.macros {
                ensure_distinct(parameters.iter().copied())?;
                limits::ensure_variables(parameters.len(), name.span)?;
                let (text, parameter_count) = (name.text, parameters.len());
                let definition = Macro { name: text.into(), module, span, parameter_count, is_private };
                self.program[module].entry(text).definition = Some(definition.add_to(&mut self.program));
            }
        }
        Ok(())
    }

    fn bodies(&mut self, sigs: &[SigText<'s>], functions: &[FunctionText<'s>]) -> Fallible<()> {
        for &(module, id, text) in functions {
            self.attempt(|declarer| declarer.function_body(module, id, text))?;
        }
        for &(sig, text) in sigs {
            self.attempt(|declarer| declarer.sig_fact(sig, text))?;
        }
        for (module, tree) in self.modules() {
            let mut formula =
                |body| self.attempt(|declarer| declarer.checker(module, Place::Free).formula(body));
            let facts = tree.facts.iter().map(|fact| formula(fact)).collect::<Fallible<Vec<_>>>()?;
            let assertions =
                tree.assertions.iter().map(|text| formula(text.body)).collect::<Fallible<Vec<_>>>()?;
            // The commands of an opened module are never run, but must be well typed.
            for command in tree.commands.iter().filter(|_| module != ModuleId::ROOT) {
                if let Target::Block(body) = command.target {
                    formula(body)?;
                }
            }
            self.program
                .facts
                .extend(facts.into_iter().flatten().map(|body| Fact { body, is_invariant: false }));
            ensure_distinct(tree.assertions.iter().filter_map(|assertion| assertion.name))?;
            for (text, body) in tree.assertions.iter().zip(assertions) {
                if let (Some(name), Some(body)) = (text.name, body) {
                    let id = Assertion { span: name.span, body }.add_to(&mut self.program);
                    self.program[module].entry(name.text).assertion = Some(id);
                }
            }
        }
        Ok(())
    }
}

type SigText<'s> = (SigId, &'s syntax::Sig<'s>);
type FunctionText<'s> = (ModuleId, FunctionId, &'s syntax::Function<'s>);
