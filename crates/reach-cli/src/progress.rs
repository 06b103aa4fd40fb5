//! The progress bar.

use std::sync::Mutex;
use std::time::Duration;

use reach::{Enumerator, Report};

use crate::{console, lock};

/// A shorter run shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);
const WIDTH: u64 = 20;

/// The bar as the run has last set it. The watching thread draws it.
#[derive(Default)]
pub(crate) struct Progress(Mutex<Option<String>>);

impl Progress {
    /// Says that `done` of `all` steps are done, and what the current one is.
    pub(crate) fn set(&self, done: u64, all: u64, text: String) {
        let filled = "=".repeat((done * WIDTH / all.max(1)).min(WIDTH - 1) as usize) + ">";
        *lock(&self.0) = Some(format!("[{filled:width$}] {text}", width = WIDTH as usize));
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
        *lock(&self.0) = None;
    }

    /// Draws the bar if that is `due`, and sets the time for the next drawing.
    pub(crate) fn draw(&self, elapsed: Duration, due: &mut Duration) {
        if elapsed >= DELAY.max(*due)
            && console::is_interactive()
            && let Some(bar) = &*lock(&self.0)
        {
            *due = elapsed + REDRAW;
            console::show_status(&format!("{bar}, {} s", elapsed.as_secs()));
        }
    }
}
