//! The suites on large runs: memory, threads and shards.

use anyhow::{Context, Result};

use super::process::{Call, take_turns};
use super::table::{Count, Ratio, Ratios, Table, Time, grouped, mebibytes};
use super::{Bench, cases};

const SHARDS: u32 = 8;
/// A size that takes one thread this long is large.
const LARGE_SECONDS: f64 = 2.0;
/// How many scenarios are compared between listings.
const COMPARED: u64 = 100_000;

/// The name of the large model, a call of it, and its two scopes.
fn large(bench: &Bench<'_>) -> Result<(String, Call, [u32; 2])> {
    let file = bench.options.large.as_ref().context("--large is missing")?;
    let scopes = bench.options.large_scopes.as_slice().try_into().context("give --large-scopes once")?;
    Ok((cases::stem(file), Call::new(file), scopes))
}

pub(super) fn memory(bench: &Bench<'_>) -> Result<Table> {
    let (name, call, [small, large]) = large(bench)?;
    let mut table = Table::new(
        &format!("Memory and pace of {name}"),
        &["mode", "scope", "scenarios", "time", "per scenario", "peak"],
    );
    for mode in ["exact", "alloy", "off"] {
        let measure = |scope: u32| -> Result<(Time, f64)> {
            let call = call.with("--symmetry", mode).with("--scope", scope);
            let (count, peak) = (bench.reach.count(&call)?, bench.reach.peak("count", &call)?);
            let pace = Time::whole(count.time.seconds / count.total.max(1) as f64);
            let total =
                format!("{}{}", if count.time.is_capped { "first " } else { "" }, grouped(count.total));
            table.row(&[&format!("`{mode}`"), &scope, &total, &count.time, &pace, &mebibytes(peak)]);
            Ok((pace, peak))
        };
        let (before, after) = (measure(small)?, measure(large)?);
        let (growth, pace) = (after.1 - before.1, after.0 / before.0);
        table.summarize(format!(
            "`{mode}`, from scope {small} to {large}: peak {growth:+.1} MiB, time per scenario {pace}."
        ));
    }
    let call = call.with("--scope", large).with("--jobs", 2);
    for seconds in [bench.options.cap / 20.0, bench.options.cap / 4.0] {
        let peak = mebibytes(bench.reach.peak_with_slow_reader(&call, seconds)?);
        table.row(&[&"`exact`, two threads, slow reader", &large, &"", &Time::whole(seconds), &"", &peak]);
    }
    Ok(table)
}

/// The first size that is large, or else the last that one thread finishes within the cap.
fn large_size(bench: &Bench<'_>, mode: &str) -> Result<(String, Call)> {
    let (name, call, [_, scope]) = large(bench)?;
    let mut chosen = None;
    for size in 0..=scope {
        let call =
            call.with("--symmetry", mode).with("--scope", scope).with("--size", size).with("--jobs", 1);
        let count = bench.reach.count(&call)?;
        if count.time.is_capped {
            break;
        }
        chosen = Some((format!("{name}, size {size}, `{mode}`"), call));
        if count.time.seconds > LARGE_SECONDS {
            break;
        }
    }
    chosen.context("no size finishes within the cap")
}

pub(super) fn threads(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new("One thread beside two", &["run", "scenarios", "one", "two", "speed-up"]);
    let mut ratios = Ratios::default();
    for mode in ["exact", "alloy"] {
        let (label, call) = large_size(bench, mode)?;
        // The median, since on a shared machine one core is more often at its fastest than two are.
        let run = |side| bench.reach.count_once(&call.with("--jobs", side + 1));
        let [one, two] =
            take_turns(bench.options.cap, run, |count| count.time)?.map(|runs| runs[runs.len() / 2]);
        table.check_counts(&label, ("one thread", one), ("two", two));
        let hash = |jobs: u32| bench.reach.listing_hash(&call.with("--jobs", jobs).with("--limit", COMPARED));
        table.check(hash(1)? == hash(2)?, &label, format_args!("the listings differ"));
        table.row(&[
            &label,
            &grouped(one.total),
            &one.time,
            &two.time,
            &ratios.note(&label, one.time / two.time),
        ]);
    }
    table.summarize(format!("Speed-up: {ratios}."));
    table.summarize(format!("The listings were compared over their first {} scenarios.", grouped(COMPARED)));
    Ok(table)
}

pub(super) fn shards(bench: &Bench<'_>) -> Result<Table> {
    let raised = bench.cases.iter().filter(|case| case.is_raised);
    let mut runs: Vec<_> = raised
        .map(|case| (case.label(), case.call().with("--symmetry", "exact").with("--jobs", 1)))
        .collect();
    for mode in ["exact", "alloy"].into_iter().filter(|_| bench.options.large.is_some()) {
        runs.push(large_size(bench, mode)?);
    }
    let mut table = Table::new(
        &format!("{SHARDS} shards, one thread each, in `exact` mode where no other is named"),
        &[
            "run",
            "scenarios",
            "fewest",
            "most",
            "most ÷ mean",
            "whole",
            "fastest",
            "slowest",
            "whole ÷ slowest",
        ],
    );
    let (mut spreads, mut speed_ups) = (Ratios::default(), Ratios::default());
    for (label, call) in runs {
        let whole = bench.reach.count(&call)?;
        if whole.time.is_capped || whole.total == 0 {
            table.summarize(format!("Left out, because it is capped or empty: {label}."));
            continue;
        }
        let parts =
            (0..SHARDS).map(|index| bench.reach.count(&call.with("--shard", format!("{index}/{SHARDS}"))));
        let (mut totals, mut times): (Vec<u64>, Vec<Time>) =
            parts.map(|part| part.map(|part| (part.total, part.time))).collect::<Result<_>>()?;
        totals.sort_unstable();
        times.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let (sum, most, slowest) = (totals.iter().sum(), totals[totals.len() - 1], times[times.len() - 1]);
        table.check_counts(&label, ("whole", whole), ("shards", Count::new(sum, slowest)));
        let spread = spreads.note(&label, Ratio::of(most as f64 * f64::from(SHARDS) / whole.total as f64));
        let speed_up = whole.time / slowest;
        if whole.time.seconds > 1.0 {
            speed_ups.note(&label, speed_up);
        }
        let [total, fewest, most] = [whole.total, totals[0], most].map(grouped);
        table.row(&[&label, &total, &fewest, &most, &spread, &whole.time, &times[0], &slowest, &speed_up]);
    }
    table.summarize(format!("Most ÷ mean: {spreads}."));
    table.summarize(format!("Whole ÷ slowest, where the whole takes over a second: {speed_ups}."));
    Ok(table)
}
