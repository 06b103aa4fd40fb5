//! A run in progress: it performs tasks or waits for them, and keeps the books.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::time::Duration;

use reach_sat::Cancel;

use super::algorithm::staged_generation;
use super::portion::{Batch, Quota};
use super::tasks::{Event, Item, perform};
use super::workers::Workers;
use crate::solve::Plan;
use crate::{Enumerator, Error, Position, Report, Scenario, StopReason, Strategy};

enum Source {
    NotStarted(Box<Enumerator>),
    /// The caller's thread performs the tasks. The first item is last.
    Inline(Box<Plan>, Vec<Item>),
    Workers(Workers),
    Ended,
}

struct Run {
    source: Source,
    cancel: Cancel,
    events: VecDeque<Event>,
    report: Report,
    keeps_all: bool,
    /// How many more scenarios the limit allows.
    allowed: u64,
    /// The last batch, and how many of its scenarios are still to be delivered.
    batch: Option<Batch>,
    undelivered: u64,
    /// Grows from 1, so that a caller who takes a few scenarios does not pay for many.
    batch_size: u64,
}

impl Run {
    fn new(options: &Enumerator, lists: bool) -> Self {
        Self {
            source: Source::NotStarted(Box::new(options.clone())),
            cancel: options.start_clock(),
            events: VecDeque::new(),
            report: Report::default(),
            // A limit can fall in the middle of a batch, and the position there must be known.
            keeps_all: lists || options.limit.is_some(),
            allowed: options.limit.unwrap_or(u64::MAX),
            batch: None,
            undelivered: 0,
            batch_size: if lists { 1 } else { u64::MAX },
        }
    }

    fn start(&self, options: &Enumerator) -> Result<Source, Error> {
        if options.position.is_some() && options.strategy == Strategy::Blocking {
            return Err(Error::CannotResume);
        }
        if options.strategy == Strategy::Blocking {
            options.check_unfiltered("the blocking strategy")?;
        }
        let plan = || Plan::new(options, self.cancel.child(None))?.optimal();
        let mut ready = plan()?;
        ready.check()?;
        if options.jobs > 1 {
            let quota = Quota { scenarios: self.allowed, keeps_all: self.keeps_all, splits: true };
            let work = staged_generation(&ready);
            match Workers::start(ready, work, quota) {
                Some(pool) => return Ok(Source::Workers(pool)),
                None => ready = plan()?,
            }
        }
        let work = staged_generation(&ready).into_iter().rev().collect();
        Ok(Source::Inline(Box::new(ready), work))
    }

    fn stop(&mut self, reason: StopReason) {
        self.source = Source::Ended;
        self.events.clear();
        self.report.stop_reason.get_or_insert(reason);
    }

    /// Takes one event, or does a little work towards one. Nothing of the last batch may be left to deliver.
    fn advance(&mut self) -> Result<(), Error> {
        if self.allowed == 0 && !matches!(self.source, Source::NotStarted(_)) {
            self.stop(StopReason::Limit);
        } else if let Some(event) = self.events.pop_front() {
            return self.record(event);
        } else if let Err(error) = self.produce() {
            return self.record(Event::Failed(error));
        }
        Ok(())
    }

    fn produce(&mut self) -> Result<(), Error> {
        match &mut self.source {
            Source::Ended => self.stop(StopReason::Exhausted),
            _ if self.cancel.is_cancelled() => return Err(Error::Stopped(StopReason::Cancelled)),
            Source::NotStarted(options) => {
                let options = options.clone();
                self.source = self.start(&options)?;
            }
            Source::Workers(pool) => {
                if !pool.read(&mut self.events) {
                    self.source = Source::Ended;
                }
            }
            Source::Inline(plan, items) => {
                if let Some(Item::Task(task)) = items.pop() {
                    let quota = Quota {
                        scenarios: self.batch_size.min(self.allowed),
                        keeps_all: self.keeps_all,
                        splits: false,
                    };
                    items.extend(perform(task, plan, quota).into_iter().rev());
                }
                while let Some(Item::Event(event)) = items.pop_if(|item| matches!(item, Item::Event(_))) {
                    self.events.push_back(event);
                }
                if items.is_empty() {
                    self.source = Source::Ended;
                }
            }
        }
        Ok(())
    }

