//! A command under settings that it can have, with a run for each size and length, and its errands.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

use reach::{Diagnostic, Enumerator, Outcome, Settings, Spec, alloy};

use super::asked::Asked;
use crate::problem::{Problem, placed};
use crate::tabs::Tab;
use crate::work::errand::{Errand, Finding, Post};
use crate::work::findings;
use crate::work::run::{Run, fresh_id};
use crate::work::slice::{Detour, Slice};

/// The largest size that the panel lists.
pub(crate) const LARGEST_SIZE: u32 = 500;

/// The greatest length that the panel lists. The run of a size has them all.
const LONGEST: u32 = 50;

/// The most errands that are kept besides the verdict.
const MOST_ERRANDS: usize = 128;

pub(crate) struct Question {
    /// Its spec has the texts of the settings as further sources.
    pub(crate) problem: Problem,
    pub(crate) asked: Asked,
    /// What may surprise in the command at its scope, beside what the model is warned of.
    pub(crate) warnings: Vec<Diagnostic>,
    /// Those of them that bear on a verdict.
    pub(crate) doubts: Vec<String>,
    pub(crate) runs: BTreeMap<Slice, Arc<Run>>,
    /// Everything but the scope and the options that the scenarios depend on.
    structure: Vec<u8>,
    /// The rest that the answers depend on.
    circumstances: String,
    length_first: bool,
    /// The search for the verdict, and whether it has a time limit.
    verdict: Option<(Arc<Errand>, bool)>,
    errands: VecDeque<Arc<Errand>>,
}

impl Question {
    /// It has no runs until [`succeed`](Self::succeed) is called. `inputs` changes with the data among the settings.
    pub(crate) fn new(
        plain: &Spec,
        index: usize,
        settings: &Settings,
        inputs: &str,
    ) -> Result<Self, alloy::Error> {
        let spec = plain.with_settings(settings.clone()).map_err(|error| placed(plain, &error, None))?;
        let enumerator = spec
            .enumerator(index)
            .map_err(|error| placed(&spec, &error, spec.command(index).ok().as_ref()))?;
        // Options that cannot be combined are refused now, and not in each size. An optimum would take too long for that.
        if settings.goals.is_empty()
            && let Err(error @ reach::enumerate::Error::Incompatible(..)) = enumerator.stage_key(0)
        {
            return Err(placed(&spec, &error.into(), None));
        }
        let (command, mut structure) = (enumerator.command(), Vec::new());
        let events = Vec::from_iter(command.events.iter().map(|event| &event.name));
        (enumerator.model().write_structure(command, &mut structure))
            .and_then(|()| write!(structure, "{events:?}"))
            .map_err(|error| placed(&spec, &error.into(), None))?;
        let written = &plain.document().commands()[index].scope;
        let (pending, shared) = (Outcome::pending(&spec, &enumerator), plain.document().warnings().len());
        Ok(Self {
            asked: Asked::new(plain, index, settings, &enumerator, pending.searched()),
            warnings: [&spec.document().warnings()[shared..], &spec.warnings(&enumerator)].concat(),
            doubts: pending.warnings()[shared..].iter().map(|it| it.message().to_owned()).collect(),
            runs: BTreeMap::new(),
            structure,
            circumstances: format!("{:?}", (written, command.expect, settings, inputs)),
            length_first: settings.length_first,
            verdict: None,
            errands: VecDeque::new(),
            problem: Problem::new(spec, enumerator, settings),
        })
    }

    /// Takes over all the work of an earlier version that asks the same. Of any other it takes the runs whose problems are
    /// unchanged, and makes the rest.
    pub(crate) fn succeed(&mut self, earlier: Option<&mut Self>) {
        let mut earlier = earlier.filter(|earlier| earlier.structure == self.structure);
        if let Some(same) = earlier.take_if(|earlier| earlier.circumstances == self.circumstances) {
            std::mem::swap(&mut self.runs, &mut same.runs);
            (self.verdict, self.errands) = (same.verdict.take(), std::mem::take(&mut same.errands));
            return;
        }
        let enumerator = &self.problem.enumerator;
        for size in enumerator.sizes().take_while(|&size| size <= LARGEST_SIZE) {
            let lengths = enumerator.lengths().into_iter().flatten().take_while(|&steps| steps <= LONGEST);
            for steps in [None].into_iter().chain(lengths.map(Some)) {
                let slice = Slice { detour: None, size, steps };
                let run = match earlier.as_mut().map(|earlier| earlier.runs.entry(slice)) {
                    Some(Entry::Occupied(run)) if run.get().is_reusable_for(enumerator) => run.remove(),
                    _ => Run::new(self.problem.with(|whole| slice.of(whole)), slice, None),
                };
                self.runs.insert(slice, run);
            }
        }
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
    pub(crate) fn decide(&mut self, time_limit: Option<Duration>, tab: Tab) -> Arc<Errand> {
        let stands = |(errand, is_limited): &(Arc<Errand>, bool)| {
            errand
                .finding()
                .map_or(!is_limited, |finding| finding.is_expected.is_some() && !finding.is_partial)
        };
        let (standing, length_first) = (self.verdict.take().filter(stands), self.length_first);
        let verdict = standing.unwrap_or_else(|| {
            let problem =
                self.problem.with(|it| time_limit.into_iter().fold(it, Enumerator::with_time_limit));
            (
                errand(problem, tab, move |it, post| findings::verdict(it, post, length_first)),
                time_limit.is_some(),
            )
        });
        Arc::clone(&self.verdict.insert(verdict).0)
    }

    /// Tells the runs that the verdict has shown to be empty.
    pub(crate) fn spread_verdict(&self) {
        let Some(finding) = self.verdict().and_then(|errand| errand.finding()) else { return };
        let longest = self.problem.enumerator.lengths().map_or(1, |lengths| *lengths.end());
        for (slice, run) in self.runs.iter().filter(|(slice, _)| slice.detour.is_none()) {
            if finding
                .cleared
                .iter()
                .any(|&(size, steps)| slice.size <= size && slice.steps.unwrap_or(longest) <= steps)
            {
                run.mark_empty();
            }
        }
    }

    /// Starts an errand, which may end the oldest.
    pub(crate) fn start(
        &mut self,
        problem: Problem,
        tab: Tab,
        work: impl FnOnce(&Problem) -> Finding + Send + 'static,
    ) -> Arc<Errand> {
        let errand = errand(problem, tab, |problem, _| work(problem));
        self.errands.truncate(MOST_ERRANDS - 1);
        self.errands.push_front(Arc::clone(&errand));
        errand
    }

    pub(crate) fn errands(&self) -> impl Iterator<Item = &Arc<Errand>> {
        self.verdict().into_iter().chain(&self.errands)
    }

    /// Ends all that a tab has started.
    pub(crate) fn leave(&self, tab: u64) {
        self.runs.values().for_each(|run| run.leave(tab));
        self.errands().filter(|errand| errand.tab == Some(tab)).for_each(|errand| errand.cancel());
    }
}

fn errand(
    problem: Problem,
    tab: Tab,
    work: impl FnOnce(&Problem, &Post) -> Finding + Send + 'static,
) -> Arc<Errand> {
    Errand::start(tab, move |post| work(&problem.with(|it| it.with_cancel(post.token.clone())), post))
}

impl Drop for Question {
    fn drop(&mut self) {
        self.runs.values().for_each(|run| run.retire());
    }
}
