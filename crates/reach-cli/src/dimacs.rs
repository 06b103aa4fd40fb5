//! `reach dimacs`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::console;
use crate::failure::{Failure, Status};
use crate::folder::Folder;
use crate::options::{Control, Selection, SymmetryName};
use crate::problem::Problem;
use crate::watch::Watch;

const PARTIAL: &str = "the output is partial";

/// A formula with no solution, for a size that the scopes alone rule out.
const CONTRADICTION: &[u8] = b"p cnf 1 2\nc t pmc\nc p show 1 0\nc ind 1 0\n1 0\n-1 0\n";

const EXAMPLES: &str = "\
Examples:
  reach dimacs model.als --symmetry off --size 4 > size4.cnf
  reach dimacs traces.als --symmetry off --size 2 --length 5
  reach dimacs model.als --symmetry alloy --out stages";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Write one file for each size and length into this folder; without it, --size and --length must name one
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    control: Control,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { out, selection, control } = arguments;
    let watch = Watch::start(control.timeout, PARTIAL, || ());
    let problem = Problem::load(selection, None, control, &watch)?;
    let sizes = match (out, &control.size) {
        (Some(_), _) => problem.enumerator.sizes(),
        (None, Some(sizes)) if sizes.start() == sizes.end() => sizes.clone(),
        (None, _) => return Err(ambiguous("size")),
    };
    if let SymmetryName::Exact = selection.symmetry {
        console::tell(&console::note(
            "clauses leave some isomorphic scenarios in; to count with them, use --symmetry alloy or off",
        ));
    }
    if problem.enumerator.scopes().has_open_steps() {
        console::tell(&console::note(
            "each formula is for one length, within 10 steps; `reach aiger` writes every length",
        ));
    }
    let lengths = match (problem.enumerator.lengths(), out, &control.length) {
        (None, ..) => vec![None],
        (Some(lengths), Some(_), _) => lengths.map(Some).collect(),
        (Some(_), None, Some(lengths)) if lengths.start() == lengths.end() => vec![Some(*lengths.start())],
        _ => return Err(ambiguous("length")),
    };
    let open = |length: &Option<u32>| {
        let prefix = length.map(|length| format!("length{length:02}-")).unwrap_or_default();
        out.as_deref().map(|path| Folder::open(path, prefix, "cnf", false)).transpose()
    };
    let folders = lengths.iter().map(open).collect::<Result<Vec<_>, _>>()?;
    // The largest comes first, so that a scope past a limit is refused at once.
    for size in sizes.rev() {
        for (&length, folder) in lengths.iter().zip(&folders).rev() {
            let formula =
                formula(&problem, size, length, &watch).map_err(|failure| failure.leaving(PARTIAL))?;
            match folder {
                Some(folder) => folder.write(size, None, &formula)?,
                None => console::print(formula)?,
            }
        }
    }
    Ok(Status::Done)
}

fn ambiguous(option: &str) -> Failure {
    Failure::new(
        Status::Bad,
        format!("each {option} is a formula of its own: give --{option} K or --out DIR"),
    )
}

fn formula(problem: &Problem, size: u32, length: Option<u32>, watch: &Watch) -> Result<Vec<u8>, Failure> {
    watch.check()?;
    let mut bytes = Vec::new();
    let enumerator = length.into_iter().fold(problem.enumerator.clone(), |all, n| all.with_lengths(n..=n));
    match enumerator.stage(size).map_err(|error| problem.failure(error))? {
        Some(stage) => stage.write_dimacs(&mut bytes)?,
        None => bytes.extend_from_slice(CONTRADICTION),
    }
    Ok(bytes)
}
