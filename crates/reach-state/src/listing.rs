//! A listing over saved progress.

use std::iter::FusedIterator;

use reach_enum::{Report, Scenario, Scenarios, StopReason};

use crate::ledger::Ledger;
use crate::{Error, Reuse};

/// The scenarios that a state has not seen listed, in order. It ends after the first error.
///
/// It never saves by itself, since only the caller knows when a scenario has safely arrived. The next run repeats
/// exactly the scenarios taken since the last [`save`](Self::save).
#[derive(Debug)]
#[must_use = "scenarios are only searched for when they are asked for"]
pub struct Listing<'a> {
    ledger: Ledger<'a>,
    stage: Option<Scenarios>,
}

impl<'a> Listing<'a> {
    pub(crate) fn new(ledger: Ledger<'a>) -> Self {
        Self { ledger, stage: None }
    }

    /// The next scenario if one is at hand after a short spell of work, as with [`Scenarios::poll`].
    pub fn poll(&mut self) -> Result<Option<Scenario>, Error> {
        let Some(scenarios) = &mut self.stage else {
            self.stage = self.ledger.next_stage()?.map(|rest| rest.scenarios());
            return Ok(None);
        };
        let polled = scenarios.poll();
        if !self.ledger.follow(scenarios.report(), || scenarios.last_position()) {
            self.stage = None;
        }
        Ok(polled?)
    }

    /// Whether the next [`poll`](Self::poll) has to search or to wait. This is the time to flush output.
    pub fn will_wait(&self) -> bool {
        self.stage.as_ref().is_none_or(Scenarios::will_wait)
    }

    /// Whether a second has passed since the last save.
    pub fn is_save_due(&self) -> bool {
        self.ledger.is_save_due()
    }

    /// Records that every scenario taken so far has arrived. Flush output first.
    pub fn save(&mut self) -> Result<(), Error> {
        self.ledger.save(self.stage.as_ref().and_then(Scenarios::last_position))
    }

    /// Takes back this run's saves, for when it turns out that its output may not have arrived.
    pub fn undo(self) -> Result<(), Error> {
        self.ledger.undo()
    }

    /// What has been listed so far, by this run and by earlier ones.
    pub fn report(&self) -> &Report {
        &self.ledger.report
    }

    /// Why the run ended, once it has.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.report().stop_reason
    }

    /// What comes from the state.
    pub fn reuse(&self) -> &Reuse {
        &self.ledger.reuse
    }
}

impl Iterator for Listing<'_> {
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

impl FusedIterator for Listing<'_> {}
