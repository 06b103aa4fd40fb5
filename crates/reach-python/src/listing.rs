//! `Spec.scenarios` and `Spec.sample`.
//!
//! **Invariant.** An iterator says `StopIteration` only after all the scenarios that were asked for. Once it has failed or
//! been interrupted, every later `next` raises too.

use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, TryLockError};
use std::vec;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use reach::{State, StopReason};

use crate::failure::{Failure, Kind};
use crate::problem::{Problem, Request};
use crate::scenario::Scenario;
use crate::table::Shelf;
use crate::worker::{self, Answer};

const SAMPLES: u64 = 10;
/// The most scenarios that change threads at a time.
const BATCH: usize = 4096;
/// A reader who has been handed this many is likely to go on, so the next batch is searched for while they read.
const EAGER: usize = 1000;
const PARTIAL: &str = "the listing is partial";

/// What the searching thread says when it is asked.
enum Reply {
    /// First, the optimum and any note on the state.
    Ready(Option<Vec<i64>>, Option<String>),
    Batch(Vec<reach::Scenario>),
    End,
}

/// What the reader says. With a state, either tells that it has taken all that it was handed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ask {
    More,
    Enough,
}

/// An iterator of scenarios. It raises if a limit or an error cuts it short, and dropping it stops its search.
#[pyclass(frozen, module = "reach")]
pub(crate) struct Scenarios {
    request: Arc<Request>,
    /// A child of `fork` has the iterator, but not its thread.
    process: u32,
    reader: Mutex<Reader>,
}

struct Reader {
    shelf: Shelf,
    at_hand: vec::IntoIter<reach::Scenario>,
    handed: usize,
    /// To the searching thread until it has ended, and then how it ended.
    asks: Result<Sender<Ask>, Answer<()>>,
    replies: Receiver<Answer<Reply>>,
}

impl Reader {
    fn ask(&self) {
        // If the thread is gone, the wait says so.
        let _ = self.asks.as_ref().map(|asks| asks.send(Ask::More));
    }
}

impl Scenarios {
    pub(crate) fn start(py: Python<'_>, request: Arc<Request>) -> PyResult<Self> {
        let problem = request.load(py)?;
        let ((asks, asked), (reply, replies)) = (mpsc::channel(), mpsc::channel());
        let (searched, state) = (problem.clone(), request.options.state.clone());
        worker::spawn(move || {
            // It gives `None` if the reader was interrupted, and may have missed the reply.
            let hand_over = |it| reply.send(Ok(it)).ok().and_then(|()| asked.recv().ok());
            if asked.recv() == Ok(Ask::More) {
                let ending = worker::guarded(|| search(&searched, state.as_deref(), hand_over));
                let _ = reply.send(ending.map(|()| Reply::End));
            }
        })?;
        let (shelf, at_hand) = (Shelf::new(problem, None), Vec::new().into_iter());
        let reader = Mutex::new(Reader { shelf, at_hand, handed: 0, asks: Ok(asks), replies });
        Ok(Self { request, process: std::process::id(), reader })
    }

    /// Whether each reply is asked for as soon as the one before has come. A state would take that for progress.
    fn asks_ahead(&self, reader: &Reader) -> bool {
        reader.handed >= EAGER && self.request.options.state.is_none()
    }

    /// Takes the searching thread's next reply.
    fn refill(&self, py: Python<'_>, reader: &mut Reader) -> PyResult<()> {
        if std::process::id() != self.process {
            return Err(Failure::new(
                Kind::Fault,
                "these scenarios belong to the process that asked for them",
            )
            .into());
        }
        if !self.asks_ahead(reader) {
            reader.ask();
        }
        let reply =
            worker::wait(py, &self.request.options.cancel, &mut reader.replies).inspect_err(|_| {
                reader.asks =
                    Err(Err(Failure::new(Kind::Fault, format!("{PARTIAL}, for it was interrupted"))));
            })?;
        match reply {
            Ok(Reply::Ready(optimum, note)) => {
                reader.shelf.optimum = optimum;
                self.request.warn(py, note)?;
            }
            Ok(Reply::Batch(batch)) => {
                (reader.handed, reader.at_hand) = (reader.handed + batch.len(), batch.into_iter());
                if self.asks_ahead(reader) {
                    reader.ask();
                }
            }
            Ok(Reply::End) => reader.asks = Err(Ok(())),
            Err(failure) => reader.asks = Err(Err(failure.leaving(PARTIAL))),
        }
        Ok(())
    }
}

