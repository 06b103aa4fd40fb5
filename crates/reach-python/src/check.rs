//! `Spec.check`.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use reach::enumerate::Threads;
use reach::export::printable;
use reach::{Outcome, Spec, StopReason};

use crate::failure::{Failure, Kind};
use crate::lock;
use crate::problem::{Problem, Request};
use crate::scenario::Scenario;
use crate::table::Shelf;
use crate::values::{self, Message, Object, class, make, tuple};
use crate::worker::{self, Answer};

/// So many commands more than there are threads may be under way, so that a hard one holds up no other.
const WAITING: usize = 6;

/// What is known of one command. The caller reads it also if the search has not ended in time.
#[derive(Clone)]
struct Entry {
    spec: Spec,
    index: usize,
    /// `None` if a limit keeps it from being searched.
    search: Option<(Arc<Problem>, Outcome)>,
    /// What has ended the search, or would if it went no further.
    failure: Option<Failure>,
    invariant: Option<Result<Vec<String>, String>>,
    /// On the scenario.
    note: Option<&'static str>,
}

type Board = Mutex<Vec<Entry>>;

pub(crate) fn check<'py>(py: Python<'py>, request: &Arc<Request>) -> PyResult<Object<'py>> {
    let board = Arc::new(Board::default());
    let (asked, posted) = (request.clone(), board.clone());
    let ending = worker::attempt(py, &request.options.cancel, move || decide_all(&asked, &posted))?;
    let entries = lock(&board).clone();
    match ending {
        Err(failure) if failure.kind != Kind::TimeLimit || entries.is_empty() => return Err(failure.into()),
        _ => {}
    }
    let (warnings, mut texts) = (Vec::from_iter(entries.iter().map(Entry::warnings)), Vec::new());
    for (entry, warnings) in entries.iter().zip(&warnings) {
        let Some((problem, outcome)) = &entry.search else { continue };
        request.admit(&problem.spec, outcome.warnings())?;
        texts.extend(warnings.iter().map(|it| it.drawn.clone()));
        texts.extend(problem.spec.notes(&problem.enumerator, true));
    }
    request.warn(py, texts)?;
    let verdicts =
        tuple(py, entries.into_iter().zip(warnings).map(|(entry, warnings)| entry.verdict(py, warnings)))?;
    if request.command.is_some() { verdicts.get_item(0) } else { class(py, "Verdicts")?.call1((verdicts,)) }
}

/// A limit leaves one command undecided. Any other failure is the whole call's.
fn decide_all(request: &Request, board: &Board) -> Answer<()> {
    let (spec, jobs) = (request.settled()?, request.options.jobs(request.call));
    let (threads, all) = (Threads::new(jobs), 0..spec.document().commands().len());
    let entry = |index| {
        let (search, failure) = match request.prepare(&spec, index) {
            Ok(Problem { spec, index, enumerator }) => {
                let enumerator = enumerator.with_threads(&threads);
                let pending = Outcome::pending(&spec, &enumerator);
                request.admit(&spec, pending.warnings())?;
                let problem = Arc::new(Problem { spec, index, enumerator });
                (Some((problem, pending)), Failure::stopped(StopReason::TimeLimit))
            }
            Err(failure) if failure.is_limit() => (None, failure),
            Err(failure) => return Err(failure),
        };
        Ok(Entry { spec: spec.clone(), index, search, failure: Some(failure), invariant: None, note: None })
    };
    let entries =
        request.command.map_or(all, |index| index..index + 1).map(entry).collect::<Answer<Vec<_>>>()?;
    lock(board).clone_from(&entries);

    let (next, fault) = (AtomicUsize::new(0), Mutex::new(Ok(())));
    let work = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (place, entry) in places.map_while(|place| Some((place, entries.get(place)?))) {
            let post = |entry: &Entry| lock(board)[place] = entry.clone();
            if let Err(failure) = worker::guarded(|| entry.clone().decide(request.options.invariant, post)) {
                let mut fault = lock(&fault);
                *fault = fault.clone().and(Err(failure));
                request.options.cancel.cancel();
            }
        }
    };
    thread::scope(|scope| {
        // If the system grants no thread, this one does the work.
        for _ in 1..entries.len().min(jobs.saturating_add(WAITING)) {
            drop(worker::builder().spawn_scoped(scope, work));
        }
        work();
    });
    lock(&fault).clone()
}

