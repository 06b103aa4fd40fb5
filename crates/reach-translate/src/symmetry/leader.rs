//! The exact test for a leader: a search for a renaming that makes the solution greater.
//!
//! The search builds a renaming in the order of the variables, and keeps it tied with the solution so far. The
//! positions are cut into *cells*; each cell has a set of atoms whose order is still free. A run is at its
//! greatest when each cell has its true runners first, which cuts the cells further. Only an anchor in a cell of
//! several atoms is a choice.
//!
//! **Invariant.** While a renaming is tied, its cuts are those of the solution itself, so they are computed once.
//! A step only reorders atoms within cells, so going back to a choice needs no undoing.
//!
//! A renaming that stays tied to the end is an automorphism. Choices that an automorphism maps to each other
//! have the same outcome, which is why symmetric solutions take no factorial time.

use std::sync::Arc;

use reach_ast::with_stack;
use reach_sat::{Assignment, Filter, Var, Verdict};

use super::orbits::Automorphisms;
use super::pace::Pace;
use super::plan::{Plan, Run, Step};
use super::{Numbering, Swaps};
use crate::unknowns::Unknown;

/// An incomplete assignment has no known automorphisms, so its test gives up after this many passes' worth.
const PASSES_WHEN_INCOMPLETE: usize = 2;

/// Tells whether a solution is the greatest of its isomorphism class.
///
/// It is exact, and remembers no solutions. As a [`Filter`] it also cuts off incomplete assignments that cannot
/// become leaders.
#[derive(Clone, Debug)]
pub struct LeaderTest {
    plan: Arc<Plan>,
    /// By position: the atom that the renaming moves there.
    atoms: Vec<usize>,
    /// By position: the first step at which a cell starts there.
    cut_from: Vec<usize>,
    /// The steps at which there is a choice.
    choices: Vec<usize>,
    /// The cuts are known before this step.
    horizon: usize,
    /// The atoms chosen so far, from the first choice that differs from the solution's own.
    chosen: Vec<usize>,
    automorphisms: Automorphisms,
    /// By block: false if all its variables are, so that no renaming can change it.
    is_live: Vec<bool>,
    /// By step: the first step from there on that is no run of a dead block.
    next_live: Vec<usize>,
    words: Vec<u64>,
    /// By checkpoint.
    paces: Vec<Pace>,
    candidates: Vec<usize>,
    spent: usize,
    budget: usize,
}

/// How the best renaming on some branch compares with the solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rival {
    Less,
    Tied,
    Greater,
    Unknown,
}

impl Filter for LeaderTest {
    fn judge(&mut self, assignment: Assignment<'_>, _: usize, assigned: usize) -> Verdict {
        let passed = self.plan.checkpoints.partition_point(|&checkpoint| checkpoint <= assigned);
        let next = self.plan.checkpoints.get(passed).copied();
        let Some(next) = next else {
            let mut words = std::mem::take(&mut self.words);
            words.clear();
            assignment.pack(self.plan.blocks.len(), &mut words);
            let is_leader = self.is_leader(&words);
            self.words = words;
            return if is_leader { Verdict::Accept } else { Verdict::Reject };
        };
        if passed == 0 || !self.paces[passed - 1].is_due() {
            return Verdict::AskAgainAt(next);
        }
        self.words.clear();
        assignment.pack_false(self.plan.blocks.len(), &mut self.words);
        self.plan.mark_blocks(self.words.iter().map(|word| !word), &mut self.is_live);
        let rival =
            self.best_rival(&|var| assignment.get(var), PASSES_WHEN_INCOMPLETE * self.plan.steps.len());
        self.paces[passed - 1].record(rival != Rival::Unknown);
        match rival {
            Rival::Greater => Verdict::Reject,
            Rival::Unknown => Verdict::AskAgainAt(next),
            Rival::Less | Rival::Tied => Verdict::Accept,
        }
    }
}

