//! The open documents. An edit only changes a buffer, and the analyses catch up when they are needed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::buffers::{Buffer, Buffers, Drift};
use super::lines::Lines;
use super::model::Model;
use super::uri;
use crate::protocol::{Change, TextDocument};

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) buffers: Buffers,
    models: BTreeMap<PathBuf, Arc<Model>>,
}

impl Workspace {
    /// The path of an open document. Of two that are one file, only the one that was edited last is open.
    pub(crate) fn path(&self, uri: &str) -> Option<PathBuf> {
        self.buffers.open.iter().find(|(_, buffer)| buffer.uri == uri).map(|(path, _)| path.clone())
    }

    pub(crate) fn model(&self, uri: &str) -> Option<&Arc<Model>> {
        self.model_at(&self.path(uri)?)
    }

    pub(crate) fn model_at(&self, path: &Path) -> Option<&Arc<Model>> {
        self.models.get(path)
    }

    pub(crate) fn models(&self) -> impl Iterator<Item = &Arc<Model>> {
        self.models.values()
    }

    /// Opens a document if need be, and changes it.
    pub(crate) fn edit(&mut self, document: TextDocument, changes: Vec<Change>) -> PathBuf {
        let path = self.path(&document.uri).unwrap_or_else(|| uri::to_path(&document.uri));
        let known = || self.buffers.get(&path).map(|buffer| buffer.text.clone());
        let text = changes.into_iter().fold(document.text.or_else(known).unwrap_or_default(), apply);
        self.buffers.set(path.clone(), Buffer { uri: document.uri, version: document.version, text });
        path
    }

    pub(crate) fn close(&mut self, path: &Path) {
        self.buffers.open.remove(path);
        self.models.remove(path);
    }

    /// The open documents whose analysis is out of date, each with whether only the disk has changed.
    pub(crate) fn stale(&self) -> Vec<(PathBuf, bool)> {
        let drift = |path| self.models.get(path).map_or(Drift::InBuffer, |it| it.inputs.drift(&self.buffers));
        let drifts = self.buffers.open.keys().map(|path| (path, drift(path)));
        drifts
            .filter(|it| it.1 != Drift::None)
            .map(|(path, it)| (path.clone(), it == Drift::OnDisk))
            .collect()
    }

    pub(crate) fn analyze(&mut self, path: &Path) {
        self.models.insert(path.to_owned(), Arc::new(Model::read(path, &self.buffers)));
    }
}

fn apply(mut text: String, change: Change) -> String {
    let Some(range) = change.range else { return change.text };
    let lines = Lines::new(&text, 0);
    let [start, end] = [range.start, range.end].map(|position| lines.offset(&text, position));
    text.replace_range(start.min(end)..end.max(start), &change.text);
    text
}
