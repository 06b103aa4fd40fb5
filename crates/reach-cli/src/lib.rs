//! The `reach` command, for a program that is to be that command: see [`run`].

mod aiger;
mod check;
mod console;
mod count;
mod dimacs;
mod failure;
mod folder;
mod goals;
mod list;
mod lsp;
mod options;
mod problem;
mod progress;
mod sample;
mod saved;
mod serve;
mod signals;
mod verify;
mod watch;
mod why;

use std::ffi::OsString;
use std::sync::{Mutex, MutexGuard, PoisonError};

use clap::{CommandFactory, Parser, Subcommand};

use failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  reach count model.als --scope 6
  reach list model.als --size 3 --format jsonl
  reach check model.als
  reach why model.als
  reach verify model.als data.json
  reach serve model.als

Exit status:
  0  done, also when nothing was found or --limit ended the run
  1  `check` met a counterexample or an unmet `expect`, or `verify` a violation
  2  a bad model or call
  3  stopped by --timeout, Ctrl-C or a resource limit";

/// An Alloy model's scenarios, smallest first and each exactly once
#[derive(Parser)]
#[command(name = "reach", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Count the scenarios of each size
    Count(count::Arguments),
    /// Print the scenarios, smallest first
    List(list::Arguments),
    /// Draw distinct scenarios at random, spread over the sizes
    Sample(sample::Arguments),
    /// Give every command's verdict, with the smallest scenario or counterexample
    Check(check::Arguments),
    /// Show a minimal set of constraints that leaves a command no scenario
    Why(why::Arguments),
    /// Hold your own data to the model, and show all that it breaks
    Verify(verify::Arguments),
    /// Give an expression's value in your own data
    Eval(verify::EvalArguments),
    /// Explore the scenarios in a browser
    Serve(serve::Arguments),
    /// Serve an editor: errors as you type, navigation, completion and verdicts
    Lsp(lsp::Arguments),
    /// Write each size's formula as DIMACS, for a model counter
    Dimacs(dimacs::Arguments),
    /// Write a temporal command as an AIGER circuit, for a hardware model checker
    Aiger(aiger::Arguments),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(reach completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line, whose first argument is the program's name, and gives its exit status.
///
/// It takes the process over: it writes to the standard streams, sets signal handlers, and ends the process if a
/// stopped run does not end by itself. So call it once, and exit when it returns.
#[must_use]
pub fn run(arguments: Vec<OsString>) -> u8 {
    signals::heed_system_limits();
    let outcome = match Cli::try_parse_from(arguments).map(|cli| cli.action) {
        Ok(Action::Count(arguments)) => count::run(&arguments),
        Ok(Action::List(arguments)) => list::run(&arguments),
        Ok(Action::Sample(arguments)) => sample::run(&arguments),
        Ok(Action::Check(arguments)) => check::run(&arguments),
        Ok(Action::Why(arguments)) => why::run(&arguments),
        Ok(Action::Verify(arguments)) => verify::run(&arguments),
        Ok(Action::Eval(arguments)) => verify::evaluate(&arguments),
        Ok(Action::Serve(arguments)) => serve::run(&arguments),
        Ok(Action::Lsp(arguments)) => lsp::run(&arguments),
        Ok(Action::Dimacs(arguments)) => dimacs::run(&arguments),
        Ok(Action::Aiger(arguments)) => aiger::run(&arguments),
        Ok(Action::Completions { shell }) => completions(shell),
        Err(usage) if usage.use_stderr() => {
            let _ = usage.print();
            Ok(Status::Bad)
        }
        Err(help) => help.print().map(|()| Status::Done).map_err(Failure::from),
    };
    outcome.unwrap_or_else(Failure::report).code()
}

fn completions(shell: clap_complete::Shell) -> Result<Status, Failure> {
    // The generator panics when it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "reach", &mut script);
    console::print(script)?;
    Ok(Status::Done)
}

/// A panic under the lock must not keep other threads from finishing the output.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
