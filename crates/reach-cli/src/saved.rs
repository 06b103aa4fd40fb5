//! What `count` and `list` share for `--state`.

use std::path::Path;

use reach::State;
use reach::state::{Origin, Reuse};

use crate::console;
use crate::failure::Failure;
use crate::problem::Problem;

/// Opens the state, if there is one.
pub(crate) fn open(path: Option<&Path>, problem: &Problem) -> Result<Option<State>, Failure> {
    path.map(State::open).transpose().map_err(|error| problem.failure(error))
}

/// The command's name, and a number if an earlier command has the same name.
pub(crate) fn label(problem: &Problem) -> String {
    let commands = problem.spec.document().commands();
    let name = &commands[problem.index].name;
    match commands[..problem.index].iter().filter(|earlier| earlier.name == *name).count() {
        0 => name.clone(),
        earlier => format!("{name} ({})", earlier + 1),
    }
}

/// Says what starts afresh although the state has progress.
pub(crate) fn announce(reuse: &Reuse, label: &str) {
    let sizes: Vec<String> = reuse.changed_sizes.iter().map(u32::to_string).collect();
    let other = "saved for another scope or other options";
    let cause = match (reuse.origin, &sizes[..]) {
        (Origin::Changed, _) => format!("the model or `{label}` has changed since the state was saved"),
        (Origin::NewCommand, _) => format!("the state has no progress for `{label}`"),
        (_, []) => return,
        (_, [size]) => format!("size {size} was {other}"),
        _ => format!("sizes {} were {other}", sizes.join(", ")),
    };
    console::tell(&console::note(format!("{cause}: starting afresh")));
}
