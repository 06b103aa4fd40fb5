//! A search for one answer, on a thread of its own: a verdict, a branch of a trace, or a reason.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use reach::enumerate::Branch;
use reach::{Cancel, Diagnostic, Scenario, Spec};
use serde::Serialize;

use super::judged::Judged;
use super::run::{STACK_BYTES, fresh_id};
use crate::lock;
use crate::tabs::Tab;

/// What an errand found.
#[derive(Default)]
pub(crate) struct Finding {
    /// One sentence for the user.
    pub(crate) message: String,
    /// A verdict in a few words.
    pub(crate) badge: Option<String>,
    /// What qualifies the message.
    pub(crate) caveats: Vec<String>,
    /// Whether a verdict is the one that the command hopes for. `None` if there is no verdict.
    pub(crate) is_expected: Option<bool>,
    /// Whether it was stopped while it looked for a smaller scenario.
    pub(crate) is_partial: bool,
    /// Whether a scenario exists, even if it cannot be shown.
    pub(crate) is_found: bool,
    pub(crate) scenario: Option<Scenario>,
    /// There is no scenario up to each of these sizes and lengths.
    pub(crate) cleared: Vec<(u32, u32)>,
    /// Where the scenario branches off, and the traces that it was to differ from there.
    pub(crate) siblings: Option<(Branch, Vec<Scenario>)>,
    /// What to mark, and in which sources.
    pub(crate) reason: Option<(Diagnostic, Spec)>,
    pub(crate) judged: Option<Judged>,
}

impl Finding {
    /// The first state that a branch does not keep.
    pub(crate) fn new_state(&self) -> Option<usize> {
        match self.siblings.as_ref()?.0 {
            Branch::Configuration => None,
            Branch::FirstState => Some(0),
            Branch::After(state) => Some(state.saturating_add(1)),
        }
    }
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
    tab: Tab,
    /// How long it has run, until it has ended.
    seconds: Option<f64>,
    /// Until then, how far it has got.
    message: String,
    badge: Option<String>,
    caveats: Vec<String>,
    expected: Option<bool>,
    found: bool,
    /// The size of the scenario that it has found.
    size: Option<u32>,
}

/// What the work of an errand shares with those who wait for it.
#[derive(Default)]
pub(crate) struct Post {
    pub(crate) token: Cancel,
    so_far: Mutex<String>,
    finding: Mutex<Option<Arc<Finding>>>,
    changed: Condvar,
}

impl Post {
    pub(crate) fn tell(&self, so_far: String) {
        *lock(&self.so_far) = so_far;
    }

    fn finish(&self, finding: Finding) {
        *lock(&self.finding) = Some(Arc::new(finding));
        self.changed.notify_all();
    }
}

/// Dropping it cancels the search.
pub(crate) struct Errand {
    pub(crate) id: u64,
    pub(crate) tab: Tab,
    since: Instant,
    post: Arc<Post>,
}

impl Errand {
    pub(crate) fn start(tab: Tab, work: impl FnOnce(&Post) -> Finding + Send + 'static) -> Arc<Self> {
        let errand = Self { id: fresh_id(), tab, since: Instant::now(), post: Arc::default() };
        let post = Arc::clone(&errand.post);
        let work = move || {
            let finding = catch_unwind(AssertUnwindSafe(|| work(&post)));
            post.finish(finding.unwrap_or_else(|_| "The search failed.".to_owned().into()));
        };
        if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            errand.post.finish(format!("The search could not start: {error}").into());
        }
        Arc::new(errand)
    }

    /// The finding, if it comes within this time.
    pub(crate) fn wait(&self, patience: Duration) -> Option<Arc<Finding>> {
        let Post { finding, changed, .. } = &*self.post;
        let waited = changed.wait_timeout_while(lock(finding), patience, |finding| finding.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    pub(crate) fn finding(&self) -> Option<Arc<Finding>> {
        self.wait(Duration::ZERO)
    }

    pub(crate) fn report(&self) -> Report {
        let finding = self.finding();
        let seconds = finding.is_none().then(|| self.since.elapsed().as_secs_f64());
        let finding = finding.unwrap_or_else(|| Arc::new(lock(&self.post.so_far).clone().into()));
        Report {
            errand: self.id,
            tab: self.tab,
            seconds,
            message: finding.message.clone(),
            badge: finding.badge.clone(),
            caveats: finding.caveats.clone(),
            expected: finding.is_expected,
            found: finding.is_found,
            size: finding.scenario.as_ref().map(Scenario::size),
        }
    }

    pub(crate) fn cancel(&self) {
        self.post.token.cancel();
    }
}

impl Drop for Errand {
    fn drop(&mut self) {
        self.cancel();
    }
}
