//! Whether there is a scenario, with the same answer on any number of threads.
//!
//! The bounded search answers that by itself, unless traces of every length are in question. Then the prover's ascent runs
//! beside it, on a thread of its own or in turns, and each counts its work in conflicts.
//!
//! **Invariant.** Those counts, and never the time, say whose trace is taken: the prover's only if it took less than half
//! the work. A proof is the same answer whenever it comes. Where the prover answers, all that the search did is forgotten.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread;

use reach_ast::Formula;
use reach_bounds::{Lassos, MAX_STEPS};
use reach_prove::Lasso;
use reach_sat::Cancel;
use reach_translate::{Aim, Machine};

use super::ascent::{Ascent, Summit};
use super::bounded::{Answer, Bounded, STACK_BYTES};
use super::ladder::{Region, shortest_lasso};
use super::lane::Lane;
use super::plan::{Extent, Plan};
use crate::error::STOPPED;
use crate::threads::Share;
use crate::{Enumerator, Error, Threads, lock};

/// Whether a command has a scenario of the sizes and lengths in question. It can be asked again, with more effort or
/// other switches, and keeps what it has learnt.
pub struct Inquiry {
    plan: Plan,
    pub(crate) bounded: Bounded,
    ascent: Option<Ascent>,
    /// Whether the shortest traces are in question too, so that any trace is an answer.
    takes_all: bool,
    /// Cancels the bounded search alone.
    search: Cancel,
    /// Why that cannot go on, if it has found nothing.
    end: Option<Error>,
}

impl Enumerator {
    /// An inquiry whether there is a scenario. Like a [verdict](Self::smallest), it takes no notice of the symmetry mode,
    /// the shard, the position or the limit. The time limit starts now.
    ///
    /// The `switches` are constant formulas of the model or the command, which it leaves to the solver. With
    /// `switch.implies(constraint)` as a fact, each question turns the constraint on or off. Without switches it is about the
    /// [lengths of a verdict](Self::verdict_lengths), and with any about [those of a listing](Self::lengths).
    pub fn inquiry(&self, switches: impl IntoIterator<Item = Formula>) -> Result<Inquiry, Error> {
        self.check_unfiltered("an inquiry")?;
        let switches = Vec::from_iter(switches);
        let (count, plan) = (switches.len(), Plan::deciding(self, switches, self.start_clock())?);
        let lengths = if count == 0 { self.verdict_lengths() } else { self.lengths() };
        Ok(Inquiry::new(&plan, self.sizes(), lengths, Vec::new(), count))
    }
}

impl Inquiry {
    pub(crate) fn new(
        plan: &Plan,
        sizes: RangeInclusive<u32>,
        lengths: Option<RangeInclusive<u32>>,
        cleared: Vec<Region>,
        switches: usize,
    ) -> Self {
        let mut plan = plan.clone();
        let share = plan.options.share.get_or_insert_with(|| Threads::new(plan.options.jobs).share()).clone();
        let is_endless = lengths.as_ref().is_some_and(|lengths| *lengths.end() > MAX_STEPS);
        let takes_all = lengths.as_ref().is_some_and(|lengths| lengths.contains(&1));
        let lengths = lengths.map(|lengths| *lengths.start()..=MAX_STEPS.min(*lengths.end()));
        let ascent = is_endless.then(|| Ascent::new(&plan, sizes.clone()));
        let search = plan.cancel.child(None);
        let bounded =
            Bounded::new(plan.clone().with_cancel(&search), share, sizes, lengths, cleared, switches);
        Self { plan, bounded, ascent, takes_all, search, end: None }
    }

    /// Solves with the switches of these numbers on, and the others off unless they are [fixed](Self::fix). It gives up
    /// after about so many conflicts.
    pub fn ask(&mut self, on: &[usize], conflicts: u32) -> Result<Answer, Error> {
        match self.ask_and_tell(on, conflicts.into(), |_| {}) {
            Err(Error::TooLong { .. }) => Ok(Answer::Scenario),
            answer => answer,
        }
    }

    /// Turns a switch on or off for good.
    pub fn fix(&mut self, switch: usize, is_on: bool) {
        self.bounded.fix(switch, is_on);
    }

    /// The clauses that it has loaded: a measure of its work that is the same on every machine.
    pub fn clauses(&self) -> usize {
        self.bounded.clauses
    }

