//! The quick search for a renaming that makes a solution greater.
//!
//! It builds a renaming in the order of the variables, and keeps it tied with the solution so far. A run is at its
//! greatest when each [cell](super::cells) has its true runners first, which cuts the cells further. Only an anchor in
//! a cell of several atoms is a choice.
//!
//! **Invariant.** While a renaming is tied, its cuts are those of the solution itself, so they are computed once.
//! A step writes only at the cuts that it makes, so going back to a choice needs no undoing.
//!
//! A renaming that stays tied to the end is an automorphism. Choices that an automorphism maps to each other
//! have the same outcome. Choices that only a late variable tells apart are all tried, which can take factorial
//! time, so the search has a budget.
//!
//! Once it is *warm*, it does more for an incomplete assignment, to spare the tests below it. It finds the atoms that are
//! twins already. It follows a renaming past unknown values, as if those suited it, and drops it if it loses even so.
//! And it saves where each undecided renaming stopped.

use std::ops::Range;

use reach_ast::with_stack;
use smallvec::SmallVec;

use super::cells::{Rival, atom_at, below, bits};
use super::course::{Choice, Course, Move};
use super::orbits::{Automorphisms, Orbits};
use super::plan::Plan;

/// The tests that pass before the search is warm.
///
/// Until then it rejects exactly the incomplete assignments that it always has. Rejections count towards calling a phase
/// hard, which changes its order, and that is settled in fewer dead ends than this.
const WARM_UP: u32 = if cfg!(test) { 0 } else { 4096 };
/// The words that the undecided renamings of one branch may fill.
const MOST_SAVED: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(super) struct Quick {
    course: Course,
    /// By gap, if it is cut: the atoms of its class that the renaming puts before it.
    before: Vec<u64>,
    /// `before` for the identity.
    identity: Vec<u64>,
    /// The move at which the last renaming won, and the runners that it put first.
    won: (usize, u64),
    /// The choices at this test's new moves.
    fresh: Vec<Choice>,
    /// The choice that is being followed. Its `reached` becomes the last move that its undecided renamings share.
    choice: Choice,
    /// Whether any of its renamings has been undecided.
    is_undecided: bool,
    /// The first move at which the renaming is tied only if unknown values suit it, or `usize::MAX`.
    hoped: usize,
    automorphisms: Automorphisms,
    /// The moves that may still be tried.
    budget: isize,
    /// What is left of [`WARM_UP`].
    cold: u32,
}

