//! The work of each errand, and the words for what it finds.

use reach::enumerate::{self, Branch};
use reach::{CommandKind, Enumerator, Outcome, Scenario, StopReason};

use super::errand::Finding;
use super::slice::Slice;
use crate::problem::Problem;

const MAY_BE_SMALLER: &str = "A smaller one may exist. Find smallest takes as long as it needs.";
const MAY_SHRINK: &str =
    "The effort to make it lean ran out: another of this size may have fewer atoms or tuples.";

/// A command's verdict, with its smallest scenario.
pub(crate) fn verdict(problem: &Problem) -> Finding {
    let outcome = problem.spec.decide(&problem.enumerator);
    let words = outcome.to_string();
    if let Some(error) = outcome.error().filter(|_| !outcome.is_decided()) {
        let caveats = outcome.cleared().map(|_| format!("So far it is {words}."));
        return Finding { caveats: caveats.into_iter().collect(), ..failure(problem, error.clone().into()) };
    }
    let message = match words.strip_prefix("no ") {
        Some(rest) => format!("No {rest}."),
        None if outcome.may_be_smaller() || outcome.too_long().is_some() => format!("Found a {words}."),
        None => format!("Smallest {}.", words.replacen(" of size", ": size", 1)),
    };
    let known = Outcome::pending(&problem.spec, &problem.enumerator).warnings().len();
    let caveats = [(outcome.may_be_smaller(), MAY_BE_SMALLER), (outcome.may_shrink(), MAY_SHRINK)];
    let caveats = caveats.into_iter().filter(|it| it.0).map(|it| it.1.to_owned());
    Finding {
        caveats: caveats.chain(outcome.warnings()[known..].iter().map(|it| format!("But {it}."))).collect(),
        is_expected: Some(outcome.passed() && !outcome.is_hollow()),
        is_partial: outcome.error().is_some() && outcome.too_long().is_none(),
        scenario: outcome.scenario().cloned(),
        is_too_long: outcome.too_long().is_some(),
        ..message.into()
    }
}

/// A trace that parts from all of these at the branch.
pub(crate) fn branch(problem: &Problem, siblings: Vec<Scenario>, at: Branch) -> Finding {
    let enumerator = &problem.enumerator;
    let scenario = match enumerator.branch(&siblings, at) {
        Ok(scenario) => scenario,
        Err(error) => return failure(problem, error.into()),
    };
    let what = match at {
        Branch::Configuration => "configuration".to_owned(),
        Branch::FirstState => "first state".to_owned(),
        Branch::After(state) => format!("way on from state {state}"),
    };
    let message = match (&scenario, enumerator.scopes().max_steps()) {
        (None, Some(most)) => {
            format!("No {} of this size has another {what}, within {}.", noun(enumerator), steps(most))
        }
        _ => format!("Another {what} (number {}).", siblings.len() + 1),
    };
    Finding { scenario, siblings: Some((at, siblings)), ..message.into() }
}

/// Why there is no scenario, or none of one size or length.
pub(crate) fn reason(problem: &Problem, slice: Option<Slice>) -> Finding {
    let enumerator = &slice.into_iter().fold(problem.enumerator.clone(), |whole, slice| slice.of(whole));
    match problem.spec.why(enumerator) {
        Ok(Some(reason)) => {
            let reason = reason.diagnostic();
            Finding {
                reason: Some((reason.clone(), problem.spec.clone())),
                caveats: reason.help().to_vec(),
                ..reason.to_string().into()
            }
        }
        Ok(None) => format!("There is a {}, so there is nothing to explain.", noun(enumerator)).into(),
        Err(error) => failure(problem, error),
    }
}

fn failure(problem: &Problem, error: reach::Error) -> Finding {
    Finding::from(match error {
        reach::Error::Enumerate(enumerate::Error::Stopped(StopReason::Cancelled)) => "Cancelled.".to_owned(),
        reach::Error::Enumerate(enumerate::Error::Stopped(StopReason::TimeLimit)) => {
            "Not decided yet. Find smallest takes as long as it needs.".to_owned()
        }
        error => problem.render(error),
    })
}

fn noun(enumerator: &Enumerator) -> &'static str {
    if enumerator.command().kind == CommandKind::Run { "scenario" } else { "counterexample" }
}

fn steps(count: u32) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}
