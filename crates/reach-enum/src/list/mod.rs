//! Listing: every scenario in order, on any number of threads.
//!
//! `algorithm` is the loops. `tasks` makes their turns into tasks, which `run` performs itself or leaves to `workers`.
//! A task lists a `portion` of a phase, from its `opening`, with the solutions that `selection` keeps.

mod algorithm;
mod blocking;
mod opening;
mod portion;
mod report;
mod run;
mod selection;
mod shard_prefix;
mod tasks;
mod workers;

pub use self::report::{LengthReport, Report, SizeReport};
pub use self::run::{Counter, Scenarios};
use crate::{Enumerator, Error};

impl Enumerator {
    /// Starts a run that delivers the scenarios in order, as they are asked for.
    pub fn scenarios(&self) -> Scenarios {
        Scenarios::new(self)
    }

    /// Starts a run that only counts, a little at a time.
    pub fn counter(&self) -> Counter {
        Counter::new(self)
    }

    /// Counts the scenarios of each size. If the run ends early, the report says why.
    pub fn count(&self) -> Result<Report, Error> {
        let mut counter = self.counter();
        while counter.advance()? {}
        Ok(counter.report().clone())
    }
}
