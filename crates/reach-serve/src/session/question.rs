//! One command of the model, with the user's settings, a run for each size and length, and its errands.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use reach::{Command, Diagnostic, Enumerator, Settings, Spec, alloy};

use crate::problem::Problem;
use crate::work::errand::{Errand, Finding};
use crate::work::findings;
use crate::work::run::{Run, fresh_id};
use crate::work::slice::{Detour, Slice};

/// The largest size that the panel lists.
pub(crate) const LARGEST_SIZE: u32 = 500;

/// The greatest length that the panel lists. The run of a size has them all.
const LONGEST: u32 = 50;

/// The most errands that are kept besides the verdict.
const MOST_ERRANDS: usize = 32;

pub(crate) struct Question {
    pub(crate) key: String,
    pub(crate) index: usize,
    pub(crate) settings: Settings,
    /// With the texts of the settings as further sources.
    pub(crate) spec: Spec,
    pub(crate) enumerator: Result<Enumerator, alloy::Error>,
    /// What may surprise in the command at its scope.
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) runs: BTreeMap<Slice, Arc<Run>>,
    /// The search for the verdict, and whether it has a time limit.
    verdict: Option<(Arc<Errand>, bool)>,
    errands: VecDeque<Arc<Errand>>,
}

/// An error with the sources that it points into.
fn placed(spec: &Spec, error: &reach::Error, command: Option<&Command>) -> alloy::Error {
    match error {
        reach::Error::Read(error) => error.clone(),
        error => alloy::Error::new(spec.diagnose(error, command), spec.document().sources()),
    }
}

fn enumerator(spec: &Spec, index: usize) -> Result<Enumerator, alloy::Error> {
    let enumerator =
        spec.enumerator(index).map_err(|error| placed(spec, &error, spec.command(index).ok().as_ref()))?;
    // Options that cannot be combined are refused now, and not in each size.
    match enumerator.stage_key(0) {
        Err(error @ reach::enumerate::Error::Incompatible(..)) => Err(placed(spec, &error.into(), None)),
        _ => Ok(enumerator),
    }
}

impl Question {
    /// It has no runs until [`succeed`](Self::succeed) is called.
    pub(crate) fn new(key: String, index: usize, spec: &Spec, settings: Settings) -> Self {
        let extended = spec.with_settings(super::change::surviving(settings.clone(), spec));
        let spec = extended.as_ref().unwrap_or(spec);
        let enumerator = match &extended {
            Ok(spec) => enumerator(spec, index),
            Err(error) => Err(placed(spec, error, None)),
        };
        let warnings = enumerator.iter().flat_map(|enumerator| spec.warnings(enumerator)).collect();
        let (runs, verdict, errands) = Default::default();
        Self { key, index, settings, spec: spec.clone(), enumerator, warnings, runs, verdict, errands }
    }

    /// `None` if the command has an error.
    pub(crate) fn problem(&self) -> Option<Problem> {
        Some(Problem { spec: self.spec.clone(), enumerator: self.enumerator.clone().ok()? })
    }

    /// Takes over the runs of an earlier version whose problems are unchanged, and makes the others.
    pub(crate) fn succeed(&mut self, earlier: Option<&mut Self>) {
        let Some(problem) = self.problem() else { return };
        let enumerator = &problem.enumerator;
        let mut earlier =
            earlier.filter(|earlier| earlier.structure().is_some_and(|own| Some(own) == self.structure()));
        for size in enumerator.sizes().take_while(|&size| size <= LARGEST_SIZE) {
            let lengths = enumerator.lengths().into_iter().flatten().take_while(|&steps| steps <= LONGEST);
            for steps in [None].into_iter().chain(lengths.map(Some)) {
                let slice = Slice { detour: None, size, steps };
                let run = match earlier.as_mut().map(|earlier| earlier.runs.entry(slice)) {
                    Some(Entry::Occupied(run)) if run.get().is_reusable_for(enumerator) => run.remove(),
                    _ => Run::new(problem.with(|whole| slice.of(whole)), slice, None),
                };
                self.runs.insert(slice, run);
            }
        }
    }

    /// Everything but the scope that the scenarios depend on.
    fn structure(&self) -> Option<Vec<u8>> {
        let (enumerator, mut bytes) = (self.enumerator.as_ref().ok()?, Vec::new());
        enumerator.model().write_structure(enumerator.command(), &mut bytes).ok()?;
        Some(bytes)
    }

    /// Adds a run, which lasts until it is closed or the question changes.
    pub(crate) fn detour(&mut self, problem: Problem, origin: Slice, detour: Detour) -> Arc<Run> {
        let slice = Slice { detour: Some(fresh_id()), ..origin };
        Arc::clone(self.runs.entry(slice).or_insert(Run::new(problem, slice, Some(detour))))
    }

    pub(crate) fn verdict(&self) -> Option<&Arc<Errand>> {
        self.verdict.as_ref().map(|(errand, _)| errand)
    }

    /// The search for the verdict. It starts again unless it has one, or is under way with no time limit.
    pub(crate) fn decide(&mut self, time_limit: Option<Duration>) -> Option<Arc<Errand>> {
        let stands = |(errand, is_limited): &(Arc<Errand>, bool)| {
            errand
                .finding()
                .map_or(!is_limited, |finding| finding.is_expected.is_some() && !finding.is_partial)
        };
        if !self.verdict.as_ref().is_some_and(stands) {
            let problem =
                self.problem()?.with(|it| time_limit.into_iter().fold(it, Enumerator::with_time_limit));
            self.verdict = Some((Errand::start(problem, findings::verdict), time_limit.is_some()));
        }
        self.verdict().cloned()
    }

    /// Starts an errand, which may end the oldest.
    pub(crate) fn start(
        &mut self,
        work: impl FnOnce(&Problem) -> Finding + Send + 'static,
    ) -> Option<Arc<Errand>> {
        self.errands.truncate(MOST_ERRANDS - 1);
        self.errands.push_front(Errand::start(self.problem()?, work));
        self.errands.front().cloned()
    }

    pub(crate) fn errand(&self, id: u64) -> Option<Arc<Errand>> {
        self.verdict().into_iter().chain(&self.errands).find(|errand| errand.id == id).cloned()
    }
}

impl Drop for Question {
    fn drop(&mut self) {
        self.runs.values().for_each(|run| run.retire());
    }
}
