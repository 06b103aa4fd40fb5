//! What a run has done so far.

use std::time::Duration;

use reach_translate::Translation;

use crate::StopReason;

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

    /// Enters the report of the next stage: a new size, or more lengths of the last one.
    ///
    /// This joins the reports of runs that follow each other.
    pub fn begin(&mut self, mut stage: SizeReport) {
        if let Some(mut earlier) = self.sizes.pop_if(|last| last.size == stage.size) {
            earlier.lengths.append(&mut stage.lengths);
            (stage.count, stage.time) = (earlier.count + stage.count, earlier.time + stage.time);
            stage.lengths = earlier.lengths;
        }
        self.sizes.push(stage);
    }
}

/// The statistics of one size. For traces, the formula is that of the last length, and the rest are sums.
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
    /// The lengths that have been started, ascending. All but the last are complete. Empty for a static command.
    pub lengths: Vec<LengthReport>,
}

/// The statistics of the traces of one size and length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LengthReport {
    /// The states of each trace's shortest lasso.
    pub length: u32,
    /// The traces delivered.
    pub count: u64,
    /// Whether none is left.
    pub is_complete: bool,
    /// The variables that stand for tuples and for the loop.
    pub primary_variables: usize,
    /// All variables of the CNF.
    pub variables: usize,
    /// The clauses of the CNF.
    pub clauses: usize,
    /// The time spent translating and searching, summed over the threads.
    pub time: Duration,
}

impl LengthReport {
    /// The time for each trace, if there are any.
    pub fn mean_time(&self) -> Option<Duration> {
        (self.count > 0).then(|| self.time.div_f64(self.count as f64))
    }
}

impl SizeReport {
    pub(super) fn of_stage(size: u32, length: Option<u32>, translation: Option<&Translation>) -> Self {
        let (primary_variables, variables, clauses) = translation.map_or((0, 0, 0), |translation| {
            let cnf = translation.cnf();
            (translation.layout().primary_count(), cnf.variable_count(), cnf.clauses().len())
        });
        let of_length =
            |length| LengthReport { length, primary_variables, variables, clauses, ..Default::default() };
        let lengths = length.map(of_length).into_iter().collect();
        Self { size, primary_variables, variables, clauses, lengths, ..Self::default() }
    }

    /// Adds scenarios and time to the last stage.
    #[inline]
    pub(super) fn book(&mut self, count: u64, time: Duration) {
        (self.count, self.time) = (self.count + count, self.time + time);
        if let Some(last) = self.lengths.last_mut() {
            (last.count, last.time) = (last.count + count, last.time + time);
        }
    }

    /// The time for each scenario, if there are any.
    pub fn mean_time(&self) -> Option<Duration> {
        (self.count > 0).then(|| self.time.div_f64(self.count as f64))
    }
}
