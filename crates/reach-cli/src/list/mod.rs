//! `reach list`.

mod sink;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::failure::{Failure, Status};
use crate::options::{Control, Enumeration, Selection};
use crate::problem::Problem;
use crate::watch::Watch;
use sink::{Format, Sink};

const EXAMPLES: &str = "\
Examples:
  reach list model.als --size 3
  reach list model.als --format jsonl --shard 0/8 > part0.jsonl
  reach list model.als --limit 10 --state model.state    the next ten, on each call
  reach list model.als --size 2 --format dot --out pictures";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write one file for each scenario into this folder (xml, dot); no file is overwritten
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    control: Control,
    #[command(flatten)]
    enumeration: Enumeration,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, out, selection, control, enumeration } = arguments;
    let watch = Watch::start(control.timeout, "the listing is partial", || ());
    let mut problem = Problem::load(selection, control, &watch)?;
    problem.enumerator = enumeration.apply(problem.enumerator, control);
    let mut sink = Sink::open(&problem, *format, out.as_deref(), enumeration)?;
    let shows_progress = out.is_some() || !io::stdout().is_terminal();
    let mut scenarios = problem.enumerator.scenarios();
    while scenarios.stop_reason().is_none() {
        if let Some(scenario) = scenarios.poll().map_err(|error| problem.failure(error))? {
            sink.write(&scenario, scenarios.report().sizes.last().map_or(0, |size| size.count))?;
        }
        if scenarios.will_wait() {
            sink.flush()?;
            if shows_progress {
                watch.progress.set_sizes(&problem.enumerator, scenarios.report());
            }
        }
    }
    sink.flush()?;
    Failure::of_stop(scenarios.stop_reason())
        .map_or(Ok(Status::Done), |it| Err(it.leaving("the listing is partial")))
}
