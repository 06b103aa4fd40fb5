//! Which version of Alloy a model is in.
//!
//! Alloy 6 lets no model declare `s'`, `after` or its other new words. So a model whose files all parse as Alloy 6
//! cannot mean them as names, and one that does not may be in Alloy 5.

use bumpalo::Bump;
use reach_ast::Span;

use super::files::Files;
use super::link::{Unit, link};
use crate::diagnostic::Fallible;
use crate::program::Program;
use crate::source::Origin;
use crate::syntax::Dialect;
use crate::{Diagnostic, DiagnosticKind, Loader, Source};

pub(crate) struct Linked<'s> {
    pub(crate) sources: Vec<Source>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) outcome: Fallible<(Program, Vec<Unit<'s>>)>,
    /// In a model that is read as Alloy 5, the error that Alloy 6 stops at.
    pub(crate) not_alloy_6: Option<Diagnostic>,
}

/// Parses and links a model as Alloy 6, or else as Alloy 5. Of two syntax errors it keeps the later one.
pub(crate) fn link_model<'s>(
    arena: &'s Bump,
    loader: &'s dyn Loader,
    name: String,
    origin: Origin,
    bytes: &[u8],
) -> Linked<'s> {
    let read_as = |dialect, not_alloy_6| {
        let mut files = Files::new(arena, loader, dialect);
        let outcome = files.add(name.clone(), origin.clone(), bytes).and_then(|_| link(&mut files));
        Linked { sources: files.sources, warnings: files.warnings, outcome, not_alloy_6 }
    };
    let six = read_as(Dialect::Alloy6, None);
    let Some(stop) = six.syntax_error() else { return six };
    let five = read_as(Dialect::Alloy5, six.outcome.as_ref().err().cloned());
    let is_five = five.syntax_error().is_none_or(|other| (other.file, other.start) > (stop.file, stop.start));
    // A model with temporal parts is in Alloy 5 only if it is one of the new words that Alloy 6 stops at.
    let is_temporal = five.outcome.as_ref().is_err_and(|error| error.kind() == DiagnosticKind::Temporal);
    let rest =
        six.sources.get(stop.file as usize).and_then(|source| source.code().get(stop.start as usize..));
    let is_word =
        rest.is_some_and(|rest| rest.starts_with(|first: char| first.is_alphabetic() || first == '\''));
    if is_five && (is_word || !is_temporal) { five } else { six }
}

impl Linked<'_> {
    fn syntax_error(&self) -> Option<Span> {
        let error = self.outcome.as_ref().err()?;
        error.span().filter(|_| matches!(error.kind(), DiagnosticKind::Syntax | DiagnosticKind::Temporal))
    }
}
