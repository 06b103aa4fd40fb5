//! Errors and warnings as values.

use std::fmt;
use std::sync::Arc;

use reach_ast::Span;

use crate::Source;

pub(crate) type Fallible<T> = Result<T, Diagnostic>;

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// There is no answer.
    Error,
    /// There is an answer, but it may surprise.
    Warning,
    /// It is the answer, or a part of it.
    Note,
}

/// What a [`Diagnostic`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// A file cannot be read, or holds no model.
    File,
    /// The text is not Alloy.
    Syntax,
    /// `var` or a temporal operator cannot stand here, or does not do what it seems to.
    Temporal,
    /// A module cannot be found or opened.
    Module,
    /// Nothing has this name.
    UnknownName,
    /// Several things have this name, and their types do not tell them apart.
    Ambiguous,
    /// An operand or an argument has the wrong type.
    Type,
    /// A declaration breaks a rule, or clashes with another.
    Declaration,
    /// A command does not exist, or its scope cannot be used.
    Command,
    /// A predicate or a function calls itself.
    Recursion,
    /// The model is past one of the [`limits`](crate::limits).
    Limit,
    /// Something that is written has no effect, or always has the same value.
    Redundant,
    /// It was made by [`Diagnostic::new`], and given no other [kind](Diagnostic::with_kind).
    Other,
}

/// One error or warning. It displays as its message; [`render`](Self::render) adds the source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    kind: DiagnosticKind,
    severity: Severity,
    message: String,
    span: Option<Span>,
    labels: Vec<(Span, String)>,
    help: Vec<String>,
    fixes: Vec<(Span, String)>,
}

impl Diagnostic {
    /// A diagnostic for something that a later stage found.
    pub fn new(severity: Severity, message: impl Into<String>, span: Option<Span>) -> Self {
        let (kind, message) = (DiagnosticKind::Other, message.into());
        let (labels, help, fixes) = Default::default();
        Self(Box::new(Parts { kind, severity, message, span, labels, help, fixes }))
    }

    pub(crate) fn error(
        kind: DiagnosticKind,
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
    ) -> Self {
        Self::new(Severity::Error, message, span.into()).with_kind(kind)
    }

    pub(crate) fn warning(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message, Some(span)).with_kind(kind)
    }

    pub(crate) fn redundant(span: Span, message: impl Into<String>) -> Self {
        Self::warning(DiagnosticKind::Redundant, span, message)
    }

    /// The error for a part of Alloy 6 in a model that declares names which Alloy 6 reserves.
    pub(crate) fn temporal(span: Span, what: &str) -> Self {
        let message = format!("{what} is temporal, but this model is in Alloy 5");
        Self::error(DiagnosticKind::Temporal, span, message)
    }

    /// Sets what it is about.
    #[must_use]
    pub fn with_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// Adds a remark on a piece of the source.
    #[must_use]
    pub fn with_label(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    /// Adds a text that may take the place of a span.
    pub(crate) fn with_fix(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.fixes.push((span, text.into()));
        self
    }

    /// Adds a text that may take the place of the fault itself.
    pub(crate) fn with_replacement(mut self, text: impl Into<String>) -> Self {
        self.0.fixes.extend(self.0.span.map(|span| (span, text.into())));
        self
    }

    /// What it is about.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where. [`Span::file`] is an index into the sources.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The remarks on pieces of the source.
    pub fn labels(&self) -> &[(Span, String)] {
        &self.0.labels
    }

    /// The lines of advice.
    pub fn help(&self) -> &[String] {
        &self.0.help
    }

    /// The edits that carry out the advice, of which to choose one. Each is a span and the text to put there.
    pub fn fixes(&self) -> &[(Span, String)] {
        &self.0.fixes
    }
}

/// Why a model, a command or a query cannot be read. It displays as `file:line:column: message`.
#[derive(Clone)]
pub struct Error {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    sources: Arc<[Source]>,
}

impl Error {
    /// An error from one diagnostic and the sources that it points into.
    pub fn new(diagnostic: Diagnostic, sources: &[Source]) -> Self {
        Self { diagnostics: vec![diagnostic], sources: sources.into() }
    }

    /// The error for these faults, if there are any.
    pub(crate) fn of(diagnostics: Vec<Diagnostic>, sources: &[Source]) -> Option<Self> {
        (!diagnostics.is_empty()).then(|| Self { diagnostics, sources: sources.into() })
    }

    /// The first thing that is wrong.
    pub fn first(&self) -> &Diagnostic {
        &self.diagnostics[0]
    }

    /// Everything that was found wrong: at least one thing.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files read before the error, the root first.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let first = self.first();
        let place = first.span().and_then(|span| Some((self.sources.get(span.file as usize)?, span.start)));
        match place {
            Some((source, offset)) => write!(f, "{}:{}: {first}", source.name(), source.location(offset)),
            None => first.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
