//! The verdicts of each open model, for as long as its texts stay as they are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use reach::enumerate::Threads;
use reach::{Cancel, Diagnostic};

use super::search::{Finding, Report, Search};
use super::verdict::{Entry, Verdict};
use crate::client::Client;
use crate::language::diagnostics::message;
use crate::protocol::Level;
use crate::text::{Buffers, Model};

pub(crate) struct Rounds {
    current: BTreeMap<PathBuf, Round>,
    started: u64,
    has_news: bool,
    threads: Threads,
    post: Arc<dyn Fn(Report) + Send + Sync>,
}

pub(super) struct Round {
    /// Its token has no time limit: each search gets a child of it.
    search: Search,
    pub(super) entries: Vec<Entry>,
    /// The verdict of each command that has none of its own.
    pub(super) failure: Option<Verdict>,
    /// The last answer of `why`, with the index of its command.
    pub(super) reason: Option<(usize, Diagnostic)>,
    /// The command that `why` is at work on, and the token that stops it.
    pub(super) asked: Option<(usize, Cancel)>,
}

impl Drop for Round {
    fn drop(&mut self) {
        self.search.cancel.cancel();
    }
}

impl Rounds {
    /// The searches give their reports to `post`, which is to bring them to [`hear`](Self::hear).
    pub(crate) fn new(post: impl Fn(Report) + Send + Sync + 'static) -> Self {
        // One core is left for typing.
        let threads =
            Threads::new(thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1)));
        Self { current: BTreeMap::new(), started: 0, has_news: false, threads, post: Arc::new(post) }
    }

    pub(super) fn get(&self, model: &Model) -> Option<&Round> {
        self.current.get(&model.path)
    }

    pub(crate) fn start(&mut self, model: &Arc<Model>, buffers: &Buffers, client: &Client) {
        (self.started, self.has_news) = (self.started + 1, true);
        let search = Search {
            round: self.started,
            model: model.clone(),
            reader: buffers.reader(),
            cancel: Cancel::new(),
            threads: self.threads.clone(),
            post: self.post.clone(),
        };
        limited(&search, client).start(Search::decide_all);
        let round = Round { search, entries: Vec::new(), failure: None, reason: None, asked: None };
        self.current.insert(model.path.clone(), round);
    }

    /// Drops the round of a file, unless it has read the texts that the model now has. Returns whether one is left.
    pub(crate) fn hold_to(&mut self, path: &Path, model: Option<&Model>) -> bool {
        let holds =
            |round: &Round| model.is_some_and(|it| it.has_sources(round.search.model.analysis.sources()));
        if self.current.get(path).is_some_and(|round| !holds(round)) {
            self.current.remove(path);
            self.has_news = true;
        }
        self.current.contains_key(path)
    }

    /// Whether a lens may have changed since the last call.
    pub(crate) fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.has_news)
    }

    pub(crate) fn stop(&mut self) {
        self.current.clear();
    }

    /// What the page calls a command, if it has a verdict.
    pub(crate) fn key(&self, model: &Model, index: usize) -> Option<&str> {
        Some(&self.get(model)?.entries.get(index)?.key)
    }

    /// Starts `why` on a command, in place of any earlier question about this model.
    pub(crate) fn ask_why(&mut self, model: &Model, index: usize, client: &Client) {
        let Some(round) = self.current.get_mut(&model.path) else { return };
        if round.asked.as_ref().is_none_or(|(asked, _)| *asked != index) {
            let search = limited(&round.search, client);
            round.asked.replace((index, search.cancel.clone())).inspect(|(_, earlier)| earlier.cancel());
            (round.reason, self.has_news) = (None, true);
            search.start(move |search, spec| search.explain(spec, index));
        }
    }

    pub(crate) fn hear(&mut self, report: Report, client: &mut Client) {
        let Some(round) = self.current.values_mut().find(|round| round.search.round == report.round) else {
            return;
        };
        self.has_news = true;
        match report.finding {
            Finding::Commands(entries) => round.entries = entries,
            Finding::Verdict(index, verdict) => round.entries[index].verdict = Some(verdict),
            Finding::Failure(cause) => round.fail(&cause),
            Finding::Panic => round.fail("the search failed, which is a fault in Reach"),
            Finding::Reason(index, answer) => match (round.asked.take_if(|it| it.0 == index), answer) {
                (None, _) => {}
                (Some(_), Err(cause)) => {
                    client.tell(Level::Warning, &format!("no reason was found: {cause}"))
                }
                (Some(_), Ok(reason)) => {
                    client.tell(Level::Information, &message(&reason).replace('\n', "; "));
                    round.reason = Some((index, reason));
                }
            },
        }
    }
}

impl Round {
    fn fail(&mut self, cause: &str) {
        (self.failure, self.asked) = (Some(Verdict::undecided(cause, Vec::new())), None);
    }
}

fn limited(search: &Search, client: &Client) -> Search {
    Search { cancel: search.cancel.child(Some(client.time_limit())), ..search.clone() }
}
