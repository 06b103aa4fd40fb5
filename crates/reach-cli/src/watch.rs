//! The thread that watches a run from outside: for signals, for the time limit, and to draw its progress.
//!
//! A stop first cancels the run, which then ends by itself. If it has not after a moment, say because it is
//! blocked on input or output, this thread ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use reach::{Cancel, StopReason};

use crate::console;
use crate::failure::{Failure, Status};
use crate::progress::Progress;
use crate::signals;

const TICK: Duration = Duration::from_millis(20);
/// How long a cancelled run has to end by itself.
const GRACE: Duration = Duration::from_secs(1);
/// How long the last words may take, since they too can be blocked.
const LAST_WORDS: Duration = Duration::from_millis(300);

pub(crate) struct Watch {
    cancel: Cancel,
    pub(crate) progress: Arc<Progress>,
}

impl Watch {
    /// Starts the clock. If the process has to be ended, `last_words` finishes the output, and `consequence`
    /// tells the user what is missing.
    pub(crate) fn start(
        timeout: Option<Duration>,
        consequence: &'static str,
        last_words: impl FnOnce() + Send + 'static,
    ) -> Self {
        let watch = Self { cancel: Cancel::new().child(timeout), progress: Arc::default() };
        let (cancel, progress) = (watch.cancel(), watch.progress.clone());
        let signalled = Arc::new(AtomicBool::new(false));
        let flag = signalled.clone();
        let watcher = thread::Builder::new().spawn(move || {
            let (start, mut due) = (Instant::now(), Duration::ZERO);
            while !cancel.is_cancelled() && !signalled.load(Ordering::Relaxed) {
                thread::sleep(TICK);
                progress.draw(start.elapsed(), &mut due);
            }
            let reason = if cancel.is_overdue() { StopReason::TimeLimit } else { StopReason::Cancelled };
            cancel.cancel();
            thread::sleep(GRACE);
            end_process(move || {
                last_words();
                Failure::stopped(reason).leaving(consequence).report();
            });
        });
        // With no thread, a signal ends the process in the usual way.
        if watcher.is_ok() {
            signals::note_stops(&flag);
        }
        watch
    }

    pub(crate) fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }

    /// Fails once the run should stop.
    pub(crate) fn check(&self) -> Result<(), Failure> {
        let reason = if self.cancel.is_overdue() { StopReason::TimeLimit } else { StopReason::Cancelled };
        Failure::of_stop(self.cancel.is_cancelled().then_some(reason)).map_or(Ok(()), Err)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.progress.end();
        drop(console::hide_status());
    }
}

fn end_process(last_words: impl FnOnce() + Send + 'static) -> ! {
    let (speaking, silence) = mpsc::channel::<()>();
    let _ = thread::Builder::new().spawn(move || {
        last_words();
        drop(speaking);
    });
    let _ = silence.recv_timeout(LAST_WORDS);
    signal_hook::low_level::exit(Status::Stopped.code().into())
}
