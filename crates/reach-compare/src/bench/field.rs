//! The suites on real and on wide models, where only the first scenarios can be listed.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use reach_alloy::Document;
use reach_ast::Command;
use reach_enum::{Enumerator, Error, Scenario, StopReason, Symmetry};

use super::Bench;
use super::cases::Row;
use super::table::{Ratios, Table, Time};
use crate::alloy::Request;

const SAMPLES: u64 = 100;
const WIDE_SCENARIOS: u64 = 100;

/// The time from a model that has been read to its first scenarios or samples, on one thread.
fn as_library(row: &Row, is_sampled: bool, count: u64, cap: f64) -> Result<Time> {
    let document = Document::from_file(&row.path)?;
    let command = row.scope.into_iter().fold(document.command(row.command)?, Command::with_scope);
    let start = Instant::now();
    let options = Enumerator::new(document.model(), &command)?.with_jobs(1).with_limit(count);
    let options = options.with_time_limit(Duration::from_secs_f64(cap));
    let error = if is_sampled {
        options.samples(0).find_map(Result::err)
    } else {
        options.scenarios().find_map(Result::err)
    };
    let seconds = start.elapsed().as_secs_f64();
    match error {
        None | Some(Error::Stopped(_)) => Ok(Time { seconds, is_capped: seconds >= cap }),
        Some(error) => Err(error.into()),
    }
}

pub(super) fn first_scenarios(bench: &Bench<'_>) -> Result<Table> {
    let rows = bench.rows(bench.options.field.as_deref())?;
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "The first scenarios and 100 samples, beside as many of Alloy's first instances, where Reach takes over 0.5 s or longer than Alloy",
        &["model, command", "what", "Reach", "as a library", "Alloy, MiniSat", "speed-up"],
    );
    for what in ["listed", "sampled"] {
        let (mut times, mut ratios, mut embedded) = (Vec::new(), Ratios::default(), Ratios::default());
        for row in &rows {
            let Some(first) = row.first else { continue };
            let (label, count) = (row.label(), if what == "listed" { first } else { SAMPLES });
            let Some((_, theirs)) = alloy.first(count, row.request(bench.options.cap))? else {
                continue;
            };
            let call = row.call().with("--limit", count);
            let ours = if what == "listed" {
                let listed = bench.reach.count_once(&call)?;
                table.check(listed.total == first, &label, format_args!("Reach lists {}", listed.total));
                listed.time
            } else {
                bench.reach.write_once("sample", &call)?
            };
            times.push((ours, theirs));
            let ratio = ratios.note(&label, theirs / ours);
            let within = as_library(row, what == "sampled", count, bench.options.cap)?;
            embedded.note(&label, theirs / within);
            if ours.seconds > 0.5 || ours.seconds > theirs.seconds {
                table.row(&[&label, &what, &ours, &within, &theirs, &ratio]);
            }
        }
        let (rows, totals) = (times.len(), Time::totals(&times));
        table.summarize(format!("{rows} rows {what}, one run each: {totals}; by row {ratios}."));
        table.summarize(format!("As a library, timed as Alloy is: {embedded}."));
    }
    Ok(table)
}

/// The atoms and tuples of the signatures and fields.
fn weight(scenario: Scenario) -> usize {
    let model = scenario.model();
    let sigs = model.sigs().filter(|&sig| !model[sig].is_meta).map(|sig| scenario.sig(sig).len());
    let fields = model.fields().filter(|&field| !model[model[field].owner].is_meta);
    sigs.chain(fields.map(|field| scenario.field(field).len())).sum()
}

pub(super) fn leanness(bench: &Bench<'_>) -> Result<Table> {
    let rows = bench.rows(bench.options.verdicts.as_deref())?;
    let mut alloy = bench.analyzer()?;
    let mut table = Table::new(
        "Atoms and tuples, where Reach's have more than Alloy's first instance",
        &["model, command", "first listed", "smallest", "Alloy"],
    );
    let (mut compared, mut bigger, mut unproved) = (0, [0; 2], 0);
    for row in rows.iter().filter(|row| row.satisfiable == Some(true)) {
        let reply = alloy.first(1, Request { shows_instances: true, ..row.request(bench.options.cap) })?;
        let Some(instance) = reply.and_then(|(reply, _)| reply.instances.into_iter().next()) else {
            continue;
        };
        let values = instance
            .split('\t')
            .filter(|it| !it.starts_with("parameter "))
            .filter_map(|it| it.split_once('='));
        let theirs: usize =
            values.map(|(_, tuples)| tuples.split(',').filter(|it| !it.is_empty()).count()).sum();

        let document = Document::from_file(&row.path)?;
        let enumerator = Enumerator::new(document.model(), &document.command(row.command)?)?;
        let (label, decision) = (row.label(), enumerator.decide()?);
        let (first, smallest) = (enumerator.scenarios().next().transpose()?, decision.scenario);
        let ours = [first, smallest].map(|scenario| scenario.map_or(usize::MAX, weight));
        table.check(!ours.contains(&usize::MAX), &label, format_args!("Reach finds no scenario"));
        (compared, unproved) = (compared + 1, unproved + usize::from(decision.may_shrink));
        bigger = [0, 1].map(|side| bigger[side] + usize::from(ours[side] > theirs));
        if ours.iter().any(|&ours| ours > theirs) {
            table.row(&[&label, &ours[0], &ours[1], &theirs]);
        }
    }
    table.summarize(format!(
        "Of {compared} commands, the first listed is bigger in {} and the smallest in {}.",
        bigger[0], bigger[1]
    ));
    table.summarize(format!("The effort to make the smallest lean ran out in {unproved}."));
    Ok(table)
}

