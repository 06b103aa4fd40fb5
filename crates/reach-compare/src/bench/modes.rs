//! The suites that hold one way of listing against another.

use anyhow::Result;

use super::Bench;
use super::process::best_of_each;
use super::table::{Ratios, Table, grouped};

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
