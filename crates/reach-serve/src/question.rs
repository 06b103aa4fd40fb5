//! One command of the model, with the user's settings and a run for each size.

use std::collections::BTreeMap;
use std::sync::Arc;

use reach::ast::{CommandKind, Sig};
use reach::enumerate::{self, Enumerator};
use reach::eval::Instance;
use reach::{Spec, Style};
use reach_export::Naming;
use serde::{Deserialize, Serialize};

use crate::Options;
use crate::run::{Progress, Run};
use crate::source::render;

/// The largest size that the panel lists.
const LARGEST_SIZE: u32 = 500;

/// The N of a command that gives no scope.
const DEFAULT_SCOPE: u32 = 3;

/// What the user can change. Signatures go by name, so that the settings outlive an edit of the model.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct Settings {
    pub(crate) scope: Option<u32>,
    pub(crate) order: Option<Vec<String>>,
    pub(crate) ignore: Option<Vec<String>>,
}

impl Settings {
    pub(crate) fn or(self, other: &Self) -> Self {
        let Self { scope, order, ignore } = other.clone();
        Self { scope: self.scope.or(scope), order: self.order.or(order), ignore: self.ignore.or(ignore) }
    }

    /// Checks that each name is that of a signature with a part in the size.
    pub(crate) fn check(&self, spec: &Spec) -> reach::Result<()> {
        self.order.iter().chain(&self.ignore).flatten().try_for_each(|name| top_level(spec, name).map(drop))
    }
}

fn top_level(spec: &Spec, name: &str) -> reach::Result<Sig> {
    let sig = spec.sig(name.trim())?;
    let decl = &spec.model()[sig];
    if decl.is_top_level() { Ok(sig) } else { Err(enumerate::Error::NotTopLevel(decl.name.clone()).into()) }
}

/// A signature that an edit has removed is passed over.
fn sigs(spec: &Spec, names: Option<&Vec<String>>) -> Vec<Sig> {
    names.into_iter().flatten().filter_map(|name| top_level(spec, name).ok()).collect()
}

fn enumerator(
    spec: &Spec,
    index: usize,
    settings: &Settings,
    options: &Options,
) -> Result<Enumerator, String> {
    let mut command = spec.command(index).map_err(|error| render(spec, error, None))?;
    command.scope.overall = settings.scope.or(command.scope.overall);
    command.overflow = options.overflow;
    Ok(Enumerator::new(spec.model(), &command)
        .map_err(|error| render(spec, error, Some(&command)))?
        .with_symmetry(options.symmetry)
        .with_order(sigs(spec, settings.order.as_ref()))
        .with_ignored(sigs(spec, settings.ignore.as_ref())))
}

pub(crate) struct Question {
    pub(crate) key: String,
    pub(crate) index: usize,
    pub(crate) settings: Settings,
    pub(crate) spec: Spec,
    /// The error is ready to be shown.
    pub(crate) enumerator: Result<Enumerator, String>,
    /// What may surprise in the command at its scope.
    pub(crate) warnings: Vec<String>,
    pub(crate) runs: BTreeMap<u32, Arc<Run>>,
}

/// A command as the panel shows it.
#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    key: String,
    name: String,
    kind: &'static str,
    scope: Option<u32>,
    sigs: Vec<Measured>,
    sizes: Vec<Progress>,
    error: Option<String>,
}

#[derive(Debug, Serialize)]
struct Measured {
    name: String,
    colour: &'static str,
    ignored: bool,
}

impl Question {
    /// It has no runs until [`succeed`](Self::succeed) is called.
    pub(crate) fn new(key: String, index: usize, spec: &Spec, settings: Settings, options: &Options) -> Self {
        let enumerator = enumerator(spec, index, &settings, options);
        let own = enumerator.iter().flat_map(|enumerator| spec.warnings(enumerator));
        let warnings = own.map(|warning| warning.render(spec.document().sources(), Style::Plain)).collect();
        Self { key, index, settings, spec: spec.clone(), enumerator, warnings, runs: BTreeMap::new() }
    }

    /// Takes over the runs of an earlier version whose problems are unchanged, and makes the others.
    pub(crate) fn succeed(&mut self, earlier: Option<&mut Self>, ids: &mut impl Iterator<Item = u64>) {
        let Ok(enumerator) = &self.enumerator else { return };
        let mut earlier =
            earlier.filter(|earlier| earlier.structure().is_some_and(|own| Some(own) == self.structure()));
        for (size, id) in enumerator.sizes().take_while(|&size| size <= LARGEST_SIZE).zip(ids) {
            let kept = (earlier.as_mut())
                .filter(|earlier| earlier.runs.get(&size).is_some_and(|run| run.is_reusable_for(enumerator)))
                .and_then(|earlier| earlier.runs.remove(&size));
            self.runs.insert(size, kept.unwrap_or_else(|| Run::new(id, &self.spec, enumerator, size)));
        }
    }

    /// Everything but the scope that the scenarios depend on.
    fn structure(&self) -> Option<Vec<u8>> {
        let (enumerator, mut bytes) = (self.enumerator.as_ref().ok()?, Vec::new());
        enumerator.model().write_structure(enumerator.command(), &mut bytes).ok()?;
        Some(bytes)
    }

    pub(crate) fn summary(&self) -> Summary {
        let info = &self.spec.document().commands()[self.index];
        let mut summary = Summary {
            key: self.key.clone(),
            name: info.name.clone(),
            kind: if info.kind == CommandKind::Run { "run" } else { "check" },
            scope: self.settings.scope,
            sigs: Vec::new(),
            sizes: self.runs.values().map(|run| run.progress()).collect(),
            error: self.enumerator.as_ref().err().cloned(),
        };
        let Ok(enumerator) = &self.enumerator else { return summary };

        let (model, scope) = (enumerator.model(), &enumerator.command().scope);
        summary.scope = scope.overall.or(scope.sigs.is_empty().then_some(DEFAULT_SCOPE));
        if *enumerator.sizes().end() > LARGEST_SIZE {
            summary.error = Some(format!("Sizes above {LARGEST_SIZE} are not listed."));
        }
        let (naming, measured) = (Naming::new(&Instance::new(model)), enumerator.measured());
        let describe = |sig: Sig| Measured {
            name: model[sig].name.clone(),
            colour: naming.colour(sig),
            ignored: !measured.contains(&sig),
        };
        summary.sigs = enumerator.clone().with_ignored([]).measured().into_iter().map(describe).collect();
        summary
    }
}

impl Drop for Question {
    fn drop(&mut self) {
        self.runs.values().for_each(|run| run.retire());
    }
}
