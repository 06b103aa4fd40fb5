//! The `reach` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(reach_cli::run(std::env::args_os().collect()))
}
