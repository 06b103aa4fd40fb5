//! Finds the models on disk that may use a name.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use reach::alloy::{FileSystem, Loader, decode};

use super::uri;

/// The most files and folders that one scan looks at.
const ENTRIES: usize = 50_000;

/// The most models that it gives.
const MODELS: usize = 1_000;

/// The Alloy and Markdown files in and below some folders that hold one of the words, and whether that is all of them.
///
/// It takes the shallow folders first, and leaves out hidden ones, links to folders, and those of build tools.
pub(crate) fn models_in(folders: &[PathBuf], words: &[&str]) -> (BTreeSet<PathBuf>, bool) {
    let (mut pending, mut seen) = (VecDeque::from(folders.to_vec()), BTreeSet::new());
    let (mut found, mut entries) = (BTreeSet::new(), 0);
    while let Some(folder) = pending.pop_front() {
        if !seen.insert(folder.clone()) {
            continue;
        }
        let mut listing = Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().take(ENTRIES + 1));
        listing.sort_by_cached_key(|entry| entry.file_name());
        for entry in listing {
            entries += 1;
            if entries > ENTRIES || found.len() == MODELS {
                return (found, false);
            }
            let (name, path) = (entry.file_name(), entry.path());
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                found.extend(may_use(&path, words).then(|| uri::canonical(&path)));
            } else if !name.as_encoded_bytes().starts_with(b".") && name != "node_modules" && name != "target"
            {
                pending.push_back(path);
            }
        }
    }
    (found, true)
}

fn may_use(path: &Path, words: &[&str]) -> bool {
    let is = |extension| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension));
    if !((is("als") || is("md")) && path.is_file()) {
        return false;
    }
    let text = decode(&FileSystem.load(path).ok().flatten().unwrap_or_default());
    (is("als") || text.contains("```alloy")) && words.iter().any(|word| text.contains(word))
}
