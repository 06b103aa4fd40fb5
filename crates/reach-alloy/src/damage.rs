//! What errors have cost, and so which later errors may only follow from them.

use reach_ast::Span;
use rustc_hash::FxHashSet;

use crate::modules::Unit;
use crate::syntax::words;
use crate::{Diagnostic, DiagnosticKind, Source};

pub(crate) struct Damage<'a> {
    units: &'a [Unit<'a>],
    sources: &'a [Source],
    /// The names that may lack a declaration, or a part of one.
    pub(crate) names: FxHashSet<&'a str>,
    /// Whether a module is missing, and with it any name.
    has_lost_module: bool,
    /// How many errors there have been, with those that follow from others.
    pub(crate) faults: usize,
}

impl<'a> Damage<'a> {
    /// What the errors of parsing and linking have cost. It removes those that follow from others.
    pub(crate) fn new(units: &'a [Unit<'a>], sources: &'a [Source], errors: &mut Vec<Diagnostic>) -> Self {
        let is_syntax =
            |error: &Diagnostic| matches!(error.kind(), DiagnosticKind::Syntax | DiagnosticKind::Temporal);
        let mut damage = Self {
            units,
            sources,
            names: units.iter().flat_map(|unit| unit.tree.lost).copied().collect(),
            has_lost_module: false,
            faults: errors.iter().filter(|error| is_syntax(error)).count(),
        };
        let mut has_lost_module = units.iter().any(|unit| unit.tree.has_lost_module);
        errors.retain(|error| {
            let is_new = is_syntax(error) || !damage.explains(error);
            match (error.kind(), error.span()) {
                (DiagnosticKind::Declaration, Some(twice)) => {
                    damage.names.insert(sources[twice.file as usize].code_at(twice));
                }
                _ => has_lost_module |= !is_syntax(error),
            }
            is_new
        });
        Self { has_lost_module, faults: errors.len(), ..damage }
    }

    /// Whether every declaration is whole.
    pub(crate) fn is_none(&self) -> bool {
        self.names.is_empty() && !self.has_lost_module
    }

    /// Whether an error may be due to an earlier one. The first error of a model never is.
    pub(crate) fn explains(&self, error: &Diagnostic) -> bool {
        let Some(span) = error.span().filter(|_| self.faults > 0) else { return false };
        let unit = self.units.iter().find(|unit| unit.file == span.file as usize);
        let Some(paragraph) = unit.and_then(|unit| unit.tree.paragraph_at(span)) else { return false };
        let is_damaged = |span: Span| {
            let code = self.sources[span.file as usize].code_at(span);
            self.has_lost_module || words(code).any(|word| self.names.contains(word))
        };
        match error.kind() {
            // That of a part which is missing, or of a macro that is parsed again.
            DiagnosticKind::Syntax => true,
            _ if paragraph.is_broken => true,
            DiagnosticKind::UnknownName | DiagnosticKind::Ambiguous => is_damaged(span),
            _ => is_damaged(paragraph.span),
        }
    }
}
