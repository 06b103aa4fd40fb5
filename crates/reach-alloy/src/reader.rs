//! The ways to read a model.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::analysis::complete;
use crate::diagnostic::Fallible;
use crate::loader::{FileSystem, Loader, NoFiles};
use crate::source::Origin;
use crate::{Analysis, Diagnostic, DiagnosticKind, Document, Error, Symbol};

impl Document {
    /// Reads a file, and the modules that it opens from disk.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Reader::new().read_file(path)
    }

    /// Reads a model that opens only built-in modules. It touches no file, and messages call it `<text>`.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::read(&NoFiles, None, "<text>".to_owned(), Origin::Memory, text.as_bytes())
    }
}

/// Reads models, with options. [`Document::from_file`] and [`Document::from_text`] are its short forms.
#[derive(Clone)]
pub struct Reader {
    loader: Arc<dyn Loader>,
    unroll: Option<u32>,
}

impl Reader {
    /// A reader that finds files on disk.
    pub fn new() -> Self {
        Self { loader: Arc::new(FileSystem), unroll: None }
    }

    /// Takes every file from this loader.
    #[must_use]
    pub fn with_loader(mut self, loader: impl Loader + 'static) -> Self {
        self.loader = Arc::new(loader);
        self
    }

    /// Lets a predicate or a function call itself this many times, as Alloy's option "Recursion depth" does.
    ///
    /// A call deeper than that is false, 0 or empty. Without this, any such call is an error.
    #[must_use]
    pub fn with_unroll(self, depth: u32) -> Self {
        Self { unroll: Some(depth), ..self }
    }

    /// Reads a file and the modules that it opens.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        let (name, origin, bytes) = self.load(path.as_ref()).map_err(|fault| Error::new(fault, &[]))?;
        Document::read(&*self.loader, self.unroll, name, origin, &bytes)
    }

    /// Reads as much of a file and its modules as their errors allow, and tells what each name means.
    ///
    /// For text that is not saved, use a [`Loader`] that has it.
    pub fn analyze(&self, path: impl AsRef<Path>) -> Analysis {
        self.load(path.as_ref()).map_or_else(Analysis::of_nothing, |(name, origin, bytes)| {
            Analysis::new(&*self.loader, self.unroll, name, origin, &bytes)
        })
    }

    /// What could replace the word at a byte of a file's [text](crate::Source::text), with the innermost
    /// variables first and what is built in last. After a `.` it is only what can be joined there.
    pub fn complete(&self, path: impl AsRef<Path>, offset: u32) -> Vec<Symbol> {
        let loaded = self.load(path.as_ref());
        loaded
            .map(|(name, origin, bytes)| complete(&*self.loader, name, origin, &bytes, offset))
            .unwrap_or_default()
    }

    fn load(&self, path: &Path) -> Fallible<(String, Origin, Vec<u8>)> {
        let name = path.display().to_string();
        let reason = match self.loader.load(path) {
            Ok(Some(bytes)) => return Ok((name, Origin::File(self.loader.canonical(path)), bytes)),
            Ok(None) => "there is no such file".to_owned(),
            Err(error) => error.to_string(),
        };
        Err(Diagnostic::error(DiagnosticKind::File, None, format!("cannot read {name}: {reason}")))
    }

    /// Reads a model that is in no file, such as standard input, in any encoding that a file may have.
    ///
    /// Messages call it `name`, and its modules are found as if that were its path.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Document, Error> {
        Document::read(&*self.loader, self.unroll, name.to_owned(), Origin::Memory, bytes)
    }
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").finish_non_exhaustive()
    }
}
