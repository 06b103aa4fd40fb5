//! The Python package, beside the command line's JSON lines and beside Alloy.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::Bench;
use super::cases::{file_and_command, stem};
use super::process::{take_turns, timed};
use super::table::{Ratio, Ratios, Table, Time, grouped};

const SCRIPTS: &str = include_str!("../../peers/scripts.py");
const SCENARIOS: u64 = 100_000;
const SCOPE: u32 = 7;
/// A check is small if Alloy's first answer takes no longer than this many seconds.
const SMALL: f64 = 0.25;
/// Each side repeats a small check for this many seconds.
const REPEATS: f64 = 0.25;

#[derive(Deserialize)]
struct Run {
    seconds: f64,
    /// Without reading the model.
    #[serde(default)]
    search_seconds: f64,
    /// The scenarios, and their tuples and events.
    #[serde(default)]
    counts: (u64, u64),
    found: Option<bool>,
}

impl Run {
    fn time(&self) -> Time {
        Time::whole(self.seconds)
    }
}

fn script(bench: &Bench<'_>, arguments: &[&dyn ToString]) -> Result<Option<Run>> {
    let mut python = Command::new(bench.options.python.clone().unwrap_or_default());
    let (output, _) = timed(python.args(["-c", SCRIPTS]).args(arguments.iter().map(|it| it.to_string())))?;
    Ok(serde_json::from_slice(&output.stdout)?)
}

pub(super) fn listings(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Reading every relation and event in Python",
        &["model, command", "scenarios", "tuples and events", "module", "command and `json`", "speed-up"],
    );
    let (mut ratios, binary) = (Ratios::default(), bench.reach.binary().display());
    for (file, command) in bench.options.scripted.iter().map(|entry| file_and_command(entry)) {
        let run = |side: usize| {
            let way = ["module", "command"][side];
            script(bench, &[&way, &file.display(), &command, &SCOPE, &SCENARIOS, &binary])?.context("no time")
        };
        let [ours, theirs] =
            take_turns(bench.options.cap / 4.0, run, Run::time)?.map(|mut it| it.swap_remove(0));
        let label = format!("{}, {command}", stem(file));
        table.check(ours.counts == theirs.counts, &label, format_args!("the two read different scenarios"));
        let ratio = ratios.note(&label, theirs.time() / ours.time());
        table.row(&[
            &label,
            &grouped(ours.counts.0),
            &grouped(ours.counts.1),
            &ours.time(),
            &theirs.time(),
            &ratio,
        ]);
    }
    table.summarize(format!("By row {ratios}."));
    Ok(table)
}

/// From the file to the verdict, and the search alone. Reach's includes the least counterexample, or whether the check
/// is vacuous; Alloy's stops at its first answer.
pub(super) fn checks(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Small checks in a running interpreter",
        &["model, command", "counterexample", "Reach", "Alloy, MiniSat", "speed-up", "of the search alone"],
    );
    let (mut alloy, mut seen) = (bench.analyzer()?, BTreeSet::new());
    // Of all checks, of the valid ones and of the others.
    let mut groups: [(Ratios, Ratios); 3] = Default::default();
    for row in bench.rows(bench.options.verdicts.as_deref())? {
        let (label, request) = (row.label(), row.request(SMALL));
        if request.steps.is_some() || !seen.insert((label.clone(), request.scope)) {
            continue;
        }
        let Some((reply, first)) = alloy.first(1, request)? else { continue };
        if first.is_capped || first.seconds > SMALL {
            continue;
        }
        let scope = request.scope.map(|scope| scope.to_string()).unwrap_or_default();
        let ours = script(bench, &[&"check", &request.file.display(), &request.command, &REPEATS, &scope])?;
        let Some(ours) = ours else { continue };
        let again = |_| {
            let start = Instant::now();
            let (_, search) = alloy.first(1, request)?.context("Alloy has failed on a repeat")?;
            Ok((Time::whole(start.elapsed().as_secs_f64()), search.seconds))
        };
        let [runs] = take_turns(REPEATS, again, |run| run.0)?;
        let (theirs, search) = (runs[0].0, runs.iter().map(|run| run.1).fold(f64::INFINITY, f64::min));
        let (whole, alone, is_found) =
            (theirs / ours.time(), Ratio::of(search / ours.search_seconds), reply.found > 0);
        table.check(ours.found == Some(is_found), &label, format_args!("the verdicts differ"));
        for group in [0, 1 + usize::from(is_found)] {
            groups[group].0.note(&label, whole);
            groups[group].1.note(&label, alone);
        }
        table.row(&[&label, &is_found, &ours.time(), &theirs, &whole, &alone]);
    }
    for (name, (whole, alone)) in
        ["All checks", "The valid ones", "Those with a counterexample"].iter().zip(groups)
    {
        table.summarize(format!("{name}, from the file to the verdict: {whole}. The search alone: {alone}."));
    }
    Ok(table)
}
