//! The scenarios of one stage that have not been drawn yet.
//!
//! A draw gives the variables random values in a random order, as far as the formula without symmetry breaking lets
//! it. Where that takes too many conflicts, only some are random and the others keep the last scenario's values. Where
//! draws bring nothing new, the stage's listing gives its next scenario, so that a small space is given whole.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use reach_sat::{Lit, Outcome, Search, Session, Solver, Var};
use reach_translate::{LeaderTest, Subject};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::error::STOPPED;
use crate::random::{Random, scrambled};
use crate::solve::Dominance;
use crate::solve::{Extent, Plan};
use crate::{Error, Scenario, Scenarios, Stage, Strategy};

/// The draws in a row that may bring nothing new.
const TRIES: usize = 8;

pub(super) enum Pool {
    Untouched(Extent),
    /// It is not known yet whether there is any scenario.
    Hard(Box<Hard>),
    Open(Box<Open>),
}

pub(super) struct Hard {
    stage: Stage,
    solver: Session,
    visits: u64,
}

pub(super) struct Open {
    /// Without symmetry breaking.
    stage: Stage,
    search: Search,
    leader_test: Option<LeaderTest>,
    dominance: Option<Dominance>,
    listing: Scenarios,
    /// The projected values of the leader of each scenario so far, unless it is alone with its degrees.
    seen: FxHashSet<Vec<u64>>,
    /// By a hash of the atoms' degrees: the one scenario that has them, until there is another.
    alone: FxHashMap<u64, Option<Vec<u64>>>,
    /// The inputs of the last solution, and how many of them the next draw makes random.
    last: Vec<bool>,
    freed: usize,
}

impl Pool {
    /// Works towards the first scenario. `None` if there is none. While other stages have scenarios to give, a hard one
    /// gets ever fewer turns.
    pub(super) fn opened(self, plan: &Plan, unbroken: &Plan, is_urgent: bool) -> Result<Option<Self>, Error> {
        let mut hard = match self {
            Self::Open(_) => return Ok(Some(self)),
            Self::Hard(hard) => hard,
            Self::Untouched(extent) => {
                let Some(stage) = plan.stage(extent)? else { return Ok(None) };
                let solver = plan.load(&stage.exact_cnf(), &[])?;
                Box::new(Hard { stage, solver, visits: 0 })
            }
        };
        hard.visits += 1;
        if !is_urgent && !hard.visits.is_power_of_two() {
            return Ok(Some(Self::Hard(hard)));
        }
        let turns = if is_urgent { hard.visits.min(100) as u32 } else { 1 };
        let conflicts = plan.options.efforts().turn.saturating_mul(turns);
        Ok(match hard.solver.solve_within(&[], conflicts, &plan.cancel).0 {
            Outcome::Unsatisfiable => None,
            Outcome::Unknown => Some(Self::Hard(hard)),
            Outcome::Satisfiable => Open::new(&hard, plan, unbroken)?.map(|open| Self::Open(Box::new(open))),
        })
    }
}

impl Open {
    fn new(
        Hard { stage: broken, solver, .. }: &Hard,
        plan: &Plan,
        unbroken: &Plan,
    ) -> Result<Option<Self>, Error> {
        let (size, length, inputs) =
            (broken.size(), broken.length(), broken.translation().layout().input_count());
        let Some(stage) = unbroken.stage(Extent { size, length })? else { return Ok(None) };
        let mut listed = plan.options.clone().with_sizes(size..=size).with_cancel(plan.cancel.clone());
        (listed.limit, listed.strategy) = (None, Strategy::Search);
        Ok(Some(Self {
            search: plan.search(&stage, &stage.exact_cnf()),
            leader_test: broken.translation().leader_test(),
            dominance: Dominance::new(plan, &stage)?,
            listing: length
                .into_iter()
                .fold(listed, |listed, length| listed.with_lengths(length..=length))
                .scenarios(),
            seen: FxHashSet::default(),
            alone: FxHashMap::default(),
            last: solver.values(inputs),
            freed: inputs,
            stage,
        }))
    }

