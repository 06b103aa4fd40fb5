//! The words that keep a verdict from misleading.

use crate::ast::{ExprKind, Multiplicity, Term};
use crate::{Command, Enumerator, Evaluator, Scenario, Sig};

/// The scopes that an enumerator searches, to follow "no counterexample": `within 2 A, exactly 7 B, 10 steps`.
///
/// It names each signature that the scope bounds, the bit width and the sequence length if the model has any use for
/// them, and the steps. Where only some sizes or lengths are asked for, it says which.
///
/// ```
/// let spec = reach::Spec::from_text("sig A, B {} check { #A < 3 } for 7 but 2 A")?;
/// assert_eq!(reach::searched(&spec.enumerator(0)?), "within 2 A, 7 B, 4-bit Int");
/// # Ok::<(), reach::Error>(())
/// ```
pub fn searched(enumerator: &Enumerator) -> String {
    let (model, scopes, command) = (enumerator.model(), enumerator.scopes(), enumerator.command());
    let is_bounded = |&sig: &Sig| {
        let (decl, extensions) = (&model[sig], model.extensions(sig));
        let is_single = |sig: Sig| matches!(model[sig].multiplicity, Multiplicity::One | Multiplicity::Lone);
        let is_listed =
            decl.is_abstract && !extensions.is_empty() && extensions.iter().all(|&it| is_single(it));
        let is_declared = !decl.is_variable && (is_single(sig) || is_listed);
        let is_written = command.scope.sigs.iter().any(|part| part.sig == sig);
        !decl.is_meta && (is_written || (!is_declared && (decl.is_top_level() || decl.has_exact_scope)))
    };
    let bound = |sig| {
        let scope = scopes.of(sig)?;
        Some(format!("{}{} {}", if scope.is_exact { "exactly " } else { "" }, scope.atoms, model[sig].name))
    };
    let mut parts: Vec<String> = model.sigs().filter(is_bounded).filter_map(bound).collect();

    let uses =
        |is_use: fn(Term<'_>) -> bool| Term::descendants(model.terms().chain(command.terms())).any(is_use);
    if uses(|term| matches!(term, Term::Int(_)) || is_kind(term, |it| matches!(it, ExprKind::Ints))) {
        parts.push(format!("{}-bit Int", scopes.bit_width()));
    }
    if uses(|term| is_kind(term, |it| matches!(it, ExprKind::SeqIndices))) {
        parts.push(format!("{} seq", scopes.sequence_length()));
    }
    if uses(|term| is_kind(term, |it| matches!(it, ExprKind::Strings))) {
        parts.push(format!("exactly {} String", scopes.strings().len()));
    }
    parts.extend(enumerator.lengths().map(|lengths| match lengths.into_inner() {
        (1, 1) => "1 step".to_owned(),
        (1, last) => format!("{last} steps"),
        (first, last) => format!("lengths {first} to {last}"),
    }));

    let within = if parts.is_empty() { "at all".to_owned() } else { format!("within {}", parts.join(", ")) };
    match enumerator.sizes().into_inner() {
        (0, last) if last == scopes.largest_size(&enumerator.measured()) => within,
        (0, last) => format!("up to size {last} {within}"),
        (first, last) if first < last => format!("of sizes {first} to {last} {within}"),
        (first, _) => format!("of size {first} {within}"),
    }
}

/// A note for a scenario that is one of its command only because integers wrap around.
pub fn wrapping_note(scenario: &Scenario, command: &Command) -> Option<&'static str> {
    let wraps = Evaluator::of_trace(&scenario.to_trace()).and_then(|mut it| it.rests_on_wrapping(command));
    (wraps == Ok(true)).then_some(
        "This rests on integers that wrap around; Alloy's window forbids overflow by default. \
         Try --overflow forbid, or more bits.",
    )
}

fn is_kind(term: Term<'_>, test: fn(&ExprKind) -> bool) -> bool {
    matches!(term, Term::Expr(expr) if test(expr.kind()))
}
