//! The files of the model, its theme and its data, read again whenever one of them changes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};
use std::{fs, io, thread};

use reach::alloy::{self, FileSystem, Loader, Reader};
use reach::{Data, Goal, Settings, Spec};

use crate::problem::placed;
use crate::{Options, lock};

/// A save is over once the files have stayed the same for one pause, with none of them emptied or gone.
const PAUSE: Duration = Duration::from_millis(50);
const MOST_PAUSES: u32 = 40;

/// When a file last changed, which file has its name, and its length; `None` if it is not there.
type Stamp = Option<(Option<SystemTime>, u64, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    // A file that is renamed into place may have the time and the length of the one before it.
    #[cfg(unix)]
    let identity = std::os::unix::fs::MetadataExt::ino(&metadata);
    #[cfg(not(unix))]
    let identity = 0;
    Some((metadata.modified().ok(), identity, metadata.len()))
}

/// The data that the settings take from files.
pub(super) struct Inputs {
    partial: Option<Data>,
    nearest: Option<Data>,
    /// Changes whenever one of those does.
    pub(super) version: String,
}

impl Inputs {
    pub(super) fn applied_to(&self, mut settings: Settings) -> Settings {
        settings.data = self.partial.clone().or(settings.data);
        if let Some(nearest) = self.nearest.clone().map(Goal::Nearest) {
            match settings.goals.iter_mut().find(|goal| matches!(goal, Goal::Nearest(_))) {
                Some(goal) => *goal = nearest,
                None => settings.goals.push(nearest),
            }
        }
        settings
    }
}

/// Loads from disk, and notes each file that is tried, so that a missing module is noticed when it appears.
/// A stamp is taken before its file is read, so a save during the read is not missed.
#[derive(Clone, Default)]
pub(crate) struct Watcher(Arc<Mutex<Vec<(PathBuf, Stamp)>>>);

impl Watcher {
    /// Reads a model and the data of its settings, and watches all files from now on.
    pub(super) fn read(&mut self, options: &Options) -> Result<(Spec, Inputs), alloy::Error> {
        *self = Self::default();
        self.watch(&self.canonical(&options.model).with_extension("thm"));
        options.data_files().for_each(|path| self.watch(path));
        let reader = options.unroll.into_iter().fold(Reader::new(), Reader::with_unroll);
        let spec = Spec::from(reader.with_loader(self.clone()).read_file(&options.model)?);
        let paths = [options.partial.as_deref(), options.nearest.as_deref()];
        let version = format!("{:?}", paths.map(|path| path.map(stamp)));
        let [partial, nearest] = paths
            .map(|path| path.map(Data::from_file).transpose().map_err(|error| placed(&spec, &error, None)));
        Ok((spec, Inputs { partial: partial?, nearest: nearest?, version }))
    }

    fn watch(&self, path: &Path) {
        lock(&self.0).push((path.to_owned(), stamp(path)));
    }

    /// Whether a file has changed. If one has, this waits for the save to finish: an editor may empty a file or
    /// move it away before it writes, and reading it then would lose every open size.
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
            let is_whole =
                |((_, seen), now): (&(_, Stamp), &Stamp)| seen == now || now.is_some_and(|it| it.2 > 0);
            if earlier == stamps && files.iter().zip(&stamps).all(is_whole) {
                break;
            }
        }
        true
    }
}

impl Loader for Watcher {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        self.watch(path);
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
    fn a_save_is_read_whole_however_an_editor_makes_it() {
        type Step = fn(&Path);
        let write: Step = |path| fs::write(path, "sig New {}").unwrap();
        let rename_into_place: Step = |path| {
            let (draft, time) = (path.with_extension("tmp"), fs::metadata(path).unwrap().modified().unwrap());
            fs::write(&draft, "sig New {}").unwrap();
            fs::File::options().write(true).open(&draft).unwrap().set_modified(time).unwrap();
            fs::rename(draft, path).unwrap();
        };
        let saves: [(Step, Step); 3] = [
            (|path| fs::write(path, "").unwrap(), write),
            (|path| fs::rename(path, path.with_extension("bak")).unwrap(), write),
            (rename_into_place, |_| {}),
        ];
        for (begin, end) in saves {
            let folder = tempfile::tempdir().unwrap();
            let (options, mut watcher) = (Options::new(folder.path().join("model.als")), Watcher::default());
            fs::write(&options.model, "sig Old {}").unwrap();
            watcher.read(&options).unwrap();
            assert!(!watcher.has_changed());

            begin(&options.model);
            thread::scope(|scope| {
                scope.spawn(|| {
                    thread::sleep(3 * PAUSE);
                    end(&options.model);
                });
                assert!(watcher.has_changed());
                assert!(watcher.read(&options).unwrap().0.sig("New").is_ok());
            });
        }
    }
}
