//! The suites that hold one way of listing against another.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use super::Bench;
use super::process::{Call, best_of, best_of_each, timed};
use super::table::{Count, Ratios, Table, Time, grouped};

const VERTICES: [u32; 2] = [9, 10];
const ISOLATED_VERTICES: u32 = 50;

pub(super) fn plain(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "The search beside the blocking loop, on one thread",
        &["model, scope", "scenarios", "search", "blocking", "speed-up"],
    );
    let (mut all, mut slow) = (Ratios::default(), Ratios::default());
    for case in &bench.cases {
        let (label, call) = (case.label(), case.call().with("--jobs", 1));
        let [search, blocking] = bench.reach.count_both([&call, &call.with("--strategy", "blocking")])?;
        table.check_counts(&label, ("search", search), ("blocking", blocking));
        let ratio = all.note(&label, blocking.time / search.time);
        if blocking.time.seconds > 1.0 {
            slow.note(&label, ratio);
        }
        table.row(&[&label, &grouped(search.total), &search.time, &blocking.time, &ratio]);
    }
    table.summarize(format!("Speed-up where blocking takes over a second: {slow}."));
    table.summarize(format!("Speed-up on all: {all}."));
    Ok(table)
}

pub(super) fn exact(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "`exact` mode beside `alloy` mode",
        &[
            "model, scope",
            "`exact` scenarios",
            "`alloy` scenarios",
            "`exact`",
            "`alloy`",
            "`exact` ÷ `alloy`",
        ],
    );
    let mut ratios = Ratios::default();
    for case in &bench.cases {
        let (label, call) = (case.label(), case.call());
        let [alloy, exact] = bench.reach.count_both([&call, &call.with("--symmetry", "exact")])?;
        table.check(
            alloy.time.is_capped || exact.total <= alloy.total,
            &label,
            format_args!("`exact` lists more"),
        );
        let ratio = ratios.note(&label, exact.time / alloy.time);
        table.row(&[&label, &grouped(exact.total), &grouped(alloy.total), &exact.time, &alloy.time, &ratio]);
    }
    table.summarize(format!("`exact` ÷ `alloy`: {ratios}."));
    Ok(table)
}

pub(super) fn output(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Writing jsonl to the null device beside counting, in `exact` mode",
        &["model, scope", "scenarios", "count", "jsonl", "jsonl ÷ count", "first scenario"],
    );
    let (mut ratios, mut firsts) = (Ratios::default(), Vec::new());
    for case in &bench.cases {
        let (label, call) = (case.label(), case.call().with("--symmetry", "exact"));
        let mut total = 0;
        let run = |side| match side {
            0 => bench.reach.count_once(&call).inspect(|count| total = count.total).map(|count| count.time),
            _ => bench.reach.write_once("list", &call),
        };
        let [count, list] = best_of_each(run, |&time| time)?;
        let first = bench.reach.first_scenario(&call)?;
        firsts.extend(first.map(|first| (first, label.clone())));
        let (ratio, first) = (ratios.note(&label, list / count), first.map(|first| first.to_string()));
        table.row(&[&label, &grouped(total), &count, &list, &ratio, &first.unwrap_or("none".to_owned())]);
    }
    table.summarize(format!("jsonl ÷ count: {ratios}."));
    if let Some((time, label)) = firsts.iter().max_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds)) {
        table.summarize(format!("Latest first scenario: {time} ({label})."));
    }
    Ok(table)
}

pub(super) fn graphs(bench: &Bench<'_>) -> Result<Table> {
    let model = tempfile::Builder::new().suffix(".als").tempfile()?;
    let count = |formula: &str, vertices: u32| {
        fs::write(&model, format!("sig V {{ e: set V }} run {{ {formula} }} for {vertices}"))?;
        bench.reach.count(&Call::new(model.path()).with("--size", vertices).with("--jobs", 1))
    };
    let mut table =
        Table::new("Graphs, on one thread", &["graphs", "found", "Reach", "geng", "Reach ÷ geng"]);

    for vertices in VERTICES {
        let geng = geng("nauty-geng", vertices)
            .or_else(|_| geng("geng", vertices))
            .context("this suite needs nauty's geng")?;
        let (label, all) =
            (format!("all on {vertices} vertices"), count("e = ~e and no e & iden", vertices)?);
        table.check_counts(&label, ("Reach", all), ("geng", geng));
        table.row(&[&label, &grouped(all.total), &all.time, &geng.time, &(all.time / geng.time)]);
    }

    let (label, empty) =
        (format!("{ISOLATED_VERTICES} vertices, no edges"), count("no e", ISOLATED_VERTICES)?);
    table.check(empty.time.is_capped || empty.total == 1, &label, format_args!("there is one such graph"));
    table.row(&[&label, &empty.total, &empty.time, &"", &""]);
    table.summarize("Both programs count, and write no graph.".to_owned());
    Ok(table)
}

fn geng(program: &str, vertices: u32) -> Result<Count> {
    let run = || timed(Command::new(program).args(["-u", &vertices.to_string()]));
    let (output, time): (_, Time) = best_of(run, |&(_, time)| time)?;
    let log = String::from_utf8_lossy(&output.stderr);
    let total = log.lines().find_map(|line| line.strip_prefix(">Z")?.split_whitespace().next());
    Ok(Count { total: total.context("geng gave no count")?.parse()?, reused: 0, time })
}
