//! `reach serve`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use reach_serve::{Options, Server};

use crate::console;
use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::options::{Selection, Steering};

const EXAMPLES: &str = "\
Examples:
  reach serve model.als
  reach serve model.als --scope 5 --port 8000
  reach serve policy.als office.json                 what the data breaks
  reach serve policy.als --nearest office.json       the least changes that mend it";

#[derive(Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("model", |model| model.index(1).help("An Alloy or Markdown file, which is reloaded when it is saved")),
    mut_arg("command", |command| command.help("Show only this command, by name or by index from 0")),
    mut_arg("deny_warnings", |option| option.hide(true)),
    mut_arg("no_warnings", |option| option.hide(true))
)]
pub(crate) struct Arguments {
    /// Listen on this port of 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    selection: Selection,
    /// Show this data of JSON or XML, and what it breaks
    #[arg(index = 2, value_hint = ValueHint::FilePath, help_heading = None)]
    data: Option<PathBuf>,
    /// Let what the data leaves out have any value
    #[arg(long, requires = "data", help_heading = None)]
    open: bool,
    /// Only the scenarios that agree with the partial instance in this file of JSON or XML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Problem")]
    partial: Option<PathBuf>,
    #[command(flatten)]
    goals: Goals,
    #[command(flatten)]
    steering: Steering,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { port, selection, data, open, partial, goals, steering } = arguments;
    if [Some(&selection.model), data.as_ref()].into_iter().flatten().any(|path| path == Path::new("-")) {
        return Err(Failure::new(
            Status::Bad,
            "`reach serve` watches a file, so it cannot read standard input",
        ));
    }
    if selection.deny_warnings || selection.no_warnings {
        let why =
            "`reach serve` shows warnings in the page, so it takes neither --deny-warnings nor --no-warnings";
        return Err(Failure::new(Status::Bad, why));
    }
    let options = Options::new(&selection.model).with_port(port.unwrap_or(0));
    let options = selection.command.iter().fold(options, Options::with_command);
    let options = selection.unroll.into_iter().fold(options, Options::with_unroll);
    let options = data.iter().fold(options, |options, file| options.with_data(file, *open));
    let options = partial.iter().fold(options, Options::with_partial);
    let options = goals.nearest().into_iter().fold(options, Options::with_nearest);
    let mut settings = selection.settings(Some(steering));
    settings.goals = goals.read().map_err(|error| Failure::new(Status::Bad, error))?;
    let server =
        Server::bind(options.with_settings(settings)).map_err(|error| Failure::new(Status::Bad, error))?;
    console::print(format!("http://{}/\n", server.address()))?;
    if console::is_interactive() {
        console::tell(&console::note("open this address in a browser; Ctrl-C stops the server"));
    }
    server.run()
}
