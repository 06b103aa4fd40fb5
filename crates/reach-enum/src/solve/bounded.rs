//! Whether there is a scenario within a size and a length, with the same answer on any number of threads.
//!
//! The lowest rung that is open gets a turn, and while that settles it the next follows. Once one is hard, up to three
//! lanes race in rounds that are measured in conflicts: on that rung, and with each [`Aim`] on the highest rung whose
//! translation is worth the effort spent so far.
//!
//! **Invariant.** A solution is that of the first round that has any, and in it of the first lane. A refutation is the
//! same answer whoever finds it. A lane that is cut short is never used again, so nothing depends on where that was.

use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::thread;

use reach_sat::{Cancel, ClauseSink, Lit, Outcome, Solver};
use reach_translate::Aim;

use super::ladder::{Region, Rung, ladder};
use super::lane::Lane;
use super::plan::{Extent, Plan};
use crate::error::STOPPED;
use crate::threads::Share;
use crate::{Error, lock};

/// The lane that aims to refute the highest rung has this many conflicts for each one that another has.
const BIAS: u32 = 3;
/// Translating and loading so many clauses takes about as long as a conflict.
const CLAUSES_PER_CONFLICT: u64 = 50;
/// Each so many clauses make a conflict take as long again.
const CLAUSES_PER_SLOWDOWN: u64 = 50_000;
/// The longest round, in turns. Other commands wait for its end.
const MOST_TURNS: u32 = 32;
/// Terms nest, and a solver's recursion can be deep.
pub(super) const STACK_BYTES: usize = 8 << 20;

/// What an [`Inquiry`](crate::Inquiry) has found out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// There is a scenario.
    Scenario,
    /// There is none. The proof uses the switches with these numbers, of those that were on.
    Nothing(Vec<usize>),
    /// The effort ran out.
    Unknown,
}

pub(crate) struct Bounded {
    plan: Plan,
    share: Share,
    /// Ascending. The scenarios are those of all together.
    rungs: Vec<Result<Rung, Error>>,
    /// The first rung that is not refuted.
    low: usize,
    /// Each with its rung, and whether it aims to find.
    lanes: Vec<((usize, bool), Lane)>,
    /// By switch: its value, once that is for good.
    fixed: Vec<Option<bool>>,
    /// The conflicts of the rounds that left the lowest rung open.
    pub(crate) spent: u64,
    /// The clauses and the weight of the last rung that was translated.
    gauge: (u64, u64),
    pub(super) clauses: usize,
    /// All its work, in conflicts on a small formula.
    pub(super) work: u64,
    pub(crate) found: Option<Lane>,
    /// The regions that have no scenario. Nor has any that is asked about and comes before one.
    pub(crate) cleared: Vec<Region>,
}

/// A lane's part in a round.
struct Turn {
    key: (usize, bool),
    region: Region,
    lane: Option<Lane>,
    is_new: bool,
    conflicts: u32,
    cancel: Cancel,
    outcome: Result<Outcome, Error>,
}

impl Bounded {
    pub(super) fn new(
        plan: Plan,
        share: Share,
        sizes: RangeInclusive<u32>,
        lengths: Option<RangeInclusive<u32>>,
        cleared: Vec<Region>,
        switches: usize,
    ) -> Self {
        let regions = Region::spanning(&plan, sizes, lengths).into_iter();
        Self {
            share,
            // With switches, a smaller region would have to be refuted again for each question.
            rungs: match switches {
                0 => regions.flat_map(|top| ladder(&plan, top, &cleared)).collect(),
                _ => regions.filter_map(|region| region.rung(&plan).transpose()).collect(),
            },
            plan,
            low: 0,
            lanes: Vec::new(),
            fixed: vec![None; switches],
            spent: 0,
            gauge: (0, 1),
            clauses: 0,
            work: 0,
            found: None,
            cleared,
        }
    }

    pub(super) fn fix(&mut self, switch: usize, is_on: bool) {
        if let Some(fixed @ None) = self.fixed.get_mut(switch) {
            *fixed = Some(is_on);
            for (_, lane) in &mut self.lanes {
                lane.switch(switch, is_on).into_iter().for_each(|lit| lane.solver.add_clause(&[lit]));
            }
        }
    }

    pub(super) fn ask(
        &mut self,
        on: &[usize],
        mut left: u64,
        mut tell: impl FnMut(Extent),
    ) -> Result<Answer, Error> {
        let mut used = Vec::new();
        if !self.fixed.is_empty() {
            (self.low, self.spent) = (0, 0);
        }
        while self.low < self.rungs.len() && self.found.is_none() {
            let before = self.spent;
            if left == 0 {
                return Ok(Answer::Unknown);
            } else if self.round(on, left, &mut used, &mut tell)? == Some(true) {
                return Ok(Answer::Scenario);
            }
            left -= self.spent - before;
        }
        Ok(if self.found.is_some() { Answer::Scenario } else { Answer::Nothing(used) })
    }

