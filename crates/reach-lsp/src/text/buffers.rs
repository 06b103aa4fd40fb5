//! The editor's texts, which stand in for the files on disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use reach::alloy::{FileSystem, Loader, Reader};

use super::uri;

pub(crate) struct Buffer {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    pub(crate) text: String,
}

/// By their canonical paths. A clone is cheap, and no later edit changes it.
#[derive(Clone, Default)]
pub(crate) struct Buffers {
    pub(super) open: BTreeMap<PathBuf, Arc<Buffer>>,
    pub(crate) unroll: Option<u32>,
}

/// The files that a reader has asked for, the missing ones too, each as it was just before.
#[derive(Clone, Default)]
pub(super) struct Inputs(Arc<Mutex<Vec<(PathBuf, Stamp)>>>);

enum Stamp {
    Open(Arc<Buffer>),
    Disk(Option<(SystemTime, u64)>),
}

struct Overlay(Buffers, Inputs);

impl Buffers {
    pub(crate) fn get(&self, path: &Path) -> Option<&Buffer> {
        self.open.get(path).map(|buffer| &**buffer)
    }

    pub(crate) fn uri(&self, path: &Path) -> String {
        self.get(path).map_or_else(|| uri::of_path(path), |buffer| buffer.uri.clone())
    }

    pub(crate) fn set(&mut self, path: PathBuf, buffer: Buffer) {
        self.open.insert(path, Arc::new(buffer));
    }

    /// The same, but for the text of one file.
    pub(crate) fn with_text(mut self, path: &Path, text: String) -> Self {
        self.set(path.to_owned(), Buffer { uri: self.uri(path), version: None, text });
        self
    }

    pub(crate) fn reader(&self) -> Reader {
        self.reader_noting(&Inputs::default())
    }

    pub(super) fn reader_noting(&self, inputs: &Inputs) -> Reader {
        let reader = Reader::new().with_loader(Overlay(self.clone(), inputs.clone()));
        self.unroll.into_iter().fold(reader, Reader::with_unroll)
    }

    fn stamp(&self, path: &Path) -> Stamp {
        match self.open.get(&uri::canonical(path)) {
            Some(buffer) => Stamp::Open(buffer.clone()),
            None => Stamp::Disk(path.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())))),
        }
    }
}

/// How the inputs of an analysis differ from what is there now.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Drift {
    None,
    /// A file was written, or its buffer closed.
    OnDisk,
    InBuffer,
}

impl Inputs {
    pub(super) fn drift(&self, buffers: &Buffers) -> Drift {
        let inputs = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let drifts = inputs.iter().map(|(path, then)| match (then, buffers.stamp(path)) {
            (Stamp::Open(then), Stamp::Open(now)) if Arc::ptr_eq(then, &now) => Drift::None,
            (Stamp::Disk(then), Stamp::Disk(now)) if *then == now => Drift::None,
            (_, Stamp::Disk(_)) => Drift::OnDisk,
            (_, Stamp::Open(_)) => Drift::InBuffer,
        });
        drifts.max().unwrap_or(Drift::None)
    }
}

impl Loader for Overlay {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let stamp = self.0.stamp(path);
        let bytes = match &stamp {
            // The mark keeps a text with a NUL from being taken for UTF-16.
            Stamp::Open(buffer) => Ok(Some(format!("\u{feff}{}", buffer.text).into_bytes())),
            // Reading a pipe would block the server.
            Stamp::Disk(Some(_)) if !path.is_file() => Err(io::Error::other("it is not a regular file")),
            Stamp::Disk(_) => FileSystem.load(path),
        };
        self.1.0.lock().unwrap_or_else(PoisonError::into_inner).push((path.to_owned(), stamp));
        bytes
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        uri::canonical(path)
    }

    fn search(&self, folder: &Path, depth: usize, file_name: &str) -> Vec<PathBuf> {
        FileSystem.search(folder, depth, file_name)
    }

    fn case_variant(&self, path: &Path) -> Option<PathBuf> {
        FileSystem.case_variant(path)
    }
}
