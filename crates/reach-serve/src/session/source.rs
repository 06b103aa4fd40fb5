//! The model's files, read again whenever one of them changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};
use std::{fs, io, thread};

use reach::Spec;
use reach::alloy::{FileSystem, Loader, Reader};

use crate::lock;

/// A save is over once the files have stayed the same, and not empty, for one pause.
const PAUSE: Duration = Duration::from_millis(50);
const MOST_PAUSES: u32 = 40;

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
    pub(crate) fn read(&mut self, path: &Path, unroll: Option<u32>) -> Result<Spec, reach::alloy::Error> {
        *self = Self::default();
        let reader = unroll.into_iter().fold(Reader::new(), Reader::with_unroll);
        reader.with_loader(self.clone()).read_file(path).map(Spec::from)
    }

    /// Whether a file has changed. If one has, this waits for the save to finish: an editor may empty a file
    /// before it writes, and reading it then would lose every open size.
    pub(crate) fn has_changed(&self) -> bool {
        let files = lock(&self.0);
        let look = || files.iter().map(|(path, _)| stamp(path)).collect::<Vec<_>>();
        let mut stamps = look();
        if files.iter().map(|(_, seen)| seen).eq(&stamps) {
            return false;
        }
        for _ in 0..MOST_PAUSES {
            thread::sleep(PAUSE);
            let earlier = std::mem::replace(&mut stamps, look());
            if earlier == stamps && stamps.iter().flatten().all(|&(_, length)| length > 0) {
                break;
            }
        }
        true
    }
}

impl Loader for Watcher {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        lock(&self.0).push((path.to_owned(), stamp(path)));
        FileSystem.load(path)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        FileSystem.canonical(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_that_first_empties_the_file_is_read_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut watcher) = (folder.path().join("model.als"), Watcher::default());
        fs::write(&path, "sig Old {}").unwrap();
        watcher.read(&path, None).unwrap();
        assert!(!watcher.has_changed());

        fs::write(&path, "").unwrap();
        thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(2 * PAUSE);
                fs::write(&path, "sig New {}").unwrap();
            });
            assert!(watcher.has_changed());
            assert!(watcher.read(&path, None).unwrap().sig("New").is_ok());
        });
    }
}
