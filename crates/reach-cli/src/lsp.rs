//! `reach lsp`.

use std::io;

use clap::Args;

use crate::failure::{Failure, Status};

#[derive(Args)]
#[command(
    after_help = "An editor starts this, and speaks the Language Server Protocol on standard input and output."
)]
pub(crate) struct Arguments {
    /// Changes nothing; some editors pass it
    #[arg(long)]
    stdio: bool,
}

/// The protocol asks for status 1 after an `exit` with no `shutdown`.
pub(crate) fn run(_: &Arguments) -> Result<Status, Failure> {
    Ok(if reach_lsp::serve(io::stdin(), io::stdout())? { Status::Done } else { Status::Refuted })
}