impl Quick {
    /// `None` if a class is too large for a mask.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let course = Course::new(plan)?;
        let identity: Vec<u64> =
            course.classes.iter().flat_map(|&(_, length)| (0..=length).map(below)).collect();
        Some(Self {
            course,
            before: identity.clone(),
            identity,
            won: (0, 0),
            fresh: Vec::new(),
            choice: Choice::default(),
            is_undecided: false,
            automorphisms: Automorphisms::default(),
            budget: 0,
            cold: WARM_UP,
            hoped: usize::MAX,
        })
    }

    /// Searches for about so many moves. The assignment is given as [`pairs`](reach_sat::Assignment::pairs).
    #[inline]
    pub(super) fn best_rival(&mut self, plan: &Plan, pairs: impl Fn(usize) -> u64, budget: usize) -> Rival {
        let inherited = self.course.take(pairs);
        self.budget = budget as isize;
        if plan.is_lean {
            self.search::<true>(plan, inherited)
        } else {
            self.search::<false>(plan, inherited)
        }
    }

    fn search<const LEAN: bool>(&mut self, plan: &Plan, mut inherited: Range<usize>) -> Rival {
        self.before.copy_from_slice(&self.identity);
        self.fresh.clear();
        if let Err(ours) = self.course.find_moves::<LEAN>(&mut self.fresh) {
            self.won = (self.course.moves.len() - 1, ours);
            return Rival::Greater;
        }
        let mut best =
            if self.course.is_whole() || self.course.is_rigid() { Rival::Less } else { Rival::Unknown };
        self.automorphisms.reset(plan.positions());

        // From the last choice to the first, so that every automorphism found fixes the choices before this one.
        while let Some(choice) = self.fresh.pop().or_else(|| Some(self.course.choices[inherited.next()?])) {
            if best == Rival::Unknown && self.budget <= 0 {
                self.course.choices.push(choice);
                continue;
            }
            match self.try_choice::<LEAN>(plan, choice) {
                Rival::Less | Rival::Tied => {}
                Rival::Unknown => best = Rival::Unknown,
                Rival::Greater => return Rival::Greater,
            }
        }
        self.course.mark();
        self.cold = self.cold.saturating_sub(u32::from(best == Rival::Less));
        best
    }

    /// Keeps the part of the choice that stays undecided.
    #[inline]
    fn try_choice<const LEAN: bool>(&mut self, plan: &Plan, choice: Choice) -> Rival {
        let (class, position, place) = self.course.moves[choice.index].task.anchor();
        // Most automorphisms swap two neighbours, and those need no search.
        if choice.open & 2 << place != 0 && (self.cold == 0 || self.course.is_whole()) {
            self.course.find_twins(plan, position, class, 2 << place);
        }
        let (mut best, mut open) = (Rival::Less, choice.open & !self.course.twins[class]);
        for atom in bits(open) {
            if !self.automorphisms.orbits.is_least(position - place + atom) {
                continue;
            }
            (self.choice, self.is_undecided) = (Choice { open: 1 << atom, ..choice }, false);
            self.hoped = usize::MAX;
            if choice.reached == 0 {
                self.before[class + place + 1] = below(place) | 1 << atom;
            } else {
                let cells = &self.course.saved[choice.cells..][..self.before.len()];
                self.before.copy_from_slice(cells);
            }
            match self.follow::<LEAN>(choice.reached.max(choice.index + 1), 0) {
                Rival::Less => open ^= 1 << atom,
                Rival::Greater => return Rival::Greater,
                Rival::Unknown => {
                    best = Rival::Unknown;
                    if self.choice.reached > 0 {
                        self.course.choices.push(self.choice);
                        open ^= 1 << atom;
                    }
                    if self.budget <= 0 {
                        break;
                    }
                }
                Rival::Tied => self.note_automorphism(),
            }
        }
        if best == Rival::Unknown && open != 0 {
            self.course.choices.push(Choice { open, ..choice });
        }
        best
    }

    fn note_automorphism(&mut self) {
        let (course, automorphisms) = (&self.course, &mut self.automorphisms);
        course.rename(
            &self.before,
            |first| course.cuts[first],
            None,
            |from, to| automorphisms.push(from, to),
        );
        automorphisms.end();
    }

    /// Goes on from a move at which the renaming is tied.
    #[inline(always)]
    fn follow<const LEAN: bool>(&mut self, from: usize, depth: usize) -> Rival {
        let (index, rival) = self.course.compare::<LEAN>(&mut self.before, from, |index| {
            self.hoped = self.hoped.min(index);
            self.cold == 0
        });
        let is_last = index == self.course.moves.len();
        self.budget -= (index - from + usize::from(!is_last)) as isize;
        match rival {
            Rival::Less => rival,
            Rival::Greater if self.hoped != usize::MAX => self.suspend(index),
            Rival::Tied if self.hoped != usize::MAX && is_last => self.suspend(index),
            Rival::Greater => {
                let theirs = self.course.masks(&self.course.moves[index].task, &self.before);
                self.won = (index, theirs[usize::from(LEAN)]);
                rival
            }
            Rival::Tied if is_last && self.course.is_whole() => rival,
            Rival::Tied if !is_last && self.budget > 0 && depth % 16 == 15 => {
                with_stack(|| self.branch::<LEAN>(index, depth + 1))
            }
            Rival::Tied if !is_last && self.budget > 0 => self.branch::<LEAN>(index, depth + 1),
            Rival::Tied | Rival::Unknown => self.suspend(index),
        }
    }

    /// Saves the first of a choice's renamings that is undecided, so that a later test can go on from this move.
    #[inline]
    fn suspend(&mut self, index: usize) -> Rival {
        let (choice, index) = (&mut self.choice, index.min(self.hoped));
        if !std::mem::replace(&mut self.is_undecided, true)
            && self.cold == 0
            && index > choice.reached.max(choice.index + 1)
            && self.course.saved.len() + self.before.len() <= MOST_SAVED
        {
            (choice.reached, choice.cells) = (index, self.course.saved.len());
            self.course.saved.extend_from_slice(&self.before);
        }
        Rival::Unknown
    }

    fn branch<const LEAN: bool>(&mut self, index: usize, depth: usize) -> Rival {
        let Move { task, cuts, .. } = self.course.moves[index];
        let (class, position, place) = task.anchor();
        let (gap, length) = (class + place, 1 + (cuts >> (place + 1)).trailing_zeros() as usize);
        let cell = self.before[gap] ^ self.before[gap + length];
        let (mut best, mut orbits, hoped) = (Rival::Less, None, self.hoped);
        for (tried, candidate) in bits(cell & !(cell << 1 & self.course.twins[class])).enumerate() {
            if tried == 1 && !self.automorphisms.is_empty() {
                orbits = Some(self.orbits_before(index));
            }
            if orbits.as_ref().is_some_and(|orbits: &Orbits| !orbits.is_least(position - place + candidate)) {
                continue;
            }
            self.before[gap + 1] = self.before[gap] | 1 << candidate;
            self.hoped = hoped;
            match self.follow::<LEAN>(index + 1, depth) {
                Rival::Less => {}
                Rival::Unknown if hoped != usize::MAX => return Rival::Unknown,
                Rival::Unknown => {
                    if best == Rival::Unknown || self.budget <= 0 {
                        self.choice.reached = self.choice.reached.min(index);
                    }
                    best = Rival::Unknown;
                    if self.budget <= 0 {
                        break;
                    }
                }
                decided => return decided,
            }
        }
        best
    }

    /// The orbits under the automorphisms that fix the atoms chosen before a move.
    fn orbits_before(&mut self, index: usize) -> Orbits {
        self.budget -= self.automorphisms.size() as isize / 2;
        let anchors = self.course.moves[self.choice.index..index].iter().filter(|it| it.task.is_anchor());
        let chosen = anchors
            .map(|it| it.task.anchor())
            .map(|(class, position, place)| position - place + atom_at(&self.before, class + place));
        self.automorphisms.orbits_fixing(&SmallVec::<[usize; 16]>::from_iter(chosen))
    }

    /// After [`Rival::Greater`], the atom for each position.
    pub(super) fn winner(&self) -> Option<Vec<usize>> {
        let (index, first) = self.won;
        let later = self.course.moves.get(index..)?;
        let class = |it: &Move| it.task.class as usize;
        let cuts = |own| later.iter().find(|it| class(it) == own).map_or(self.course.cuts[own], |it| it.cuts);
        let mut atoms: Vec<usize> = (0..self.course.cuts.len() - self.course.classes.len()).collect();
        let first = Some((class(later.first()?), first));
        self.course.rename(&self.before, cuts, first, |position, atom| atoms[position] = atom);
        Some(atoms)
    }
}
