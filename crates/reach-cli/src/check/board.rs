//! The commands of a `check`, and their lines, which come in order whichever verdict comes first.

use std::path::PathBuf;
use std::sync::Arc;

use reach::enumerate::Error;
use reach::{Outcome, StopReason};

use super::line::{Entry, Format};
use crate::console;
use crate::failure::{Failure, Status};
use crate::problem::{Warner, denied};
use crate::progress::Progress;

pub(super) const PARTIAL: &str = "the check is partial: some commands have no verdict";

pub(super) struct Board {
    pub(super) entries: Vec<Entry>,
    format: Format,
    out: Option<PathBuf>,
    warner: Warner,
    pub(super) progress: Arc<Progress>,
    /// The entries that have their line, and those that a thread has taken.
    printed: usize,
    taken: usize,
    pub(super) status: Status,
    /// What has left a command undecided.
    pub(super) stop: Option<StopReason>,
    /// Whether no more lines can be written.
    pub(super) is_closed: bool,
}

impl Board {
    pub(super) fn new(format: Format, out: Option<PathBuf>, warner: Warner) -> Self {
        let (status, (entries, progress, printed, taken, stop, is_closed)) =
            (Status::Done, Default::default());
        Self { entries, format, out, warner, progress, printed, taken, status, stop, is_closed }
    }

    /// The next command to decide.
    pub(super) fn take(&mut self) -> Option<(usize, Outcome)> {
        let open = |(index, entry): (usize, &Entry)| {
            Some((index, entry.outcome.clone().filter(|_| !entry.is_done)?))
        };
        let (index, outcome) = self.entries.iter().enumerate().skip(self.taken).find_map(open)?;
        self.taken = index + 1;
        (!self.is_closed).then_some((index, outcome))
    }

    pub(super) fn post(&mut self, index: usize, outcome: Outcome, is_done: bool) {
        (self.entries[index].outcome, self.entries[index].is_done) = (Some(outcome), is_done);
        self.flush();
    }

    /// Writes the lines that are due, and shows how far the next has got.
    pub(super) fn flush(&mut self) {
        while self.printed < self.entries.len() && !self.is_closed {
            let entry = &mut self.entries[self.printed];
            if let Some(spec) = &entry.spec {
                // Those of an outcome on the way may not last.
                let outcome = entry.outcome.as_ref().filter(|outcome| entry.is_done || !outcome.is_decided());
                self.warner.tell(spec, outcome.map_or(spec.document().warnings(), Outcome::warnings));
            }
            entry.notes.drain(..).for_each(|note| console::tell(&note));
            if !entry.is_done {
                let so_far = entry.so_far();
                return self.progress.set(self.printed as u64, self.entries.len() as u64, so_far);
            }
            let (status, written) = (self.judge(), self.write());
            self.printed += 1;
            self.is_closed = written.is_err();
            self.status = self.status.max(status).max(match written {
                Err(Failure::ClosedPipe) if self.printed < self.entries.len() => Status::Stopped,
                written => written.err().map_or(Status::Done, Failure::report),
            });
        }
    }

    /// Gives every command that is left its line, with what is known.
    pub(super) fn give_up(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_done = true);
        self.flush();
    }

    fn write(&self) -> Result<(), Failure> {
        self.entries[self.printed].print(self.format, self.out.as_deref(), !self.warner.is_quiet)
    }

    /// The status of the next entry. It tells of any failure but a stop, which is told once at the end.
    fn judge(&mut self) -> Status {
        let entry = &self.entries[self.printed];
        let (Some(outcome), None) = (&entry.outcome, &entry.failure) else {
            return entry
                .failure
                .clone()
                .map_or(Status::Done, |(_, failure)| failure.leaving(PARTIAL).report());
        };
        let status = match outcome.error() {
            _ if outcome.passed() => Status::Done,
            _ if outcome.is_decided() => Status::Refuted,
            Some(Error::Stopped(reason)) => {
                self.stop = Some(*reason);
                Status::Stopped
            }
            Some(error) => entry.explain(error.clone()).leaving(PARTIAL).report(),
            None => Status::Stopped,
        };
        if self.warner.denies(outcome.warnings()) {
            status.max(denied(&entry.title()).report())
        } else {
            status
        }
    }
}
