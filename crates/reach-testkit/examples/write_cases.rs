//! Writes generated cases as Alloy files, to compare the oracle with Alloy: `write_cases FOLDER COUNT`.
//!
//! The first line of each file is a comment with the oracle's number of classes by size, as JSON. Every case is
//! set to wrap integers, as Alloy does by default.

use std::error::Error;
use std::path::Path;

use reach_ast::{Overflow, Printer};
use reach_testkit::{Case, Oracle};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, count] = arguments.as_slice() else { return Err("usage: write_cases FOLDER COUNT".into()) };
    std::fs::create_dir_all(folder)?;
    for seed in 0..count.parse()? {
        let Case { model, command, .. } = Case::from_seed(seed);
        let command = command.with_overflow(Overflow::Wrap);
        let counts = Oracle::new(&model, &command)?.classes_by_size();
        let counts: Vec<String> = counts.iter().map(|(size, count)| format!("\"{size}\": {count}")).collect();
        let text = format!("// {{{}}}\n{}", counts.join(", "), Printer::new(&model).file(&[command])?);
        std::fs::write(Path::new(folder).join(format!("case{seed}.als")), text)?;
    }
    Ok(())
}
