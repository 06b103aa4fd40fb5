//! Whole listings of traces, beside Alloy's and beside those without events.

use anyhow::{Context, Result};

use super::Bench;
use super::analyzer::time;
use super::cases::{self, Row};
use super::process::{Call, Reach, best_of_each};
use super::table::{Ratios, Table, Time, grouped, mebibytes};
use crate::alloy::Request;

/// A listing has the most steps that leave it no more traces than this, so that Alloy can finish.
const MOST_TRACES: u64 = 2000;
const MOST_STEPS: u32 = 12;
/// The traces that are listed, with more steps, to see the memory.
const MANY_TRACES: u64 = 300_000;
const MOST_LISTINGS: usize = 9;

pub(super) fn listings(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "Listing traces",
        &["model, command, steps", "traces", "Reach", "Alloy's traces", "Alloy, MiniSat", "speed-up", "peak"],
    );
    let (mut times, mut ratios, mut highest_peak) = (Vec::new(), Ratios::default(), 0.0_f64);
    let rows = bench.rows(bench.options.temporal.as_deref())?;
    for (row, steps, traces) in chosen(bench, &rows)? {
        let label = format!("{}, {}, {steps}", cases::stem(&row.path), row.command);
        let ours = bench.reach.list(&row.call().with("--steps", steps))?;
        let reply = alloy
            .ask(Request { steps: Some(steps), ..row.request(bench.options.cap) })
            .context(label.clone())?;
        let theirs = time(&reply);
        // Alloy lists some traces in several labellings.
        let agrees = theirs.is_capped || reply.found >= traces;
        table.check(agrees, &label, format_args!("Reach {traces}, Alloy {}", reply.found));

        let peak =
            bench.reach.peak("count", &row.call().with("--steps", 2 * steps).with("--limit", MANY_TRACES))?;
        times.push((ours, theirs));
        highest_peak = highest_peak.max(peak);
        let ratio = ratios.note(&label, theirs / ours);
        table.row(&[
            &label,
            &grouped(traces),
            &ours,
            &grouped(reply.found),
            &theirs,
            &ratio,
            &mebibytes(peak),
        ]);
    }
    table.summarize(format!("In total: {}; by row {ratios}.", Time::totals(&times)));
    table.summarize(format!(
        "Highest peak, with twice the steps and up to {} traces: {}.",
        grouped(MANY_TRACES),
        mebibytes(highest_peak)
    ));
    Ok(table)
}

/// An even spread over the models: of each, the first listing that more steps make long enough to time.
fn chosen<'a>(bench: &Bench<'_>, rows: &'a [Row]) -> Result<Vec<(&'a Row, u32, u64)>> {
    let mut all: Vec<(&Row, u32, u64)> = Vec::new();
    for row in rows.iter().filter(|row| row.traces.is_some()) {
        if all.iter().all(|(earlier, ..)| earlier.path != row.path) {
            all.extend(deepest(bench, row)?.map(|(steps, traces)| (row, steps, traces)));
        }
    }
    Ok(all.iter().copied().step_by(all.len().div_ceil(MOST_LISTINGS).max(1)).collect())
}

/// The most steps that give at most [`MOST_TRACES`], and the traces, if they are at least a tenth of that.
fn deepest(bench: &Bench<'_>, row: &Row) -> Result<Option<(u32, u64)>> {
    let mut best = None;
    for steps in 1..=MOST_STEPS {
        let count =
            bench.reach.count_once(&row.call().with("--steps", steps).with("--limit", MOST_TRACES + 1))?;
        if count.total > MOST_TRACES || count.time.is_capped {
            break;
        }
        best = Some((steps, count.total));
    }
    Ok(best.filter(|&(_, traces)| traces >= MOST_TRACES / 10))
}

/// What events add to a count and to a listing, on one thread.
pub(super) fn events(bench: &Bench<'_>) -> Result<Table> {
    let earlier = Reach::new(bench.options.earlier.clone().unwrap_or_default(), bench.options.cap)?;
    let mut table = Table::new("Events", &["model", "traces", "count", "÷ earlier", "list", "÷ earlier"]);
    for model in &bench.options.events {
        let (file, command) = cases::file_and_command(model);
        let call =
            Call::new(file).with("--command", command).with("--limit", MANY_TRACES / 3).with("--jobs", 1);
        let sides = [&bench.reach, &earlier];
        let [ours, theirs] = best_of_each(|side| sides[side].count_once(&call), |count| count.time)?;
        table.check_counts(model, ("now", ours), ("earlier", theirs));
        let [with, without] = best_of_each(|side| sides[side].write_once("list", &call), |&time| time)?;
        let name = cases::stem(file);
        table.row(&[
            &name,
            &grouped(ours.total),
            &ours.time,
            &(ours.time / theirs.time),
            &with,
            &(with / without),
        ]);
    }
    Ok(table)
}
