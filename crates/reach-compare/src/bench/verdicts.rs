//! The time to a verdict, beside Alloy's.

use std::path::Path;

use anyhow::Result;

use super::Bench;
use super::table::{Ratios, Table, Time};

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
