//! An open state.

use std::path::Path;

use reach_enum::Enumerator;

use crate::file::StateFile;
use crate::format::{CommandRecord, Commands};
use crate::ledger::{Ledger, Purpose};
use crate::{Counting, Error, Listing};

/// The progress of any number of commands, scopes and options, in one file. It is locked until this is dropped.
///
/// Each command is kept under a label of the caller's choice, usually its name. When the command under a label
/// has changed, or its model has, its progress starts afresh.
#[derive(Debug)]
pub struct State {
    pub(crate) file: StateFile,
    /// What the file holds.
    pub(crate) commands: Commands,
}

impl State {
    /// Locks and reads a state. If there is no such file, the first save makes it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (file, commands) = StateFile::open(path.as_ref())?;
        Ok(Self { file, commands })
    }

    /// Starts to count what has been neither counted nor listed. The enumerator's limit is on new scenarios.
    ///
    /// The enumerator may have no position of its own, and not the blocking strategy.
    pub fn count(&mut self, label: &str, enumerator: &Enumerator) -> Result<Counting<'_>, Error> {
        Ledger::open(self, label, enumerator, Purpose::Count).map(Counting::new)
    }

    /// Starts to list what has not been listed. The enumerator's limit is on new scenarios.
    ///
    /// The enumerator may have no position of its own, and not the blocking strategy.
    pub fn list(&mut self, label: &str, enumerator: &Enumerator) -> Result<Listing<'_>, Error> {
        Ledger::open(self, label, enumerator, Purpose::List).map(Listing::new)
    }

    /// Writes the file with one command's record replaced, unless that changes nothing.
    pub(crate) fn store(&mut self, label: &str, record: &CommandRecord) -> Result<(), Error> {
        if self.commands.get(label) != Some(record) {
            let mut commands = self.commands.clone();
            commands.insert(label.to_owned(), record.clone());
            self.file.write(&commands)?;
            self.commands = commands;
        }
        Ok(())
    }
}
