//! The count of one stage, or of all the lengths of a size.

use std::time::Duration;

use reach::{LengthReport, SizeReport};
use serde::Serialize;

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Row {
    #[serde(skip)]
    pub(super) size: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) steps: Option<u32>,
    pub(super) count: u64,
    pub(super) complete: bool,
    /// Whether all of it comes from a saved state.
    pub(super) reused: bool,
    #[serde(flatten)]
    pub(super) formula: Option<Formula>,
    #[serde(flatten)]
    pub(super) times: Option<Times>,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Formula {
    pub(super) primary_variables: usize,
    pub(super) variables: usize,
    pub(super) clauses: usize,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Times {
    pub(super) mean_seconds: Option<f64>,
    pub(super) total_seconds: f64,
}

impl Times {
    fn new(count: u64, total_seconds: f64) -> Self {
        Self { mean_seconds: (count > 0).then(|| total_seconds / count as f64), total_seconds }
    }
}

impl Row {
    /// A stage that was only asked whether it has a scenario.
    pub(super) fn decided(size: u32, steps: Option<u32>, has_one: bool) -> Self {
        Self { size, steps, count: has_one.into(), complete: !has_one, ..Self::default() }
    }

    /// The stages of a size.
    pub(super) fn counted(report: &SizeReport) -> impl Iterator<Item = Self> {
        let size = report.size;
        let row = move |steps, count, complete, formula, time: Duration| {
            let (formula, times) = (Some(formula), Some(Times::new(count, time.as_secs_f64())));
            Self { size, steps, count, complete, reused: false, formula, times }
        };
        let SizeReport { count, is_complete, primary_variables, variables, clauses, time, .. } = *report;
        let whole = row(None, count, is_complete, Formula { primary_variables, variables, clauses }, time);
        let lengths = report.lengths.iter().map(move |it| {
            let LengthReport { length, count, is_complete, primary_variables, variables, clauses, .. } = *it;
            row(Some(length), count, is_complete, Formula { primary_variables, variables, clauses }, it.time)
        });
        report.lengths.is_empty().then_some(whole).into_iter().chain(lengths)
    }

    /// A size as a whole, from the first of its `stages`. There must be one.
    pub(super) fn sum(rows: &[Self], stages: usize) -> Self {
        let (last, count) = (rows[rows.len() - 1], total(rows));
        let complete = last.complete && rows.len() == stages;
        let seconds: Option<f64> = rows.iter().map(|row| Some(row.times?.total_seconds)).sum();
        let times = seconds.map(|seconds| Times::new(count, seconds));
        Self {
            steps: None,
            count,
            complete,
            reused: complete && rows.iter().all(|row| row.reused),
            times,
            ..last
        }
    }
}

pub(super) fn total(rows: &[Row]) -> u64 {
    rows.iter().fold(0, |total, row| row.count.saturating_add(total))
}
