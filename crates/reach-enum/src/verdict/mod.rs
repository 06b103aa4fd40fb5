//! One answer: a verdict with a lean scenario of the least size, or another branch of a trace.
//!
//! The verdict comes first, from one inquiry of the whole scope. Further ones then halve the gap between the smallest
//! scenario so far and the sizes that have none, and likewise for the length.

mod branch;
mod lean;
mod restate;

use std::ops::RangeInclusive;

use reach_ast::Steps;
use reach_eval::Evaluator;
use reach_sat::Cancel;
use reach_translate::Aim;

pub use self::branch::Branch;
use self::restate::restated;
use crate::error::STOPPED;
use crate::solve::{Extent, Inquiry, Lane, Plan, Region};
use crate::{Enumerator, Error, Optimum, Scenario, Shard, Threads};

/// Whether a command has a scenario, and the smallest if so.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// A scenario of the least size, if there is any.
    pub scenario: Option<Scenario>,
    /// Whether the effort to make it lean ran out, so that another of that size may have fewer atoms, or only some
    /// of its tuples.
    pub may_shrink: bool,
    /// Whether its size and length are not proved to be the least, since [any](Enumerator::with_any) was asked for.
    pub may_be_smaller: bool,
    /// About how many conflicts its hard questions took, on any machine and any number of threads.
    pub conflicts: u64,
    /// The best values of the objectives, if there are any and a scenario of any size.
    pub optimum: Option<Optimum>,
}

impl Decision {
    fn of(scenario: Option<Scenario>, conflicts: u64) -> Self {
        Self { scenario, may_shrink: false, may_be_smaller: false, conflicts, optimum: None }
    }
}

/// What is known on the way to a [`Decision`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The smallest scenario so far.
    pub found: Option<Scenario>,
    /// There is no scenario up to this size and length, of those that are asked for.
    pub cleared: Option<Extent>,
    /// The best values of the objectives so far. Once they are proved, the other members are about optimal scenarios.
    pub optimum: Option<Optimum>,
}

impl Enumerator {
    /// A scenario of the least size that has any: one with the fewest atoms, from which no tuples can be dropped.
    /// A trace also has the least length of that size.
    ///
    /// With `1.. steps` it is about traces of every length, and `None` is a proof. A trace that is too long to be held is
    /// then an [error](Error::TooLong).
    ///
    /// This is the quick way to a verdict. It need not be the first scenario of the listing, and it takes no
    /// notice of the symmetry mode, the shard, the position or the limit. The effort to make it lean is
    /// bounded, and [`decide`](Self::decide) also tells whether that sufficed.
    pub fn smallest(&self) -> Result<Option<Scenario>, Error> {
        Ok(self.decide()?.scenario)
    }

    /// As [`smallest`](Self::smallest), with what is known of the scenario. It is the same on any number of threads.
    pub fn decide(&self) -> Result<Decision, Error> {
        self.decide_with(|_| {})
    }

    /// As [`decide`](Self::decide), and tells of each step forward. After an error, the last is all that is known.
    pub fn decide_with(&self, mut tell: impl FnMut(&Progress)) -> Result<Decision, Error> {
        self.at_once(|cancel| {
            if !self.command.objectives.is_empty() && self.verdict_lengths() != self.lengths() {
                return Err(Error::Incompatible("an objective", "a verdict on every length"));
            }
            let best = self.optimize(&cancel, &mut |optimum| {
                tell(&Progress { optimum: Some(optimum.clone()), ..Progress::default() });
            })?;
            let optimum = best.map(|best| best.optimum.clone());
            let progress = Progress { optimum: optimum.clone(), ..Progress::default() };
            Ok(Decision { optimum, ..self.descend(cancel, progress, &mut tell)? })
        })
    }

    fn descend(
        &self,
        cancel: Cancel,
        progress: Progress,
        tell: &mut dyn FnMut(&Progress),
    ) -> Result<Decision, Error> {
        let is_listed = self.has_filter() || self.is_minimal && self.lengths().is_some();
        if is_listed && !self.scopes.has_open_steps() {
            return first_listed(self, &cancel);
        }
        let mut plan = Plan::deciding(self, Vec::new(), cancel.clone())?.optimal()?;
        plan.options.share.get_or_insert_with(|| Threads::new(self.jobs).share());
        let (cleared, conflicts) = Default::default();
        let tell: &mut dyn FnMut(&Progress) = if self.has_filter() { &mut |_| {} } else { tell };
        let unfiltered = Error::Incompatible("a verdict on every length", "a filter");
        let decision = match (Descent { plan, cleared, conflicts, progress, tell }).run() {
            // The filter cannot be asked about such a trace.
            Err(Error::TooLong { .. }) if self.has_filter() => return Err(unfiltered),
            decision => decision?,
        };
        let Some(length) = decision.scenario.as_ref().filter(|_| is_listed).map(Scenario::length) else {
            return Ok(decision);
        };
        // A listing has an end, so it cannot show that there is nothing.
        let command = self.command.clone().with_steps(Steps::DEFAULT_MAX.max(length as u32));
        match first_listed(&self.clone().with_command(self.model(), &command)?, &cancel)? {
            listed if listed.scenario.is_some() => Ok(listed),
            _ if self.has_filter() => Err(unfiltered),
            _ => Ok(Decision { may_shrink: true, ..decision }),
        }
    }
}