    pub(super) fn next(&mut self, random: &mut Random, plan: &Plan) -> Result<Option<Scenario>, Error> {
        for _ in 0..TRIES {
            let wishes = self.wishes(random, plan.options.is_minimal);
            if self.search.draw(&[], &wishes, plan.options.efforts().glance) != Outcome::Satisfiable {
                self.freed = self.freed.div_ceil(4);
                continue;
            }
            let values = self.search.assignment();
            self.last = (0..self.last.len()).map(|var| values.is_true(Var::new(var))).collect();
            let value = |var: Var| self.last[var.index()];
            let is_kept = self.dominance.as_mut().is_none_or(|dominance| dominance.find(&value).is_none());
            let fresh = self.stage.scenario(value).filter(|scenario| is_kept && self.is_new(scenario, plan));
            self.freed =
                (self.freed + self.freed.div_ceil(if fresh.is_some() { 8 } else { 1 })).min(self.last.len());
            if fresh.is_some() {
                return Ok(fresh);
            }
        }
        while let Some(scenario) = self.listing.next().transpose()? {
            if self.is_new(&scenario, plan) {
                return Ok(Some(scenario));
            }
        }
        if self.listing.report().is_complete() && !plan.cancel.is_cancelled() {
            Ok(None)
        } else {
            Err(STOPPED)
        }
    }

    /// The atoms come first, since a tuple would force its atoms in. To be minimal, a scenario wishes for nothing.
    fn wishes(&self, random: &mut Random, is_minimal: bool) -> Vec<Lit> {
        let (layout, mut vars) =
            (self.stage.translation().layout(), Vec::from_iter((0..self.last.len()).map(Var::new)));
        random.shuffle(&mut vars);
        let (freed, kept) = vars.split_at_mut(self.freed);
        let rank = |&var: &Var| match layout.meaning(var) {
            Some((Subject::Witness(_), _)) => 2,
            Some((Subject::Sig(_), _)) if !is_minimal => 0,
            _ => 1,
        };
        freed.sort_by_key(rank);
        kept.sort_unstable();
        let is_tuple = |var| layout.meaning(var).is_some();
        let drawn =
            freed.iter().map(|&var| var.with_value(random.below(2) == 1 && !(is_minimal && is_tuple(var))));
        drawn.chain(kept.iter().map(|&var| var.with_value(self.last[var.index()]))).collect()
    }

    /// Finding a leader is dear in a large scenario, and needless while its degrees tell it from the others.
    fn is_new(&mut self, scenario: &Scenario, plan: &Plan) -> bool {
        let projected = self.stage.translation().layout().projection().len();
        let words = self.stage.catalog.pack(|var| var.index() < projected && scenario.value(var));
        let mut leader = |mut words: Vec<u64>| {
            let test = &mut self.leader_test;
            while !plan.cancel.is_cancelled()
                && test.as_mut().is_some_and(|it| it.improve(&mut words).is_some())
            {}
            words
        };
        let is_new = match self.alone.entry(degrees(&self.stage, scenario)) {
            Entry::Vacant(entry) => entry.insert(Some(words)).is_some(),
            Entry::Occupied(mut entry) => {
                self.seen.extend(entry.get_mut().take().map(&mut leader));
                self.seen.insert(leader(words))
            }
        };
        is_new && !plan.cancel.is_cancelled()
    }
}

/// A hash of how often each atom stands in each column of the projected relations. No renaming changes it.
fn degrees(stage: &Stage, scenario: &Scenario) -> u64 {
    let (layout, universe) = (stage.translation().layout(), stage.bounds().universe());
    let arities: FxHashMap<Subject, u32> =
        layout.relations().iter().map(|it| (it.subject, it.arity)).collect();
    let mut of_atom = vec![0_u64; universe.atom_count()];
    for var in layout.projection().filter(|&var| scenario.value(var)) {
        let Some((subject, tuple)) = layout.meaning(var) else { continue };
        for (column, atom) in universe.packing().atoms(tuple, arities[&subject]).enumerate() {
            let place = scrambled(FxBuildHasher.hash_one((subject, layout.state_of(var), column)));
            of_atom[atom.index()] = of_atom[atom.index()].wrapping_add(place);
        }
    }
    of_atom.into_iter().map(scrambled).fold(0, u64::wrapping_add)
}
