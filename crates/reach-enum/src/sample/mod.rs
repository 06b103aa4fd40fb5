//! Distinct scenarios at random. The sizes take turns, and in a size a length is picked at random.
//!
//! **Invariant.** Every effort is measured in conflicts and nothing runs on threads, so a seed fixes the outcome.

mod seen;
mod undrawn;

use std::iter::FusedIterator;

use reach_sat::Cancel;

use self::undrawn::Pool;
use crate::error::STOPPED;
use crate::random::Random;
use crate::solve::{Extent, Plan};
use crate::{Enumerator, Error, Preference, Scenario, Shard, Symmetry};

/// Scenarios drawn at random, no two the same. It ends after the first error, and a stop is an error.
#[must_use = "scenarios are only drawn when they are asked for"]
pub struct Samples {
    options: Enumerator,
    cancel: Cancel,
    random: Random,
    /// Without symmetry breaking and with it, once the first is drawn.
    plans: Option<[Plan; 2]>,
    /// By size: the stages that may have more.
    pools: Vec<Vec<Pool>>,
    /// The sizes that have not had their turn in this round.
    round: Vec<usize>,
    left: u64,
}

impl Enumerator {
    /// Draws distinct scenarios at random, from each size in turn, until the limit or until none is left.
    ///
    /// A seed gives the same ones on any machine. They are not uniform, but each can be drawn. It takes no shard and no
    /// position, and in [`Symmetry::Alloy`] no two are isomorphic.
    pub fn samples(&self, seed: u64) -> Samples {
        Samples::new(self, seed)
    }
}

impl Samples {
    fn new(options: &Enumerator, seed: u64) -> Self {
        let symmetry = if options.symmetry == Symmetry::Off { Symmetry::Off } else { Symmetry::Exact };
        Self {
            cancel: options.start_clock(),
            left: options.limit.unwrap_or(u64::MAX),
            options: options.clone().with_symmetry(symmetry).with_preference(Preference::Lean).with_jobs(1),
            random: Random(seed),
            plans: None,
            pools: Vec::new(),
            round: Vec::new(),
        }
    }

    fn start(&mut self) -> Result<[Plan; 2], Error> {
        if self.options.shard != Shard::ALL || self.options.position.is_some() {
            let other = if self.options.position.is_some() { "resuming" } else { "shards" };
            return Err(Error::Incompatible("sampling", other));
        }
        self.options.check_unfiltered("sampling")?;
        let plan = Plan::new(&self.options, self.cancel.clone())?.optimal()?;
        plan.check()?;
        let extents: Vec<Extent> = plan.extents().collect();
        let pools = |same: &[Extent]| same.iter().map(|&extent| Pool::Untouched(extent)).collect();
        self.pools = extents.chunk_by(|a, b| a.size == b.size).map(pools).collect();
        Ok([plan.unbroken()?, plan])
    }

    fn draw(&mut self) -> Result<Option<Scenario>, Error> {
        let plans = match self.plans.take() {
            Some(plans) => plans,
            None => self.start()?,
        };
        let [unbroken, plan] = &*self.plans.insert(plans);
        while !self.cancel.is_cancelled() {
            let Some(size) = self.round.pop() else {
                self.pools.retain(|pools| !pools.is_empty());
                if self.pools.is_empty() {
                    return Ok(None);
                }
                self.round.extend(0..self.pools.len());
                self.random.shuffle(&mut self.round);
                continue;
            };
            let is_urgent = self.pools.iter().flatten().all(|pool| matches!(pool, Pool::Hard(_)));
            let pools = &mut self.pools[size];
            while !pools.is_empty() {
                let pool = pools.swap_remove(self.random.below(pools.len()));
                let Some(mut pool) = pool.opened(plan, unbroken, is_urgent)? else { continue };
                let Pool::Open(open) = &mut pool else {
                    pools.push(pool);
                    break;
                };
                if let Some(scenario) = open.next(&mut self.random, plan)? {
                    pools.push(pool);
                    return Ok(Some(scenario));
                }
            }
        }
        Err(STOPPED)
    }
}

impl Iterator for Samples {
    type Item = Result<Scenario, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let drawn = self.draw().map_err(|error| error.with_cause(&self.cancel));
        if !matches!(drawn, Ok(Some(_))) {
            self.left = 0;
        }
        drawn.transpose()
    }
}

impl FusedIterator for Samples {}

impl std::fmt::Debug for Samples {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Samples").field("left", &self.left).finish_non_exhaustive()
    }
}
