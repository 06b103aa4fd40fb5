//! How often an incomplete assignment is tested.
//!
//! Testing early only saves time when it decides something. A test that is skipped is made up for later on the
//! same branch, so the pace never changes which solutions are kept.

/// Tests in a row that decide nothing before any are skipped.
const GRACE: u32 = 8;
const MOST_SKIPPED: u32 = 64;

/// The record of one checkpoint.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pace {
    undecided: u32,
    to_skip: u32,
}

impl Pace {
    pub(super) fn is_due(&mut self) -> bool {
        let is_due = self.to_skip == 0;
        self.to_skip = self.to_skip.saturating_sub(1);
        is_due
    }

    pub(super) fn record(&mut self, has_decided: bool) {
        self.undecided = if has_decided { 0 } else { (self.undecided + 1).min(GRACE + MOST_SKIPPED) };
        self.to_skip = self.undecided.saturating_sub(GRACE);
    }
}
