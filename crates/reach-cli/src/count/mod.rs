//! `reach count`.

mod row;
mod table;

use std::path::Path;
use std::sync::{Arc, Mutex};

use clap::Args;
use reach::state::Reuse;
use reach::{Enumerator, Report, Shard};

use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::options::{Control, Enumeration, Selection, Steering};
use crate::problem::Problem;
use crate::watch::Watch;
use crate::{lock, saved};
use row::Row;
use table::Table;

pub(crate) use table::Format;

const PARTIAL: &str = "the count is partial";

const EXAMPLES: &str = "\
Examples:
  reach count model.als --scope 6 --stats
  reach count model.als --command valid --limit 1        whether there is any, and the least size
  reach count model.als --scope 7 --state model.state    only the sizes that are new
  reach count model.als --steps 6                        traces of up to 6 states, by size and length
  reach count model.als --shard 0/8 --format json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Add each size's mean and total time
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    steering: Steering,
    #[command(flatten)]
    goals: Goals,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    enumeration: Enumeration,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, stats, selection, steering, goals, control, enumeration } = arguments;
    // The watching thread finishes the table if the run does not stop in time.
    let table = Arc::new(Mutex::new(Table::new(*format, *stats)));
    let unfinished = table.clone();
    let watch = Watch::start(control.timeout, PARTIAL, move || drop(lock(&unfinished).finish(false)));

    let mut problem = Problem::load(selection, Some((steering, goals)), control, &watch)?;
    lock(&table).lengths = problem.enumerator.lengths();
    let Enumeration { limit, shard, state, .. } = enumeration;
    let is_plain = state.is_none() && shard.is_none_or(|shard| shard == Shard::ALL) && !steering.is_given();
    lock(&table).optimum = (!problem.enumerator.command().objectives.is_empty()).then_some(None);
    let outcome =
        if let Err(failure) = problem.optimize(&watch, |it| lock(&table).optimum = Some(Some(it.clone()))) {
            Err(failure)
        } else if *limit == Some(1) && is_plain {
            problem.enumerator = problem.enumerator.with_jobs(control.threads());
            decide(&problem, &table, &watch)
        } else {
            problem.enumerator = enumeration.apply(problem.enumerator, control);
            count(&problem, state.as_deref(), &table, &watch)
        };
    drop(watch);
    match outcome {
        Ok(is_complete) => {
            let mut table = lock(&table);
            table.finish(is_complete)?;
            if is_complete && table.total() == 0 {
                problem.tell_of_nothing(*shard);
            }
        }
        Err(failure @ Failure::Message(Status::Stopped, _)) => {
            // The first failure is the one to tell.
            let _ = lock(&table).finish(false);
            return Err(failure.leaving(PARTIAL));
        }
        Err(failure) => return Err(failure),
    }
    Ok(Status::Done)
}

/// Counts up to one scenario, by the quick way to a verdict, and tells whether the count is complete.
fn decide(problem: &Problem, table: &Mutex<Table>, watch: &Watch) -> Result<bool, Failure> {
    watch.progress.set(0, 1, "looking for the smallest scenario".to_owned());
    // A count stops at a length, also where a verdict would not.
    let listed =
        problem.enumerator.lengths().into_iter().fold(problem.enumerator.clone(), Enumerator::with_lengths);
    let found = listed.smallest().map_err(|error| problem.failure(error))?;
    let found = found.map(|it| (it.size(), it.is_trace().then(|| it.length() as u32)));
    let lengths = problem.enumerator.lengths().map_or(vec![None], |lengths| lengths.map(Some).collect());
    let stages =
        problem.enumerator.sizes().flat_map(|size| lengths.iter().map(move |&length| (size, length)));
    let stages = stages.take_while(|&stage| found.is_none_or(|found| stage <= found));
    lock(table).update(0, stages.map(|stage| Row::decided(stage.0, stage.1, found == Some(stage))))?;
    Ok(found.is_none())
}

/// Counts, and tells whether the count is complete.
fn count(
    problem: &Problem,
    state: Option<&Path>,
    table: &Mutex<Table>,
    watch: &Watch,
) -> Result<bool, Failure> {
    let enumerator = &problem.enumerator;
    let show = |report: &Report, reuse: Option<&Reuse>| {
        watch.progress.set_sizes(enumerator, report);
        let mut table = lock(table);
        let (settled, stages) = (table.settled(), table.rows_per_size());
        let is_reused = |row: Row, reuse: &Reuse| match row.steps {
            Some(length) => reuse.reused_lengths.binary_search(&(row.size, length)).is_ok(),
            None => reuse.reused_sizes.binary_search(&row.size).is_ok(),
        };
        let rows = report.sizes[settled / stages..].iter().flat_map(Row::counted).skip(settled % stages);
        table.update(
            settled,
            rows.map(|row| Row { reused: reuse.is_some_and(|it| is_reused(row, it)), ..row }),
        )
    };
    let conclude =
        |report: &Report| Failure::of_stop(report.stop_reason).map_or(Ok(report.is_complete()), Err);

    let Some(mut state) = saved::open(state, problem)? else {
        let mut counter = enumerator.counter();
        loop {
            let advanced = counter.advance();
            show(counter.report(), None)?;
            if !advanced.map_err(|error| problem.failure(error))? {
                return conclude(counter.report());
            }
        }
    };
    let label = problem.spec.label(problem.index).map_err(|error| problem.failure(error))?;
    let mut counting = state.count(&label, enumerator).map_err(|error| problem.failure(error))?;
    saved::announce(counting.reuse(), &label);
    loop {
        let advanced = counting.advance();
        show(counting.report(), Some(counting.reuse()))?;
        if !advanced.map_err(|error| problem.failure(error))? {
            return conclude(counting.report());
        }
    }
}
