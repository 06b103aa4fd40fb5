//! Compares Reach with the Alloy Analyzer 6.2.0: its answers on random models, and its speed.
//!
//! ```text
//! cargo run --release -p reach-compare -- differential --models 2000
//! cargo run --release -p reach-compare -- bench examples --suite alloy
//! ```
//!
//! Both need a JDK, and either npm or `--jar`.

mod alloy;
mod bench;
mod differential;

use std::process::ExitCode;

use clap::Parser;

/// Compares Reach with the Alloy Analyzer 6.2.0. Exits with 1 if their answers differ.
#[derive(Parser)]
enum Tool {
    /// Compares the answers on random models, and saves the models where they differ
    Differential(differential::Options),
    /// Times the `reach` binary beside Alloy, and prints Markdown tables
    Bench(Box<bench::Options>),
}

fn main() -> ExitCode {
    let agrees = match Tool::parse() {
        Tool::Differential(options) => differential::run(&options),
        Tool::Bench(options) => bench::run(&options),
    };
    match agrees {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
