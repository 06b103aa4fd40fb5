//! Temporal commands beside Alloy: verdicts, and whole listings. Alloy's times leave out the JVM's start and parsing;
//! Reach's are of the whole process.

use anyhow::{Context, Result};

use super::Bench;
use super::against_alloy::{ask, time};
use super::cases::{self, Row};
use super::process::Call;
use super::table::{Ratios, Table, Time, grouped, mebibytes};
use crate::alloy::{Alloy, Request};

/// A verdict counts if it takes Alloy longer than this many seconds.
const SLOW: f64 = 1.0;
/// A listing has the most steps that leave it no more traces than this, so that Alloy can finish.
const MOST_TRACES: u64 = 2000;
const MOST_STEPS: u32 = 12;
/// The traces that are listed, with more steps, to see the memory.
const MANY_TRACES: u64 = 300_000;
const MOST_LISTINGS: usize = 9;

fn rows(bench: &Bench<'_>) -> Result<Vec<Row>> {
    let mut rows = cases::rows(bench.options.temporal.as_deref().context("--temporal is missing")?)?;
    rows.retain(|row| bench.options.selects(&row.file));
    Ok(rows)
}

fn call(row: &Row) -> Call {
    Call::new(&row.path)
        .with("--command", row.command)
        .with_any("--scope", row.scope)
        .with_any("--steps", row.steps)
}

fn request<'a>(bench: &Bench<'_>, row: &'a Row) -> Request<'a> {
    Request {
        command: row.command,
        scope: row.scope,
        steps: row.steps,
        ..Request::new(&row.path, bench.options.cap)
    }
}

pub(super) fn verdicts(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = Alloy::new(&bench.options.installation)?;
    let mut table = Table::new(
        "Temporal verdicts that take Alloy over a second",
        &["model, command", "satisfiable", "Reach", "Alloy, MiniSat", "speed-up"],
    );
    let (mut our_total, mut their_total, mut ratios) = (Time::default(), Time::default(), Ratios::default());
    // Only the rows that were slow when they were recorded are tried.
    for row in rows(bench)?.iter().filter(|row| row.alloy_seconds.is_none_or(|seconds| seconds > SLOW)) {
        let Some(recorded) = row.satisfiable else { continue };
        let label = format!("{}, {}", cases::stem(&row.path), row.command);
        let reply =
            ask(&mut alloy, Request { limit: Some(1), ..request(bench, row) }).context(label.clone())?;
        let theirs = Time { is_capped: time(&reply).is_capped && reply.found == 0, ..time(&reply) };
        let ours = bench.reach.count_once(&call(row).with("--limit", 1))?;
        for (tool, found, time) in [("Reach", ours.total, ours.time), ("Alloy", reply.found, theirs)] {
            let agrees = time.is_capped || (found > 0) == recorded;
            table.check(agrees, &label, format_args!("{tool} does not give the recorded verdict"));
        }
        if theirs.seconds > SLOW {
            (our_total, their_total) = (our_total + ours.time, their_total + theirs);
            table.row(&[&label, &recorded, &ours.time, &theirs, &ratios.note(&label, theirs / ours.time)]);
        }
    }
    table.summarize(format!(
        "In total: Reach {our_total}, Alloy {their_total}, speed-up {}.",
        their_total / our_total
    ));
    table.summarize(format!("Speed-up by row: {ratios}."));
    Ok(table)
}

pub(super) fn listings(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = Alloy::new(&bench.options.installation)?;
    let mut table = Table::new(
        "Listing traces",
        &["model, command, steps", "traces", "Reach", "Alloy's traces", "Alloy, MiniSat", "speed-up", "peak"],
    );
    let (mut our_total, mut their_total, mut ratios) = (Time::default(), Time::default(), Ratios::default());
    let (rows, mut highest_peak) = (rows(bench)?, 0.0_f64);
    for (row, steps, traces) in chosen(bench, &rows)? {
        let label = format!("{}, {}, {steps}", cases::stem(&row.path), row.command);
        let ours = bench.reach.list(&call(row).with("--steps", steps))?;
        let reply =
            ask(&mut alloy, Request { steps: Some(steps), ..request(bench, row) }).context(label.clone())?;
        let theirs = time(&reply);
        // Alloy lists some traces in several labellings.
        let agrees = theirs.is_capped || reply.found >= traces;
        table.check(agrees, &label, format_args!("Reach {traces}, Alloy {}", reply.found));

        let peak = bench.reach.peak(&call(row).with("--steps", 2 * steps).with("--limit", MANY_TRACES))?;
        (our_total, their_total, highest_peak) =
            (our_total + ours, their_total + theirs, highest_peak.max(peak));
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
    table.summarize(format!(
        "In total: Reach {our_total}, Alloy {their_total}, speed-up {}.",
        their_total / our_total
    ));
    table.summarize(format!("Speed-up by row: {ratios}."));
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
            bench.reach.count_once(&call(row).with("--steps", steps).with("--limit", MOST_TRACES + 1))?;
        if count.total > MOST_TRACES || count.time.is_capped {
            break;
        }
        best = Some((steps, count.total));
    }
    Ok(best.filter(|&(_, traces)| traces >= MOST_TRACES / 10))
}
