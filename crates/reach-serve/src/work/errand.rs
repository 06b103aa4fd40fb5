//! A search for one answer, on a thread of its own: a verdict, a branch of a trace, or a reason.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use reach::enumerate::Branch;
use reach::{Cancel, Diagnostic, Scenario, Spec};
use serde::Serialize;

use super::run::{STACK_BYTES, fresh_id};
use crate::lock;
use crate::problem::Problem;

/// What an errand found.
#[derive(Debug, Default)]
pub(crate) struct Finding {
    /// One sentence for the user.
    pub(crate) message: String,
    /// What qualifies the message.
    pub(crate) caveats: Vec<String>,
    /// Whether a verdict is the one that the command hopes for. `None` if there is no verdict.
    pub(crate) is_expected: Option<bool>,
    /// Whether it was stopped while it looked for a smaller scenario.
    pub(crate) is_partial: bool,
    pub(crate) scenario: Option<Scenario>,
    /// Whether there is a trace that is too long to show.
    pub(crate) is_too_long: bool,
    /// Where the scenario branches off, and the traces that it was to differ from there.
    pub(crate) siblings: Option<(Branch, Vec<Scenario>)>,
    /// What to mark, and in which sources.
    pub(crate) reason: Option<(Diagnostic, Spec)>,
}

impl From<String> for Finding {
    fn from(message: String) -> Self {
        Self { message, ..Self::default() }
    }
}

/// An errand's state, as the page shows it.
#[derive(Debug, Serialize)]
pub(crate) struct Report {
    errand: u64,
    /// How long it has run, until it has ended.
    seconds: Option<f64>,
    message: String,
    caveats: Vec<String>,
    expected: Option<bool>,
    /// Whether a scenario exists, even if it cannot be shown.
    found: bool,
    /// The size of the scenario that it has found.
    size: Option<u32>,
}

/// Dropping it cancels the search.
pub(crate) struct Errand {
    pub(crate) id: u64,
    token: Cancel,
    since: Instant,
    outcome: Arc<(Mutex<Option<Arc<Finding>>>, Condvar)>,
}

impl Errand {
    pub(crate) fn start(
        problem: Problem,
        work: impl FnOnce(&Problem) -> Finding + Send + 'static,
    ) -> Arc<Self> {
        let errand =
            Self { id: fresh_id(), token: Cancel::new(), since: Instant::now(), outcome: Arc::default() };
        let (token, outcome) = (errand.token.clone(), Arc::clone(&errand.outcome));
        let finish = move |finding| {
            *lock(&outcome.0) = Some(Arc::new(finding));
            outcome.1.notify_all();
        };
        let give_up = finish.clone();
        let work = move || {
            let finding = catch_unwind(AssertUnwindSafe(|| work(&problem.with(|it| it.with_cancel(token)))));
            finish(finding.unwrap_or_else(|_| "The search failed.".to_owned().into()));
        };
        if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            give_up(format!("The search could not start: {error}").into());
        }
        Arc::new(errand)
    }

    /// The finding, if it comes within this time.
    pub(crate) fn wait(&self, patience: Duration) -> Option<Arc<Finding>> {
        let (outcome, changed) = &*self.outcome;
        let waited = changed.wait_timeout_while(lock(outcome), patience, |outcome| outcome.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    pub(crate) fn finding(&self) -> Option<Arc<Finding>> {
        self.wait(Duration::ZERO)
    }

    pub(crate) fn report(&self) -> Report {
        let finding = self.finding();
        let seconds = finding.is_none().then(|| self.since.elapsed().as_secs_f64());
        let finding = finding.unwrap_or_default();
        Report {
            errand: self.id,
            seconds,
            message: finding.message.clone(),
            caveats: finding.caveats.clone(),
            expected: finding.is_expected,
            found: finding.scenario.is_some() || finding.is_too_long,
            size: finding.scenario.as_ref().map(Scenario::size),
        }
    }

    pub(crate) fn cancel(&self) {
        self.token.cancel();
    }
}

impl Drop for Errand {
    fn drop(&mut self) {
        self.cancel();
    }
}
