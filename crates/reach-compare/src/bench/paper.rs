//! The paper's comparisons and its case study.

use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use reach_alloy::Document;
use reach_ast::{Formula, IntExpr, Relational, Sig};
use reach_enum::{Enumerator, Symmetry};

use super::Bench;
use super::cases::Case;
use super::process::{best_of, best_of_each};
use super::table::{Count, Ratios, Table, Time, grouped};

pub(super) fn baselines(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Staging beside the paper's baselines, all in Reach's library on one thread",
        &["model, scope", "scenarios", "staged", "unstaged", "÷ staged", "cardinality formula", "÷ staged"],
    );
    let (mut unstaged_ratios, mut formula_ratios) = (Ratios::default(), Ratios::default());
    for case in bench.at_own_scope() {
        let (label, staged) = (case.label(), staged(case)?);
        let time = |runs: &[Enumerator]| best_of(|| count(runs, bench.options.cap), |count| count.time);
        let formulas =
            staged.sizes().map(|size| with_cardinalities(&staged, size)).collect::<Result<Vec<_>>>()?;
        let largest_integer = (1_u64 << staged.scopes().bit_width()) / 2;
        let wraps = u64::from(*staged.sizes().end()) >= largest_integer;
        let (whole, formula, staged) =
            (time(&[unstaged(staged.clone())])?, time(&formulas)?, time(&[staged])?);

        table.check_counts(&label, ("staged", staged), ("unstaged", whole));
        if wraps {
            table.summarize(format!(
                "The formula wraps at the bit width on {label}, and finds {}.",
                formula.total
            ));
        } else {
            table.check_counts(&label, ("staged", staged), ("cardinality formula", formula));
        }
        let ratios = (
            unstaged_ratios.note(&label, whole.time / staged.time),
            formula_ratios.note(&label, formula.time / staged.time),
        );
        table.row(&[
            &label,
            &grouped(staged.total),
            &staged.time,
            &whole.time,
            &ratios.0,
            &formula.time,
            &ratios.1,
        ]);
    }
    table.summarize(format!("Unstaged ÷ staged: {unstaged_ratios}."));
    table.summarize(format!("Cardinality formula ÷ staged: {formula_ratios}."));
    Ok(table)
}

fn staged(case: &Case) -> Result<Enumerator> {
    let document = Document::from_file(&case.file)?;
    let names = case.ignore.iter().flat_map(|names| names.split(','));
    let ignored =
        names.map(|name| document.model().sig_named(name).with_context(|| format!("no signature {name}")));
    let enumerator = Enumerator::new(document.model(), &document.command(0)?)?;
    Ok(enumerator.with_symmetry(Symmetry::Alloy).with_ignored(ignored.collect::<Result<Vec<_>>>()?))
}

/// With no signature in the measure, size 0 is the whole scope.
fn unstaged(enumerator: Enumerator) -> Enumerator {
    let all: Vec<Sig> = enumerator.scopes().measurable().collect();
    enumerator.with_ignored(all)
}

/// The whole scope, with `(#A = k or #B = k ...) and #A <= k and #B <= k ...` as a further condition.
fn with_cardinalities(staged: &Enumerator, size: u32) -> Result<Enumerator> {
    let size = IntExpr::from(i32::try_from(size)?);
    let counts: Vec<IntExpr> = staged.measured().iter().map(Relational::count).collect();
    let reached = Formula::any_of(counts.iter().map(|count| count.equals(size.clone())));
    let condition = reached.and(Formula::all_of(counts.iter().map(|count| count.le(size.clone()))));
    let mut command = staged.command().clone();
    (command.formula, command.kind) = (command.goal().and(condition), reach_ast::CommandKind::Run);
    Ok(unstaged(Enumerator::new(staged.model(), &command)?.with_symmetry(Symmetry::Alloy)))
}

/// Counts the runs one after another, under one cap.
fn count(runs: &[Enumerator], cap: f64) -> Result<Count> {
    let (start, mut total, mut is_capped) = (Instant::now(), 0, false);
    for run in runs {
        let left = Duration::from_secs_f64(cap).saturating_sub(start.elapsed());
        let report = run.clone().with_time_limit(left).count()?;
        total += report.total();
        is_capped |= !report.is_complete();
    }
    Ok(Count::new(total, Time { seconds: start.elapsed().as_secs_f64(), is_capped }))
}

pub(super) fn deepen(bench: &Bench<'_>) -> Result<Table> {
    let mut table = Table::new(
        "Raising the scope by one, twice, with `--state`",
        &["model, scope", "scenarios", "reused", "with the state", "starting again", "speed-up"],
    );
    let mut ratios = Ratios::default();
    for case in bench.at_own_scope() {
        let Some(steps) =
            [0, 1, 2].map(|atoms| case.raised_by(atoms)).into_iter().collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let folder = tempfile::tempdir()?;
        let [earlier, state] = ["earlier", "state"].map(|name| folder.path().join(name));
        for (below, step) in steps.iter().zip(&steps[1..]) {
            bench.reach.count_once(&below.call().with("--state", earlier.display()))?;
            let run = |side| match side {
                0 => bench.reach.count_once(&step.call()),
                _ => {
                    fs::copy(&earlier, &state)?;
                    bench.reach.count_once(&step.call().with("--state", state.display()))
                }
            };
            let (label, [fresh, deepened]) = (step.label(), best_of_each(run, |count| count.time)?);
            table.check_counts(&label, ("with the state", deepened), ("starting again", fresh));
            let ratio = ratios.note(&label, fresh.time / deepened.time);
            table.row(&[
                &label,
                &grouped(fresh.total),
                &grouped(deepened.reused),
                &deepened.time,
                &fresh.time,
                &ratio,
            ]);
        }
    }
    table.summarize(format!("Speed-up: {ratios}."));
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_baselines_list_what_staging_lists() -> Result<()> {
        let document = Document::from_text("sig A { f: lone B } sig B {} check { no f } for 3")?;
        let staged = Enumerator::new(document.model(), &document.command(0)?)?.with_symmetry(Symmetry::Alloy);
        let report = staged.count()?;
        assert!(report.total() > 10);
        assert_eq!(unstaged(staged.clone()).count()?.total(), report.total());
        for size in report.sizes {
            assert_eq!(with_cardinalities(&staged, size.size)?.count()?.total(), size.count);
        }
        Ok(())
    }
}
