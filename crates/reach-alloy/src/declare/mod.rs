//! Checks the paragraphs of every module, in the order that lets each see what Alloy lets it see.

mod commands;
mod fields;
mod functions;
mod meta;
mod sigs;
mod warnings;

pub(crate) use commands::scope;

use crate::check::{Checker, Place, Session, tidy};
use crate::damage::Damage;
use crate::diagnostic::Fallible;
use crate::ids::{FunctionId, ModuleId, SigId};
use crate::modules::{Unit, ensure_distinct};
use crate::program::{Assertion, Fact, Macro, Program};
use crate::syntax::{self, Constant, File, Target};
use crate::{Diagnostic, DiagnosticKind, limits};

/// A program that is checked as far as its errors allow. With any error, it is good only for an analysis.
pub(crate) struct Declared<'s> {
    pub(crate) program: Program,
    /// Those of the declarations, and then those of the bodies.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) damage: Damage<'s>,
}

/// Completes a program that has just been linked.
pub(crate) fn declare<'s>(
    program: Program,
    units: &[Unit<'s>],
    session: &Session<'s>,
    damage: Damage<'s>,
) -> Declared<'s> {
    let (errors, warnings) = Default::default();
    let mut declarer = Declarer { program, units, session, errors, warnings, damage };
    let heads = declarer.heads();
    let mut errors = std::mem::take(&mut declarer.errors);
    errors.extend(heads.and_then(|(sigs, functions)| declarer.bodies(&sigs, &functions)).err());
    let Declarer { mut program, errors: later, warnings, damage, .. } = declarer;
    errors.extend(tidy(later));
    program.variables = session.fresh_variable().0;
    Declared { program, errors, warnings: tidy(warnings), damage }
}

struct Declarer<'a, 's> {
    program: Program,
    units: &'a [Unit<'s>],
    session: &'a Session<'s>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    damage: Damage<'s>,
}

fn error(span: impl Into<Option<reach_ast::Span>>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Declaration, span, message)
}

