//! The scenarios of one slice, searched for on demand by a thread of their own.
//!
//! Invariant: the current search yields the scenario that the window takes next. A thread whose job is no
//! longer the current one writes nothing.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use reach::enumerate::{Cancel, Enumerator, Error, Position, Scenario, Scenarios};
use serde::Serialize;

use super::slice::{Detour, Mark, Slice};
use super::window::Window;
use crate::lock;
use crate::problem::Problem;
use crate::tabs::{Tab, may_cancel};

/// How long a request waits for its scenarios before it reports progress instead.
pub(crate) const PATIENCE: Duration = Duration::from_millis(300);

/// That of `reach sample`.
const SEED: u64 = 0;

pub(crate) const STACK_BYTES: usize = 16 << 20;

/// A number for a version, a run or an errand. They start from the clock, so that a page can outlive a server.
pub(crate) fn fresh_id() -> u64 {
    static NEXT: LazyLock<AtomicU64> =
        LazyLock::new(|| SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64).into());
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(crate) struct Run {
    id: u64,
    slice: Slice,
    pub(crate) detour: Option<Detour>,
    pub(crate) problem: Problem,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    window: Window,
    /// The search goes one past this, to learn whether there are more, and then waits.
    wanted_end: u64,
    search: Option<Job>,
    count: Option<Job>,
    /// The number of jobs started so far.
    jobs: u64,
    found: u64,
    is_complete: bool,
    /// Where a count can go on, and how many scenarios come up to there.
    counted: Option<(Position, u64)>,
    /// Which job has ended early, and why.
    stopped: Option<(Task, String)>,
    is_retired: bool,
}

struct Job {
    number: u64,
    tab: Tab,
    token: Cancel,
    since: Instant,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Task {
    Search,
    Count,
}

/// A size's state, as the page shows it.
#[derive(Debug, Serialize)]
pub(crate) struct Progress {
    #[serde(flatten)]
    slice: Slice,
    kind: Option<&'static str>,
    run: String,
    started: bool,
    found: u64,
    complete: bool,
    seconds: Option<f64>,
    counting: bool,
    /// Whose search or count is under way.
    tab: Tab,
    stopped: Option<String>,
    unfinished: Option<Task>,
    marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Readiness {
    /// Every scenario of the range that exists is there.
    Ready,
    Waiting,
    /// No search is on its way to the range.
    Stopped,
}

impl State {
    fn job(&mut self, task: Task) -> &mut Option<Job> {
        match task {
            Task::Search => &mut self.search,
            Task::Count => &mut self.count,
        }
    }

    fn is_current(&mut self, task: Task, number: u64) -> bool {
        self.job(task).as_ref().is_some_and(|job| job.number == number)
    }

    fn is_searching(&self) -> bool {
        self.search.is_some() && self.window.range().end <= self.wanted_end
    }

    fn holds(&self, range: &Range<u64>) -> bool {
        let end = if self.is_complete { range.end.min(self.found) } else { range.end };
        range.start >= end || (self.window.range().start <= range.start && end <= self.window.range().end)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.token.cancel();
    }
}

impl Run {
    /// The problem lists just what the run does.
    pub(crate) fn new(problem: Problem, slice: Slice, detour: Option<Detour>) -> Arc<Self> {
        let (state, changed) = Default::default();
        Arc::new(Self { id: fresh_id(), slice, detour, problem, state, changed })
    }

    /// Whether it has started, on the very problem that this enumerator of the same model has in its slice.
    pub(crate) fn is_reusable_for(&self, enumerator: &Enumerator) -> bool {
        let (is_started, key) =
            (lock(&self.state).jobs > 0, |of: &Enumerator| of.stage_key(self.slice.size).ok());
        // A key would have to wait for the optimum.
        is_started
            && enumerator.command().objectives.is_empty()
            && key(&self.problem.enumerator)
                .is_some_and(|own| Some(own) == key(&self.slice.of(enumerator.clone())))
    }

    pub(crate) fn progress(&self) -> Progress {
        let state = lock(&self.state);
        let busy = state.count.as_ref().or(state.search.as_ref().filter(|_| state.is_searching()));
        Progress {
            slice: self.slice,
            kind: self.detour.as_ref().map(Detour::kind),
            run: self.id.to_string(),
            started: state.jobs > 0,
            found: state.found,
            complete: state.is_complete,
            seconds: busy.map(|job| job.since.elapsed().as_secs_f64()),
            counting: state.count.is_some(),
            tab: busy.and_then(|job| job.tab),
            stopped: state.stopped.as_ref().map(|(_, why)| why.clone()),
            unfinished: state.stopped.as_ref().map(|&(task, _)| task),
            marks: if let Some(Detour::Guided(_, marks)) = &self.detour { marks.clone() } else { Vec::new() },
        }
    }

    /// Steers the search to a range, and waits a little for it. Without `resume` it only waits for, or takes
    /// over, a search that is there, so that asking again does not undo a cancellation.
    pub(crate) fn fetch(
        self: &Arc<Self>,
        range: Range<u64>,
        resume: bool,
        tab: Tab,
    ) -> (Readiness, Vec<Scenario>) {
        let mut state = lock(&self.state);
        state.stopped.take_if(|(task, _)| resume && matches!(task, Task::Search));
        if resume || (state.search.is_some() && !state.is_searching()) {
            if !state.holds(&range) && (state.search.is_none() || !state.window.leads_to(range.start)) {
                let enumerator = state.window.restart(self.problem.enumerator.clone(), range.start);
                self.start(&mut state, Task::Search, enumerator, tab);
            }
            if let (false, Some(job)) = (state.is_searching(), &mut state.search) {
                job.since = Instant::now();
            }
            state.search.iter_mut().for_each(|job| job.tab = tab);
            state.wanted_end = range.end;
            self.changed.notify_all();
        }
        let is_pending = |state: &mut State| !state.holds(&range) && state.search.is_some();
        let waited = self.changed.wait_timeout_while(state, PATIENCE, is_pending);
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match (state.holds(&range), &state.search) {
            (true, _) => (Readiness::Ready, state.window.get(range)),
            (false, Some(_)) => (Readiness::Waiting, Vec::new()),
            (false, None) => (Readiness::Stopped, state.window.get(range)),
        }
    }

