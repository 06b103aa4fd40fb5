//! `reach list`.

mod sink;
mod source;

use std::io::{self, IsTerminal};

use clap::Args;

use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::options::{Control, Enumeration, Selection, Steering};
use crate::problem::Problem;
use crate::watch::Watch;
use crate::{console, saved};
pub(crate) use sink::{Output, Sink};
use source::Source;

const PARTIAL: &str = "the listing is partial";

/// With a slow sink, the scenarios at hand can last for long, and a save or a stop must not wait for their end.
const SCENARIOS_AT_A_TIME: usize = 256;

const EXAMPLES: &str = "\
Examples:
  reach list model.als --size 3
  reach list model.als --format jsonl --shard 0/8 > part0.jsonl
  reach list model.als --limit 10 --state model.state    the next ten, on each call
  reach list model.als --minimize cost                   all the cheapest
  reach list model.als --nearest broken.json             all the least repairs
  reach list model.als --size 2 --format dot --out pictures";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    output: Output,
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
    let Arguments { output, selection, steering, goals, control, enumeration } = arguments;
    let watch = Watch::start(control.timeout, PARTIAL, || ());
    let mut problem = Problem::load(selection, Some((steering, goals)), control, &watch)?;
    problem.enumerator = enumeration.apply(problem.enumerator, control);
    let mut sink = Sink::open(&problem, output, Some(enumeration))?.optimal(&problem, &watch)?;
    let mut state = saved::open(enumeration.state.as_deref(), &problem)?;
    let mut source = Source::start(&problem, state.as_mut())?;

    let outcome = pour(&problem, &mut source, &mut sink, &watch);
    if outcome.is_ok() && source.report().is_complete() && source.report().total() == 0 {
        problem.tell_of_nothing(enumeration.shard);
    }
    if let Source::Saved(listing) = source {
        match (&outcome, listing.reuse().earlier) {
            // What the pipe took, its reader may not have.
            (Err(Failure::ClosedPipe), _) => listing.undo().map_err(|error| problem.failure(error))?,
            (Ok(()), earlier @ 1..)
                if earlier == listing.report().total() && listing.report().is_complete() =>
            {
                console::tell(&console::note(format!(
                    "nothing is new: the state has all {earlier} as listed"
                )));
            }
            _ => {}
        }
    }
    outcome.map(|()| Status::Done).map_err(|failure| failure.leaving(PARTIAL))
}

/// Moves every scenario from the source to the sink. The state is saved only when the sink has passed all on.
fn pour(
    problem: &Problem,
    source: &mut Source<'_>,
    sink: &mut Sink<'_>,
    watch: &Watch,
) -> Result<(), Failure> {
    // Scenarios on a terminal are their own sign of progress.
    let shows_progress = matches!(sink, Sink::Files(..)) || !io::stdout().is_terminal();
    loop {
        let ending = transfer(problem, source, sink)?.or_else(|| watch.check().err().map(Err));
        if ending.is_some() || source.will_wait() {
            sink.flush()?;
        }
        if let Source::Saved(listing) = source
            && (ending.is_some() || listing.is_save_due())
        {
            sink.sync()?;
            listing.save().map_err(|error| problem.failure(error))?;
        }
        match ending {
            Some(outcome) => return outcome,
            None if shows_progress => watch.progress.set_sizes(&problem.enumerator, source.report()),
            None => {}
        }
    }
}

/// Moves some of the scenarios that are at hand. It fails if the sink does; otherwise it tells how the source
/// ended, if it has.
fn transfer(
    problem: &Problem,
    source: &mut Source<'_>,
    sink: &mut Sink<'_>,
) -> Result<Option<Result<(), Failure>>, Failure> {
    for _ in 0..SCENARIOS_AT_A_TIME {
        match source.poll() {
            Ok(Some(scenario)) => {
                sink.write(&scenario, source.report().sizes.last().map_or(0, |it| it.count))?
            }
            Ok(None) => break,
            Err(error) => return Ok(Some(Err(problem.failure(error)))),
        }
        if source.will_wait() {
            break;
        }
    }
    Ok(source.report().stop_reason.map(|reason| Failure::of_stop(Some(reason)).map_or(Ok(()), Err)))
}