pub(super) fn wide(bench: &Bench<'_>) -> Result<Table> {
    let models = bench.options.wide.context("--wide is missing")?;
    let mut table = Table::new(
        "Random wide models where `exact` waits over a second for a scenario",
        &["seed", "`exact` scenarios", "longest wait", "`alloy` scenarios", "longest wait"],
    );
    // The scenarios if the run was not cut short, its longest wait, and its time.
    let run = |enumerator: Enumerator| -> Result<(Option<u64>, Time, Time)> {
        let (mut run, start) = (enumerator.scenarios(), Instant::now());
        let (mut last, mut wait) = (start, 0.0_f64);
        while run.stop_reason().is_none() {
            run.next().transpose()?;
            wait = wait.max(std::mem::replace(&mut last, Instant::now()).elapsed().as_secs_f64());
        }
        let is_capped = run.stop_reason() == Some(StopReason::TimeLimit);
        Ok((
            (!is_capped).then(|| run.report().total()),
            Time::whole(wait),
            Time { seconds: start.elapsed().as_secs_f64(), is_capped },
        ))
    };
    let (mut totals, mut reached, mut stalled, mut longest) = ([Time::default(); 2], 0, 0, 0.0_f64);
    for seed in 0..models {
        let (model, command) = reach_testkit::wide_model(seed);
        let limited = Enumerator::new(&model, &command)?.with_limit(WIDE_SCENARIOS);
        let limited = limited.with_time_limit(Duration::from_secs_f64(bench.options.cap));
        let (exact, alloy) = (run(limited.clone())?, run(limited.with_symmetry(Symmetry::Alloy))?);
        if alloy.0 == Some(WIDE_SCENARIOS) {
            (totals, longest) = ([totals[0] + exact.2, totals[1] + alloy.2], longest.max(exact.1.seconds));
            (reached, stalled) = (reached + 1, stalled + u64::from(exact.0.is_none()));
        }
        if exact.1.seconds > 1.0 || exact.0.is_none() {
            let count = |count: Option<u64>| count.map_or("capped".to_owned(), |count| count.to_string());
            table.row(&[&seed, &count(exact.0), &exact.1, &count(alloy.0), &alloy.1]);
        }
    }
    table.summarize(format!("`alloy` mode reaches {WIDE_SCENARIOS} scenarios in {reached} of {models} models; `exact` is capped in {stalled} of those."));
    table.summarize(format!(
        "On those: `exact` {}, `alloy` {}; the longest wait is {}.",
        totals[0],
        totals[1],
        Time::whole(longest)
    ));
    Ok(table)
}

/// How far the first sample of many seeds is from uniform, on spaces that can be listed.
pub(super) fn uniformity() -> Result<Table> {
    const SEEDS_PER_SCENARIO: u64 = 200;
    let table = Table::new(
        "One sample for each of 200 seeds a scenario",
        &["space", "scenarios", "never drawn", "likeliest ÷ uniform", "total variation"],
    );
    for (space, text, size) in [
        ("graphs on 5 vertices", "sig V { e: set V } run { e = ~e and no e & iden } for 5", 5),
        ("relations on 3 atoms", "sig V { e: set V } run {} for 3", 3),
        ("functions on 5 atoms", "sig V { f: V } run {} for 5", 5),
        ("acyclic graphs on 4 vertices", "sig V { e: set V } run { no ^e & iden } for 4", 4),
    ] {
        let document = Document::from_text(text)?;
        let enumerator = Enumerator::new(document.model(), &document.command(0)?)?.with_sizes(size..=size);
        let key = |scenario: Scenario| reach_testkit::Key::of(&scenario.to_instance());
        let mut counts = std::collections::BTreeMap::new();
        for scenario in enumerator.scenarios() {
            counts.insert(key(scenario?), 0_u64);
        }
        let draws = SEEDS_PER_SCENARIO * counts.len() as u64;
        for seed in 0..draws {
            let sample = enumerator.samples(seed).next().context("nothing was drawn")??;
            *counts.get_mut(&key(sample)).context("a sample is not in the listing")? += 1;
        }
        let distance = counts.values().map(|count| count.abs_diff(SEEDS_PER_SCENARIO)).sum::<u64>() as f64
            / 2.0
            / draws as f64;
        let likeliest = counts.values().max().map_or(0.0, |&most| most as f64 / SEEDS_PER_SCENARIO as f64);
        let missed = counts.values().filter(|&&count| count == 0).count();
        table.row(&[&space, &counts.len(), &missed, &format!("{likeliest:.1}"), &format!("{distance:.2}")]);
    }
    Ok(table)
}
