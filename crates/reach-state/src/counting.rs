//! A count over saved progress.

use reach_enum::{Counter, Report};

use crate::ledger::Ledger;
use crate::{Error, Reuse};

/// A run that counts what a state does not know yet. It saves about once a second, and when it ends.
#[derive(Debug)]
#[must_use = "nothing is counted until it is advanced"]
pub struct Counting<'a> {
    ledger: Ledger<'a>,
    stage: Option<Counter>,
}

impl<'a> Counting<'a> {
    pub(crate) fn new(ledger: Ledger<'a>) -> Self {
        Self { ledger, stage: None }
    }

    /// Counts for a short while, and tells whether the run goes on.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let worked = self.work();
        let goes_on = self.report().stop_reason.is_none();
        if !goes_on || self.ledger.is_save_due() {
            let saved = self.ledger.save(self.stage.as_ref().and_then(Counter::last_position));
            return worked.and(saved).map(|()| goes_on);
        }
        worked.map(|()| goes_on)
    }

    /// Counts to the end. If the run ends early, the report says why.
    pub fn finish(mut self) -> Result<Report, Error> {
        while self.advance()? {}
        Ok(self.ledger.report)
    }

    /// What has been counted so far, by this run and by earlier ones.
    pub fn report(&self) -> &Report {
        &self.ledger.report
    }

    /// What comes from the state.
    pub fn reuse(&self) -> &Reuse {
        &self.ledger.reuse
    }

    fn work(&mut self) -> Result<(), Error> {
        let Some(counter) = &mut self.stage else {
            self.stage = self.ledger.next_stage()?.map(|rest| rest.counter());
            return Ok(());
        };
        let advanced = counter.advance();
        if !self.ledger.follow(counter.report(), || counter.last_position()) {
            self.stage = None;
        }
        Ok(advanced.map(drop)?)
    }
}