/// A shortest trace need not be minimal, since a longer one may lie within it, and only a listing applies a filter.
fn first_listed(options: &Enumerator, cancel: &Cancel) -> Result<Decision, Error> {
    let mut listed = options.clone().with_shard(Shard::ALL).with_cancel(cancel.clone());
    (listed.position, listed.limit) = (None, None);
    let turns = match options.lengths().filter(|_| options.is_length_first) {
        Some(lengths) => lengths.map(|length| listed.clone().with_lengths(length..=length)).collect(),
        None => vec![listed],
    };
    match turns.iter().find_map(|listed| listed.scenarios().next()).transpose()? {
        None if cancel.is_cancelled() => Err(STOPPED),
        scenario => Ok(Decision::of(scenario, 0)),
    }
}

/// The sizes, and the lengths. A static command has the one length 1.
type Ranges = [RangeInclusive<u32>; 2];

struct Descent<'a> {
    plan: Plan,
    cleared: Vec<Region>,
    conflicts: u64,
    progress: Progress,
    tell: &'a mut dyn FnMut(&Progress),
}

impl Descent<'_> {
    fn run(mut self) -> Result<Decision, Error> {
        let options = self.plan.options.clone();
        let mut ranges = [options.sizes(), options.verdict_lengths().unwrap_or(1..=1)];
        let first = match self.plan.optimal_lane()? {
            Some(lane) => Some(self.least_of(lane)?),
            None => self.find(&ranges)?,
        };
        let Some(mut best) = first else { return Ok(Decision::of(None, self.conflicts)) };
        let (mut may_be_smaller, least) = (false, [self.plan.least_size(), 1]);
        for axis in if options.is_length_first { [1, 0] } else { [0, 1] } {
            let (first, reach) = (*ranges[axis].start(), |it: Extent| [it.size, it.length.unwrap_or(1)]);
            let is_whole = |it: &[u32; 2]| it[1 - axis] >= *ranges[1 - axis].end();
            let cleared = self.cleared.iter().map(|region| reach(region.extent())).filter(is_whole);
            let mut open = cleared.map(|it| it[axis] + 1).fold(first.max(least[axis]), u32::max);
            loop {
                let enough = reach(best.region.extent())[axis];
                may_be_smaller |= options.takes_any && open < enough;
                if open >= enough || may_be_smaller {
                    break ranges[axis] = first..=enough;
                }
                // A refutation costs more than a scenario, and the one just below the least cannot be spared.
                let tried = enough - 1 - (enough - 1 - open) / 3;
                ranges[axis] = first..=tried;
                match self.find(&ranges)? {
                    Some(smaller) => best = smaller,
                    None => open = tried + 1,
                }
            }
        }
        let (region, (lean, is_lean)) = (best.region, lean::shrink(&self.plan, best)?);
        // One that need not be the least may have become smaller.
        let smaller = restated(&self.plan, region, &lean, Aim::Within(Vec::new()))?;
        let lean = smaller.map_or(lean, |lane| self.plan.scenario(&lane.stage, &lane.values()));
        let lean = confirmed(&self.plan, lean)?;
        Ok(Decision { may_shrink: !is_lean, may_be_smaller, ..Decision::of(Some(lean), self.conflicts) })
    }

    /// A lane that has just found a solution, if there is any.
    fn find(&mut self, [sizes, lengths]: &Ranges) -> Result<Option<Lane>, Error> {
        let lengths = self.plan.options.lengths().map(|_| lengths.clone());
        let mut inquiry = Inquiry::new(&self.plan, sizes.clone(), lengths, self.cleared.clone(), 0);
        inquiry.ask_and_tell(&[], u64::MAX, |extent| {
            self.progress.cleared = Some(extent);
            (self.tell)(&self.progress);
        })?;
        let inquiry = inquiry.bounded;
        (self.cleared, self.conflicts) = (inquiry.cleared, self.conflicts + inquiry.spent);
        inquiry.found.map(|lane| self.least_of(lane)).transpose()
    }

    /// Tells of the solution that a lane has just found, and finds it again in the least region.
    fn least_of(&mut self, lane: Lane) -> Result<Lane, Error> {
        let mut report = |lane: &Lane| {
            let found = confirmed(&self.plan, self.plan.scenario(&lane.stage, &lane.values()))?;
            self.progress.found = Some(found.clone());
            (self.tell)(&self.progress);
            Ok::<_, Error>(found)
        };
        let _permit = self.plan.permit()?;
        let smaller = restated(&self.plan, lane.region, &report(&lane)?, Aim::Find)?;
        smaller.iter().try_for_each(|it| report(it).map(drop))?;
        Ok(smaller.unwrap_or(lane))
    }
}

/// Where every length is in question, a trace goes through the evaluator. One that is past its limits is let pass.
fn confirmed(plan: &Plan, found: Scenario) -> Result<Scenario, Error> {
    let violation = || Evaluator::of_trace(&found.to_trace())?.first_violation(&plan.options.command);
    let is_refuted = plan.options.scopes.has_open_steps() && matches!(violation(), Ok(Some(_)));
    if is_refuted { Err(Error::Unconfirmed) } else { Ok(found) }
}
