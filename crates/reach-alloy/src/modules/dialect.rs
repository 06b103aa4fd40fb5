//! Which version of Alloy a model is in.
//!
//! Alloy 6 lets no model declare `s'`, `after` or its other new words. So a model whose files all parse as Alloy 6
//! cannot mean them as names, and one that does not may be in Alloy 5.

use bumpalo::Bump;
use reach_ast::Span;

use super::files::Files;
use super::link::{Unit, link};
use crate::program::Program;
use crate::source::Origin;
use crate::syntax::Dialect;
use crate::{Diagnostic, DiagnosticKind, Loader, Source};

pub(crate) struct Linked<'s> {
    pub(crate) sources: Vec<Source>,
    /// In the order met.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Empty if an error ended the linking.
    pub(crate) units: Vec<Unit<'s>>,
    pub(crate) program: Program,
    /// In a model that is read as Alloy 5, the error that Alloy 6 stops at.
    pub(crate) not_alloy_6: Option<Diagnostic>,
}

/// Parses and links a model as Alloy 6, or else as Alloy 5. Where their syntax errors first differ, the later one wins.
pub(crate) fn link_model<'s>(
    arena: &'s Bump,
    loader: &'s dyn Loader,
    name: String,
    origin: Origin,
    bytes: &[u8],
) -> Linked<'s> {
    let read_as = |dialect| {
        let mut files = Files::new(arena, loader, dialect);
        let linked = files.add(name.clone(), origin.clone(), bytes).and_then(|_| link(&mut files));
        let (program, units) = linked.map_err(|error| files.errors.push(error)).unwrap_or_default();
        let Files { sources, errors, warnings, .. } = files;
        Linked { sources, errors, warnings, units, program, not_alloy_6: None }
    };
    let six = read_as(Dialect::Alloy6);
    if six.syntax_errors().next().is_none() {
        return six;
    }
    let five = read_as(Dialect::Alloy5);
    let shared = six.syntax_errors().zip(five.syntax_errors()).take_while(|(a, b)| a.0 == b.0).count();
    let Some((stop, error)) = six.syntax_errors().nth(shared) else { return six };
    let other = five.syntax_errors().nth(shared);
    let is_five = other.is_none_or(|(other, _)| (other.file, other.start) > (stop.file, stop.start));
    // A model with temporal parts is in Alloy 5 only if it is one of the new words that Alloy 6 stops at.
    let is_temporal = other.is_some_and(|(_, error)| error.kind() == DiagnosticKind::Temporal);
    let rest =
        six.sources.get(stop.file as usize).and_then(|source| source.code().get(stop.start as usize..));
    let is_word =
        rest.is_some_and(|rest| rest.starts_with(|first: char| first.is_alphabetic() || first == '\''));
    if is_five && (is_word || !is_temporal) {
        Linked { not_alloy_6: Some(error.clone()), ..five }
    } else {
        six
    }
}

impl Linked<'_> {
    fn syntax_errors(&self) -> impl Iterator<Item = (Span, &Diagnostic)> {
        let errors = self.errors.iter();
        let errors =
            errors.filter(|error| matches!(error.kind(), DiagnosticKind::Syntax | DiagnosticKind::Temporal));
        errors.filter_map(|error| Some((error.span()?, error)))
    }
}
