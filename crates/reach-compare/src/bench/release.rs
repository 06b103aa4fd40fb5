//! The suites that hold this build against an earlier one.

use anyhow::{Context, Result};

use super::against_alloy::{ask, time};
use super::process::{Call, Count, best_of_each};
use super::table::{Ratios, Table, grouped, mebibytes};
use super::{Bench, cases};
use crate::alloy::{Alloy, Request};

pub(super) fn listings(bench: &Bench<'_>) -> Result<Table> {
    let builds = [&bench.reach, bench.earlier.as_ref().context("--earlier is missing")?];
    let mut table =
        Table::new("This build's time ÷ the earlier one's", &["model, scope", "`alloy`", "`exact`"]);
    let mut ratios = [Ratios::default(), Ratios::default()];
    for case in &bench.cases {
        let (label, mut row) = (case.label(), Vec::new());
        for (mode, ratios) in ["alloy", "exact"].into_iter().zip(&mut ratios) {
            let call = case.call().with("--symmetry", mode);
            let [now, then] = best_of_each(|side| builds[side].count_once(&call), |count| count.time)?;
            table.check(
                now.agrees_with(then),
                &label,
                format_args!("now {}, earlier {}", now.total, then.total),
            );
            row.push(ratios.note(&label, now.time / then.time));
        }
        table.row(&[&label, &row[0], &row[1]]);
    }
    table.summarize(format!("In `alloy` mode: {}.", ratios[0]));
    table.summarize(format!("In `exact` mode: {}.", ratios[1]));
    Ok(table)
}

/// The peer is the earlier build or, without one, Alloy with Glucose.
pub(super) fn hard(bench: &Bench<'_>) -> Result<Table> {
    let name = if bench.earlier.is_some() { "earlier" } else { "Alloy, Glucose" };
    let mut table = Table::new(
        "Whole listings of sparse and large models, on one thread",
        &["model", "scenarios", "Reach", "peak", name, "speed-up"],
    );
    for entry in &bench.options.hard {
        let (file, command) = entry.rsplit_once('#').unwrap_or((entry, "0"));
        let (file, command) =
            (std::path::Path::new(file), command.parse().context("a command is named by its index")?);
        let (label, call) = (cases::stem(file), Call::new(file).with("--command", command).with("--jobs", 1));
        let (ours, peak) = (bench.reach.count(&call)?, mebibytes(bench.reach.peak(&call)?));
        let theirs = match &bench.earlier {
            // A build that refuses the model writes no report.
            Some(earlier) => earlier
                .count(&call)
                .ok()
                .filter(|it| !it.time.is_capped || it.time.seconds >= bench.options.cap),
            None => {
                let request = Request { command, solver: "glucose", ..Request::new(file, bench.options.cap) };
                let reply = ask(&mut Alloy::new(&bench.options.installation)?, request)?;
                Some(Count { total: reply.found, reused: 0, time: time(&reply) })
            }
        };
        let Some(theirs) = theirs else {
            table.row(&[&label, &grouped(ours.total), &ours.time, &peak, &"refused", &""]);
            continue;
        };
        table.check(
            ours.agrees_with(theirs),
            &label,
            format_args!("Reach {}, {name} {}", ours.total, theirs.total),
        );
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
