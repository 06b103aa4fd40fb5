//! The limits on what is read. Past one, the error has the kind [`DiagnosticKind::Limit`].

use reach_ast::Span;

use crate::{Diagnostic, DiagnosticKind};

/// The most bytes in a model, the modules that it opens included.
pub const FILE_SIZE: usize = 8 << 20;

/// How deep brackets, quantifiers and prefix operators may nest.
pub const NESTING: usize = 10_000;

/// How deep an expression may be, once its macros and calls are expanded. A chain such as `a - b - c` counts
/// one for each operator; a chain of `and`, of `or` or of `+` counts one in all.
pub const DEPTH: usize = 100_000;

/// How many terms checking a model, or expanding its facts or one command, may build.
pub const TERMS: usize = 4_000_000;

/// How many comparisons of types checking a model may take.
pub const TYPE_STEPS: usize = 500_000_000;

/// How deep macros may call macros. This is Alloy's own limit.
pub const MACRO_DEPTH: usize = 20;

/// How deep modules may open modules.
pub const IMPORT_DEPTH: usize = 100;

/// How many times modules may be opened in all.
pub const MODULES: usize = 2_000;

/// The most columns in a relation.
pub const ARITY: usize = 100;

/// The most variables that one quantifier, predicate, function or macro declares.
pub const VARIABLES: usize = 1_000;

/// After this many faulty paragraphs, the rest are not looked at.
pub(crate) const FAULTS: usize = 200;

/// Fails if `amount` is past `limit`. `what` is a plural, such as "columns in a relation".
pub(crate) fn ensure(amount: usize, limit: usize, what: &str, span: Span) -> Result<(), Diagnostic> {
    if amount <= limit {
        return Ok(());
    }
    Err(Diagnostic::error(DiagnosticKind::Limit, span, format!("this is past the limit of {limit} {what}")))
}

pub(crate) fn ensure_variables(count: usize, span: Span) -> Result<(), Diagnostic> {
    ensure(count, VARIABLES, "variables declared together", span)
}