    /// Whether one more round, of at most so many conflicts, finds a solution. `None` if every rung is refuted.
    pub(super) fn round(
        &mut self,
        on: &[usize],
        most: u64,
        used: &mut Vec<usize>,
        tell: &mut dyn FnMut(Extent),
    ) -> Result<Option<bool>, Error> {
        if self.low >= self.rungs.len() {
            return Ok(None);
        }
        let turn = u64::from(self.plan.options.efforts().turn);
        let conflicts = (self.spent / 2).clamp(turn, turn * u64::from(MOST_TURNS)).min(most);
        let (low, clauses) = (self.low, self.clauses);
        let mut turns = self.turns(u32::try_from(conflicts).unwrap_or(u32::MAX))?;
        self.race(&mut turns, on).map_err(|error| error.with_cause(&self.plan.cancel))?;
        let is_solved = self.judge(turns, on, used)?;
        self.work += 1 + (self.clauses - clauses) as u64 / CLAUSES_PER_CONFLICT;
        if self.low > low && self.fixed.is_empty() {
            self.lanes.retain(|((rung, _), _)| *rung >= self.low);
            let refuted = self.rungs[self.low - 1].as_ref().map_err(Error::clone)?.region;
            self.cleared.push(refuted);
            tell(refuted.extent());
        }
        if !is_solved && self.plan.cancel.is_cancelled() && self.low < self.rungs.len() {
            return Err(STOPPED.with_cause(&self.plan.cancel));
        } else if !is_solved && (self.low == low || self.spent > 0) {
            self.spent += conflicts;
            self.work += conflicts * (1 + self.gauge.0 / CLAUSES_PER_SLOWDOWN);
        }
        Ok(Some(is_solved))
    }

    /// The turns of the next round. The last is the main one.
    fn turns(&mut self, conflicts: u32) -> Result<Vec<Turn>, Error> {
        let low = self.rungs[self.low].clone()?;
        let is_worth_it = |(_, rung): &(usize, Rung)| {
            let clauses = u128::from(self.gauge.0) * u128::from(rung.weight) / u128::from(self.gauge.1);
            rung.region.covers(low.region) && clauses < u128::from(self.spent * CLAUSES_PER_CONFLICT)
        };
        let above =
            self.rungs.iter().enumerate().skip(self.low).map_while(|(at, it)| Some((at, *it.as_ref().ok()?)));
        let is_open = |at| self.lanes.iter().any(|(key, _)| key.0 == at);
        let (at, high) = above
            .filter(|it| is_worth_it(it) || is_open(it.0) && it.1.region.covers(low.region))
            .last()
            .unwrap_or((self.low, low));
        let side = conflicts.div_ceil(BIAS);
        let wanted = [
            (at > self.low).then_some(((self.low, false), low.region, side)),
            (high.is_symmetric && is_open(at) && self.spent > 0).then_some(((at, true), high.region, side)),
            Some(((at, false), high.region, conflicts)),
        ];
        let turn = |(key, region, conflicts)| {
            let lane = self.lanes.extract_if(.., |(own, _)| *own == key).next().map(|(_, lane)| lane);
            let (cancel, outcome) = (self.plan.cancel.child(None), Ok(Outcome::Unknown));
            Turn { key, region, is_new: lane.is_none(), lane, conflicts, cancel, outcome }
        };
        Ok(wanted.into_iter().flatten().map(turn).collect())
    }

