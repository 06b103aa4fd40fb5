//! The analysis of one file with the modules that it opens, in the protocol's positions.

use std::path::{Path, PathBuf};

use reach::alloy::{Analysis, Source};
use reach::ast::Span;

use super::buffers::{Buffers, Inputs};
use super::lines::Lines;
use crate::protocol::{Location, Position, Range};

pub(crate) struct Model {
    pub(crate) path: PathBuf,
    /// The root's.
    pub(crate) uri: String,
    pub(crate) analysis: Analysis,
    pub(super) inputs: Inputs,
    /// For each source. A built-in module has no URI.
    files: Vec<(Option<String>, Lines)>,
}

impl Model {
    pub(crate) fn read(path: &Path, buffers: &Buffers) -> Self {
        let inputs = Inputs::default();
        let analysis = buffers.reader_noting(&inputs).analyze(path);
        let file = |source: &Source| {
            let text = source.path().and_then(|path| buffers.get(path)).map_or("", |buffer| &buffer.text);
            let marks = text.chars().take_while(|&character| character == '\u{feff}').count();
            (source.path().map(|path| buffers.uri(path)), Lines::new(source.text(), marks as u32))
        };
        let files = analysis.sources().iter().map(file).collect();
        Self { path: path.to_owned(), uri: buffers.uri(path), analysis, inputs, files }
    }

    pub(crate) fn source(&self, span: Span) -> Option<&Source> {
        self.analysis.sources().get(span.file as usize)
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.source(span).and_then(|it| it.text().get(span.start as usize..span.end as usize)).unwrap_or("")
    }

    /// `None` in a built-in module.
    pub(crate) fn location(&self, span: Span) -> Option<Location> {
        let ((uri, lines), text) = (self.files.get(span.file as usize)?, self.source(span)?.text());
        let [start, end] = [span.start, span.end].map(|offset| lines.position(text, offset as usize));
        Some(Location { uri: uri.clone()?, range: Range { start, end } })
    }

    /// `None` outside the root.
    pub(crate) fn range(&self, span: Span) -> Option<Range> {
        Some(self.location(span).filter(|_| span.file == 0)?.range)
    }

    /// Where a position of the root is.
    pub(crate) fn offset(&self, position: Position) -> u32 {
        let root = self.files.first().zip(self.analysis.sources().first());
        root.map_or(0, |((_, lines), source)| lines.offset(source.text(), position) as u32)
    }

    /// The name that a cursor in the root is on or just after, with the index of its symbol.
    pub(crate) fn mention(&self, position: Position) -> Option<(Span, usize)> {
        let offset = self.offset(position);
        let mentions = self.analysis.mentions().iter().take_while(|(span, _)| span.file == 0);
        let near = mentions.filter(|(span, _)| (span.start..=span.end).contains(&offset));
        near.min_by_key(|(span, _)| span.end == offset).copied()
    }

    pub(crate) fn reads(&self, path: &Path) -> bool {
        self.analysis.sources().iter().any(|source| source.path() == Some(path))
    }

    /// Whether another reading has met the same files, with the same texts.
    pub(crate) fn has_sources(&self, others: &[Source]) -> bool {
        fn content(source: &Source) -> (Option<&Path>, &str) {
            (source.path(), source.text())
        }
        self.analysis.sources().iter().map(content).eq(others.iter().map(content))
    }
}
