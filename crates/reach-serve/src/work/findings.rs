//! The work of each errand, and the words for what it finds.

use std::path::Path;

use reach::enumerate::{self, Branch};
use reach::{Cancel, CommandKind, Enumerator, Outcome, Scenario, Spec, StopReason, Style};

use super::errand::{Finding, Post};
use super::judged::Judged;
use super::slice::Slice;
use crate::Options;
use crate::problem::{Problem, placed};

const MAY_BE_SMALLER: &str = "A smaller one may exist. Find smallest takes as long as it needs.";
const MAY_SHRINK: &str =
    "The effort to make it lean ran out: another of this size may have fewer atoms or tuples.";

/// A command's verdict, with its smallest scenario. With `length_first`, smaller sizes may have longer traces.
pub(crate) fn verdict(problem: &Problem, post: &Post, length_first: bool) -> Finding {
    let (enumerator, pending) = (&problem.enumerator, Outcome::pending(&problem.spec, &problem.enumerator));
    let known = pending.warnings().len();
    let outcome = pending.decide_with(|outcome| post.tell(so_far(outcome).unwrap_or_default()));
    let (scenario, words) = (outcome.scenario().cloned(), outcome.to_string());
    let cleared = cleared(&outcome, enumerator, length_first);
    if let Some(error) = outcome.error().filter(|_| !outcome.is_decided()) {
        let caveats = Vec::from_iter(so_far(&outcome));
        return Finding { caveats, scenario, cleared, ..failure(problem, error.clone().into()) };
    }
    let message = match words.strip_prefix("no ") {
        Some(rest) => format!("No {rest}."),
        None if outcome.may_be_smaller() || outcome.too_long().is_some() => format!("Found a {words}."),
        None => format!("Smallest {}.", words.replacen(" of size", ": size", 1)),
    };
    let caveats = [(outcome.may_be_smaller(), MAY_BE_SMALLER), (outcome.may_shrink(), MAY_SHRINK)];
    let caveats = caveats.into_iter().filter(|it| it.0).map(|it| it.1.to_owned());
    Finding {
        badge: Some(badge(&outcome, problem)),
        caveats: caveats.chain(outcome.warnings()[known..].iter().map(|it| format!("But {it}."))).collect(),
        is_expected: Some(outcome.passed() && !outcome.is_hollow()),
        is_partial: outcome.error().is_some() && outcome.too_long().is_none(),
        is_found: outcome.is_found(),
        scenario,
        cleared,
        ..message.into()
    }
}

fn so_far(outcome: &Outcome) -> Option<String> {
    match outcome.scenario() {
        Some(_) => Some(format!("So far there is a {outcome}.")),
        None => outcome.cleared().map(|_| format!("So far it is {outcome}.")),
    }
}

fn badge(outcome: &Outcome, problem: &Problem) -> String {
    let (enumerator, noun) = (&problem.enumerator, problem.noun());
    let is_run = enumerator.command().kind == CommandKind::Run;
    match enumerator.verdict_lengths() {
        _ if outcome.is_found() => if is_run { "has scenarios" } else { noun }.to_owned(),
        _ if outcome.is_hollow() && !is_run => "checks nothing".to_owned(),
        _ if outcome.is_for_every_length() => format!("no {noun} of any length"),
        Some(lengths) if *lengths.end() < u32::MAX => format!("no {noun} within {}", steps(*lengths.end())),
        _ => format!("no {noun}"),
    }
}

/// The sizes and lengths up to which an outcome shows that there is nothing to list.
fn cleared(outcome: &Outcome, enumerator: &Enumerator, length_first: bool) -> Vec<(u32, u32)> {
    match outcome.scenario() {
        None if outcome.is_found() => Vec::new(),
        None if outcome.is_decided() => vec![(u32::MAX, u32::MAX)],
        None => Vec::from_iter(outcome.cleared().map(|it| (it.size, it.length.unwrap_or(u32::MAX)))),
        Some(_) if !outcome.is_decided() || outcome.may_be_smaller() || length_first => Vec::new(),
        Some(least) => {
            let smaller = least.size().checked_sub(1).map(|size| (size, u32::MAX));
            let shorter = enumerator.lengths().map(|_| (least.size(), least.length() as u32 - 1));
            smaller.into_iter().chain(shorter).collect()
        }
    }
}

