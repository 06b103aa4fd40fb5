//! `reach sample`.

use std::collections::BTreeMap;

use clap::Args;

use crate::console;
use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::list::{Output, Sink};
use crate::options::{Control, Selection, Steering};
use crate::problem::Problem;
use crate::watch::Watch;

const PARTIAL: &str = "the sample is partial";

const EXAMPLES: &str = "\
Examples:
  reach sample model.als --limit 10
  reach sample model.als --limit 100 --seed 7 --scope 12 --size 12 --format jsonl";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Draw N scenarios, or all if there are fewer
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: u64,
    /// The same seed draws the same scenarios
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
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
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { limit, seed, output, selection, steering, goals, control } = arguments;
    let watch = Watch::start(control.timeout, PARTIAL, || ());
    let problem = Problem::load(selection, Some((steering, goals)), control, &watch)?;
    let (mut sink, mut by_size) =
        (Sink::open(&problem, output, None)?.optimal(&problem, &watch)?, BTreeMap::<u32, u64>::new());
    for scenario in problem.enumerator.clone().with_limit(*limit).samples(*seed) {
        let scenario = scenario.map_err(|error| problem.failure(error).leaving(PARTIAL))?;
        let number = by_size.entry(scenario.size()).or_default();
        *number += 1;
        sink.write(&scenario, *number)?;
        sink.flush()?;
    }
    match by_size.values().sum::<u64>() {
        drawn if drawn == *limit => {}
        0 => console::tell(&console::note("there is no scenario; `reach why` gives the reason")),
        drawn => console::tell(&console::note(format!("these are all the scenarios: {drawn}"))),
    }
    Ok(Status::Done)
}
