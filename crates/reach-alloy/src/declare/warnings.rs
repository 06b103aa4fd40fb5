//! Warnings about declarations and commands that do not mean what they seem to.

use reach_ast::{CommandKind, Span};
use rustc_hash::FxHashSet;

use super::Declarer;
use crate::check::{self, Place};
use crate::ids::{FunctionId, ModuleId, SigId};
use crate::modules::Found;
use crate::program::{Field, Program};
use crate::syntax::{self, Target, UnaryOp};
use crate::typed::{Kind, Node};
use crate::{Diagnostic, DiagnosticKind};

impl Declarer<'_, '_> {
    pub(super) fn find_warnings(&mut self) {
        let program = &self.program;
        let bounds = program.fields.iter().map(|field| &field.bound);
        let functions = program.functions.iter().flat_map(|function| {
            function.parameters.iter().map(|decl| &decl.bound).chain(&function.result).chain([&function.body])
        });
        let facts = program.facts.iter().map(|fact| &fact.body);
        let assertions = program.assertions.iter().map(|assertion| &assertion.body);
        let commands = program.commands.iter().map(|command| &command.body);
        let roots = bounds.chain(functions).chain(facts).chain(assertions).chain(commands);
        let mut found = check::warnings(&self.checker(ModuleId::ROOT, Place::Free), roots);
        found.extend(program.functions.iter().flat_map(|function| check::in_body(program, function)));
        found.extend(program.reachable_sigs().filter_map(|sig| sig_warning(program, sig)));
        found.extend(program.fields.iter().filter_map(|field| field_warning(program, field)));
        let sigs = program.reachable_sigs().map(|sig| &program[sig]);
        let bare = sigs.filter(|sig| sig.qualifiers.is_abstract && sig.extensions.is_empty());
        let mut bare: Vec<(Span, &str)> = bare.filter_map(|sig| Some((sig.span?, &*sig.name))).collect();
        bare.retain(|&(span, _)| !self.session.is_built_in(span));
        bare.sort_unstable();
        found.extend(unextended(&bare));
        found.retain(|warning| warning.span().is_some_and(|span| !self.session.is_built_in(span)));
        self.warnings.extend(found);
    }

    /// The warning for `run name { ... }`, where `name` is a predicate that the block never calls.
    pub(super) fn unused_namesake(&self, text: &syntax::Command<'_>, body: &Node) -> Option<Diagnostic> {
        let (Some(label), Target::Block(_)) = (text.label, text.target) else { return None };
        let (program, name, is_run) = (&self.program, label.text, text.kind == CommandKind::Run);
        let namesakes = program.find_nearest(ModuleId::ROOT, name, |found| match *found {
            Found::Function(id) => {
                program[id].result.is_none() && !self.session.is_built_in(program[id].span)
            }
            Found::Assertion(_) => !is_run,
            Found::Sig(_) => false,
        });
        let (place, sort) = match *namesakes.first()? {
            Found::Assertion(assertion) => (program[assertion].span, "assertion"),
            Found::Function(function) if is_run => (program[function].span, "predicate"),
            _ => return None,
        };
        if called(program, body).into_iter().any(|function| namesakes.contains(&Found::Function(function))) {
            return None;
        }
        let (verb, done) = if is_run { ("run", "run") } else { ("check", "checked") };
        let message = format!("the block is {done}, and the {sort} `{name}` is not");
        let help = format!("before a block, `{name}` is only a label; write `{verb} {name}` with no block");
        let warning = Diagnostic::redundant(label.span, message).with_label(place, "this has no part in it");
        Some(warning.with_help(if is_run { help + ", or call it inside" } else { help }))
    }
}

/// The functions that a tree calls, directly or through others.
fn called(program: &Program, root: &Node) -> FxHashSet<FunctionId> {
    let (mut pending, mut functions) = (vec![root], FxHashSet::default());
    while let Some(root) = pending.pop() {
        for node in root.descendants() {
            if let Kind::Call(call) = &node.kind
                && functions.insert(call.function)
            {
                pending.push(&program[call.function].body);
            }
        }
    }
    functions
}

fn is_variable(program: &Program, sig: SigId) -> bool {
    program[sig].qualifiers.is_variable
}

fn frozen(span: Span, message: String, help: String) -> Option<Diagnostic> {
    Some(Diagnostic::warning(DiagnosticKind::Temporal, span, message).with_help(help))
}

fn sig_warning(program: &Program, id: SigId) -> Option<Diagnostic> {
    let sig = &program[id];
    let (name, span) = (&sig.name, sig.span?);
    let mut above = sig.parent.iter().chain(&sig.supersets).filter(|_| !sig.equals_supersets);
    if !is_variable(program, id)
        && let Some(&parent) = above.find(|&&parent| is_variable(program, parent))
    {
        let parent = &program[parent].name;
        let help = format!("its atoms can never leave; write `var sig {name}` to let them");
        return frozen(span, format!("`{name}` is static, but lies in the `var` signature `{parent}`"), help);
    }
    if let Some(parent) = sig.parent.filter(|&parent| parent != SigId::UNIV && !is_variable(program, parent))
        && is_variable(program, id)
    {
        let parent = &program[parent].name;
        let help = format!("write `in {parent}` for a subset that changes");
        return frozen(span, format!("`{name}` cannot change, since it extends the static `{parent}`"), help);
    }
    None
}

/// Real models have many such signatures, so they share one warning.
fn unextended(sigs: &[(Span, &str)]) -> Option<Diagnostic> {
    let (&(span, name), others) = sigs.split_first()?;
    let warning = Diagnostic::redundant(span, format!("`abstract` has no effect: nothing extends `{name}`"))
        .with_help("it has atoms of its own; only `extends` divides them up, and `in` does not");
    let names: Vec<String> = others.iter().map(|(_, name)| format!("`{name}`")).collect();
    Some(if names.is_empty() {
        warning
    } else {
        warning.with_help(format!("the same holds for {}", names.join(", ")))
    })
}

fn field_warning(program: &Program, field: &Field) -> Option<Diagnostic> {
    if field.is_variable || program[field.owner].qualifiers.is_meta || !program.has_variables {
        return None;
    }
    let (name, is_defined) = (&field.name, matches!(field.bound.kind, Kind::Unary(UnaryOp::Exactly, _)));
    let cause = field.bound.descendants().find_map(|node| match node.kind {
        Kind::Sig(sig) if is_variable(program, sig) => Some(&program[sig].name),
        Kind::Field(other) if is_defined && program[other].is_variable => Some(&program[other].name),
        _ => None,
    });
    let (cause, atoms) = match cause {
        _ if is_variable(program, field.owner) => (&program[field.owner].name, "has a value for it"),
        cause => (cause?, "it holds"),
    };
    let help = if is_defined {
        "a defined field has one value in all states; a function follows the state".to_owned()
    } else {
        format!("an atom that {atoms} can never come or go; write `var {name}` to let it")
    };
    frozen(field.span, format!("`{name}` is static, but `{cause}` is `var`"), help)
}
