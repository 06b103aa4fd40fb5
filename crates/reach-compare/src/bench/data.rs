//! Verifying data as it grows, and optima beside CP-SAT.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::Bench;
use super::process::{costed, take_turns, timed};
use super::table::{Table, grouped, mebibytes};

const CP_SAT: &str = include_str!("../../peers/packages.py");

fn words<const N: usize>(words: [&dyn ToString; N]) -> Vec<String> {
    words.map(ToString::to_string).into()
}

pub(super) fn verify(bench: &Bench<'_>) -> Result<Table> {
    let folder = bench.options.data.clone().unwrap_or_default();
    let mut table =
        Table::new("Verifying data", &["data", "time", "peak", "ten times the data", "peak", "ratio"]);
    for (kind, model, size) in [("office", "policy.als", 50_000_u64), ("log", "audit.als", 20_000)] {
        let make = |size: u64| {
            let file = tempfile::NamedTempFile::new()?;
            timed(
                Command::new("python3")
                    .arg(folder.join("make.py"))
                    .args(words([&kind, &size]))
                    .stdout(file.reopen()?),
            )?;
            Ok::<_, anyhow::Error>(file)
        };
        let (files, model) = ([make(size)?, make(10 * size)?], folder.join(model));
        let run = |side: usize| {
            bench.reach.costed(&words([
                &"verify",
                &model.display(),
                &files[side].path().display(),
                &"--format=json",
            ]))
        };
        let [small, large] =
            take_turns(bench.options.cap / 4.0, run, |cost| cost.time)?.map(|mut runs| runs.swap_remove(0));
        let label = format!("{kind} {}", grouped(size));
        let conforms = [&small, &large].iter().all(|it| it.time.is_capped || it.report["conforms"] == true);
        table.check(conforms, &label, format_args!("it does not conform"));
        let peaks = [small.mebibytes, large.mebibytes].map(mebibytes);
        table.row(&[&label, &small.time, &peaks[0], &large.time, &peaks[1], &(large.time / small.time)]);
    }
    Ok(table)
}

#[derive(Deserialize)]
struct Row {
    file: String,
    #[serde(default)]
    command: usize,
    flags: Vec<String>,
    optimum: serde_json::Value,
    optimal: Option<u64>,
}

/// A row that has a number of optimal scenarios counts them, and any other finds one.
pub(super) fn optima(bench: &Bench<'_>) -> Result<Table> {
    let path = bench.options.optimum.clone().unwrap_or_default();
    let (folder, rows) = (path.parent().unwrap_or(Path::new("")), fs::read_to_string(&path)?);
    let mut table =
        Table::new("Optima, in processor time", &["problem", "optimum", "Reach", "CP-SAT", "speed-up"]);
    for line in rows.lines() {
        let Row { file, command, flags, optimum, optimal } = serde_json::from_str(line)?;
        let label = format!("{file}, {command}, `{}`", flags.join(" "));
        let placed = |flag: &String| {
            if flag.ends_with(".json") { folder.join(flag).display().to_string() } else { flag.clone() }
        };
        let mut call =
            words([&"count", &folder.join(&file).display(), &"--format=json", &"--command", &command]);
        call.extend(flags.iter().map(placed).chain(optimal.is_none().then(|| "--limit=1".to_owned())));
        let ours = bench.reach.costed(&call)?;
        let is_right = ours.report["optimum"] == optimum && ours.report["total"] == optimal.unwrap_or(1);
        table.check(
            is_right || ours.time.is_capped,
            &label,
            format_args!("Reach gives {}", ours.report["optimum"]),
        );
        let Some(data) = flags.iter().find(|flag| flag.contains("packages")) else {
            table.row(&[&label, &optimum, &ours.processor, &"", &""]);
            continue;
        };
        let theirs =
            costed(Path::new("python3"), &words([&"-c", &CP_SAT, &placed(data), &bench.options.cap]));
        let theirs = theirs.context("this needs Python's package `ortools`")?;
        let agrees = theirs.time.is_capped || theirs.report["optimum"] == optimum;
        table.check(agrees, &label, format_args!("CP-SAT gives {}", theirs.report["optimum"]));
        table.row(&[
            &label,
            &optimum,
            &ours.processor,
            &theirs.processor,
            &(theirs.processor / ours.processor),
        ]);
    }
    Ok(table)
}
