//! What a run has done so far.

use std::fmt;
use std::time::Duration;

use reach_sat::Cancel;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// Every scenario has been delivered.
    Exhausted,
    /// As many scenarios as were asked for have been delivered. There may be more.
    Limit,
    /// The time limit passed.
    TimeLimit,
    /// The caller cancelled.
    Cancelled,
    /// An error was returned.
    Failed,
}

impl StopReason {
    pub(crate) fn of(cancel: &Cancel) -> Self {
        if cancel.is_overdue() { Self::TimeLimit } else { Self::Cancelled }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Exhausted => "no scenario is left",
            Self::Limit => "the limit on scenarios was reached",
            Self::TimeLimit => "the time limit passed",
            Self::Cancelled => "the run was cancelled",
            Self::Failed => "the run failed",
        })
    }
}

/// The scenarios that one run has delivered. Those before a position that it resumed from are not counted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The sizes that have been started, ascending. All but the last are complete.
    pub sizes: Vec<SizeReport>,
    /// Why the run ended, once it has.
    pub stop_reason: Option<StopReason>,
}

impl Report {
    /// The scenarios of all sizes.
    pub fn total(&self) -> u64 {
        self.sizes.iter().map(|size| size.count).sum()
    }

    /// Whether every scenario has been delivered.
    pub fn is_complete(&self) -> bool {
        self.stop_reason == Some(StopReason::Exhausted)
    }
}

/// The statistics of one size.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SizeReport {
    /// The size.
    pub size: u32,
    /// The scenarios delivered.
    pub count: u64,
    /// Whether none is left.
    pub is_complete: bool,
    /// The variables that stand for tuples.
    pub primary_variables: usize,
    /// All variables of the CNF.
    pub variables: usize,
    /// The clauses of the CNF.
    pub clauses: usize,
    /// The time spent translating and searching, summed over the threads.
    pub time: Duration,
}

impl SizeReport {
    /// The time for each scenario, if there are any.
    pub fn mean_time(&self) -> Option<Duration> {
        (self.count > 0).then(|| self.time.div_f64(self.count as f64))
    }
}