    /// As [`ask`](Self::ask), and tells how far there is no scenario.
    pub(crate) fn ask_and_tell(
        &mut self,
        on: &[usize],
        conflicts: u64,
        mut tell: impl FnMut(Extent),
    ) -> Result<Answer, Error> {
        let Some(mut ascent) = self.ascent.take() else { return self.bounded.ask(on, conflicts, tell) };
        let cleared = self.bounded.cleared.clone();
        let head_start = self.race(&mut ascent, conflicts, &mut tell);
        let answer = match ascent.end.as_ref().filter(|_| ascent.spent < head_start) {
            Some(Ok(Summit::Proved)) if self.bounded.found.is_none() => Some(Ok(Answer::Nothing(Vec::new()))),
            Some(Ok(Summit::Path(region, machine, path))) if self.takes_all => {
                Some(self.restate(*region, machine, path))
            }
            _ => None,
        };
        if answer.is_some() {
            (self.bounded.cleared, self.bounded.spent, self.bounded.clauses) = (cleared, ascent.spent, 0);
            self.end = Some(STOPPED);
        }
        let answer = answer.unwrap_or_else(|| match (&self.end, &ascent.end) {
            _ if self.bounded.found.is_some() => Ok(Answer::Scenario),
            _ if self.plan.cancel.is_cancelled() => Err(STOPPED),
            (Some(_), Some(Err(error))) | (Some(error), Some(Ok(_))) => Err(error.clone()),
            _ => Ok(Answer::Unknown),
        });
        self.ascent = Some(ascent);
        answer.map_err(|error| error.with_cause(&self.plan.cancel))
    }

    /// Lets both work until the answer is sure. It returns the work within which the prover's answer is taken.
    fn race(&mut self, ascent: &mut Ascent, conflicts: u64, tell: &mut dyn FnMut(Extent)) -> u64 {
        let Self { plan, bounded, takes_all, end, search, .. } = self;
        let (proving, most_work) = (plan.cancel.child(None), bounded.work.saturating_add(conflicts));
        // The work of each so far, and the work past which it can no longer change the answer.
        let [proved, enough_proved] =
            [ascent.spent, ascent.spent.saturating_add(conflicts)].map(AtomicU64::new);
        let [searched, enough_searched] = [bounded.work, most_work].map(AtomicU64::new);
        let ascent = Mutex::new(ascent);
        let prove = |until: u64| {
            let mut ascent = lock(&ascent);
            while ascent.end.is_none() && ascent.spent < until.min(enough_proved.load(SeqCst)) {
                ascent.advance(&proving);
                proved.store(ascent.spent, SeqCst);
            }
            let enough = match &ascent.end {
                Some(Ok(Summit::Path(..))) if *takes_all => 2 * (ascent.spent + 1),
                Some(Ok(Summit::Proved)) => 0,
                _ => return,
            };
            enough_searched.fetch_min(enough, SeqCst);
            if searched.load(SeqCst) >= enough {
                search.cancel();
            }
        };
        thread::scope(|scope| {
            let spawn =
                || thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || prove(u64::MAX));
            let has_thread = plan.options.share.as_ref().is_some_and(Share::is_parallel) && spawn().is_ok();
            while end.is_none() && bounded.found.is_none() {
                searched.store(bounded.work, SeqCst);
                if !has_thread {
                    prove(bounded.work);
                }
                if bounded.work >= enough_searched.load(SeqCst) {
                    break;
                }
                *end = match bounded.round(&[], u64::MAX, &mut Vec::new(), tell) {
                    Ok(None) => Some(Error::Incompatible("a verdict on every length", "a least length")),
                    round => round.err(),
                };
            }
            let head_start = if bounded.found.is_some() { searched.load(SeqCst) / 2 } else { u64::MAX };
            enough_proved.fetch_min(head_start, SeqCst);
            if proved.load(SeqCst) >= head_start {
                proving.cancel();
            }
            prove(u64::MAX);
            head_start
        })
    }

    /// Makes the prover's path a solution that the bounded search has found.
    fn restate(&mut self, region: Region, machine: &Machine, path: &Lasso) -> Result<Answer, Error> {
        let (_permit, mut path) = (self.plan.permit()?, path.clone());
        path.states.iter_mut().for_each(|state| state.truncate(machine.tuple_count()));
        let (length, loop_start) = shortest_lasso(&path.states, path.loop_start);
        path.loop_start = loop_start;
        let length = u32::try_from(length).unwrap_or(u32::MAX);
        let region = Region { lassos: Some(Lassos::UpTo(length)), ..region };
        let mut lane = match Lane::open(&self.plan, region, Aim::Within(Vec::new())) {
            Ok(Some(lane)) => lane,
            Err(error) if !error.is_limit() => return Err(error),
            _ => return Err(Error::TooLong { length }),
        };
        if !lane.finds(&machine.trace(&path, lane.stage.translation().layout()), &self.plan) {
            return Err(if self.plan.cancel.is_cancelled() { STOPPED } else { Error::Unconfirmed });
        }
        self.bounded.found = Some(lane);
        Ok(Answer::Scenario)
    }
}

impl fmt::Debug for Inquiry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inquiry").field("cleared", &self.bounded.cleared).finish_non_exhaustive()
    }
}
