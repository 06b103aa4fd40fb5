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
  reach dimacs model.als --symmetry alloy --out stages";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Write one file for each size into this folder; without it, --size must name one size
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
    let problem = Problem::load(selection, control, &watch)?;
    let sizes = match (out, &control.size) {
        (Some(_), _) => problem.enumerator.sizes(),
        (None, Some(sizes)) if sizes.start() == sizes.end() => sizes.clone(),
        (None, _) => {
            return Err(Failure::new(
                Status::Bad,
                "each size is a formula of its own: give --size K or --out DIR",
            ));
        }
    };
    if let SymmetryName::Exact = selection.symmetry {
        console::tell(&console::note(
            "clauses leave some isomorphic scenarios in; to count with them, use --symmetry alloy or off",
        ));
    }
    let folder = out.as_deref().map(|path| Folder::open(path, String::new(), "cnf", false)).transpose()?;
    // The largest comes first, so that a scope past a limit is refused at once.
    for size in sizes.rev() {
        let formula = formula(&problem, size, &watch).map_err(|failure| failure.leaving(PARTIAL))?;
        match &folder {
            Some(folder) => folder.write(size, None, &formula)?,
            None => console::print(formula)?,
        }
    }
    Ok(Status::Done)
}

fn formula(problem: &Problem, size: u32, watch: &Watch) -> Result<Vec<u8>, Failure> {
    watch.check()?;
    let mut bytes = Vec::new();
    match problem.enumerator.stage(size).map_err(|error| problem.failure(error))? {
        Some(stage) => stage.write_dimacs(&mut bytes)?,
        None => bytes.extend_from_slice(CONTRADICTION),
    }
    Ok(bytes)
}