#[pymethods]
impl Scenarios {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Scenario>> {
        let mut reader = match self.reader.try_lock() {
            Ok(reader) => reader,
            Err(TryLockError::Poisoned(_)) => return Err(Failure::stopped(StopReason::Failed).into()),
            Err(TryLockError::WouldBlock) => {
                return Err(PyValueError::new_err("these scenarios are already being read"));
            }
        };
        loop {
            if let Some(scenario) = reader.at_hand.next() {
                return Ok(Some(Scenario(reader.shelf.wrap(scenario))));
            }
            if let Err(ending) = &reader.asks {
                return Ok(ending.clone().map(|()| None)?);
            }
            // `list` runs no Python code between its items, which is where signals are heeded.
            py.check_signals()?;
            self.refill(py, &mut reader)?;
        }
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(PyTypeError::new_err("an iterator does not know whether it has a scenario: ask `next(it, None)`"))
    }
}

impl Drop for Scenarios {
    fn drop(&mut self) {
        self.request.options.cancel.cancel();
        let Ok(reader) = self.reader.get_mut() else { return };
        let was_running = reader.asks.as_ref().is_ok_and(|asks| asks.send(Ask::Enough).is_ok());
        // The next line of the program may open the state again.
        if was_running && self.request.options.state.is_some() && std::process::id() == self.process {
            let _ = reader.replies.recv_timeout(10 * worker::GRACE);
        }
    }
}

/// Hands the scenarios over until they end or are no longer wanted.
fn search(problem: &Problem, state: Option<&Path>, hand_over: impl Fn(Reply) -> Option<Ask>) -> Answer<()> {
    let optimum = problem.optimize()?;
    if let Some(path) = state {
        return resume(problem, path, optimum, hand_over);
    }
    let mut scenarios = problem.enumerator.scenarios();
    let (mut ask, mut batch) = (hand_over(Reply::Ready(optimum, None)), Vec::new());
    while ask == Some(Ask::More) {
        let failure = scenarios.poll().map(|next| batch.extend(next)).err();
        let reason = scenarios.stop_reason();
        let is_due = failure.is_some() || reason.is_some() || scenarios.will_wait() || batch.len() == BATCH;
        if is_due && !batch.is_empty() {
            ask = hand_over(Reply::Batch(std::mem::take(&mut batch)));
        }
        match (failure, reason) {
            (Some(error), _) => return Err(problem.failure(error)),
            (_, Some(reason)) => return Failure::unless_whole(reason),
            _ => {}
        }
    }
    Ok(())
}

/// As [`search`], one scenario at a time, so that the state never has one that the reader has not taken.
fn resume(
    problem: &Problem,
    path: &Path,
    optimum: Option<Vec<i64>>,
    hand_over: impl Fn(Reply) -> Option<Ask>,
) -> Answer<()> {
    let (explain, label) = (|error| problem.failure(error), problem.label()?);
    let mut state = State::open(path).map_err(explain)?;
    let mut listing = state.list(&label, &problem.enumerator).map_err(explain)?;
    let mut ask = hand_over(Reply::Ready(optimum, listing.reuse().note(&label)));
    let ending = loop {
        match (ask, listing.stop_reason()) {
            (None, _) => return Ok(()),
            (Some(Ask::Enough), _) => break Ok(()),
            (_, Some(reason)) => break Failure::unless_whole(reason),
            _ if listing.is_save_due() => listing.save().map_err(explain)?,
            _ => {}
        }
        match listing.poll() {
            Ok(Some(scenario)) => ask = hand_over(Reply::Batch(vec![scenario])),
            Ok(None) => {}
            Err(error) => break Err(explain(error)),
        }
    };
    listing.save().map_err(explain).and(ending)
}

pub(crate) fn sample(py: Python<'_>, request: &Arc<Request>) -> PyResult<Vec<Scenario>> {
    let (problem, options) = (request.load(py)?, &request.options);
    let (sampled, limit, seed) = (problem.clone(), options.limit.unwrap_or(SAMPLES), options.seed);
    let (optimum, drawn) = worker::run(py, &options.cancel, move || {
        let optimum = sampled.optimize()?;
        let drawn = sampled.enumerator.clone().with_limit(limit).samples(seed).collect::<Result<Vec<_>, _>>();
        Ok((optimum, drawn.map_err(|error| sampled.failure(error))?))
    })?;
    let mut shelf = Shelf::new(problem, optimum);
    Ok(drawn.into_iter().map(|scenario| Scenario(shelf.wrap(scenario))).collect())
}

/// The sizes that have a scenario.
pub(crate) fn sizes(py: Python<'_>, request: &Arc<Request>) -> PyResult<Vec<u32>> {
    let problem = request.load(py)?;
    worker::run(py, &request.options.cancel, move || {
        let draw = |size| problem.enumerator.clone().with_sizes(size..=size).samples(0).next();
        let size =
            |drawn: Result<reach::Scenario, _>| drawn.map(|it| it.size()).map_err(|it| problem.failure(it));
        problem.enumerator.sizes().filter_map(draw).map(size).collect()
    })
}