/// A trace that parts from all of these at the branch.
pub(crate) fn branch(problem: &Problem, siblings: Vec<Scenario>, at: Branch) -> Finding {
    let (enumerator, size) = (&problem.enumerator, siblings.first().map_or(0, Scenario::size));
    let scenario = match enumerator.branch_or_grow(&siblings, at) {
        Ok(scenario) => scenario,
        Err(error) => return failure(problem, error.into()),
    };
    let (what, sizes) = match at {
        Branch::Configuration => ("configuration".to_owned(), "this size"),
        Branch::FirstState => ("first state".to_owned(), "this size or larger"),
        Branch::After(state) => (format!("way on from state {state}"), "this size or larger"),
    };
    let (number, most) = (siblings.len() + 1, enumerator.scopes().max_steps().unwrap_or_default());
    let message = match scenario.as_ref().map(Scenario::size) {
        None => format!("No {} of {sizes} has another {what}, within {}.", problem.noun(), steps(most)),
        Some(own) if own != size => format!("Another {what} (number {number}), of size {own}."),
        Some(_) => format!("Another {what} (number {number})."),
    };
    Finding { is_found: scenario.is_some(), scenario, siblings: Some((at, siblings)), ..message.into() }
}

/// Why there is no scenario, or none of one size or length.
pub(crate) fn reason(problem: &Problem, slice: Option<Slice>) -> Finding {
    let listed = slice.into_iter().fold(problem.enumerator.clone(), |whole, slice| slice.of(whole));
    let find = || -> reach::Result<Finding> {
        // A reason is about the constraints alone.
        let mut command = listed.command().clone();
        command.objectives.clear();
        let Some(reason) = problem.spec.why(&listed.clone().with_command(listed.model(), &command)?)? else {
            let (noun, causes) = (problem.noun(), Vec::from_iter(problem.choices.iter().map(|it| it.cause)));
            return Ok(Finding::from(
                if causes.is_empty() || listed.scenarios().next().transpose()?.is_some() {
                    format!("There is a {noun}, so there is nothing to explain.")
                } else {
                    let (chosen, causes) = (problem.chosen_noun(), causes.join(", or "));
                    format!("There is no {chosen} here. There are {noun}s, but each {causes}.")
                },
            ));
        };
        let reason = reason.diagnostic();
        let (caveats, message) = (reason.help().to_vec(), reason.to_string());
        Ok(Finding { reason: Some((reason, problem.spec.clone())), caveats, ..message.into() })
    };
    find().unwrap_or_else(|error| failure(problem, error))
}

/// What `reach verify` says of a file.
pub(crate) fn data(spec: &Spec, path: &Path, options: &Options, token: &Cancel) -> Finding {
    let judged = match Judged::new(spec, path, options, token) {
        Ok(judged) => judged,
        Err(reach::Error::Enumerate(enumerate::Error::Stopped(_))) => return "Cancelled.".to_owned().into(),
        Err(error) => return placed(spec, &error, None).render(Style::Plain).into(),
    };
    let Judged { verification, .. } = &judged;
    let rules = match &options.command {
        Some(name) => format!("the declarations, the facts and the command `{name}`"),
        None => "the declarations and the facts".to_owned(),
    };
    let (badge, ending) = match verification.violations().len() {
        0 if verification.completion().is_some() => {
            ("conforms".into(), ", with some values for what it leaves out")
        }
        0 => ("conforms".into(), ""),
        1 => ("breaks 1 constraint".into(), ""),
        count => (format!("breaks {count} constraints"), ""),
    };
    let message = format!("Held to {rules}, the data {badge}{ending}.");
    let (caveats, is_expected) = (verification.notes().to_vec(), Some(verification.conforms()));
    Finding { badge: Some(badge), caveats, is_expected, judged: Some(judged), ..message.into() }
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

fn steps(count: u32) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}
