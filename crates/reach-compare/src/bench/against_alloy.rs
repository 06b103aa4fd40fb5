//! Whole listings beside Alloy's.

use anyhow::{Context, Result};

use super::analyzer::{Analyzer, time};
use super::process::{Call, best_of};
use super::table::{Count, Ratios, Table, Time, grouped, mebibytes};
use super::{Bench, cases};
use crate::alloy::{End, Reply, Request};

const SOLVERS: [&str; 3] = ["minisat", "glucose", "sat4j"];
/// The part of the cap that each solver gets to show its pace.
const TRIAL: f64 = 0.075;
/// A solver whose pace puts it within this factor of the best time gets a full run too.
const CLOSE: f64 = 1.25;

pub(super) fn listing(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "Reach beside Alloy",
        &["model, scope", "scenarios", "Reach", "peak", "Alloy", "solver", "speed-up", "extrapolated"],
    );
    let (mut own, mut all, mut extrapolated) = (Ratios::default(), Ratios::default(), Ratios::default());
    let mut highest_peak = 0.0_f64;
    for case in &bench.cases {
        let (label, ours, peak) =
            (case.label(), bench.reach.count(&case.call())?, bench.reach.peak("count", &case.call())?);
        let request = Request { scope: case.raised_scope(), ..Request::new(&case.file, bench.options.cap) };
        let (solver, reply) = fastest(&mut alloy, request, ours.total).with_context(|| label.clone())?;
        let theirs = Count::new(reply.found, time(&reply));
        table.check_counts(&label, ("Reach", ours), ("Alloy", theirs));
        if let Some(total) = case.recorded {
            table.check_counts(&label, ("Reach", ours), ("recorded", Count::new(total, Time::default())));
        }

        let ratio = all.note(&label, theirs.time / ours.time);
        if !case.is_raised {
            own.note(&label, ratio);
        }
        let projected = projection(&reply, ours.total).map_or(theirs.time, Time::whole);
        let guess = extrapolated.note(&label, projected / ours.time);
        let guess = if projected == theirs.time {
            String::new()
        } else {
            format!("about {guess}, from {}", grouped(reply.found))
        };
        highest_peak = highest_peak.max(peak);
        table.row(&[
            &label,
            &grouped(ours.total),
            &ours.time,
            &mebibytes(peak),
            &theirs.time,
            &solver,
            &ratio,
            &guess,
        ]);
    }
    table.summarize(format!("Speed-up at the models' own scopes: {own}."));
    table.summarize(format!("Speed-up at both scopes: {all}."));
    table.summarize(format!(
        "Not measured, with Alloy's capped runs extended at their pace so far: {extrapolated}."
    ));
    table.summarize(format!("Highest peak: {}.", mebibytes(highest_peak)));
    Ok(table)
}

/// The best run of any solver. A short trial of each spares the full runs that could not win.
fn fastest(alloy: &mut Analyzer, request: Request<'_>, total: u64) -> Result<(&'static str, Reply)> {
    let expected = |reply: &Reply| projection(reply, total).unwrap_or(f64::INFINITY);
    let mut runs = Vec::new();
    for solver in SOLVERS {
        let trial = Request { solver, seconds: request.seconds * TRIAL, ..request };
        alloy.ask(Request { limit: Some(2), ..trial })?;
        runs.push((solver, best_of(|| alloy.ask(trial), time)?));
    }
    runs.sort_by(|a, b| expected(&a.1).total_cmp(&expected(&b.1)));
    let finished = runs.iter().filter(|(_, reply)| reply.end == End::Complete);
    let mut seconds = finished.map(|(_, reply)| reply.seconds).fold(request.seconds, f64::min);
    let mut full_runs = Vec::new();
    for (rank, (solver, mut reply)) in runs.into_iter().enumerate() {
        if reply.end != End::Complete {
            let is_hopeless = projection(&reply, total).is_some_and(|projected| projected > seconds * CLOSE);
            if reply.seconds >= seconds || (rank > 0 && is_hopeless) {
                full_runs.extend((rank == 0).then_some((solver, reply)));
                continue;
            }
            reply = alloy.ask(Request { solver, seconds, ..request })?;
        }
        seconds = seconds.min(reply.seconds);
        full_runs.push((solver, reply));
    }
    let rank = |reply: &Reply| (reply.end != End::Complete, expected(reply));
    let best =
        full_runs.into_iter().reduce(|best, next| if rank(&next.1) < rank(&best.1) { next } else { best });
    best.context("there is no solver")
}

/// The seconds for all scenarios, if Alloy were to keep the pace that it has had since the first.
fn projection(reply: &Reply, total: u64) -> Option<f64> {
    if reply.end == End::Complete {
        return Some(reply.seconds);
    }
    let steps = reply.found.checked_sub(1).filter(|&steps| steps > 0)?;
    let pace = (reply.seconds - reply.seconds_to_first) / steps as f64;
    Some(reply.seconds + pace * total.saturating_sub(reply.found) as f64)
}

pub(super) fn hard(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "Whole listings of sparse and large models, on one thread",
        &["model", "scenarios", "Reach", "peak", "Alloy, Glucose", "speed-up"],
    );
    for entry in &bench.options.hard {
        let (file, command) = cases::file_and_command(entry);
        let command = command.parse().context("a command is named by its index")?;
        let (label, call) = (cases::stem(file), Call::new(file).with("--command", command).with("--jobs", 1));
        let (ours, peak) = (bench.reach.count(&call)?, mebibytes(bench.reach.peak("count", &call)?));
        let reply =
            alloy.ask(Request { command, solver: "glucose", ..Request::new(file, bench.options.cap) })?;
        let theirs = Count::new(reply.found, time(&reply));
        table.check_counts(&label, ("Reach", ours), ("Alloy", theirs));
        table.row(&[
            &label,
            &grouped(ours.total),
            &ours.time,
            &peak,
            &theirs.time,
            &(theirs.time / ours.time),
        ]);
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_projection_counts_the_translation_once() {
        let reply = Reply { found: 101, seconds: 3.0, seconds_to_first: 2.0, ..Reply::default() };
        assert_eq!(projection(&reply, 1001), Some(12.0));
        assert_eq!(projection(&Reply { found: 1, ..reply }, 1001), None);
    }
}
