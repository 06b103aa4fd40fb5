//! Whether a check that passes has checked anything.

use rustc_hash::FxHashMap;

use crate::alloy::Severity;
use crate::ast::{FormulaKind, Quantifier, TermId, UnaryTemporal, with_stack};
use crate::enumerate::{Answer, Error};
use crate::words::limits;
use crate::{Command, CommandKind, Diagnostic, Enumerator, Formula};

/// A warning if any assertion in a command's place would pass: the facts alone have no scenario in its scope, or none
/// that its conditions leave, or the premise of its assertion never holds.
///
/// It takes a fixed effort, the same on every machine, and says nothing if that does not settle the matter.
///
/// ```
/// let spec = reach::Spec::from_text("some sig Key {} fact { no Key } check { one Key }")?;
/// assert!(reach::vacuity(&spec.enumerator(0)?).is_some());
/// # Ok::<(), reach::Error>(())
/// ```
pub fn vacuity(enumerator: &Enumerator) -> Option<Diagnostic> {
    checks_nothing(enumerator).ok()?
}

/// As [`vacuity`], but a stop is an error.
pub(crate) fn checks_nothing(enumerator: &Enumerator) -> Result<Option<Diagnostic>, Error> {
    let (command, whole) = (enumerator.command(), enumerator.clone().with_cancel(enumerator.start_clock()));
    let warning = |cause: String, help: &str| {
        let message = format!("{cause}, so this checks nothing");
        Ok(Some(Diagnostic::new(Severity::Warning, message, command.span).with_help(help)))
    };
    if enumerator.sizes().is_empty() || enumerator.lengths().is_some_and(|lengths| lengths.is_empty()) {
        return warning(
            "no size or length that is asked for is within the scope".into(),
            "raise the scope or the steps",
        );
    }
    let ask = |goal: Formula| {
        let mut run = Command::run(&command.name, goal);
        (run.scope, run.overflow, run.parameters) =
            (command.scope.clone(), command.overflow, command.parameters.clone());
        run.strings = enumerator.scopes().strings().to_vec();
        let variant = super::solve::variant(&whole, enumerator.model(), run, Vec::new());
        match variant.and_then(|mut it| it.ask(&[], enumerator.efforts().aside)) {
            Err(error @ Error::Stopped(_)) => Err(error),
            answer => Ok(answer.unwrap_or(Answer::Unknown)),
        }
    };
    // Most checks check something, and a scenario of the premise shows that at once.
    let premise = unconcluded(&command.formula, &mut FxHashMap::default())
        .filter(|_| command.kind == CommandKind::Check);
    let of_premise = premise.map(|premise| ask(!premise)).transpose()?;
    let conditions = Formula::all_of(command.conditions.iter().map(|it| it.formula.clone()));
    let is_empty = |answer: Answer| matches!(answer, Answer::Nothing(_));
    let limits = limits(enumerator);
    if of_premise == Some(Answer::Scenario) {
        Ok(None)
    } else if is_empty(ask(true.into())?) {
        let help = "`reach why` shows the facts that clash, and any scope that takes part";
        warning(format!("the facts alone have no scenario{limits}"), help)
    } else if !command.conditions.is_empty() && is_empty(ask(conditions)?) {
        let help = "`reach why` with the same options shows the facts that rule it out";
        warning(format!("no scenario meets the condition{limits}"), help)
    } else if of_premise.is_some_and(is_empty) {
        let help = "`run` the premise by itself, and `reach why` shows what rules it out";
        warning(format!("the assertion's premise never holds{limits}"), help)
    } else {
        Ok(None)
    }
}

/// The warning for a check that has passed, while it is not known whether it checks anything.
pub(crate) fn unfinished(enumerator: &Enumerator) -> Diagnostic {
    let message = "the run was stopped before it was known whether this checks anything";
    Diagnostic::new(Severity::Warning, message, enumerator.command().span)
}

/// The assertion with false for each innermost conclusion, which is valid only if no premise ever holds. `None` if it
/// has no premise, or concludes false as it is.
fn unconcluded(assertion: &Formula, done: &mut FxHashMap<TermId, Option<Formula>>) -> Option<Formula> {
    if let Some(known) = done.get(&assertion.term().id()) {
        return known.clone();
    }
    let mut inner = |formula: &Formula| with_stack(|| unconcluded(formula, done));
    let kind = match assertion.kind() {
        FormulaKind::Implies(_, conclusion) if matches!(conclusion.kind(), FormulaKind::Constant(false)) => {
            None
        }
        FormulaKind::Implies(premise, conclusion) => {
            Some(FormulaKind::Implies(premise.clone(), inner(conclusion).unwrap_or(false.into())))
        }
        FormulaKind::And(parts) if !parts.is_empty() => {
            parts.iter().map(inner).collect::<Option<_>>().map(FormulaKind::And)
        }
        FormulaKind::Quantified(all @ Quantifier::All, decls, body) => {
            inner(body).map(|body| FormulaKind::Quantified(*all, decls.clone(), body))
        }
        FormulaKind::UnaryTemporal(op @ (UnaryTemporal::Always | UnaryTemporal::After), body) => {
            inner(body).map(|body| FormulaKind::UnaryTemporal(*op, body))
        }
        _ => None,
    };
    done.entry(assertion.term().id()).or_insert(kind.map(Formula::from)).clone()
}
