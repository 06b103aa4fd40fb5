//! The lemmas of IC3, and the solvers that ask what can happen in one step under them.
//!
//! A lemma is a cube that is ruled out, with all its images. Frame `i` has the lemmas of level `i` and above, and holds
//! in every state that 1 to `i` steps lead to. No lemma speaks of the first state, so each must hold after a first step.
//!
//! **Invariant.** A first step, or a step from frame `i`, leads into frame `i + 1`.

use reach_sat::{Cancel, Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::clauses::Step;
use crate::orbit::orbit;
use crate::solver::Solver;
use crate::system::Cube;
use crate::{Error, System};

/// The level of a lemma that holds after any number of steps.
pub(crate) const FOREVER: usize = usize::MAX;
/// Visiting so many watches takes about as long as a general solver's conflict.
const TICKS_PER_CONFLICT: u64 = 4000;
/// When the frames' solvers hold this many literals, they are dropped, and loaded again as they are needed.
const MOST_LITERALS: usize = 30_000_000;

pub(crate) struct Lemma {
    /// The first is the one that is asked about.
    pub(crate) images: Vec<Cube>,
    pub(crate) level: usize,
}

/// Whether a step can lead into a cube.
pub(crate) enum Entry {
    /// It can from this state, and is a first step or not.
    From(Cube, bool),
    /// None can, even into this part of it.
    Never(Cube),
}

pub(crate) struct Frames {
    /// By latch: the literal of its next value.
    next: Vec<Lit>,
    symmetries: Vec<Vec<Var>>,
    pub(crate) lemmas: Vec<Lemma>,
    /// For first steps, and for the others with no lemma.
    first: Solver,
    plain: Solver,
    /// By level.
    solvers: FxHashMap<usize, Solver>,
    ticks: u64,
}

impl Frames {
    pub(crate) fn new(system: &System) -> Self {
        let Step { cnf, is_first, inputs, next } = Step::new(system);
        let [first, plain] = [is_first, !is_first].map(|unit| {
            let mut solver = Solver::new(cnf.variable_count(), inputs);
            solver.add_clause([unit]);
            cnf.clauses().for_each(|clause| solver.add_clause(clause.iter().copied()));
            solver
        });
        let (symmetries, ticks) = (system.symmetries.clone(), 20 * plain.size() as u64);
        Self { next, symmetries, lemmas: Vec::new(), first, plain, solvers: FxHashMap::default(), ticks }
    }

    /// The work so far, in conflicts.
    pub(crate) fn spent(&self) -> u64 {
        self.ticks / TICKS_PER_CONFLICT
    }

    /// Whether a first step, or a step from a frame, leads into a cube. With `is_outside`, the latter starts outside it.
    pub(crate) fn entry(
        &mut self,
        level: usize,
        cube: &[Lit],
        is_outside: bool,
        cancel: &Cancel,
    ) -> Result<Entry, Error> {
        let mut needed = Vec::new();
        if level > 0 {
            match self.ask(level, cube, is_outside, cancel)? {
                Entry::Never(part) => needed = part,
                entry => return Ok(entry),
            }
        }
        let rest = cube.iter().filter(|lit| !needed.contains(lit));
        let ordered = Vec::from_iter(needed.iter().chain(rest).copied());
        Ok(match self.ask(0, &ordered, false, cancel)? {
            Entry::Never(more) => Entry::Never(
                cube.iter().copied().filter(|it| needed.contains(it) || more.contains(it)).collect(),
            ),
            entry => entry,
        })
    }

    /// Level 0 stands for the first steps.
    pub(crate) fn ask(
        &mut self,
        level: usize,
        cube: &[Lit],
        is_outside: bool,
        cancel: &Cancel,
    ) -> Result<Entry, Error> {
        if cancel.is_cancelled() {
            return Err(Error::Cancelled);
        } else if level > 0 && !self.solvers.contains_key(&level) {
            self.load(level);
        }
        let solver = self.solvers.get_mut(&level).unwrap_or(&mut self.first);
        let next = |lit: &Lit| {
            if lit.is_positive() { self.next[lit.var().index()] } else { !self.next[lit.var().index()] }
        };
        let outside = is_outside.then(|| cube.iter().map(|&lit| !lit));
        let blamed = solver.solve(&Vec::from_iter(cube.iter().map(next)), outside, cancel)?;
        self.ticks += std::mem::take(&mut solver.ticks) + 100;
        Ok(match blamed {
            Some(blamed) => {
                Entry::Never(cube.iter().filter(|lit| blamed.contains(&next(lit))).copied().collect())
            }
            None => {
                let state = (0..self.next.len()).map(Var::new).map(|var| var.with_value(solver.value(var)));
                Entry::From(state.collect(), level == 0)
            }
        })
    }

    /// Adds a lemma, and drops those that it makes needless.
    pub(crate) fn add(&mut self, mut cube: Cube, level: usize) {
        cube.sort_unstable();
        let images = loop {
            match orbit(&cube, &self.symmetries) {
                Ok(images) => break images,
                Err(symmetry) => self.give_up(symmetry),
            }
        };
        let (values, mut known) = (self.values(&cube), 0);
        self.ticks += (20 * images.len() * self.symmetries.len() + self.lemmas.len()) as u64;
        // A weaker lemma of the same length is this one, which the solvers up to its level already have.
        self.lemmas.retain(|old| {
            let shared = |image: &Cube| {
                image.iter().filter(|it| values[it.var().index()] == Some(it.is_positive())).count()
            };
            let is_weaker = old.level <= level
                && old.images[0].len() >= cube.len()
                && old.images.iter().any(|it| shared(it) == cube.len());
            if is_weaker && old.images[0].len() == cube.len() {
                known = old.level;
            }
            !is_weaker
        });
        self.lemmas.push(Lemma { images, level: known });
        self.raise(self.lemmas.len() - 1, level);
    }

    /// Moves a lemma to a higher level.
    pub(crate) fn raise(&mut self, number: usize, level: usize) {
        let lemma = &mut self.lemmas[number];
        for (_, solver) in self.solvers.iter_mut().filter(|(own, _)| lemma.level < **own && **own <= level) {
            lemma.teach(solver);
        }
        lemma.level = level;
    }

    /// Takes lemmas back. What rests on them must go too.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut numbers = 0..;
        self.lemmas.retain(|_| numbers.next().is_some_and(&mut keep));
        self.solvers.clear();
    }

    /// The highest level, from this one on, of a lemma that rules a cube out.
    pub(crate) fn ruled_out(&self, cube: &Cube, least: usize) -> Option<usize> {
        let values = self.values(cube);
        let lemmas = self
            .lemmas
            .iter()
            .filter(|lemma| lemma.level >= least && lemma.images.iter().any(|it| is_part(it, &values)));
        lemmas.map(|lemma| lemma.level).max()
    }

    /// By latch.
    fn values(&self, cube: &Cube) -> Vec<Option<bool>> {
        let mut values = vec![None; self.next.len()];
        cube.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
        values
    }

    /// Goes on with a smaller group. The frames stay as they are, but an orbit may fall into several.
    fn give_up(&mut self, symmetry: usize) {
        self.symmetries.remove(symmetry);
        for Lemma { mut images, level } in std::mem::take(&mut self.lemmas) {
            while let Some(part) = images.first().and_then(|cube| orbit(cube, &self.symmetries).ok()) {
                let taken = FxHashSet::from_iter(&part);
                images.retain(|image| !taken.contains(image));
                self.lemmas.push(Lemma { images: part, level });
            }
        }
    }

    fn load(&mut self, level: usize) {
        if self.solvers.values().map(Solver::size).sum::<usize>() > MOST_LITERALS {
            self.solvers.clear();
        }
        let mut solver = self.plain.clone();
        self.lemmas.iter().filter(|lemma| lemma.level >= level).for_each(|lemma| lemma.teach(&mut solver));
        solver.ticks = solver.size() as u64;
        self.solvers.insert(level, solver);
    }
}

impl Lemma {
    fn teach(&self, solver: &mut Solver) {
        self.images.iter().for_each(|image| solver.add_clause(image.iter().map(|&lit| !lit)));
        solver.ticks += 20 * self.images.len() as u64;
    }
}

fn is_part(part: &Cube, values: &[Option<bool>]) -> bool {
    part.iter().rev().all(|lit| values[lit.var().index()] == Some(lit.is_positive()))
}
