//! `reach serve`.

use std::path::Path;

use clap::Args;
use reach_serve::{Options, Server};

use crate::console;
use crate::failure::{Failure, Status};
use crate::options::Selection;
use crate::steering::Steering;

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
    let mut options = Options::new(&selection.model)
        .with_port(port.unwrap_or(0))
        .with_order(&selection.order)
        .with_ignored(&selection.ignore)
        .with_fixed_ignored(selection.ignore_fixed)
        .with_distinct_on(&steering.distinct_on)
        .with_minimal(steering.minimal)
        .with_preference(selection.prefer.into())
        .with_symmetry(selection.symmetry.into())
        .with_overflow(selection.overflow.into());
    if let Some(command) = &selection.command {
        options = options.with_command(command);
    }
    if let Some(scope) = selection.scope {
        options = options.with_scope(scope);
    }
    if let Some(steps) = selection.steps {
        options = options.with_steps(steps);
    }
    if let Some(depth) = selection.unroll {
        options = options.with_unroll(depth);
    }
    if let Some(scopes) = &selection.but {
        options = options.with_but(scopes);
    }
    options = match &selection.where_[..] {
        [] => options,
        [formula] => options.with_where(formula),
        several => options.with_where(format!("({})", several.join(") and ("))),
    };
    let server = Server::bind(options).map_err(|error| Failure::new(Status::Bad, error))?;
    console::print(format!("http://{}/\n", server.address()))?;
    if console::is_interactive() {
        console::tell(&console::note("open this address in a browser; Ctrl-C stops the server"));
    }
    server.run()
}
