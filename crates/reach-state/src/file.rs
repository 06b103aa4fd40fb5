//! A state on disk.
//!
//! **Invariant.** The path holds a whole state or nothing, whenever the process dies: a new version is written
//! beside it, synced, and renamed over it. A rename would leave a lock behind on the old file, so the lock is on
//! a companion file, which is never removed.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::format::{self, CommandRecord, Commands};

const MOST_LINKS: usize = 64;

#[derive(Debug)]
pub(crate) struct StateFile {
    /// As the caller wrote it, for messages.
    name: PathBuf,
    /// With links followed, so that all names of a file share one lock.
    path: PathBuf,
    lock: Option<File>,
    /// What the file holds.
    pub(crate) commands: Commands,
}

impl StateFile {
    /// Locks and reads a state. One that does not exist is empty.
    pub(crate) fn open(name: &Path) -> Result<Self, Error> {
        let mut file =
            Self { name: name.to_owned(), path: resolve(name), lock: None, commands: Commands::new() };
        // No companion is made for a file that is not ours.
        file.read()?;
        // Windows locks no file that is open only for appending.
        let lock = File::options().create(true).write(true).truncate(false).open(file.companion(".lock"));
        let lock = lock.map_err(|error| file.io_error(error))?;
        match lock.try_lock() {
            Ok(()) => file.lock = Some(lock),
            Err(TryLockError::WouldBlock) => return Err(Error::Locked { path: name.to_owned() }),
            Err(TryLockError::Error(error)) => return Err(file.io_error(error)),
        }
        file.commands = file.read()?;
        Ok(file)
    }

    /// Writes the file with one command's record replaced, unless that changes nothing.
    pub(crate) fn store(&mut self, label: &str, record: &CommandRecord) -> Result<(), Error> {
        if self.commands.get(label) == Some(record) {
            return Ok(());
        }
        let mut commands = self.commands.clone();
        commands.insert(label.to_owned(), record.clone());
        let draft = self.companion(".saving");
        let replace = || {
            // A draft that a killed run left may be read-only.
            let _ = fs::remove_file(&draft);
            let mut file = File::create_new(&draft)?;
            if let Ok(old) = fs::metadata(&self.path) {
                file.set_permissions(old.permissions())?;
            }
            file.write_all(&format::encode(&commands)?)?;
            file.sync_all()?;
            fs::rename(&draft, &self.path)
        };
        replace().map_err(|error| {
            let _ = fs::remove_file(&draft);
            self.io_error(error)
        })?;
        // Not every system can sync a folder. Without it, a power cut may bring back the state before this one.
        let folder = self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        self.commands = commands;
        Ok(())
    }

    pub(crate) fn io_error(&self, error: io::Error) -> Error {
        Error::Io { path: self.name.clone(), error }
    }

    fn read(&self) -> Result<Commands, Error> {
        let damaged = |reason: &str| Err(Error::Damaged { path: self.name.clone(), reason: reason.into() });
        match fs::metadata(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound && self.path.file_name().is_some() => {
                Ok(Commands::new())
            }
            Err(error) => Err(self.io_error(error)),
            Ok(metadata) if !metadata.is_file() => damaged("it is not a regular file"),
            Ok(metadata) if metadata.len() == 0 => damaged("it is empty"),
            Ok(_) => format::decode(File::open(&self.path).map_err(|it| self.io_error(it))?, &self.name),
        }
    }

    fn companion(&self, suffix: &str) -> PathBuf {
        let mut path = OsString::from(&self.path);
        path.push(suffix);
        path.into()
    }
}

/// The file that a name stands for, even if that is still to be made at the end of a link.
fn resolve(name: &Path) -> PathBuf {
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    // A cycle is left for the system to refuse.
    let chain = std::iter::successors(Some(name.to_owned()), target).take(MOST_LINKS);
    name.canonicalize().unwrap_or_else(|_| chain.last().unwrap_or_default())
}

impl Drop for StateFile {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the file.
        let _ = self.lock.as_ref().map(File::unlock);
    }
}
