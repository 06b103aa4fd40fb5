//! What an editor asks about a model, which may have errors.

mod completion;
mod mentions;
mod symbols;

use bumpalo::Bump;
pub(crate) use completion::complete;
use reach_ast::Span;
pub use symbols::{Symbol, SymbolKind};

use crate::check::Notes;
use crate::checked::Checked;
use crate::lower::{Lowered, Lowerer};
use crate::modules::link_model;
use crate::source::Origin;
use crate::{Diagnostic, Loader, Severity, Source};

/// A model's errors, its declarations and the meaning of each of its names. [`Reader::analyze`](crate::Reader::analyze)
/// makes one of any text.
///
/// ```
/// use std::{io, path::Path};
/// use reach_alloy::{Loader, Reader};
///
/// struct Unsaved;
///
/// impl Loader for Unsaved {
///     fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
///         let text = "sig A { next: A } sig B { next: B } fact { some } fact { some B.next }";
///         Ok((path == Path::new("a.als")).then(|| text.into()))
///     }
/// }
///
/// let analysis = Reader::new().with_loader(Unsaved).analyze("a.als");
/// assert_eq!(analysis.diagnostics()[0].message(), "expected an expression, found `}`");
/// let (_, last) = analysis.mentions().iter().rfind(|(span, _)| span.file == 0).unwrap();
/// assert_eq!(analysis.symbols()[*last].detail, "B.next: B");
/// ```
#[derive(Clone, Debug)]
pub struct Analysis {
    sources: Vec<Source>,
    diagnostics: Vec<Diagnostic>,
    symbols: Vec<Symbol>,
    mentions: Vec<(Span, usize)>,
    /// The names whose meanings are not known.
    doubts: Vec<Span>,
}

impl Analysis {
    pub(crate) fn new(
        loader: &dyn Loader,
        unroll: Option<u32>,
        name: String,
        origin: Origin,
        bytes: &[u8],
    ) -> Self {
        let arena = Bump::new();
        let checked =
            Checked::new(link_model(&arena, loader, name, origin, bytes), &arena, Some(Notes::default()));
        let table = symbols::Table::new(&checked);
        let (mentions, doubts) = mentions::find(&checked, &table, &arena);
        let Checked { sources, program, errors: mut diagnostics, warnings, .. } = checked;
        if diagnostics.is_empty() {
            diagnostics.extend(Lowerer::new(&program, &sources, Lowered::default()).model(unroll).err());
        }
        diagnostics.extend(warnings);
        Self { sources, diagnostics, symbols: table.symbols, mentions, doubts }
    }

    pub(crate) fn of_nothing(fault: Diagnostic) -> Self {
        let (sources, symbols, mentions, doubts) = Default::default();
        Self { sources, diagnostics: vec![fault], symbols, mentions, doubts }
    }

    /// Every file that was read, the root first. [`Span::file`] is an index into this.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The errors, without those that follow from others, and then the warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Every declaration of every file, in the order of the text.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// Each written name whose meaning is known, with its index in [`symbols`](Self::symbols), in the order of the
    /// text. A declaration counts, and each part of `alias/name` counts apart. A name in a macro may have several.
    pub fn mentions(&self) -> &[(Span, usize)] {
        &self.mentions
    }

    /// Whether this is the model `before` with other names: each means what it meant, and there is no new error.
    ///
    /// It is false where a new name clashes, hides another or is no name, and where an error leaves it open whether
    /// an old name that still stands should have changed too.
    pub fn is_renaming_of(&self, before: &Self) -> bool {
        let errors = |it: &Self| it.diagnostics.iter().filter(|it| it.severity() == Severity::Error).count();
        let is_in_doubt = |old: &Symbol| {
            let paragraph =
                old.parent.filter(|_| old.kind == SymbolKind::Variable).map(|it| before.symbols[it].extent);
            before.doubts.iter().any(|&doubt| {
                before.sources[doubt.file as usize].code_at(doubt) == old.name
                    && paragraph.is_none_or(|it| symbols::holds(it, doubt))
            })
        };
        errors(self) <= errors(before)
            && (self.symbols.len(), self.doubts.len()) == (before.symbols.len(), before.doubts.len())
            && self.mentions.iter().map(|it| it.1).eq(before.mentions.iter().map(|it| it.1))
            && self.symbols.iter().zip(&before.symbols).all(|(new, old)| {
                new.kind == old.kind && (new.name == old.name || !old.is_named || !is_in_doubt(old))
            })
    }
}