    /// A scenario that was fetched recently.
    pub(crate) fn recent(&self, index: u64) -> Option<Scenario> {
        lock(&self.state).window.get(index..index.saturating_add(1)).pop()
    }

    /// Counts to the end beside the search, which keeps its place. It goes on from where an earlier count stopped.
    pub(crate) fn count(self: &Arc<Self>, tab: Tab) {
        let mut state = lock(&self.state);
        if !state.is_complete && state.count.is_none() {
            state.stopped = None;
            self.start(&mut state, Task::Count, self.problem.enumerator.clone(), tab);
        }
    }

    /// Ends what a tab is waiting for. A search that is merely waiting stays, unless the tab `closes` the run.
    pub(crate) fn cancel(&self, tab: Tab, closes: bool) {
        self.stop(|owner| may_cancel(tab, owner), closes, "Cancelled.");
    }

    pub(crate) fn leave(&self, tab: u64) {
        self.stop(|owner| owner == Some(tab), true, "Stopped, since the tab that asked for it has left.");
    }

    /// Ends every thread for good, so that a request that is under way cannot start one again.
    pub(crate) fn retire(&self) {
        lock(&self.state).is_retired = true;
        self.stop(|_| true, true, "Cancelled.");
    }

    /// Takes note that a verdict has shown it to have no scenario.
    pub(crate) fn mark_empty(&self) {
        let mut state = lock(&self.state);
        if !state.is_complete && state.found == 0 {
            (state.is_complete, state.search, state.count, state.stopped) = (true, None, None, None);
            self.changed.notify_all();
        }
    }

    fn stop(&self, is_meant: impl Fn(Tab) -> bool, ends_waiting: bool, why: &str) {
        let mut state = lock(&self.state);
        let is_searching = state.is_searching();
        if state.search.take_if(|job| is_meant(job.tab) && (is_searching || ends_waiting)).is_some()
            && is_searching
        {
            state.stopped = Some((Task::Search, why.to_owned()));
        }
        if state.count.take_if(|job| is_meant(job.tab)).is_some() {
            state.stopped = Some((Task::Count, why.to_owned()));
        }
        self.changed.notify_all();
    }

    fn start(self: &Arc<Self>, state: &mut State, task: Task, enumerator: Enumerator, tab: Tab) {
        if state.is_retired {
            return;
        }
        state.jobs += 1;
        let (run, number, token) = (Arc::clone(self), state.jobs, Cancel::new());
        let enumerator = enumerator.with_cancel(token.clone());
        *state.job(task) = Some(Job { number, tab, token, since: Instant::now() });
        let work = move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| match task {
                // Samples have no positions, so one that is forgotten is drawn again from the start.
                Task::Search if matches!(run.detour, Some(Detour::Samples { .. })) => {
                    run.search_on(enumerator.samples(SEED), |_| None, number)
                }
                Task::Search => run.search_on(enumerator.scenarios(), Scenarios::last_position, number),
                Task::Count => run.count_on(enumerator, number),
            }));
            let stopped = match outcome {
                Ok(outcome) => outcome.err().map(|error| run.problem.render(error)),
                Err(_) => Some("The search failed.".to_owned()),
            };
            run.finish(task, number, stopped);
        };
        if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
            (*state.job(task), state.stopped) =
                (None, Some((task, format!("The search could not start: {error}"))));
        }
    }

    fn search_on<I: Iterator<Item = Result<Scenario, Error>>>(
        &self,
        mut scenarios: I,
        position: fn(&I) -> Option<Position>,
        number: u64,
    ) -> Result<(), Error> {
        while let Some(scenario) = scenarios.next().transpose()? {
            let mut state = lock(&self.state);
            if !state.is_current(Task::Search, number) {
                break;
            }
            state.window.push(scenario, || position(&scenarios));
            let end = state.window.range().end;
            state.found = state.found.max(end);
            if end >= state.wanted_end {
                self.changed.notify_all();
            }
            let is_ahead =
                |state: &mut State| state.is_current(Task::Search, number) && !state.is_searching();
            drop(self.changed.wait_while(state, is_ahead));
        }
        Ok(())
    }

    fn count_on(&self, whole: Enumerator, number: u64) -> Result<(), Error> {
        let (position, before) = lock(&self.state).counted.clone().unzip();
        let mut counter = position.into_iter().fold(whole, Enumerator::resume_after).counter();
        loop {
            let goes_on = counter.advance()?;
            let mut state = lock(&self.state);
            if !state.is_current(Task::Count, number) {
                return Ok(());
            }
            let total = before.unwrap_or(0) + counter.report().total();
            state.found = state.found.max(total);
            state.counted =
                counter.last_position().map(|position| (position, total)).or(state.counted.take());
            if !goes_on {
                return Ok(());
            }
        }
    }

    /// A job is cancelled only by being replaced, so one that is still current has failed or found everything.
    fn finish(&self, task: Task, number: u64, failure: Option<String>) {
        let mut state = lock(&self.state);
        if state.is_current(task, number) {
            *state.job(task) = None;
            state.is_complete |= failure.is_none();
            state.stopped = failure.map(|why| (task, why));
            self.changed.notify_all();
        }
    }
}
