//! The time to a verdict, beside Alloy's.

use std::path::Path;

use anyhow::Result;

use super::Bench;
use super::table::{Ratios, Table, Time};
use crate::alloy::Request;

/// A verdict is slow if it takes longer than this many seconds.
const SLOW: f64 = 1.0;

/// Whether there is any scenario, for each row that records it.
pub(super) fn quick(bench: &Bench<'_>, answers: Option<&Path>) -> Result<Table> {
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "Time to a verdict, where Reach or Alloy takes over a second",
        &["model, command", "satisfiable", "Reach", "Alloy, MiniSat", "speed-up"],
    );
    let (mut times, mut ratios, mut refused) = (Vec::new(), Ratios::default(), 0);
    for row in bench.rows(answers)? {
        let (label, Some(recorded)) = (row.label(), row.satisfiable) else { continue };
        let Some((reply, theirs)) = alloy.first(1, row.request(bench.options.cap))? else {
            refused += 1;
            continue;
        };
        let ours = match bench.reach.count_once(&row.call().with("--limit", 1)) {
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
        times.push((ours.time, theirs));
        if theirs.seconds > SLOW {
            ratios.note(&label, theirs / ours.time);
        }
        if theirs.seconds.max(ours.time.seconds) > SLOW {
            table.row(&[&label, &recorded, &ours.time, &theirs, &(theirs / ours.time)]);
        }
    }
    table.summarize(format!("All {} rows, one run each: {}.", times.len(), Time::totals(&times)));
    times.retain(|(_, theirs)| theirs.seconds > SLOW);
    let (rows, totals) = (times.len(), Time::totals(&times));
    table.summarize(format!("The {rows} that take Alloy over a second: {totals}; by row {ratios}."));
    if refused > 0 {
        table.summarize(format!("Left out: {refused} rows that Alloy 6.2.0 does not run."));
    }
    Ok(table)
}

/// How many commands each tool decides within the cap, and in what time.
pub(super) fn hard(bench: &Bench<'_>) -> Result<Table> {
    let (mut alloy, cap) = (bench.analyzer()?, bench.options.cap);
    let mut table = Table::new(
        "Hard verdicts, with `reach check` on all cores",
        &["model, command", "Reach's verdict", "Reach", "Alloy's verdict", "Alloy, Glucose", "speed-up"],
    );
    // The times of the verdicts that came within the cap. Alloy can answer a little after it.
    let decided =
        |(verdict, time): (Option<bool>, Time)| verdict.and(Some(time)).filter(|it| it.seconds <= cap);
    let word = |verdict: Option<bool>| verdict.map_or("undecided", |it| if it { "found" } else { "none" });
    let (mut all, mut shared) = (Vec::new(), Vec::new());
    for row in bench.rows(bench.options.hard_verdicts.as_deref())? {
        let (label, ours) = (row.label(), bench.reach.check(&row.call())?);
        all.push(decided(ours));
        let Some((reply, time)) = alloy.first(1, Request { solver: "glucose", ..row.request(cap) })? else {
            table.row(&[&label, &word(ours.0), &ours.1, &"not run", &"", &""]);
            continue;
        };
        let theirs = (!time.is_capped).then_some(reply.found > 0);
        table.check(
            ours.0.zip(theirs).is_none_or(|(a, b)| a == b),
            &label,
            format_args!("the verdicts differ"),
        );
        shared.push((decided(ours), decided((theirs, time))));
        table.row(&[&label, &word(ours.0), &ours.1, &word(theirs), &time, &(time / ours.1)]);
    }
    let score = |times: Vec<Option<Time>>| {
        let total = times.iter().map(|time| time.map_or(cap, |time| time.seconds)).sum();
        format!("decides {} in {}", times.iter().flatten().count(), Time::whole(total))
    };
    table.summarize(format!(
        "Of all {} commands, Reach {}. An undecided one counts as the cap.",
        all.len(),
        score(all)
    ));
    let (ours, theirs) = shared.iter().copied().unzip();
    let (ours, theirs) = (score(ours), score(theirs));
    table.summarize(format!("Of the {} that Alloy runs, Reach {ours}, and Alloy {theirs}.", shared.len()));
    let both = Vec::from_iter(shared.into_iter().filter_map(|(ours, theirs)| ours.zip(theirs)));
    table.summarize(format!("The {} that both decide: {}.", both.len(), Time::totals(&both)));
    Ok(table)
}