    fn record(&mut self, event: Event) -> Result<(), Error> {
        match (event, self.report.sizes.last_mut()) {
            (Event::Failed(Error::Stopped(_)), _) => self.stop(StopReason::of(&self.cancel)),
            (Event::Failed(error), _) => {
                self.stop(StopReason::Failed);
                return Err(error);
            }
            (Event::Started(stage), _) => self.report.begin(stage),
            (Event::Worked(time), Some(size)) => size.book(0, time),
            (Event::Finished { ends_size }, Some(size)) => {
                size.is_complete = ends_size;
                size.lengths.last_mut().into_iter().for_each(|length| length.is_complete = true);
            }
            (Event::Found(batch), _) if batch.count > 0 => {
                self.batch_size = self.batch_size.saturating_mul(2);
                self.undelivered = batch.count;
                self.batch = Some(batch);
            }
            _ => {}
        }
        Ok(())
    }

    /// Books up to this many scenarios of the last batch as delivered, and tells whether there were any.
    fn deliver(&mut self, most: u64) -> bool {
        let count = most.min(self.undelivered).min(self.allowed);
        self.undelivered -= count;
        self.allowed -= count;
        self.report.sizes.last_mut().into_iter().for_each(|size| size.book(count, Duration::ZERO));
        if self.allowed == 0 && count > 0 {
            self.stop(StopReason::Limit);
        }
        count > 0
    }

    fn last_position(&self) -> Option<Position> {
        self.batch.as_ref().map(|batch| batch.position(self.undelivered))
    }
}

/// The scenarios of a run, in order. It ends after the first error.
///
/// Dropping it stops its threads.
#[must_use = "scenarios are only searched for when they are asked for"]
pub struct Scenarios(Run);

impl Scenarios {
    pub(super) fn new(options: &Enumerator) -> Self {
        Self(Run::new(options, true))
    }

    /// The next scenario if one is at hand after a short spell of work. Unlike `next`, it also returns `None`
    /// while the search goes on, so that the caller can flush output or show progress:
    /// [`stop_reason`](Self::stop_reason) tells the two apart.
    pub fn poll(&mut self) -> Result<Option<Scenario>, Error> {
        let run = &mut self.0;
        if run.undelivered == 0 {
            run.advance()?;
            while run.undelivered == 0 && !run.events.is_empty() {
                run.advance()?;
            }
        }
        Ok(if run.deliver(1) {
            run.batch.as_ref().map(|batch| batch.scenario(run.undelivered))
        } else {
            None
        })
    }

    /// Whether the next [`poll`](Self::poll) has to search or to wait. This is the time to flush output.
    pub fn will_wait(&self) -> bool {
        self.0.undelivered == 0 && self.0.events.is_empty()
    }

    /// What has been delivered so far.
    pub fn report(&self) -> &Report {
        &self.0.report
    }

    /// Why the run ended, once it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.0.report.stop_reason
    }

    /// The place after the last scenario that this run delivered.
    pub fn last_position(&self) -> Option<Position> {
        self.0.last_position()
    }
}

impl Iterator for Scenarios {
    type Item = Result<Scenario, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.stop_reason().is_none() {
            if let Some(next) = self.poll().transpose() {
                return Some(next);
            }
        }
        None
    }
}

impl FusedIterator for Scenarios {}

/// A run that counts scenarios without keeping them.
///
/// Dropping it stops its threads.
#[must_use = "nothing is counted until the counter is advanced"]
pub struct Counter(Run);

impl Counter {
    pub(super) fn new(options: &Enumerator) -> Self {
        Self(Run::new(options, false))
    }

    /// Counts for a short while, and tells whether the run goes on.
    pub fn advance(&mut self) -> Result<bool, Error> {
        loop {
            self.0.advance()?;
            self.0.deliver(u64::MAX);
            if self.0.events.is_empty() {
                return Ok(self.0.report.stop_reason.is_none());
            }
        }
    }

    /// What has been counted so far.
    pub fn report(&self) -> &Report {
        &self.0.report
    }

    /// The place after the last scenario that this run counted.
    pub fn last_position(&self) -> Option<Position> {
        self.0.last_position()
    }
}

impl fmt::Debug for Scenarios {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scenarios").field(self.report()).finish()
    }
}

impl fmt::Debug for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Counter").field(self.report()).finish()
    }
}
