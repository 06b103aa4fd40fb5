//! The work that is done in the background.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use reach::alloy::Reader;
use reach::enumerate::Threads;
use reach::{Cancel, Diagnostic, Enumerator, Outcome, Spec};

use super::verdict::{Entry, Verdict};
use crate::text::Model;

/// So many commands of a file may be under way, and take turns. Each keeps its formula in memory.
const UNDER_WAY: usize = 8;

pub(crate) struct Report {
    pub(super) round: u64,
    pub(crate) finding: Finding,
}

pub(crate) enum Finding {
    Commands(Vec<Entry>),
    /// A command's verdict, or what it would be if the search stopped now.
    Verdict(usize, Verdict),
    /// Why the commands that still have no verdict will get none.
    Failure(String),
    /// The answer of `why` for a command.
    Reason(usize, Result<Diagnostic, String>),
    Panic,
}

#[derive(Clone)]
pub(super) struct Search {
    pub(super) round: u64,
    pub(super) model: Arc<Model>,
    pub(super) reader: Reader,
    pub(super) cancel: Cancel,
    pub(super) threads: Threads,
    pub(super) post: Arc<dyn Fn(Report) + Send + Sync>,
}

impl Search {
    /// Does some work on the model, on a thread of its own.
    pub(super) fn start(self, work: impl FnOnce(&Self, &Spec) + Send + 'static) {
        let search = self.clone();
        let started = builder().spawn(move || {
            let whole = || match search.read() {
                Ok(spec) => work(&search, &spec),
                Err(cause) => search.tell(Finding::Failure(cause)),
            };
            catch_unwind(AssertUnwindSafe(whole)).unwrap_or_else(|_| search.tell(Finding::Panic));
        });
        if let Err(error) = started {
            self.tell(Finding::Failure(format!("cannot start a search: {error}")));
        }
    }

    fn tell(&self, finding: Finding) {
        (self.post)(Report { round: self.round, finding });
    }

    fn read(&self) -> Result<Spec, String> {
        let document = self.reader.read_file(&self.model.path);
        let document = document.map_err(|error| format!("the model has an error: {}", error.first()))?;
        if !self.model.has_sources(document.sources()) {
            return Err("a file changed while it was read".to_owned());
        }
        Ok(document.into())
    }

    fn enumerator(&self, spec: &Spec, index: usize) -> reach::Result<Enumerator> {
        Ok(spec.enumerator(index)?.with_cancel(self.cancel.clone()).with_threads(&self.threads))
    }

    pub(super) fn decide_all(&self, spec: &Spec) {
        let commands = spec.document().commands();
        let entries = commands.iter().enumerate().map(|(index, command)| {
            let is_first = spec.command_index(command.name.as_str()) == Ok(index);
            let key = if is_first { command.name.clone() } else { index.to_string() };
            Entry { span: command.span, key, verdict: None }
        });
        self.tell(Finding::Commands(entries.collect()));
        let next = AtomicUsize::new(0);
        let work = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            // The command that stands in for none has no place for a verdict.
            for index in indices.take_while(|&it| it < commands.len() && commands[it].span.is_some()) {
                self.tell(Finding::Verdict(index, self.decide(spec, index)));
            }
        };
        thread::scope(|scope| {
            // If the system grants no thread, this one does the work.
            (1..commands.len().min(UNDER_WAY)).for_each(|_| drop(builder().spawn_scoped(scope, work)));
            work();
        });
    }

    fn decide(&self, spec: &Spec, index: usize) -> Verdict {
        let enumerator = match self.enumerator(spec, index) {
            Ok(enumerator) => enumerator,
            Err(error) => {
                let diagnostic = spec.diagnose(&error, spec.command(index).ok().as_ref());
                return Verdict::undecided(diagnostic.message(), vec![diagnostic.clone()]);
            }
        };
        let pending = Outcome::pending(spec, &enumerator);
        let outcome = pending.clone().decide_with(|so_far| {
            if so_far.is_found() {
                self.tell(Finding::Verdict(index, Verdict::of(so_far, &pending)));
            }
        });
        Verdict::of(&outcome, &pending)
    }

    pub(super) fn explain(&self, spec: &Spec, index: usize) {
        let reason = match self.enumerator(spec, index).and_then(|enumerator| spec.why(&enumerator)) {
            Ok(Some(reason)) => Ok(reason.diagnostic()),
            Ok(None) => Err("the command has a scenario or a counterexample".to_owned()),
            Err(error) => Err(error.to_string()),
        };
        self.tell(Finding::Reason(index, reason));
    }
}

fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(8 << 20)
}
