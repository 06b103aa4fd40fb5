//! The files of a model.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use reach_ast::Span;

/// One file of a model. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    name: String,
    origin: Origin,
    text: String,
    /// For Markdown: the text with all but the model blanked, byte for byte.
    code: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(PathBuf),
    Memory,
    BuiltIn,
}

/// A place in a file. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

impl Source {
    pub(crate) fn new(name: String, origin: Origin, text: String, code: Option<String>) -> Self {
        Self(Arc::new(Parts { name, origin, text, code }))
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Where the loader found it; `None` for a built-in module and for text given directly.
    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.0.origin { Some(path) } else { None }
    }

    /// Whether it is one of Reach's own `util` modules.
    pub fn is_built_in(&self) -> bool {
        matches!(self.0.origin, Origin::BuiltIn)
    }

    /// The decoded text, with `\n` ending each line. Spans count its bytes.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The line and column of a byte. An offset past the end stands for the end.
    pub fn location(&self, offset: u32) -> Location {
        let before = &self.text()[..self.boundary(offset as usize)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Location { line: before.matches('\n').count() + 1, column: line.chars().count() + 1 }
    }

    /// The nearest offset at or before this one that starts a character.
    pub(crate) fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text().len())).rfind(|&at| self.text().is_char_boundary(at)).unwrap_or(0)
    }

    /// The text as the lexer sees it.
    pub(crate) fn code(&self) -> &str {
        self.0.code.as_deref().unwrap_or(self.text())
    }

    pub(crate) fn code_at(&self, span: Span) -> &str {
        &self.code()[span.start as usize..span.end as usize]
    }
}
