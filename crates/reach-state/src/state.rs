//! An open state.

use std::path::Path;

use reach_enum::Enumerator;

use crate::file::StateFile;
use crate::ledger::{Ledger, Purpose};
use crate::{Counting, Error, Listing};

/// The progress of any number of commands, scopes and options, in one file. It is locked until this is dropped.
///
/// Each command is kept under a label of the caller's choice, usually its name. When the command under a label
/// has changed, or its model has, its progress starts afresh.
#[derive(Debug)]
pub struct State(StateFile);

impl State {
    /// Locks and reads a state. If there is no such file, the first save makes it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        StateFile::open(path.as_ref()).map(Self)
    }

    /// Starts to count what has been neither counted nor listed. The enumerator's limit is on new scenarios.
    ///
    /// The enumerator may have no position of its own, and not the blocking strategy.
    pub fn count(&mut self, label: &str, enumerator: &Enumerator) -> Result<Counting<'_>, Error> {
        Ledger::open(&mut self.0, label, enumerator, Purpose::Count).map(Counting::new)
    }

    /// Starts to list what has not been listed. The enumerator's limit is on new scenarios.
    ///
    /// The enumerator may have no position of its own, and not the blocking strategy.
    pub fn list(&mut self, label: &str, enumerator: &Enumerator) -> Result<Listing<'_>, Error> {
        Ledger::open(&mut self.0, label, enumerator, Purpose::List).map(Listing::new)
    }
}
