//! `reach aiger`.

use std::io::IsTerminal;

use clap::{Args, ValueEnum};
use reach::prove::Property;

use crate::console;
use crate::failure::{Failure, Status};
use crate::options::{Control, Selection};
use crate::problem::Problem;
use crate::watch::Watch;

const EXAMPLES: &str = "\
Examples:
  reach aiger model.als --command safe > safe.aig
  berkeley-abc -c 'read safe.aig; pdr'
  reach aiger model.als --command live --property justice > live.aig";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// How the circuit asks whether there is a trace
    #[arg(long, value_name = "FORM", default_value = "loop")]
    property: PropertyName,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    control: Control,
}

#[derive(Clone, Copy, ValueEnum)]
enum PropertyName {
    /// A bad state that is reachable exactly when there is a trace; every checker reads this
    Loop,
    /// A bad state that is easier to decide; it may also be reached by a dead end, or by an unfair path
    Prefix,
    /// A justice property that has a witness exactly when there is a trace
    Justice,
}

pub(crate) fn run(Arguments { property, selection, control }: &Arguments) -> Result<Status, Failure> {
    if std::io::stdout().is_terminal() {
        return Err(Failure::new(
            Status::Bad,
            "AIGER is a binary format: send it to a file, with `> FILE.aig`",
        ));
    }
    let watch = Watch::start(control.timeout, "nothing was written", || ());
    let problem = Problem::load(selection, None, control, &watch)?;
    let system = problem.enumerator.system().map_err(|error| problem.failure(error))?;
    let property = match property {
        PropertyName::Loop => Property::Loop,
        PropertyName::Prefix => Property::Prefix,
        PropertyName::Justice => Property::Justice,
    };
    let mut bytes = Vec::new();
    system.write_aiger(property, &mut bytes)?;
    console::print(bytes)?;
    Ok(Status::Done)
}