    /// Takes the turns, and cuts short those whose outcome can no longer matter.
    fn race(&self, turns: &mut [Turn], on: &[usize]) -> Result<(), Error> {
        let (plan, fixed, share) = (&self.plan, &self.fixed, &self.share);
        let tokens: Vec<(usize, Cancel)> =
            turns.iter().map(|turn| (turn.key.0, turn.cancel.clone())).collect();
        let take = |(index, turn): (usize, &mut Turn)| {
            turn.outcome = turn.take(plan, fixed, on);
            let is_moot = |other: usize, rung: usize| match turn.outcome {
                Ok(Outcome::Satisfiable) => other > index,
                Ok(Outcome::Unsatisfiable) => rung <= turn.key.0,
                _ => false,
            };
            tokens
                .iter()
                .enumerate()
                .filter(|(other, it)| is_moot(*other, it.0))
                .for_each(|(_, it)| it.1.cancel());
        };
        let _permit = share.enter(&plan.cancel)?;
        // With switches a lane serves the next question too, and the proof matters.
        let helpers = if fixed.is_empty() { turns.len() - 1 } else { 0 };
        let queue = Mutex::new(turns.iter_mut().enumerate());
        let serve = || std::iter::from_fn(|| lock(&queue).next()).for_each(take);
        thread::scope(|scope| {
            let permits = Vec::from_iter(std::iter::from_fn(|| share.spare()).take(helpers));
            let main = if permits.is_empty() { None } else { lock(&queue).next_back() };
            for permit in permits {
                // If the system grants no thread, this one does the work.
                let _ = thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, move || (serve(), permit));
            }
            main.into_iter().for_each(take);
            serve();
        });
        Ok(())
    }

    /// Books a round, and tells whether it found a solution.
    fn judge(&mut self, turns: Vec<Turn>, on: &[usize], used: &mut Vec<usize>) -> Result<bool, Error> {
        let refuted =
            turns.iter().filter(|turn| turn.outcome == Ok(Outcome::Unsatisfiable)).map(|it| it.key.0).max();
        let (mut is_solved, mut failure) = (false, None);
        for Turn { key, lane, is_new, outcome, .. } in turns {
            // Without switches, how far such a lane got depends on the threads.
            let is_moot = is_solved || Some(key.0) <= refuted;
            if let Some((lane, Ok(rung))) = lane.as_ref().filter(|_| is_new).zip(self.rungs.get(key.0)) {
                let clauses = lane.stage.translation().cnf().clauses().len();
                if !key.1 && !is_solved && (refuted.is_none() || self.spent == 0) {
                    (self.gauge, self.clauses) = ((clauses as u64, rung.weight), self.clauses + clauses);
                }
            }
            match outcome {
                Ok(Outcome::Satisfiable) if !is_solved && self.fixed.is_empty() => {
                    (self.found, is_solved) = (lane, true);
                    continue;
                }
                Ok(Outcome::Satisfiable) => is_solved = true,
                Ok(Outcome::Unsatisfiable) => {
                    let is_blamed = |lane: &Lane, it| {
                        lane.switch(it, true).is_some_and(|lit| lane.solver.is_to_blame(lit))
                    };
                    let open = on.iter().filter(|&&it| self.fixed.get(it) == Some(&None));
                    used.extend(open.filter(|&&it| lane.iter().any(|lane| is_blamed(lane, it))));
                    self.low = self.low.max(key.0 + 1);
                }
                Err(Error::Stopped(_)) => {}
                Err(_) if key.1 => self.rungs[key.0].iter_mut().for_each(|rung| rung.is_symmetric = false),
                Err(error) if !is_moot => failure = failure.or(Some((key.0, error))),
                _ => {}
            }
            self.lanes.extend(lane.map(|lane| (key, lane)));
        }
        failure.filter(|_| !is_solved).map_or(Ok(()), |(at, error)| self.lower(at, error))?;
        Ok(is_solved)
    }

    /// A rung is past a limit. A scenario may still lie below it, so the ladder then takes every step that is left.
    fn lower(&mut self, at: usize, error: Error) -> Result<(), Error> {
        let Some(Ok(failed)) =
            self.rungs.get(at).filter(|_| error.is_limit() && self.fixed.is_empty()).cloned()
        else {
            return Err(error);
        };
        let last = at.checked_sub(1).and_then(|below| self.rungs[below].as_ref().ok()).map(|it| it.region);
        let is_open = |region: &Region| !self.cleared.iter().chain(&last).any(|it| it.covers(*region));
        let mut steps: Vec<_> =
            failed.region.below(&self.plan).filter(|it| *it != failed.region).take_while(is_open).collect();
        steps.dedup();
        self.rungs.truncate(at);
        self.rungs
            .extend(steps.iter().rev().filter_map(|it| it.rung(&self.plan).transpose()).chain([Err(error)]));
        self.lanes.retain(|(key, _)| key.0 < at);
        Ok(())
    }
}

impl Turn {
    fn take(&mut self, plan: &Plan, fixed: &[Option<bool>], on: &[usize]) -> Result<Outcome, Error> {
        let fixed = fixed.iter().enumerate();
        if self.cancel.is_cancelled() {
            return Ok(Outcome::Unknown);
        } else if self.lane.is_none() {
            let plan = plan.clone().with_cancel(&self.cancel);
            self.lane = Lane::open(&plan, self.region, if self.key.1 { Aim::Find } else { Aim::Refute })?;
        }
        let Some(lane) = &mut self.lane else { return Ok(Outcome::Unsatisfiable) };
        let mut assumptions: Vec<Lit> = Vec::new();
        for (number, value) in fixed {
            match (value, lane.switch(number, value.unwrap_or_else(|| on.contains(&number)))) {
                (None, lit) => assumptions.extend(lit),
                (Some(_), Some(lit)) if self.is_new => lane.solver.add_clause(&[lit]),
                _ => {}
            }
        }
        Ok(lane.solver.solve_within(&assumptions, self.conflicts, &self.cancel).0)
    }
}
