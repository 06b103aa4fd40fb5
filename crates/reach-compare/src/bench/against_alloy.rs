//! The suites that run Alloy. Its times leave out the JVM's start, class loading and parsing; Reach's are of the
//! whole process.

use anyhow::{Context, Result, bail};

use super::process::{Call, Count, best_of};
use super::table::{Ratios, Table, Time, grouped, mebibytes};
use super::{Bench, cases};
use crate::alloy::{Alloy, End, Reply, Request};

const SOLVERS: [&str; 3] = ["minisat", "glucose", "sat4j"];
/// The part of the cap that each solver gets to show its pace.
const TRIAL: f64 = 0.075;
/// A solver whose pace puts it within this factor of the best time gets a full run too.
const CLOSE: f64 = 1.25;

pub(super) fn listing(bench: &Bench<'_>) -> Result<Table> {
    let mut alloy = Alloy::new(&bench.options.installation)?;
    let mut table = Table::new(
        "Reach beside Alloy",
        &["model, scope", "scenarios", "Reach", "peak", "Alloy", "solver", "speed-up", "extrapolated"],
    );
    let (mut own, mut all, mut extrapolated) = (Ratios::default(), Ratios::default(), Ratios::default());
    let mut highest_peak = 0.0_f64;
    for case in &bench.cases {
        let (label, ours, peak) =
            (case.label(), bench.reach.count(&case.call())?, bench.reach.peak(&case.call())?);
        let request = Request { scope: case.raised_scope(), ..Request::new(&case.file, bench.options.cap) };
        let (solver, reply) = fastest(&mut alloy, request, ours.total).with_context(|| label.clone())?;
        let theirs = Count { total: reply.found, reused: 0, time: time(&reply) };
        table.check(
            ours.agrees_with(theirs),
            &label,
            format_args!("Reach {}, Alloy {}", ours.total, theirs.total),
        );
        if let Some(total) = case.recorded {
            let recorded = Count { total, reused: 0, time: Time::default() };
            table.check(
                ours.agrees_with(recorded),
                &label,
                format_args!("Reach {}, recorded {total}", ours.total),
            );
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
fn fastest(alloy: &mut Alloy, request: Request<'_>, total: u64) -> Result<(&'static str, Reply)> {
    let expected = |reply: &Reply| projection(reply, total).unwrap_or(f64::INFINITY);
    let mut runs = Vec::new();
    for solver in SOLVERS {
        let trial = Request { solver, seconds: request.seconds * TRIAL, ..request };
        ask(alloy, Request { limit: Some(2), ..trial })?;
        runs.push((solver, best_of(|| ask(alloy, trial), time)?));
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
            reply = ask(alloy, Request { solver, seconds, ..request })?;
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

pub(super) fn verdicts(bench: &Bench<'_>) -> Result<Table> {
    let rows = cases::rows(bench.options.verdicts.as_deref().context("--verdicts is missing")?)?;
    let mut alloy = Alloy::new(&bench.options.installation)?;
    let mut table = Table::new(
        "Time to a verdict, where Reach or Alloy takes over a second",
        &["model, command", "satisfiable", "Reach", "Alloy, MiniSat", "Reach ÷ Alloy"],
    );
    let (mut our_total, mut their_total, mut slow) = (Time::default(), Time::default(), Ratios::default());
    let (mut compared, mut refused) = (0, 0);
    for row in rows.iter().filter(|row| bench.options.selects(&row.file)) {
        let Some(recorded) = row.satisfiable else { continue };
        let label = format!("{}, {}", row.file, row.command);
        let request = Request::new(&row.path, bench.options.cap);
        let reply =
            warm(&mut alloy, Request { command: row.command, scope: row.scope, limit: Some(1), ..request })?;
        if let End::Refused(_) | End::Crashed(_) = reply.end {
            refused += 1;
            continue;
        }
        let theirs = Time { is_capped: reply.end != End::Complete && reply.found == 0, ..time(&reply) };
        let call = Call::new(&row.path).with("--command", row.command).with("--limit", 1);
        let ours = bench
            .reach
            .count_once(&call.with_any("--scope", row.scope).with_any("--ignore", row.ignore.as_ref()));
        let ours = match ours {
            Ok(ours) => ours,
            Err(error) => {
                table.check(false, &label, format_args!("{error}"));
                continue;
            }
        };
        for (tool, found, time) in [("Reach", ours.total, ours.time), ("Alloy", reply.found, theirs)] {
            let agrees = time.is_capped || (found > 0) == recorded;
            table.check(agrees, &label, format_args!("{tool} does not give the recorded verdict"));
        }
        (our_total, their_total, compared) = (our_total + ours.time, their_total + theirs, compared + 1);
        if theirs.seconds > 1.0 {
            slow.note(&label, ours.time / theirs);
        }
        if theirs.seconds.max(ours.time.seconds) > 1.0 {
            table.row(&[&label, &recorded, &ours.time, &theirs, &(ours.time / theirs)]);
        }
    }
    let ratio = our_total / their_total;
    table.summarize(format!(
        "All {compared} rows, one run each: Reach {our_total}, Alloy {their_total}, ratio {ratio}."
    ));
    table.summarize(format!("Reach ÷ Alloy where Alloy takes over a second: {slow}."));
    if refused > 0 {
        table.summarize(format!("Left out: {refused} rows that Alloy 6.2.0 does not run."));
    }
    Ok(table)
}

/// Asks a JVM that has loaded its classes and the solver, and has had some code to compile.
pub(super) fn warm(alloy: &mut Alloy, request: Request<'_>) -> Result<Reply> {
    if !alloy.is_warm() {
        let model = tempfile::Builder::new().suffix(".als").tempfile()?;
        std::fs::write(
            &model,
            "sig A { f: set A, n: Int } run { all a: A | a !in a.^f and #a.f < a.n } for 4",
        )?;
        let exercise =
            Request { solver: request.solver, limit: Some(300), ..Request::new(model.path(), 60.0) };
        alloy.ask(exercise)?;
    }
    alloy.ask(request)
}

pub(super) fn ask(alloy: &mut Alloy, request: Request<'_>) -> Result<Reply> {
    match warm(alloy, request)? {
        Reply { end: End::Refused(message) | End::Crashed(message), .. } => bail!("Alloy failed: {message}"),
        reply => Ok(reply),
    }
}

pub(super) fn time(reply: &Reply) -> Time {
    Time { seconds: reply.seconds, is_capped: reply.end != End::Complete }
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
