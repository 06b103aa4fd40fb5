//! What `count` and `list` share for `--state`.

use std::path::Path;

use reach::State;
use reach::state::Reuse;

use crate::console;
use crate::failure::Failure;
use crate::problem::Problem;

/// Opens the state, if there is one.
pub(crate) fn open(path: Option<&Path>, problem: &Problem) -> Result<Option<State>, Failure> {
    path.map(State::open).transpose().map_err(|error| problem.failure(error))
}

/// Says what starts afresh although the state has progress.
pub(crate) fn announce(reuse: &Reuse, label: &str) {
    if let Some(note) = reuse.note(label) {
        console::tell(&console::note(note));
    }
}
