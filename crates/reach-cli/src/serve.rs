//! `reach serve`.

use std::path::Path;

use clap::Args;
use reach_serve::{Options, Server};

use crate::console;
use crate::failure::{Failure, Status};
use crate::options::{Selection, Steering};

const EXAMPLES: &str = "\
Examples:
  reach serve model.als
  reach serve model.als --scope 5 --port 8000";

#[derive(Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("model", |model| model.help("An Alloy or Markdown file, which is reloaded when it is saved")),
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
    #[command(flatten)]
    steering: Steering,
}

pub(crate) fn run(Arguments { port, selection, steering }: &Arguments) -> Result<Status, Failure> {
    if selection.model == Path::new("-") {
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
    let options = options.with_settings(selection.settings(Some(steering)));
    let server = Server::bind(options).map_err(|error| Failure::new(Status::Bad, error))?;
    console::print(format!("http://{}/\n", server.address()))?;
    if console::is_interactive() {
        console::tell(&console::note("open this address in a browser; Ctrl-C stops the server"));
    }
    server.run()
}
