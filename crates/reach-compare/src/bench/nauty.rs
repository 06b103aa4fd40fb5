//! Unlabelled structures, beside the generators of nauty, each of which is written for its own kind.

use std::process::Command;

use anyhow::{Context, Result};

use super::Bench;
use super::process::{Call, take_turns, timed};
use super::table::{Count, Table, grouped};

/// Each kind's name, what it asks of the relation `e`, and its generator with the flag that makes it count quietly.
const KINDS: [(&str, &str, &str, &str); 3] = [
    ("graphs", "e = ~e and no e & iden", "geng", "-u"),
    ("tournaments", "no e & ~e and e + ~e = V -> V - iden", "gentourng", "-u"),
    ("posets", "e.e in e and no e & iden", "genposetg", "q"),
];

pub(super) fn structures(bench: &Bench<'_>) -> Result<Table> {
    let (model, points) = (tempfile::NamedTempFile::with_suffix(".als")?, bench.options.points);
    let mut table = Table::new(
        &format!("Counting on {points} points, on one thread"),
        &["kind", "found", "Reach", "generator", "its time", "Reach ÷ generator"],
    );
    for (kind, formula, generator, flag) in KINDS.into_iter().filter(|kind| bench.options.selects(kind.0)) {
        std::fs::write(&model, format!("sig V {{ e: set V }} run {{ {formula} }} for {points}"))?;
        let call = Call::new(model.path()).with("--size", points).with("--jobs", 1);
        let run = |side| match side {
            0 => bench.reach.count_once(&call),
            _ => generate(&format!("nauty-{generator}"), flag, points)
                .or_else(|_| generate(generator, flag, points))
                .with_context(|| format!("this suite needs nauty's {generator}")),
        };
        let [ours, theirs] =
            take_turns(bench.options.cap / 2.0, run, |count| count.time)?.map(|runs| runs[0]);
        table.check_counts(kind, ("Reach", ours), (generator, theirs));
        let ratio = ours.time / theirs.time;
        table.row(&[&kind, &grouped(ours.total), &ours.time, &generator, &theirs.time, &ratio]);
    }
    Ok(table)
}

fn generate(program: &str, flag: &str, points: u32) -> Result<Count> {
    let (output, time) = timed(Command::new(program).args([&points.to_string(), flag]))?;
    let log = String::from_utf8_lossy(&output.stderr);
    let total = log.lines().find_map(|line| line.strip_prefix(">Z")?.split_whitespace().next());
    Ok(Count::new(total.context("it gave no count")?.parse()?, time))
}