impl LeaderTest {
    pub(crate) fn new(numbering: &Numbering, unknowns: &[Unknown], swaps: Swaps) -> Option<Self> {
        let plan = Plan::new(numbering, unknowns, swaps);
        (!plan.steps.is_empty()).then(|| Self {
            paces: vec![Pace::default(); plan.checkpoints.len()],
            is_live: vec![true; plan.block_count],
            next_live: vec![plan.steps.len(); plan.steps.len() + 1],
            words: Vec::new(),
            plan: Arc::new(plan),
            atoms: Vec::new(),
            cut_from: Vec::new(),
            choices: Vec::new(),
            horizon: 0,
            chosen: Vec::new(),
            automorphisms: Automorphisms::default(),
            candidates: Vec::new(),
            spent: 0,
            budget: 0,
        })
    }

    /// Whether a solution is the one to keep of its class.
    ///
    /// `values` has a bit for each variable, as [`Assignment::pack`] writes them. Missing bits count as false.
    pub fn is_leader(&mut self, values: &[u64]) -> bool {
        self.plan.mark_blocks(values.iter().copied(), &mut self.is_live);
        let value =
            |var: Var| values.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1);
        self.best_rival(&|var| Some(value(var)), usize::MAX) != Rival::Greater
    }

    fn best_rival(&mut self, value: &impl Fn(Var) -> Option<bool>, budget: usize) -> Rival {
        let plan = self.plan.clone();
        if !self.find_cuts(&plan, value) {
            return Rival::Greater;
        }
        let mut next = plan.steps.len();
        for (index, (step, slot)) in plan.steps.iter().zip(&mut self.next_live).enumerate().rev() {
            if !matches!(step, Step::Run(run) if !self.is_live[run.block]) {
                next = index;
            }
            *slot = next;
        }
        let count = plan.starts_class.len() - 1;
        self.atoms.clear();
        self.atoms.extend(0..count);
        self.automorphisms.reset(count);
        self.spent = 0;
        self.budget = budget;

        // From the last choice to the first, so that every automorphism found fixes the choices before this one.
        let mut best = if self.horizon < plan.steps.len() { Rival::Unknown } else { Rival::Less };
        while let Some(step) = self.choices.pop() {
            let Step::Anchor(position) = plan.steps[step] else { continue };
            // Most automorphisms swap two neighbours, and those need no search.
            let live = plan.swaps[position].iter().filter(|exchange| self.is_live[exchange.block]);
            if live
                .flat_map(|exchange| &exchange.pairs)
                .all(|&(a, b)| value(a).is_some() && value(a) == value(b))
            {
                self.automorphisms.add([(position, position + 1), (position + 1, position)]);
            }
            for atom in position + 1..self.cell_end(position, step) {
                if self.automorphisms.orbits.least(atom) != atom {
                    continue;
                }
                match self.try_choice(&plan, step, position, atom, value) {
                    Rival::Greater => return Rival::Greater,
                    Rival::Less => {}
                    Rival::Unknown => best = Rival::Unknown,
                    Rival::Tied => self.automorphisms.add(self.atoms.iter().copied().enumerate()),
                }
            }
        }
        best
    }

    /// Follows the identity, and tells whether every cell has its true runners first.
    fn find_cuts(&mut self, plan: &Plan, value: &impl Fn(Var) -> Option<bool>) -> bool {
        self.cut_from.clear();
        self.cut_from.extend(plan.starts_class.iter().map(|&starts| if starts { 0 } else { usize::MAX }));
        self.choices.clear();
        self.horizon = plan.steps.len();
        let mut uncut = plan.starts_class.iter().filter(|&&starts| !starts).count();
        for (index, step) in plan.steps.iter().enumerate() {
            match step {
                _ if uncut == 0 => break,
                Step::Anchor(position) if self.cut_from[position + 1] > index => {
                    self.cut_from[position + 1] = index + 1;
                    self.choices.push(index);
                    uncut -= 1;
                }
                Step::Anchor(_) => {}
                Step::Run(run) if !self.is_live[run.block] => {}
                Step::Run(run) => {
                    for (position, var) in (run.runners.start + 1..run.runners.end).zip(run.first + 1..) {
                        if self.cut_from[position] <= index {
                            continue;
                        }
                        match (value(Var::new(var - 1)), value(Var::new(var))) {
                            (Some(false), Some(true)) => return false,
                            (Some(true), Some(false)) => {
                                (self.cut_from[position], uncut) = (index + 1, uncut - 1)
                            }
                            (Some(_), Some(_)) => {}
                            (None, _) | (_, None) => {
                                self.horizon = index;
                                return true;
                            }
                        }
                    }
                }
            }
        }
        true
    }

    #[inline]
    fn cell_end(&self, start: usize, step: usize) -> usize {
        start + 1 + self.cut_from[start + 1..].iter().take_while(|&&from| from > step).count()
    }

    fn try_choice(
        &mut self,
        plan: &Plan,
        step: usize,
        position: usize,
        atom: usize,
        value: &impl Fn(Var) -> Option<bool>,
    ) -> Rival {
        let distance = self.atoms[position..].iter().take_while(|&&other| other != atom).count();
        self.atoms.swap(position, position + distance);
        self.chosen.push(atom);
        let rival = self.follow(plan, step + 1, value);
        self.chosen.pop();
        rival
    }

    /// Goes on from a step at which the renaming is tied.
    fn follow(&mut self, plan: &Plan, from: usize, value: &impl Fn(Var) -> Option<bool>) -> Rival {
        let mut index = self.next_live[from];
        while let Some(step) = plan.steps.get(index) {
            self.spent += 1;
            match step {
                _ if index >= self.horizon || self.spent > self.budget => return Rival::Unknown,
                Step::Anchor(position) if self.cut_from[position + 1] > index => {
                    return with_stack(|| self.branch(plan, index, *position, value));
                }
                Step::Anchor(_) => {}
                Step::Run(run) => match self.sort_by_run(plan, index, run, value) {
                    Rival::Tied => {}
                    decided => return decided,
                },
            }
            index = self.next_live[index + 1];
        }
        Rival::Tied
    }

    fn branch(
        &mut self,
        plan: &Plan,
        step: usize,
        position: usize,
        value: &impl Fn(Var) -> Option<bool>,
    ) -> Rival {
        let start = self.candidates.len();
        self.candidates.extend_from_slice(&self.atoms[position..self.cell_end(position, step)]);
        self.candidates[start..].sort_unstable();
        let (mut best, mut orbits) = (Rival::Less, None);
        for place in start..self.candidates.len() {
            if place == start + 1 && !self.automorphisms.is_empty() {
                orbits = Some(self.automorphisms.orbits_fixing(&self.chosen));
            }
            let atom = self.candidates[place];
            if orbits.as_mut().is_some_and(|orbits| orbits.least(atom) != atom) {
                continue;
            }
            match self.try_choice(plan, step, position, atom, value) {
                Rival::Less => {}
                Rival::Unknown => best = Rival::Unknown,
                decided => {
                    best = decided;
                    break;
                }
            }
        }
        self.candidates.truncate(start);
        best
    }

    /// Puts the true runners first in each cell, and compares the run with the solution's.
    #[inline]
    fn sort_by_run(
        &mut self,
        plan: &Plan,
        step: usize,
        run: &Run,
        value: &impl Fn(Var) -> Option<bool>,
    ) -> Rival {
        let base = run
            .anchors
            .iter()
            .fold(run.offset, |base, &(anchor, stride)| base.wrapping_add(stride * self.atoms[anchor]));
        let (mut start, mut theirs, mut ours, mut unknown) = (run.runners.start, 0, 0, 0);
        for (position, var) in run.runners.clone().zip(run.first..) {
            match value(plan.table[base.wrapping_add(run.stride * self.atoms[position])]) {
                Some(true) => {
                    self.atoms.swap(start + theirs, position);
                    theirs += 1;
                }
                Some(false) => {}
                None => unknown += 1,
            }
            let Some(own) = value(Var::new(var)) else { return Rival::Unknown };
            ours += usize::from(own);
            if self.cut_from[position + 1] <= step {
                if theirs > ours {
                    return Rival::Greater;
                } else if theirs + unknown < ours {
                    return Rival::Less;
                } else if unknown > 0 {
                    return Rival::Unknown;
                }
                (start, theirs, ours) = (position + 1, 0, 0);
            }
        }
        Rival::Tied
    }
}
