//! Setting up the search of one phase.
//!
//! In a hard phase, proving that no scenario comes before the first can take far longer than finding any. So when a
//! new search stalls before its first scenario, CaDiCaL picks a solution, which is made lean within a fixed effort and
//! renamed into its leader. The search then tries those values first, so that this scenario opens the phase and its
//! neighbours follow. A position records the choice.

use std::sync::{Arc, Mutex};

use reach_sat::{Cancel, Cnf, Search, Shrinker, Step};

use super::selection::Selection;
use crate::error::STOPPED;
use crate::solve::{Extent, Plan};
use crate::stage::is_set;
use crate::{Error, Phase, Preference, Shard, Stage, Strategy, lock};

/// A stage, with what the searches of its phases share.
pub(super) struct Prepared {
    pub(super) stage: Stage,
    cnf: Cnf,
    /// Its solvers keep it from being shared.
    selection: Mutex<Selection>,
}

impl Prepared {
    pub(super) fn new(plan: &Plan, stage: Stage) -> Result<Arc<Self>, Error> {
        let (translation, kept) =
            (stage.translation(), Vec::from_iter(stage.is_full.iter().map(|lit| lit.var())));
        let cnf = translation
            .cnf()
            .probed(translation.layout().input_count(), &kept, &plan.cancel)
            .ok_or(STOPPED)?;
        let selection = Selection::unsharded(plan, &stage)?;
        Ok(Arc::new(Self { stage, cnf, selection: Mutex::new(selection) }))
    }
}

impl Plan {
    /// The phases of a stage that are left, in order. Those before the one that a run resumes in are done.
    pub(super) fn phases(
        &self,
        extent: Extent,
        prepared: Option<&Arc<Prepared>>,
    ) -> Result<impl Iterator<Item = (Arc<Prepared>, usize)> + Send + use<>, Error> {
        let stage = prepared.map(|prepared| &prepared.stage);
        let count = stage.map_or(0, |stage| stage.phases().len());
        let projected = stage.map_or(0, |stage| stage.translation().layout().projection().len());
        let first = match self
            .options
            .position
            .as_ref()
            .filter(|at| (at.size, at.length) == (extent.size, extent.length))
        {
            Some(at) if at.phase < count && at.values.len() == projected => at.phase,
            Some(_) => return Err(Error::BadPosition),
            None => 0,
        };
        Ok(prepared.cloned().into_iter().cycle().zip(first..count))
    }
}

/// A search that stands at the start of a phase, or at the plan's position in it.
pub(super) struct Opening {
    pub(super) search: Search,
    pub(super) selection: Selection,
    /// The values that a hard phase starts from.
    pub(super) preferred: Arc<[bool]>,
}

impl Opening {
    pub(super) fn new(plan: &Plan, prepared: &Prepared, index: usize) -> Result<Self, Error> {
        let Prepared { stage, cnf, selection } = prepared;
        let (options, layout, phase) = (&plan.options, stage.translation().layout(), &stage.phases()[index]);
        let search = match options.preference() {
            Preference::Full => Search::new(cnf, &phase.assumptions, layout.input_count()),
            _ => Search::lean(cnf, &phase.assumptions, layout.input_count(), layout.optional_atoms()),
        };
        let (search, selection) = (search.with_backend(&options.backend), lock(selection).clone());
        let mut this = Self { search, selection, preferred: Arc::default() };
        this.search.project(layout.projection().len());
        let position = options
            .position
            .as_ref()
            .filter(|at| (at.size, at.length, at.phase) == (stage.size(), stage.length(), index));
        if let Some(position) = position {
            this.preferred = position.preferred.clone();
        } else if options.strategy != Strategy::Blocking
            && this.is_hard(&plan.cancel)?
            && let Some(solution) = this.search.any_solution(&plan.cancel).ok_or(STOPPED)?
        {
            this.preferred = first_scenario(plan, prepared, phase, solution)?.into();
        }
        if options.shard != Shard::ALL {
            this.selection.narrow(plan, stage, &mut this.search)?;
        }
        this.search.prefer(this.preferred.clone());
        if let Some(position) = position {
            this.search.skip_past(|var| position.value(var)).map_err(|_| Error::BadPosition)?;
        }
        Ok(this)
    }

    /// The search must be new, for the outcome to be the same in every run.
    fn is_hard(&mut self, cancel: &Cancel) -> Result<bool, Error> {
        loop {
            match self.search.step(&mut self.selection, cancel) {
                Step::Paused if cancel.is_cancelled() => return Err(STOPPED),
                Step::Paused => {}
                step => return Ok(step == Step::Stalled),
            }
        }
    }
}

/// The primary variables of the scenario that opens a hard phase, from the inputs of any solution.
fn first_scenario(
    plan: &Plan,
    Prepared { stage, cnf, .. }: &Prepared,
    phase: &Phase,
    mut values: Vec<bool>,
) -> Result<Vec<bool>, Error> {
    let (layout, cancel) = (stage.translation().layout(), &plan.cancel);
    let solved = |given: &[bool]| plan.solved_at(cnf, &phase.assumptions, given)?.ok_or(STOPPED);
    if plan.options.preference() == Preference::Lean {
        let mut shrinker = Shrinker::new(solved(&values)?, values.len(), cancel);
        shrinker.fewest(layout.optional_atoms(), plan.options.efforts().turn);
        shrinker.minimal(&Vec::from_iter(layout.projection()), plan.options.efforts().turn);
        values = shrinker.values().to_vec();
    }
    let mut words = stage.catalog.pack(|var| values[var.index()]);
    if let Some(mut test) = stage.translation().leader_test() {
        while !cancel.is_cancelled() && test.improve(&mut words).is_some() {}
    }
    let leader: Vec<bool> = layout.projection().map(|var| is_set(&words, var)).collect();
    if cancel.is_cancelled() {
        Err(STOPPED)
    } else if values.starts_with(&leader) {
        Ok(values[..layout.primary_count()].to_vec())
    } else if leader.len() == layout.primary_count() {
        Ok(leader)
    } else {
        Ok(solved(&leader)?.values(layout.primary_count()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Enumerator;

    /// The most steps without a scenario, up to the hundredth. A step is at most 256 dead ends or one of CaDiCaL's turns.
    fn longest_gap(options: &Enumerator) -> (u64, usize) {
        let (plan, mut longest, mut found) = (Plan::new(options, Cancel::new()).unwrap(), 0, 0);
        for stage in plan.extents().filter_map(|extent| plan.stage(extent).unwrap()) {
            let prepared = Prepared::new(&plan, stage).unwrap();
            for phase in 0..prepared.stage.phases().len() {
                let (Opening { mut search, mut selection, .. }, mut gap) =
                    (Opening::new(&plan, &prepared, phase).unwrap(), 0);
                loop {
                    match search.step(&mut selection, &plan.cancel) {
                        Step::Solution => (gap, found) = (0, found + 1),
                        Step::Exhausted => break,
                        _ => gap += 1,
                    }
                    longest = longest.max(gap);
                    if found == 100 || longest > 1000 {
                        return (longest, found);
                    }
                }
            }
        }
        (longest, found)
    }

    #[test]
    fn wide_models_never_keep_the_search_waiting() {
        let mut satisfiable = 0;
        for seed in (0..40).chain([1794]) {
            let (model, command) = reach_testkit::wide_model(seed);
            let (gap, found) = longest_gap(&Enumerator::new(&model, &command).unwrap());
            assert!(gap <= 100, "seed {seed}: {gap} steps");
            satisfiable += usize::from(found == 100);
        }
        assert!(satisfiable >= 20, "{satisfiable}");
    }
}
