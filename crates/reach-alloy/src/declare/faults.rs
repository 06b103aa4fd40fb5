//! Keeps the errors of a model, without those that only follow from others.

use reach_ast::Span;
use rustc_hash::FxHashSet;

use super::Declarer;
use crate::diagnostic::Fallible;
use crate::syntax::words;
use crate::{Diagnostic, DiagnosticKind, limits};

/// What earlier errors have cost.
#[derive(Default)]
pub(crate) struct Damage<'s> {
    /// The names that may lack a declaration, or a part of one.
    pub(crate) names: FxHashSet<&'s str>,
    /// Whether a module is missing, and with it any name.
    pub(crate) has_lost_module: bool,
}

impl Damage<'_> {
    pub(super) fn is_none(&self) -> bool {
        self.names.is_empty() && !self.has_lost_module
    }
}

impl<'s> Declarer<'_, 's> {
    /// Checks a part of the model, and keeps its error unless that ends the reading. If it fails, the names that it
    /// declares are damaged.
    pub(super) fn attempt<T>(
        &mut self,
        declares: impl IntoIterator<Item = &'s str>,
        step: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        let outcome = step(self);
        let hidden = self.session.notes.as_ref().map(|notes| std::mem::take(&mut notes.borrow_mut().errors));
        let error = match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(error) => error,
        };
        self.faults += 1;
        let (is_new, kind) = (!self.follows(&error), error.kind());
        if kind == DiagnosticKind::Limit
            || is_new && kind == DiagnosticKind::Temporal
            || self.faults > limits::FAULTS
        {
            return Err(error);
        }
        self.errors.extend(is_new.then_some(error));
        let mut hidden = crate::check::tidy(hidden.unwrap_or_default());
        hidden.truncate(limits::FAULTS / self.faults);
        hidden.retain(|error| !self.follows(error));
        self.errors.extend(hidden);
        self.damage.names.extend(declares);
        Ok(None)
    }

    /// Whether an error may be due to an earlier one.
    fn follows(&self, error: &Diagnostic) -> bool {
        let Some(span) = error.span() else { return false };
        let unit = self.units.iter().find(|unit| unit.file == span.file as usize);
        let Some(paragraph) = unit.and_then(|unit| unit.tree.paragraph_at(span)) else { return false };
        let is_damaged = |span: Span| {
            let code = self.session.sources[span.file as usize].code_at(span);
            self.damage.has_lost_module || words(code).any(|word| self.damage.names.contains(word))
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
