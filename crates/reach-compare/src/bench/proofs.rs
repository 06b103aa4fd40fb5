//! Verdicts on every length, beside ABC's `pdr` on Reach's own AIGER.

use std::process::Command;

use anyhow::{Context, Result};

use super::process::{Call, timed};
use super::table::{Table, Time, mebibytes};
use super::{Bench, cases};

/// A row is slow if a tool takes longer than this many seconds.
const SLOW: f64 = 1.0;

/// Both tools stop at their first trace, and neither asks whether a check checks anything.
fn verdict_only(call: &Call) -> Call {
    call.with("--steps", "1..").with("--any", "").with("--no-warnings", "")
}

/// Whether ABC reaches the bad state, if it decides that, and its time without that of writing the file.
fn abc(bench: &Bench<'_>, call: &Call, property: &str) -> Result<(Option<bool>, Time)> {
    let file = tempfile::Builder::new().suffix(".aig").tempfile()?;
    bench.reach.aiger(&call.with("--property", property), file.reopen()?)?;
    let script = format!("read {}; pdr -T {}", file.path().display(), bench.options.cap.ceil());
    let (output, time) =
        timed(Command::new("berkeley-abc").args(["-c", &script])).context("this needs ABC")?;
    let said = String::from_utf8_lossy(&output.stdout);
    let verdict =
        [("was asserted", true), ("Property proved", false)].into_iter().find(|it| said.contains(it.0));
    Ok((verdict.map(|it| it.1), Time { is_capped: verdict.is_none(), ..time }))
}

/// ABC gets the easier form first. A row is one of liveness if that leaves its proof open.
pub(super) fn beside_abc(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Every length, where Reach or ABC takes over a second",
        &["model, command", "kind", "verdict", "Reach", "Reach, one thread", "ABC", "speed-up"],
    );
    let (mut totals, mut slowest) = ([(0, <[Time; 3]>::default()); 2], Time::default());
    for row in bench.rows(bench.options.unbounded.as_deref())? {
        let (label, call) = (row.label(), verdict_only(&row.call()));
        let (ours, alone) = (bench.reach.check(&call)?, bench.reach.check(&call.with("--jobs", 1))?);
        let mut theirs = abc(bench, &row.call(), "prefix")?;
        let is_liveness = theirs.0 == Some(true) && ours.0 != Some(true);
        if is_liveness {
            theirs = abc(bench, &row.call(), "loop")?;
        }
        let agrees =
            [alone.0, theirs.0, row.unbounded].iter().flatten().all(|&it| ours.0.is_none_or(|own| own == it));
        table.check(agrees, &label, format_args!("the verdicts differ"));
        slowest = if ours.1.seconds > slowest.seconds { ours.1 } else { slowest };
        if ours.1.seconds.max(theirs.1.seconds) > SLOW {
            let (rows, sums) = &mut totals[usize::from(is_liveness)];
            (*rows, *sums) = (*rows + 1, [sums[0] + ours.1, sums[1] + alone.1, sums[2] + theirs.1]);
            let kind = if is_liveness { "liveness" } else { "safety" };
            let verdict = ours.0.map_or("undecided", |it| if it { "found" } else { "proved" });
            table.row(&[&label, &kind, &verdict, &ours.1, &alone.1, &theirs.1, &(theirs.1 / ours.1)]);
        }
    }
    for (kind, (rows, [ours, alone, theirs])) in
        ["safety", "liveness"].into_iter().zip(totals).filter(|it| it.1.0 > 0)
    {
        let (ratio, of_one) = (theirs / ours, theirs / alone);
        table.summarize(format!(
            "The {rows} slow rows of {kind}: Reach {ours}, ABC {theirs}, speed-up {ratio}; on one thread {alone} and {of_one}."
        ));
    }
    table.summarize(format!("Reach's slowest row takes {slowest}."));
    Ok(table)
}

/// Time and memory as the scope grows.
pub(super) fn growth(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new("A proof as the scope grows", &["model", "scope", "Reach", "peak", "ABC"]);
    for model in &bench.options.growing {
        let (file, command) = cases::file_and_command(model);
        for scope in 3..=10 {
            let call = Call::new(file).with("--command", command).with("--scope", scope);
            let (ours, theirs) = (bench.reach.check(&verdict_only(&call))?, abc(bench, &call, "prefix")?);
            let peak = mebibytes(bench.reach.peak("check", &verdict_only(&call))?);
            table.check(
                ours.0 != Some(true) && theirs.0 != Some(true),
                model,
                format_args!("it is no safety proof"),
            );
            table.row(&[&model, &scope, &ours.1, &peak, &theirs.1]);
        }
    }
    Ok(table)
}
