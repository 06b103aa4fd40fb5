//! The words that keep a verdict from misleading.

use std::ops::RangeInclusive;

use crate::ast::{ExprKind, Multiplicity, Term};
use crate::bounds::MAX_STEPS;
use crate::{Command, CommandKind, Enumerator, Evaluator, Scenario, Sig};

/// The scopes that an enumerator searches, to follow "no counterexample": `within 2 A, exactly 7 B, 10 steps`.
///
/// It names each signature that the scope bounds, the bit width and the sequence length if the model has any use for
/// them, and the steps. It says which sizes or lengths are asked for, if only some are, and
/// names any condition, partial instance or filter. With `1.. steps` it names the bound of a listing, and
/// [`Outcome::searched`](crate::Outcome::searched) what a verdict covers.
///
/// ```
/// let spec = reach::Spec::from_text("sig A, B {} check { #A < 3 } for 7 but 2 A")?;
/// assert_eq!(reach::searched(&spec.enumerator(0)?), "within 2 A, 7 B, 4-bit Int");
/// # Ok::<(), reach::Error>(())
/// ```
pub fn searched(enumerator: &Enumerator) -> String {
    decided(&bounded(enumerator, enumerator.scopes().max_steps()))
}

/// The same, with a bound in place of `1.. steps`.
pub(crate) fn bounded(enumerator: &Enumerator, most: Option<u32>) -> Enumerator {
    let command = most
        .filter(|_| enumerator.scopes().has_open_steps())
        .map(|most| enumerator.command().clone().with_steps(most));
    let bounded =
        command.and_then(|command| enumerator.clone().with_command(enumerator.model(), &command).ok());
    bounded.unwrap_or_else(|| enumerator.clone())
}

/// What a verdict covers, as [`searched`] words it.
pub(crate) fn decided(enumerator: &Enumerator) -> String {
    let (sizes, lengths) = (some_sizes(enumerator), some_lengths(enumerator));
    let within = match (enumerator.sizes().into_inner(), enumerator.verdict_lengths()) {
        ((first, last), _) if first > last => format!("of size {first}: the scope allows no such size"),
        (_, Some(lengths)) if lengths.is_empty() => {
            let most = steps(most_steps(enumerator).unwrap_or_default().min(MAX_STEPS));
            format!("of the lengths asked for: {most} allow no such length")
        }
        ((first, last), _) => {
            let within = scopes(enumerator, lengths);
            match sizes {
                Some(_) if first == 0 => format!("up to size {last} {within}"),
                Some(sizes) => format!("of {sizes} {within}"),
                None => within,
            }
        }
    };
    within + &listed(conditions(enumerator))
}

/// What keeps an enumerator from some scenarios of its command as it is written: each condition, the partial instance,
/// a filter, the sizes and the lengths.
///
/// ```
/// let spec = reach::Spec::from_text("sig A {} check { lone A }")?.with_where("no A")?;
/// assert_eq!(reach::narrowing(&spec.enumerator(0)?.with_sizes(1..)), ["where `no A`", "sizes 1 to 3"]);
/// # Ok::<(), reach::Error>(())
/// ```
pub fn narrowing(enumerator: &Enumerator) -> Vec<String> {
    conditions(enumerator).chain(some_sizes(enumerator)).chain(some_lengths(enumerator)).collect()
}

/// The [`narrowing`], to end a phrase.
pub(crate) fn narrowed(enumerator: &Enumerator) -> String {
    listed(narrowing(enumerator).into_iter())
}

fn listed(narrowing: impl Iterator<Item = String>) -> String {
    let parts = Vec::from_iter(narrowing);
    if parts.is_empty() { String::new() } else { format!(", narrowed by {}", parts.join(" and ")) }
}

fn conditions(enumerator: &Enumerator) -> impl Iterator<Item = String> {
    let on_one_line = |text: &str| {
        Vec::from_iter(text.split_whitespace()).join(" ").replace(crate::ast::is_unprintable, " ")
    };
    let formulas =
        enumerator.command().conditions.iter().map(move |it| format!("where `{}`", on_one_line(&it.text)));
    let others =
        [enumerator.partial().map(|_| "a partial instance"), enumerator.has_filter().then_some("a filter")];
    formulas.chain(others.into_iter().flatten().map(str::to_owned))
}

fn some_sizes(enumerator: &Enumerator) -> Option<String> {
    let largest = enumerator.scopes().largest_size(&enumerator.measured());
    Some(enumerator.sizes()).filter(|sizes| *sizes != (0..=largest)).map(|sizes| span("size", sizes))
}

/// [`u32::MAX`] stands for any number.
fn most_steps(enumerator: &Enumerator) -> Option<u32> {
    enumerator
        .scopes()
        .max_steps()
        .map(|most| if enumerator.scopes().has_open_steps() { u32::MAX } else { most })
}

fn some_lengths(enumerator: &Enumerator) -> Option<String> {
    let most = most_steps(enumerator)?;
    enumerator
        .verdict_lengths()
        .filter(|lengths| *lengths != (1..=most))
        .map(|lengths| span("length", lengths))
}

fn span(what: &str, range: RangeInclusive<u32>) -> String {
    let (first, last) = range.into_inner();
    match last {
        u32::MAX => format!("{what}s from {first}"),
        _ if first < last => format!("{what}s {first} to {last}"),
        _ => format!("{what} {first}"),
    }
}

/// Where a reason or a warning holds, in few words and with a space before them.
pub(crate) fn limits(enumerator: &Enumerator) -> String {
    let partial = if enumerator.partial().is_some() { " with the partial instance" } else { "" };
    let sizes = some_sizes(enumerator).map_or(" in this scope".to_owned(), |sizes| format!(" of {sizes}"));
    let lengths = match (some_lengths(enumerator).and(enumerator.verdict_lengths()), most_steps(enumerator)) {
        (Some(some), _) if *some.end() == u32::MAX => format!(" with {} or more", steps(*some.start())),
        (Some(some), _) if some.start() >= some.end() => format!(" with {}", steps(*some.start())),
        (Some(some), _) => format!(" with {} to {} steps", some.start(), some.end()),
        (None, most) => most.map(|most| format!(" within {}", steps(most))).unwrap_or_default(),
    };
    let formulas = listed(conditions(enumerator).take(enumerator.command().conditions.len()));
    format!("{partial}{sizes}{lengths}{formulas}")
}

pub(crate) fn steps(count: u32) -> String {
    match count {
        1 => "1 step".to_owned(),
        u32::MAX => "any number of steps".to_owned(),
        _ => format!("{count} steps"),
    }
}

pub(crate) fn noun(command: &Command) -> &'static str {
    if command.kind == CommandKind::Run { "scenario" } else { "counterexample" }
}

/// The scopes of the command.
pub(crate) fn within(enumerator: &Enumerator) -> String {
    scopes(enumerator, None)
}

/// The same, without the steps.
pub(crate) fn without_steps(enumerator: &Enumerator) -> String {
    scopes(enumerator, Some(String::new()))
}

/// Some lengths may take the place of the steps.
fn scopes(enumerator: &Enumerator, lengths: Option<String>) -> String {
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
    parts.extend(lengths.or(most_steps(enumerator).map(steps)).filter(|it| !it.is_empty()));
    if parts.is_empty() { "at all".to_owned() } else { format!("within {}", parts.join(", ")) }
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