impl<'s> Declarer<'_, 's> {
    /// All that the bodies may name.
    fn heads(&mut self) -> Fallible<(Vec<SigText<'s>>, Vec<FunctionText<'s>>)> {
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
        self.attempt([], |declarer| declarer.ensure_fields_apart())?;
        Ok((sigs, functions))
    }

    fn checker(&self, module: ModuleId, place: Place) -> Checker<'_, 's> {
        self.session.checker(&self.program, module, place)
    }

    /// The modules in use, with their text.
    fn modules(&self) -> Vec<(ModuleId, File<'s>)> {
        self.program.reachable.iter().map(|&module| (module, self.units[module.index()].tree)).collect()
    }

    /// Checks a part of the model, and keeps its error unless that ends the reading. If it fails, the names that it
    /// declares are damaged.
    fn attempt<T>(
        &mut self,
        declares: impl IntoIterator<Item = &'s str>,
        step: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        if self.damage.faults > limits::FAULTS {
            return Ok(None);
        }
        let outcome = step(self);
        let hidden = self.session.notes.as_ref().map(|notes| std::mem::take(&mut notes.borrow_mut().errors));
        let error = match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error,
        };
        let (is_new, kind) = (!self.damage.explains(&error), error.kind());
        if kind == DiagnosticKind::Limit || is_new && kind == DiagnosticKind::Temporal {
            return Err(error);
        }
        self.damage.faults += 1;
        let hidden = tidy(hidden.unwrap_or_default()).into_iter().take(limits::FAULTS / self.damage.faults);
        self.errors
            .extend(is_new.then_some(error).into_iter().chain(hidden.filter(|it| !self.damage.explains(it))));
        self.damage.names.extend(declares);
        Ok(None)
    }

    fn distinct(&mut self, names: impl Iterator<Item = syntax::Name<'s>> + Clone) -> Fallible<()> {
        self.attempt(names.clone().map(|name| name.text), |_| ensure_distinct(names)).map(drop)
    }

    fn macros(&mut self) -> Fallible<()> {
        for (module, tree) in self.modules() {
            self.distinct(tree.macros.iter().map(|definition| definition.name))?;
            for &syntax::Macro { name, parameters, is_private, span, .. } in tree.macros {
                self.distinct(parameters.iter().copied())?;
                limits::ensure_variables(parameters.len(), name.span)?;
                let (text, place, parameter_count) = (name.text, name.span, parameters.len());
                let definition =
                    Macro { name: text.into(), module, place, span, parameter_count, is_private };
                self.program[module].entry(text).definition = Some(definition.add_to(&mut self.program));
            }
        }
        Ok(())
    }

    fn bodies(&mut self, sigs: &[SigText<'s>], functions: &[FunctionText<'s>]) -> Fallible<()> {
        for &(module, id, text) in functions {
            match id {
                Some(id) => drop(self.attempt([], |declarer| declarer.function_body(module, id, text))?),
                None => {
                    let parameters = text
                        .parameters
                        .iter()
                        .flat_map(|decl| decl.names.iter().map(|&it| (it, Some(decl.bound))));
                    self.skim(module, parameters, text.result.into_iter().chain([text.body]));
                }
            }
        }
        for &(sig, text) in sigs {
            self.attempt([], |declarer| declarer.sig_fact(sig, text))?;
        }
        for (module, tree) in self.modules() {
            self.blocks(module, tree)?;
            for text in tree.macros {
                self.skim(module, text.parameters.iter().map(|&name| (name, None)), [text.body].into_iter());
            }
        }
        self.commands()?;
        if self.damage.is_none() {
            self.find_warnings();
        }
        Ok(())
    }

    /// Takes notes, if they are wanted, on what no other step is sure to check.
    fn skim(
        &self,
        module: ModuleId,
        parameters: impl Iterator<Item = (syntax::Name<'s>, Option<&'s syntax::Expr<'s>>)>,
        bodies: impl Iterator<Item = &'s syntax::Expr<'s>>,
    ) {
        if let Some(notes) = &self.session.notes {
            drop(self.checker(module, Place::Free).skim(parameters, bodies));
            notes.borrow_mut().errors.clear();
        }
    }

    /// The facts and assertions of a module.
    fn blocks(&mut self, module: ModuleId, tree: File<'s>) -> Fallible<()> {
        let mut formula =
            |body| self.attempt([], |declarer| declarer.checker(module, Place::Free).formula(body));
        let facts = tree.facts.iter().map(|fact| formula(fact.body)).collect::<Fallible<Vec<_>>>()?;
        let assertions =
            tree.assertions.iter().map(|text| formula(text.body)).collect::<Fallible<Vec<_>>>()?;
        // The commands of an opened module are never run, but must be well typed.
        for command in tree.commands.iter().filter(|_| module != ModuleId::ROOT) {
            if let Target::Block(body) = command.target {
                formula(body)?;
            }
        }
        self.program.facts.extend(facts.into_iter().flatten().map(|body| Fact { body, is_invariant: false }));
        self.distinct(tree.assertions.iter().filter_map(|assertion| assertion.name))?;
        for (name, body) in
            tree.assertions.iter().zip(assertions).filter_map(|(text, body)| Some((text.name?, body)))
        {
            let stand_in = || self.checker(module, Place::Free).constant(Constant::True, name.span);
            let id = Assertion { span: name.span, body: body.map_or_else(stand_in, Ok)? }
                .add_to(&mut self.program);
            self.program[module].entry(name.text).assertion = Some(id);
        }
        Ok(())
    }
}

type SigText<'s> = (SigId, &'s syntax::Sig<'s>);
/// A function with a faulty head has no number.
type FunctionText<'s> = (ModuleId, Option<FunctionId>, &'s syntax::Function<'s>);
