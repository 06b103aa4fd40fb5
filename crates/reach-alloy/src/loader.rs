//! Where the files of a model come from.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::limits;

/// Supplies the files of a model.
///
/// For `open lib/graph` it is asked for `lib/graph.als` and then `lib/graph.md`, in the folder that Alloy's
/// rules give. If it has neither, Reach turns to its built-in modules.
///
/// ```
/// use std::{io, path::Path};
/// use reach_alloy::{Loader, Reader};
///
/// struct Library;
///
/// impl Loader for Library {
///     fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
///         Ok((path == Path::new("people.als")).then(|| b"sig Person {}".to_vec()))
///     }
/// }
///
/// let document = Reader::new().with_loader(Library).read_bytes("main.als", b"open people")?;
/// assert!(document.model().sig_named("people/Person").is_some());
/// # Ok::<(), reach_alloy::Error>(())
/// ```
pub trait Loader: Send + Sync {
    /// The bytes of a file, or `None` if there is no such file.
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>>;

    /// The one name of a file that may have several. Two paths with the same name are the same module.
    fn canonical(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    /// The files of this name in a folder and, to this depth, in the folders below it. By default, none.
    ///
    /// Reach asks only for one of the `examples/` and `book/` modules that Alloy ships and Reach does not.
    fn search(&self, _folder: &Path, _depth: usize, _file_name: &str) -> Vec<PathBuf> {
        Vec::new()
    }

    /// A file whose path differs from this missing one only in case, for the error to name. By default, none.
    fn case_variant(&self, _path: &Path) -> Option<PathBuf> {
        None
    }
}

/// The [`Loader`] that reads from disk.
#[derive(Clone, Copy, Debug, Default)]
pub struct FileSystem;

impl Loader for FileSystem {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let file = match File::open(path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            file => file?,
        };
        let mut bytes = Vec::with_capacity(4096);
        file.take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Some(bytes))
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    /// Leaves out hidden folders and links to folders. In a tree of more than 20,000 entries it finds nothing.
    fn search(&self, folder: &Path, depth: usize, file_name: &str) -> Vec<PathBuf> {
        let (mut pending, mut found, mut seen) = (vec![(Path::new(".").join(folder), 0)], Vec::new(), 0);
        while let Some((folder, level)) = pending.pop() {
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                seen += 1;
                if seen > 20_000 {
                    return Vec::new();
                }
                let (name, is_folder) =
                    (entry.file_name(), entry.file_type().is_ok_and(|kind| kind.is_dir()));
                if is_folder && level < depth && !name.as_encoded_bytes().starts_with(b".") {
                    pending.push((entry.path(), level + 1));
                } else if !is_folder && name == file_name {
                    found.push(entry.path());
                }
            }
        }
        found
    }

    fn case_variant(&self, path: &Path) -> Option<PathBuf> {
        if path.as_os_str().is_empty() || path.exists() {
            return Some(path.to_owned());
        }
        let (folder, name) = (self.case_variant(path.parent()?)?, path.file_name()?.to_str()?.to_lowercase());
        let names = Path::new(".").join(&folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let variant =
            names.filter(|other| other.to_str().is_some_and(|other| other.to_lowercase() == name)).min()?;
        Some(folder.join(variant))
    }
}

/// The loader of a model that may open built-in modules only.
pub(crate) struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }
}
