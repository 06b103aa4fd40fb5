//! The progress bar.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use reach::{Enumerator, Report};

use crate::console;

/// A shorter run shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
const WIDTH: u64 = 20;

/// What the run has last said about itself. The run writes it, and the watching thread draws it.
#[derive(Default)]
pub(crate) struct Progress(Mutex<Bar>);

#[derive(Default)]
struct Bar {
    step: Option<Step>,
    drawn_at: Duration,
}

struct Step {
    done: u64,
    all: u64,
    text: String,
}

impl Progress {
    /// Says that `done` of `all` steps are done, and what the current one is.
    pub(crate) fn set(&self, done: u64, all: u64, text: String) {
        self.lock().step = Some(Step { done, all, text });
    }

    /// Shows a run through the sizes. How many scenarios a size has is not known before its end.
    pub(crate) fn set_sizes(&self, enumerator: &Enumerator, report: &Report) {
        let (first, last) = enumerator.sizes().into_inner();
        let done = report.sizes.partition_point(|size| size.is_complete) as u64;
        let (first, last) = (u64::from(first), u64::from(last));
        let open = report.sizes.last().filter(|size| !size.is_complete).map_or(&[][..], |size| &size.lengths);
        let length = enumerator.lengths().map(|all| {
            let done = open.partition_point(|length| length.is_complete) as u32;
            format!("length {} of {}, ", all.start().saturating_add(done).min(*all.end()), all.end())
        });
        let (size, length) = (last.min(first + done), length.unwrap_or_default());
        let text = format!("size {size} of {last}, {length}{} scenarios", report.total());
        self.set(done, (last + 1).saturating_sub(first), text);
    }

    pub(crate) fn end(&self) {
        self.lock().step = None;
    }

    pub(crate) fn draw(&self, elapsed: Duration) {
        let mut bar = self.lock();
        if elapsed < DELAY.max(bar.drawn_at + REDRAW) || !console::is_interactive() {
            return;
        }
        bar.drawn_at = elapsed;
        if let Some(Step { done, all, text }) = &bar.step {
            let filled = "=".repeat((done * WIDTH / all.max(&1)).min(WIDTH - 1) as usize) + ">";
            let width = WIDTH as usize;
            console::show_status(&format!("[{filled:width$}] {text}, {} s", elapsed.as_secs()));
        }
    }

    fn lock(&self) -> MutexGuard<'_, Bar> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
