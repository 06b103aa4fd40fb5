//! The output of `reach count`. Text shows each stage as soon as it is complete; JSON comes at the end.

use std::io;
use std::ops::RangeInclusive;
use std::time::Instant;

use clap::ValueEnum;
use reach::Optimum;
use serde::Serialize;

use super::row::{Formula, Row, Times, total};
use crate::console;
use crate::goals::Score;

const HEADINGS: [&str; 8] =
    ["size", "length", "scenarios", "primary", "variables", "clauses", "mean time", "total time"];
const WIDTHS: [usize; 8] = [5, 6, 13, 9, 11, 10, 12, 12];

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object
    Json,
}

#[derive(Serialize)]
struct Summary<'a> {
    total: u64,
    complete: bool,
    #[serde(flatten)]
    score: Option<Score>,
    /// The longest traces that are asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    elapsed_seconds: Option<f64>,
    sizes: Vec<Size<'a>>,
}

#[derive(Serialize)]
struct Size<'a> {
    size: u32,
    #[serde(flatten)]
    sum: Row,
    #[serde(skip_serializing_if = "Option::is_none")]
    lengths: Option<&'a [Row]>,
}

#[derive(Default)]
pub(super) struct Table {
    format: Format,
    /// When the run began, if times are shown.
    start: Option<Instant>,
    /// Those of each size, if the scenarios are traces.
    pub(super) lengths: Option<RangeInclusive<u32>>,
    /// If there are objectives: the best so far.
    pub(super) optimum: Option<Option<Optimum>>,
    rows: Vec<Row>,
    printed: usize,
    is_finished: bool,
}

impl Table {
    pub(super) fn new(format: Format, shows_times: bool) -> Self {
        Self { format, start: shows_times.then(Instant::now), ..Self::default() }
    }

    pub(super) fn total(&self) -> u64 {
        total(&self.rows)
    }

    pub(super) fn rows_per_size(&self) -> usize {
        self.lengths.clone().map_or(1, Iterator::count).max(1)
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
        let total = total(&self.rows);
        let elapsed_seconds = self.start.map(|start| start.elapsed().as_secs_f64());
        let text = match self.format {
            Format::Json => {
                let (steps, stages) =
                    (self.lengths.as_ref().map(|lengths| *lengths.end()), self.rows_per_size());
                let sizes = self.rows.chunks(stages).map(|rows| Size {
                    size: rows[0].size,
                    sum: Row::sum(rows, stages),
                    lengths: steps.and(Some(rows)),
                });
                serde_json::to_string(&Summary {
                    total,
                    complete,
                    score: self.optimum.as_ref().map(|it| Score::of(it.as_ref())),
                    steps,
                    elapsed_seconds,
                    sizes: sizes.collect(),
                })?
            }
            Format::Text => [
                self.lines_up_to(self.rows.len()),
                self.aligned(&["total", "", &total.to_string()]),
                if complete { "" } else { "  partial" }.to_owned(),
                self.optimum.iter().flatten().map(|optimum| format!("  {optimum}")).collect(),
                elapsed_seconds.map(|seconds| format!("  in {}", time(seconds))).unwrap_or_default(),
            ]
            .concat(),
        };
        console::print(text + "\n")
    }

    fn lines_up_to(&mut self, end: usize) -> String {
        let start = std::mem::replace(&mut self.printed, end);
        let heading = self.rows.first().filter(|_| start == 0).map(|row| {
            let columns = 3 + row.formula.map_or(0, |_| 3) + row.times.map_or(0, |_| 2);
            self.aligned(&HEADINGS[..columns]) + "\n"
        });
        heading.into_iter().chain(self.rows[start..end].iter().map(|row| self.line(row))).collect()
    }

    fn line(&self, row: &Row) -> String {
        let mut cells = vec![row.size.to_string(), row.steps.unwrap_or(1).to_string(), row.count.to_string()];
        if let Some(Formula { primary_variables, variables, clauses }) = row.formula {
            cells.extend([primary_variables, variables, clauses].map(|number| number.to_string()));
        }
        if let Some(Times { mean_seconds, total_seconds }) = row.times {
            cells.extend([mean_seconds.map_or("-".to_owned(), time), time(total_seconds)]);
        }
        let remark = match (row.reused, row.complete) {
            (true, _) => "  reused",
            (_, false) => "  partial",
            _ => "",
        };
        format!("{}{remark}\n", self.aligned(&cells))
    }

    /// Only traces have the second column.
    fn aligned(&self, cells: &[impl AsRef<str>]) -> String {
        let shown =
            cells.iter().zip(WIDTHS).enumerate().filter(|&(column, _)| column != 1 || self.lengths.is_some());
        shown.map(|(_, (cell, width))| format!("{:>width$}", cell.as_ref())).collect::<Vec<_>>().join(" ")
    }
}

fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        0.001.. => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{:.2} µs", seconds * 1e6),
    }
}
