//! Listing a part of one phase, a batch at a time.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use reach_ast::Sig;
use reach_bounds::Lassos;
use reach_sat::{Cancel, Lit, Search, Step};

use super::blocking::Blocking;
use super::opening::{Opening, Prepared};
use super::selection::Selection;
use crate::solve::Plan;
use crate::{Catalog, Error, Position, Preference, Scenario, Strategy, lock};

/// A batch is handed over after about this long, so that scenarios stream and threads can share the work.
const SLICE: Duration = Duration::from_millis(4);
const WORDS_PER_BATCH: usize = 16 * 1024;
const SOLUTIONS_BETWEEN_CLOCKS: u64 = 32;

/// How much one task may do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quota {
    pub(super) scenarios: u64,
    /// Whether a batch holds every scenario, and not only its last.
    pub(super) keeps_all: bool,
    /// Whether the rest of the work is cut up for other threads.
    pub(super) splits: bool,
}

/// Consecutive scenarios of one phase.
#[derive(Clone)]
pub(super) struct Batch {
    catalog: Arc<Catalog>,
    phase: usize,
    sig: Option<Sig>,
    preference: Preference,
    preferred: Arc<[bool]>,
    pub(super) count: u64,
    pub(super) words: Vec<u64>,
}

impl Batch {
    /// The scenario that is this far from the end of the batch.
    pub(super) fn scenario(&self, from_end: u64) -> Scenario {
        let width = self.catalog.layout().primary_count().div_ceil(64);
        let end = self.words.len() - from_end as usize * width;
        Scenario::new(self.catalog.clone(), self.sig, &self.words[end - width..end])
    }

    pub(super) fn position(&self, from_end: u64) -> Position {
        let scenario = self.scenario(from_end);
        let values = self.catalog.layout().projection().map(|var| scenario.value(var)).collect();
        Position {
            preference: self.preference,
            size: self.catalog.size(),
            length: self.catalog.bounds().lassos().map(Lassos::length),
            phase: self.phase,
            values,
            preferred: self.preferred.clone(),
        }
    }
}

/// What the portions of one phase share.
struct Shared {
    empty: Batch,
    /// Its solvers keep it from being shared.
    selection: Mutex<Selection>,
    new_search: Box<dyn Fn() -> Search + Send + Sync>,
    /// Searches whose part is done. They keep what they have learnt for the next part.
    spare: Mutex<Vec<(Search, Selection)>>,
}

enum Engine {
    /// A part that has not been started.
    Cube(Vec<Lit>),
    Search(Box<(Search, Selection)>),
    Blocking(Box<Blocking>),
}

/// The rest of some consecutive part of a phase.
pub(super) struct Portion {
    shared: Arc<Shared>,
    engine: Engine,
}

/// Portions in listing order. Each is made when it is asked for, since all at once take quadratic memory.
pub(super) type Rest = Box<dyn Iterator<Item = Portion> + Send>;

impl Portion {
    /// The whole of a phase, or what is left of it after the plan's position.
    pub(super) fn start(plan: &Plan, prepared: &Prepared, index: usize) -> Result<Self, Error> {
        let stage = &prepared.stage;
        let (options, phase) = (&plan.options, &stage.phases()[index]);
        let Opening { search, selection, preferred } = Opening::new(plan, prepared, index)?;
        let shared = Arc::new(Shared {
            empty: Batch {
                catalog: stage.catalog.clone(),
                phase: index,
                sig: phase.sig,
                preference: options.preference(),
                preferred,
                count: 0,
                words: Vec::new(),
            },
            selection: Mutex::new(selection.clone()),
            new_search: Box::new(search.factory()),
            spare: Mutex::default(),
        });
        let engine = match options.strategy {
            Strategy::Search => Engine::Search(Box::new((search, selection))),
            Strategy::Blocking => Engine::Blocking(Box::new(Blocking::new(plan, stage, phase, selection)?)),
        };
        Ok(Self { shared, engine })
    }

    /// The next scenarios, if any turn up soon, and the portions that list the rest.
    pub(super) fn advance(self, quota: Quota, cancel: &Cancel) -> (Batch, Rest) {
        let Self { shared, engine } = self;
        let spare = || lock(&shared.spare);
        let mut batch = shared.empty.clone();
        let mut state = match engine {
            Engine::Blocking(mut blocking) => {
                let step = blocking.step(&mut batch.words, cancel);
                batch.count = u64::from(step == Step::Solution);
                let rest =
                    (step != Step::Exhausted).then_some(Self { shared, engine: Engine::Blocking(blocking) });
                return (batch, Box::new(rest.into_iter()));
            }
            Engine::Search(state) => *state,
            Engine::Cube(cube) => {
                let reused = spare().pop();
                let mut state =
                    reused.unwrap_or_else(|| ((shared.new_search)(), lock(&shared.selection).clone()));
                state.0.restart(&cube);
                state
            }
        };
        let last = fill(&mut batch, &mut state.0, &mut state.1, quota, cancel);
        let cubes = quota.splits.then(|| state.0.cubes()).flatten();
        if cubes.is_none() && last != Step::Exhausted {
            return (batch, Box::new([Self { shared, engine: Engine::Search(Box::new(state)) }].into_iter()));
        }
        spare().push(state);
        let portion = move |cube| Self { shared: shared.clone(), engine: Engine::Cube(cube) };
        (batch, Box::new(cubes.into_iter().flatten().map(portion)))
    }
}

/// Searches until the batch is full, the slice is over or a long wait is coming, and gives the last step.
fn fill(
    batch: &mut Batch,
    search: &mut Search,
    selection: &mut Selection,
    quota: Quota,
    cancel: &Cancel,
) -> Step {
    let (start, primary) = (Instant::now(), batch.catalog.layout().primary_count());
    let mut reads_clock = true;
    loop {
        let step = search.step(selection, cancel);
        match step {
            Step::Solution => {
                if !quota.keeps_all {
                    batch.words.clear();
                }
                search.assignment().pack(primary, &mut batch.words);
                batch.count += 1;
                let is_full = batch.count >= quota.scenarios || batch.words.len() >= WORDS_PER_BATCH;
                reads_clock |= batch.count.is_multiple_of(SOLUTIONS_BETWEEN_CLOCKS);
                if is_full || std::mem::take(&mut reads_clock) && start.elapsed() >= SLICE {
                    return step;
                }
            }
            // A cancelled filter rejects all that is left.
            Step::Exhausted if cancel.is_cancelled() => return Step::Paused,
            // Only a solution is a place to split at, so wait a little for one.
            Step::Paused if start.elapsed() < 2 * SLICE => reads_clock = true,
            _ => return step,
        }
    }
}
