//! Work on a thread of its own, while the caller waits without the interpreter's lock and heeds signals.
//!
//! **Invariant.** Such a thread never touches Python. So it can be left behind, as when it is blocked on a file, and
//! neither its panic nor the depth of its stack concerns the interpreter.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use reach::{Cancel, StopReason};

use crate::failure::{Failure, Kind};

const STACK_BYTES: usize = 16 << 20;
const TICK: Duration = Duration::from_millis(20);
/// How long work that is cancelled has to end by itself.
pub(crate) const GRACE: Duration = Duration::from_secs(1);

pub(crate) type Answer<T> = Result<T, Failure>;

pub(crate) fn builder() -> thread::Builder {
    thread::Builder::new().name("reach".to_owned()).stack_size(STACK_BYTES)
}

pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> Answer<()> {
    let refused = |error| Failure::new(Kind::Limit, format!("cannot start a thread: {error}"));
    builder().spawn(work).map(drop).map_err(refused)
}

/// Makes a panic a failure.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref().copied());
        Err(Failure::new(Kind::Fault, format!("this is a fault in Reach: {}", text.unwrap_or("a panic"))))
    })
}

/// Does work that watches the token.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> Answer<T> + Send + 'static,
) -> PyResult<T> {
    Ok(attempt(py, cancel, work)??)
}

/// As [`run`], with a signal's exception apart from the work's own failure.
pub(crate) fn attempt<T: Send + 'static>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> Answer<T> + Send + 'static,
) -> PyResult<Answer<T>> {
    let (sender, mut receiver) = mpsc::sync_channel(1);
    spawn(move || drop(sender.send(guarded(work))))?;
    wait(py, cancel, &mut receiver)
}

/// The next answer. If a signal's handler raises, as Ctrl-C's does, it cancels the work.
pub(crate) fn wait<T: Send>(
    py: Python<'_>,
    cancel: &Cancel,
    answers: &mut Receiver<Answer<T>>,
) -> PyResult<Answer<T>> {
    let mut receive = |patience| {
        let answers = &mut *answers;
        py.detach(move || answers.recv_timeout(patience))
    };
    let mut overdue = None;
    loop {
        match receive(TICK) {
            Ok(answer) => return Ok(answer),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(Err(Failure::new(Kind::Fault, "the search has ended without an answer")));
            }
        }
        if let Err(raised) = py.check_signals() {
            cancel.cancel();
            // It may have progress to save.
            drop(receive(GRACE));
            return Err(raised);
        }
        if cancel.is_overdue() && overdue.get_or_insert_with(Instant::now).elapsed() > GRACE {
            return Ok(Err(Failure::stopped(StopReason::TimeLimit)));
        }
    }
}
