//! Every use of a symbol: in the modules that a model opens, and in the models that open it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use reach::alloy::SymbolKind;
use reach::ast::Span;

use crate::protocol::Location;
use crate::text::{Model, Workspace, models_in};

pub(crate) struct Uses {
    /// The models that read the declaration, each with the mentions that it resolves to it.
    pub(super) models: Vec<(Arc<Model>, Vec<Span>)>,
    declaration: Option<Location>,
    /// False if there were too many files to look at.
    pub(crate) is_complete: bool,
}

impl Uses {
    /// Those of the symbol at an index. The models on disk that hold `new_name` are read too, for it may clash in them.
    pub(crate) fn find(
        workspace: &Workspace,
        folders: &[PathBuf],
        model: &Arc<Model>,
        index: usize,
        new_name: Option<&str>,
    ) -> Self {
        let symbol = &model.analysis.symbols()[index];
        let declaration = model.location(symbol.span);
        let Some(home) = identity(model, symbol.span) else {
            let models = vec![(model.clone(), mentions(model, |other| other == index))];
            return Self { models, declaration, is_complete: true };
        };
        let (paths, is_complete) = if symbol.kind == SymbolKind::Variable {
            (BTreeSet::new(), true)
        } else {
            // A file outside the workspace has its own folder searched.
            let own = [home.0, &model.path].into_iter().filter_map(Path::parent);
            let own = own.filter(|own| !folders.iter().any(|folder| own.starts_with(folder)));
            let folders = Vec::from_iter(own.map(Path::to_owned).chain(folders.iter().cloned()));
            models_in(&folders, &Vec::from_iter([symbol.name.as_str()].into_iter().chain(new_name)))
        };
        let closed = paths.iter().filter(|path| workspace.model_at(path).is_none());
        let closed = closed.map(|path| Arc::new(Model::read(path, &workspace.buffers)));
        let with_mentions = |other: Arc<Model>| {
            let declared = |index: usize| identity(&other, other.analysis.symbols()[index].span);
            let spans = mentions(&other, |index| declared(index) == Some(home));
            (other, spans)
        };
        let models = workspace.models().cloned().chain(closed).filter(|other| other.reads(home.0));
        Self { models: models.map(with_mentions).collect(), declaration, is_complete }
    }

    pub(crate) fn locations(&self, with_declaration: bool) -> BTreeSet<Location> {
        let all =
            self.models.iter().flat_map(|(model, spans)| spans.iter().filter_map(|&it| model.location(it)));
        all.filter(|place| with_declaration || Some(place) != self.declaration.as_ref()).collect()
    }
}

/// What tells a declaration from all others, in any analysis. A built-in one has none.
fn identity(model: &Model, name: Span) -> Option<(&Path, u32)> {
    Some((model.source(name)?.path()?, name.start))
}

fn mentions(model: &Model, is_meant: impl Fn(usize) -> bool) -> Vec<Span> {
    model.analysis.mentions().iter().filter(|(_, index)| is_meant(*index)).map(|(span, _)| *span).collect()
}
