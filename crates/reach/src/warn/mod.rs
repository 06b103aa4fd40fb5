//! What may surprise in a command at its scope.

mod estimate;
mod integers;
mod scopes;

use crate::alloy::{Severity, Source};
use crate::ast::Span;
use crate::{Diagnostic, Enumerator, Symmetry};

/// What may surprise in a command at its scope:
///
/// - a literal, a cardinality or a sum that cannot fit the bit width;
/// - a scope that an ordering made exact, or that `one` signatures raised;
/// - a signature of fixed size that keeps every scenario at one size;
/// - an ordered signature, or a `String` that the model uses, with no atoms;
/// - `1.. steps`, which a listing follows only so far;
/// - `expect 1` with [`Symmetry::Alloy`], where Alloy itself lists more.
///
/// For Alloy text, [`Spec::warnings`](crate::Spec::warnings) leaves out the internals of built-in modules.
///
/// ```
/// let spec = reach::Spec::from_text("sig Seat {} run { #Seat > 7 } for 10")?;
/// let warnings = reach::warnings(&spec.enumerator(0)?);
/// assert!(warnings[0].help()[0].contains("5 Int"));
/// # Ok::<(), reach::Error>(())
/// ```
pub fn warnings(enumerator: &Enumerator) -> Vec<Diagnostic> {
    find(enumerator, &[])
}

pub(crate) fn find(enumerator: &Enumerator, sources: &[Source]) -> Vec<Diagnostic> {
    let mut warnings = for_a_verdict(enumerator, sources);
    warnings.extend(unbounded_steps(enumerator));
    warnings.extend(scopes::one_size(enumerator, users(sources)));
    warnings.extend(expectation(enumerator));
    warnings
}

fn users(sources: &[Source]) -> impl Fn(Option<Span>) -> bool + Copy {
    |span| !span.and_then(|it| sources.get(it.file as usize)).is_some_and(Source::is_built_in)
}

/// Without the advice that only a listing or a count needs.
pub(crate) fn for_a_verdict(enumerator: &Enumerator, sources: &[Source]) -> Vec<Diagnostic> {
    let is_users = users(sources);
    let mut warnings = integers::warnings(enumerator, is_users);
    warnings.extend(scopes::warnings(enumerator, is_users));
    warnings.extend(scopes::no_strings(enumerator, is_users));
    warnings
}

fn unbounded_steps(enumerator: &Enumerator) -> Option<Diagnostic> {
    let command = enumerator.command();
    let steps = command.scope.steps.filter(|steps| steps.max.is_none())?;
    let most = enumerator.model().max_steps(command)?;
    let message = format!("`{steps}` is searched only up to {most} steps for a listing or a count");
    let warning = Diagnostic::new(Severity::Warning, message, steps.span.or(command.span));
    Some(warning.with_help("`--steps N` sets that bound; the verdict of `reach check` is about every length"))
}

fn expectation(enumerator: &Enumerator) -> Option<Diagnostic> {
    let command = enumerator.command();
    (enumerator.symmetry() == Symmetry::Alloy && command.expect == Some(true)).then(|| {
        let message = "`expect 1` turns Alloy's symmetry breaking off, but not Reach's";
        Diagnostic::new(Severity::Warning, message, command.span)
            .with_help("these counts are those of Alloy without the `expect`")
    })
}
