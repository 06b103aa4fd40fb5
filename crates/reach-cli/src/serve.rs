//! `reach serve`.

use std::path::Path;

use clap::Args;
use reach_serve::{Options, Server};

use crate::console;
use crate::failure::{Failure, Status};
use crate::options::Selection;

const EXAMPLES: &str = "\
Examples:
  reach serve model.als
  reach serve model.als --scope 5 --port 8000";

#[derive(Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("model", |model| model.help("An Alloy or Markdown file, which is reloaded when it is saved")),
    mut_arg("command", |command| command.help("Show only this command, by name or by index from 0"))
)]
pub(crate) struct Arguments {
    /// Listen on this port of 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    selection: Selection,
}

pub(crate) fn run(Arguments { port, selection }: &Arguments) -> Result<Status, Failure> {
    if selection.model == Path::new("-") {
        return Err(Failure::new(
            Status::Bad,
            "`reach serve` watches a file, so it cannot read standard input",
        ));
    }
    let mut options = Options::new(&selection.model)
        .with_port(port.unwrap_or(0))
        .with_order(&selection.order)
        .with_ignored(&selection.ignore)
        .with_symmetry(selection.symmetry.into())
        .with_overflow(selection.overflow.into());
    if let Some(command) = &selection.command {
        options = options.with_command(command);
    }
    if let Some(scope) = selection.scope {
        options = options.with_scope(scope);
    }
    let server = Server::bind(options).map_err(|error| Failure::new(Status::Bad, error))?;
    console::print(format!("http://{}/\n", server.address()))?;
    if console::is_interactive() {
        console::tell(&console::note("open this address in a browser; Ctrl-C stops the server"));
    }
    server.run()
}
