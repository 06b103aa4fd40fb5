//! A model that is checked as far as its errors allow. A document and an analysis both start from it.

use std::cell::RefCell;

use bumpalo::Bump;
use reach_ast::Span;
use rustc_hash::FxHashSet;

use crate::check::{Notes, Session};
use crate::damage::Damage;
use crate::declare::declare;
use crate::modules::{Linked, Unit};
use crate::program::Program;
use crate::{Diagnostic, DiagnosticKind, Source};

pub(crate) struct Checked<'s> {
    pub(crate) sources: Vec<Source>,
    pub(crate) units: Vec<Unit<'s>>,
    pub(crate) program: Program,
    /// Those of the syntax and the modules first.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Empty unless they were asked for.
    pub(crate) notes: Notes,
    /// The names that errors may have left without a declaration.
    pub(crate) damaged: FxHashSet<String>,
}

impl<'s> Checked<'s> {
    pub(crate) fn new(linked: Linked<'s>, arena: &'s Bump, notes: Option<Notes>) -> Self {
        let Linked { sources, mut errors, mut warnings, units, mut program, not_alloy_6 } = linked;
        let (mut session, mut damaged) = (Session::new(arena, &sources, 0), FxHashSet::default());
        session.notes = notes.map(RefCell::new);
        if !units.is_empty() {
            let declared = declare(program, &units, &session, Damage::new(&units, &sources, &mut errors));
            program = declared.program;
            errors.extend(declared.errors);
            warnings.extend(declared.warnings);
            damaged.extend(declared.damage.names.into_iter().map(str::to_owned));
        }
        // A module with parameters is linked and checked once for each `open`.
        let mut places = FxHashSet::default();
        errors.retain(|error| places.insert(error.span()));
        if let Some((span, stop)) = not_alloy_6.as_ref().and_then(|stop| Some((stop.span()?, stop)))
            && let Some(error) = errors.iter_mut().find(|error| error.kind() == DiagnosticKind::Temporal)
        {
            *error = error.clone().with_label(span, format!("as Alloy 6: {stop}"));
        }
        if sources.first().is_some_and(|root| root.code().trim().is_empty()) {
            warnings.push(Diagnostic::redundant(Span { file: 0, start: 0, end: 0 }, "the model is empty"));
        }
        let notes = session.notes.take().map(RefCell::into_inner).unwrap_or_default();
        Self { sources, units, program, errors, warnings, notes, damaged }
    }
}
