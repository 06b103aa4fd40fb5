//! Scopes that are not what the command seems to say.

use crate::alloy::Severity;
use crate::ast::{ExprKind, Span, Term};
use crate::{Diagnostic, Enumerator, Sig};

pub(super) fn warnings(enumerator: &Enumerator, is_users: impl Fn(Option<Span>) -> bool) -> Vec<Diagnostic> {
    let model = enumerator.model();
    let mut warnings = Vec::new();
    for sig in
        model.sigs().filter(|&sig| is_users(model[sig].span) && !model[sig].is_meta && !model[sig].is_enum)
    {
        let Some(scope) = enumerator.scopes().of(sig) else { continue };
        let (name, atoms) = (&model[sig].name, scope.atoms);
        let (fate, help) = match scope.raised_from {
            Some(written) => (
                format!("raised from {written} to {atoms}"),
                format!(
                    "its `one` or exactly scoped extensions need {atoms} atoms, and leave room for no other"
                ),
            ),
            None if !scope.was_made_exact => continue,
            None if atoms == 0 => (
                "0, and util/ordering needs an atom".to_owned(),
                format!("it gets what the scope leaves for it; give it its own, as in `but 2 {name}`"),
            ),
            None => (
                format!("made exact: no scenario has fewer of its atoms than {atoms}"),
                format!(
                    "util/ordering and `exactly` parameters fill a scope; write `exactly {atoms} {name}` to say so"
                ),
            ),
        };
        let message = format!("the scope of `{name}` is {fate}");
        warnings.push(Diagnostic::new(Severity::Warning, message, model[sig].span).with_help(help));
    }
    warnings
}

/// The warning for a use of `String` in a command that has no strings.
pub(super) fn no_strings(
    enumerator: &Enumerator,
    is_users: impl Fn(Option<Span>) -> bool,
) -> Option<Diagnostic> {
    let (model, command) = (enumerator.model(), enumerator.command());
    if !enumerator.scopes().strings().is_empty() || command.scope.strings.is_some() {
        return None;
    }
    let is_strings = |term: &Term<'_>| matches!(term.expr_kind(), Some(ExprKind::Strings));
    let mut uses = Term::descendants(model.terms().chain(command.terms())).filter(is_strings);
    let span = uses.find(|term| is_users(term.span()))?.span().or(command.span);
    let help = "it holds only the literals that are written; add `exactly 2 String` to the command's scope";
    Some(Diagnostic::new(Severity::Warning, "`String` has no atoms", span).with_help(help))
}

/// The warning for signatures that fix the size of every scenario, if the others would have given several sizes.
pub(super) fn one_size(
    enumerator: &Enumerator,
    is_users: impl Fn(Option<Span>) -> bool,
) -> Option<Diagnostic> {
    let (measured, scopes) = (enumerator.measured(), enumerator.scopes());
    let largest = scopes.largest_size(&measured);
    let required = |sig: Sig| scopes.of(sig).map_or(0, |scope| scope.required);
    let (fixed, others): (Vec<Sig>, Vec<Sig>) = measured.iter().partition(|&&sig| required(sig) == largest);
    let least = others.iter().map(|&sig| required(sig)).max()?;
    let (model, first) = (enumerator.model(), *fixed.first()?);
    (largest > 2 && scopes.largest_size(&others) > least).then(|| {
        let names: Vec<&str> = fixed.iter().map(|&sig| model[sig].name.as_str()).collect();
        let message =
            format!("`{}` always has {largest} atoms, so every scenario has size {largest}", names[0]);
        let span = if is_users(model[first].span) { model[first].span } else { enumerator.command().span };
        Diagnostic::new(Severity::Warning, message, span)
            .with_help(format!("`--ignore {}` measures size by the other signatures", names.join(",")))
    })
}
