//! The work of each errand, and the words for what it finds.

use reach::enumerate::{self, Branch};
use reach::{CommandKind, Enumerator, Scenario, StopReason};

use crate::errand::Finding;
use crate::slice::Slice;
use crate::subject::Subject;

const MAY_SHRINK: &str =
    "The effort to make it lean ran out: another of this size may have fewer atoms or tuples.";

/// A command's verdict, with its smallest scenario.
pub(crate) fn verdict(subject: &Subject) -> Finding {
    let enumerator = &subject.enumerator;
    let decision = match enumerator.decide() {
        Ok(decision) => decision,
        Err(error) => return failure(subject, error.into()),
    };
    let (command, noun) = (enumerator.command(), noun(enumerator));
    let expected = command.expect.unwrap_or(command.kind == CommandKind::Run);
    let is_expected = expected == decision.scenario.is_some();
    let mut message = match &decision.scenario {
        Some(found) if found.is_trace() => {
            let most = steps(enumerator.scopes().max_steps().unwrap_or_default());
            format!("Smallest {noun} within {most}: size {}, length {}", found.size(), found.length())
        }
        Some(found) => format!("Smallest {noun}: size {}", found.size()),
        None => format!("No {noun} {}", reach::searched(enumerator)),
    };
    match command.expect {
        Some(_) if is_expected => message += ", as expected",
        Some(expect) => message += &format!(", against expect {}", u8::from(expect)),
        None => {}
    }
    let is_valid = command.kind == CommandKind::Check && decision.scenario.is_none();
    let vacuity = is_valid.then(|| reach::vacuity(enumerator)).flatten();
    let caveats = decision.may_shrink.then(|| MAY_SHRINK.to_owned());
    Finding {
        caveats: caveats.into_iter().chain(vacuity.iter().map(|it| format!("But {it}."))).collect(),
        is_expected: Some(is_expected && vacuity.is_none()),
        scenario: decision.scenario,
        ..Finding::from(message + ".")
    }
}

/// A trace that parts from all of these at the branch.
pub(crate) fn branch(subject: &Subject, siblings: Vec<Scenario>, at: Branch) -> Finding {
    let enumerator = &subject.enumerator;
    let scenario = match enumerator.branch(&siblings, at) {
        Ok(scenario) => scenario,
        Err(error) => return failure(subject, error.into()),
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
pub(crate) fn reason(subject: &Subject, slice: Option<Slice>) -> Finding {
    let enumerator = &slice.into_iter().fold(subject.enumerator.clone(), |whole, slice| slice.of(whole));
    match subject.spec.why(enumerator) {
        Ok(Some(reason)) => {
            let reason = reason.diagnostic();
            Finding {
                reason: Some((reason.clone(), subject.spec.clone())),
                caveats: reason.help().to_vec(),
                ..reason.to_string().into()
            }
        }
        Ok(None) => format!("There is a {}, so there is nothing to explain.", noun(enumerator)).into(),
        Err(error) => failure(subject, error),
    }
}

fn failure(subject: &Subject, error: reach::Error) -> Finding {
    Finding::from(match error {
        reach::Error::Enumerate(enumerate::Error::Stopped(StopReason::Cancelled)) => "Cancelled.".to_owned(),
        reach::Error::Enumerate(enumerate::Error::Stopped(StopReason::TimeLimit)) => {
            "Not decided yet. Find smallest takes as long as it needs.".to_owned()
        }
        error => subject.render(error),
    })
}

fn noun(enumerator: &Enumerator) -> &'static str {
    if enumerator.command().kind == CommandKind::Run { "scenario" } else { "counterexample" }
}

fn steps(count: u32) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}
