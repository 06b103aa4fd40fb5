//! The model's files, read again whenever one of them changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;
use std::{fs, io};

use reach::alloy::{FileSystem, Loader, Reader, Style};
use reach::{Command, Spec};

/// When a file last changed, and its length; `None` if it is not there.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// Loads from disk, and notes each file that is tried, so that a missing module is noticed when it appears.
/// A stamp is taken before its file is read, so a save during the read is not missed.
#[derive(Clone, Default)]
pub(crate) struct Watcher(Arc<Mutex<Vec<(PathBuf, Stamp)>>>);

impl Watcher {
    /// Reads a model, and watches its files from now on.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Spec, reach::alloy::Error> {
        *self = Self::default();
        Reader::new().with_loader(self.clone()).read_file(path).map(Spec::from)
    }

    pub(crate) fn has_changed(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().any(|(path, seen)| stamp(path) != *seen)
    }
}

impl Loader for Watcher {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.to_owned(), stamp(path)));
        FileSystem.load(path)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        FileSystem.canonical(path)
    }
}

/// An error, with the source line at fault.
pub(crate) fn render(spec: &Spec, error: impl Into<reach::Error>, command: Option<&Command>) -> String {
    spec.diagnose(&error.into(), command).render(spec.document().sources(), Style::Plain)
}