impl Entry {
    fn decide(mut self, wants_invariant: bool, post: impl Fn(&Self)) -> Answer<()> {
        let Some((problem, pending)) = self.search.clone() else { return Ok(()) };
        let outcome = pending.decide_with(|so_far| {
            self.search = Some((problem.clone(), so_far.clone()));
            post(&self);
        });
        self.failure = outcome.error().map(|error| problem.failure(error.clone()));
        if let Some(fault) = self.failure.take_if(|failure| !failure.is_limit()) {
            return Err(fault);
        }
        (self.note, self.search) = (outcome.note(), Some((problem.clone(), outcome.clone())));
        post(&self);
        if wants_invariant && outcome.is_decided() && !outcome.is_found() {
            self.invariant = Some(if outcome.is_for_every_length() {
                problem.spec.invariant(&problem.enumerator).map_err(|error| error.to_string())
            } else {
                Err("only a temporal command with `1.. steps` has an invariant".to_owned())
            });
            post(&self);
        }
        Ok(())
    }

    fn outcome(&self) -> Option<&Outcome> {
        self.search.as_ref().map(|(_, outcome)| outcome)
    }

    fn is(&self, test: fn(&Outcome) -> bool) -> bool {
        self.outcome().is_some_and(test)
    }

    fn warnings(&self) -> Vec<Message> {
        Message::all(self.outcome().map_or(self.spec.document().warnings(), Outcome::warnings), &self.spec)
    }

    /// The line of the verdict, and those of its notes.
    fn lines(&self) -> Vec<String> {
        let (mark, reason) = match (self.is(Outcome::passed), self.is(Outcome::is_decided)) {
            (true, _) => ("ok", None),
            (_, true) => ("FAILED", None),
            _ => ("UNDECIDED", self.failure.as_ref().map(|failure| failure.words.message.clone())),
        };
        let finding =
            Vec::from_iter(reason.into_iter().chain(self.outcome().map(Outcome::to_string))).join("; ");
        let caveat =
            self.outcome().and_then(Outcome::caveat).map(|it| format!(" ({it})")).unwrap_or_default();
        let command = &self.spec.document().commands()[self.index];
        let heading = format!("{mark}: {} {}: {finding}{caveat}", command.kind.keyword(), command.name);
        let notes =
            self.note.into_iter().chain(self.invariant.iter().filter_map(|it| Some(&**it.as_ref().err()?)));
        [heading]
            .into_iter()
            .chain(notes.map(|note| format!("  note: {note}")))
            .map(|it| printable(&it))
            .collect()
    }

    fn verdict(self, py: Python<'_>, warnings: Vec<Message>) -> PyResult<Object<'_>> {
        let scenario = self.search.as_ref().and_then(|(problem, outcome)| {
            let optimum = outcome.optimum().filter(|_| outcome.is_decided()).map(|it| it.values.clone());
            outcome.scenario().map(|found| Shelf::new(problem.clone(), optimum).wrap(found.clone()))
        });
        let invariant = self.invariant.iter().flatten().next().map(|lines| PyTuple::new(py, lines));
        make!(py, "Verdict" {
            command: values::command(py, &self.spec, self.index)?,
            passed: self.is(Outcome::passed),
            decided: self.is(Outcome::is_decided),
            found: self.is(Outcome::is_found),
            hollow: self.is(Outcome::is_hollow),
            every_length: self.is(Outcome::is_for_every_length),
            may_be_smaller: self.is(Outcome::may_be_smaller),
            scenario: scenario.map(Scenario),
            invariant: invariant.transpose()?,
            error: self.failure.clone().map(|failure| failure.exception(py)).transpose()?,
            warnings: tuple(py, warnings.into_iter().map(|it| it.object(py)))?,
            _lines: PyTuple::new(py, self.lines())?,
        })
    }
}
