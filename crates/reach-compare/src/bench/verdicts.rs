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
    table.summarize(format!("Where Alloy takes over a second: {}; by row {ratios}.", Time::totals(&times)));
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
    let (rows, mut sides, mut both) =
        (bench.rows(bench.options.hard_verdicts.as_deref())?, [(0, 0.0); 2], Vec::new());
    for row in &rows {
        let (label, ours) = (row.label(), bench.reach.check(&row.call())?);
        let reply = alloy.first(1, Request { solver: "glucose", ..row.request(cap) })?;
        let is_run = reply.is_some();
        let theirs = reply.map_or((None, Time { seconds: cap, is_capped: true }), |(reply, time)| {
            ((!time.is_capped).then_some(reply.found > 0), time)
        });
        let known = Vec::from_iter([ours.0, theirs.0, row.satisfiable].into_iter().flatten());
        table.check(known.iter().all(|&it| it == known[0]), &label, format_args!("the verdicts differ"));
        // Alloy can answer a little after the cap, and Reach can stop before it, at one of its limits.
        let times =
            [ours, theirs].map(|(verdict, time)| verdict.and(Some(time.seconds)).filter(|&it| it <= cap));
        for ((decided, total), seconds) in sides.iter_mut().zip(times) {
            *decided += usize::from(seconds.is_some());
            *total += seconds.unwrap_or(cap);
        }
        both.extend(times.iter().all(Option::is_some).then_some((ours.1, theirs.1)));
        let word =
            |verdict: Option<bool>| verdict.map_or("undecided", |it| if it { "found" } else { "none" });
        let their_word = if is_run { word(theirs.0) } else { "refused" };
        table.row(&[&label, &word(ours.0), &ours.1, &their_word, &theirs.1, &(theirs.1 / ours.1)]);
    }
    for (tool, (decided, total)) in ["Reach", "Alloy"].into_iter().zip(sides) {
        let (rows, total) = (rows.len(), Time::whole(total));
        table.summarize(format!(
            "{tool} decides {decided} of {rows} in {total}, with the cap for each of the rest."
        ));
    }
    table.summarize(format!("The {} that both decide: {}.", both.len(), Time::totals(&both)));
    Ok(table)
}
