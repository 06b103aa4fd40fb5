//! The output of `reach count`. Text shows each size as soon as it is complete; JSON comes at the end.

use std::io;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use reach::SizeReport;
use serde::Serialize;

use crate::console;

const HEADINGS: [&str; 7] =
    ["size", "scenarios", "primary", "variables", "clauses", "mean time", "total time"];
const WIDTHS: [usize; 7] = [5, 13, 9, 11, 10, 12, 12];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// For people
    Text,
    /// One JSON object
    Json,
}

#[derive(Serialize)]
pub(super) struct Row {
    size: u32,
    count: u64,
    complete: bool,
    /// Whether the whole size comes from a saved state.
    reused: bool,
    #[serde(flatten)]
    formula: Option<Formula>,
    #[serde(flatten)]
    times: Option<Times>,
}

#[derive(Clone, Copy, Serialize)]
struct Formula {
    primary_variables: usize,
    variables: usize,
    clauses: usize,
}

#[derive(Clone, Copy, Serialize)]
struct Times {
    mean_seconds: Option<f64>,
    total_seconds: f64,
}

#[derive(Serialize)]
struct Summary<'a> {
    total: u64,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    elapsed_seconds: Option<f64>,
    sizes: &'a [Row],
}

impl Row {
    /// A size that was only asked whether it has a scenario.
    pub(super) fn decided(size: u32, has_one: bool) -> Self {
        Self { size, count: has_one.into(), complete: !has_one, reused: false, formula: None, times: None }
    }

    fn line(&self) -> String {
        let mut cells = vec![self.size.to_string(), self.count.to_string()];
        if let Some(Formula { primary_variables, variables, clauses }) = self.formula {
            cells.extend([primary_variables, variables, clauses].map(|number| number.to_string()));
        }
        if let Some(Times { mean_seconds, total_seconds }) = self.times {
            cells.extend([mean_seconds.map_or("-".to_owned(), time), time(total_seconds)]);
        }
        let remark = match (self.reused, self.complete) {
            (true, _) => "  reused",
            (_, false) => "  partial",
            _ => "",
        };
        format!("{}{remark}\n", aligned(&cells))
    }

    pub(super) fn counted(report: &SizeReport, reused: bool) -> Self {
        let SizeReport { size, count, is_complete, primary_variables, variables, clauses, time, .. } =
            *report;
        let mean_seconds = report.mean_time().as_ref().map(Duration::as_secs_f64);
        Self {
            size,
            count,
            complete: is_complete,
            reused,
            formula: Some(Formula { primary_variables, variables, clauses }),
            times: Some(Times { mean_seconds, total_seconds: time.as_secs_f64() }),
        }
    }
}

pub(super) struct Table {
    format: Format,
    /// When the run began, if times are shown.
    start: Option<Instant>,
    rows: Vec<Row>,
    printed: usize,
    is_finished: bool,
}

impl Table {
    pub(super) fn new(format: Format, shows_times: bool) -> Self {
        Self {
            format,
            start: shows_times.then(Instant::now),
            rows: Vec::new(),
            printed: 0,
            is_finished: false,
        }
    }

    /// How many of the first rows will not change.
    pub(super) fn settled(&self) -> usize {
        self.rows.len() - usize::from(self.rows.last().is_some_and(|row| !row.complete))
    }

    /// Replaces the rows from an index on.
    pub(super) fn update(&mut self, from: usize, rows: impl Iterator<Item = Row>) -> io::Result<()> {
        self.rows.truncate(from);
        self.rows.extend(rows.map(|row| Row { times: self.start.and(row.times), ..row }));
        if self.format == Format::Text && self.printed < self.settled() && !self.is_finished {
            console::print(self.lines_up_to(self.settled()))?;
        }
        Ok(())
    }

    /// Prints what is left, the first time that it is called.
    pub(super) fn finish(&mut self, complete: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.is_finished, true) {
            return Ok(());
        }
        let total = self.rows.iter().fold(0, |total, row| row.count.saturating_add(total));
        let elapsed_seconds = self.start.map(|start| start.elapsed().as_secs_f64());
        let text = match self.format {
            Format::Json => {
                serde_json::to_string(&Summary { total, complete, elapsed_seconds, sizes: &self.rows })?
            }
            Format::Text => [
                self.lines_up_to(self.rows.len()),
                aligned(&["total", &total.to_string()]),
                if complete { "" } else { "  partial" }.to_owned(),
                elapsed_seconds.map(|seconds| format!("  in {}", time(seconds))).unwrap_or_default(),
            ]
            .concat(),
        };
        console::print(text + "\n")
    }

    fn lines_up_to(&mut self, end: usize) -> String {
        let start = std::mem::replace(&mut self.printed, end);
        let heading = self.rows.first().filter(|_| start == 0).map(|row| {
            let columns = 2 + row.formula.map_or(0, |_| 3) + row.times.map_or(0, |_| 2);
            aligned(&HEADINGS[..columns]) + "\n"
        });
        heading.into_iter().chain(self.rows[start..end].iter().map(Row::line)).collect()
    }
}

fn aligned(cells: &[impl AsRef<str>]) -> String {
    let padded = cells.iter().zip(WIDTHS).map(|(cell, width)| format!("{:>width$}", cell.as_ref()));
    padded.collect::<Vec<_>>().join(" ")
}

fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.001.. => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{:.2} µs", seconds * 1e6),
    }
}
