//! IC3: whether a reduced system can reach its target.
//!
//! Each state that is known to lead to the target is a *threat*. It is ruled out of one frame after another, or a threat
//! one step before it turns up. Either a first step leads to one, or two frames become the same and are an invariant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use reach_sat::{Cancel, Lit};

use crate::frames::{Entry, FOREVER, Frames};
use crate::system::Cube;
use crate::{Error, System};

/// Once a threat has had so many others before it in one frame, their lemmas are worth more work.
const MANY_CAUSES: usize = 40;
/// The most states that are then ruled out in a row, so that one more literal can be dropped.
const MOST_OBSTACLES: usize = 3;

pub(crate) enum Finding {
    /// The states of a path to the target, without the last.
    Path(Vec<Cube>),
    /// The orbits of the cubes that no reachable state is in.
    Invariant(Vec<Vec<Cube>>),
}

struct Threat {
    cube: Cube,
    /// The number of the threat that it leads to.
    next: usize,
    /// How many have been found one step before it, since the last frame was added.
    causes: usize,
}

pub(crate) struct Pdr {
    pub(crate) frames: Frames,
    /// The level at which the target is being ruled out.
    top: usize,
    /// The first is the target.
    threats: Vec<Threat>,
    /// Each threat with the level to rule it out of: the lowest first, and then the latest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
}

impl Pdr {
    pub(crate) fn new(system: &System) -> Self {
        let threats = vec![Threat { cube: vec![system.target()], next: 0, causes: 0 }];
        Self { frames: Frames::new(system), top: 1, threats, queue: BinaryHeap::from([(Reverse(1), 0)]) }
    }

    /// Starts from the largest part of some cubes that is an invariant. It must come before any other work.
    pub(crate) fn guess(&mut self, cubes: Vec<Cube>, cancel: &Cancel) -> Result<(), Error> {
        cubes.into_iter().for_each(|cube| self.frames.add(cube, FOREVER));
        loop {
            let mut holds = Vec::new();
            for number in 0..self.frames.lemmas.len() {
                holds.push(self.is_kept(number, FOREVER, cancel)?);
            }
            if !holds.contains(&false) {
                return Ok(());
            }
            self.frames.retain(|number| holds[number]);
        }
    }

    /// Deals with one threat, or opens one frame.
    pub(crate) fn step(&mut self, cancel: &Cancel) -> Result<Option<Finding>, Error> {
        let Some(&(Reverse(level), number)) = self.queue.peek().filter(|it| it.0.0 <= self.top) else {
            return self.open_frame(cancel);
        };
        let Threat { cube, next, .. } = &self.threats[number];
        let is_hard =
            [*next, self.threats[*next].next].iter().any(|&it| self.threats[it].causes >= MANY_CAUSES);
        let cleared = match self.frames.ruled_out(cube, level) {
            Some(cleared) => cleared,
            None => match self.frames.entry(level - 1, cube, true, cancel)? {
                Entry::From(state, true) => return Ok(Some(self.path(state, number))),
                Entry::From(cube, false) => {
                    self.queue.push((Reverse(level - 1), self.threats.len()));
                    self.threats.push(Threat { cube, next: number, causes: 0 });
                    self.threats[number].causes += 1;
                    return Ok(None);
                }
                Entry::Never(part) => self.learn(part, level, is_hard, cancel)?,
            },
        };
        self.queue.pop();
        // A threat stays for the frames to come, so a path can be far longer than they are many.
        self.queue.extend(cleared.checked_add(1).map(|level| (Reverse(level), number)));
        Ok((cleared == FOREVER && number == 0).then(|| self.invariant(FOREVER)))
    }

    /// Makes a lemma of a cube that no step from the frame below enters, and returns its level. It drops each literal that
    /// it can, the last first.
    fn learn(
        &mut self,
        mut cube: Cube,
        mut level: usize,
        is_hard: bool,
        cancel: &Cancel,
    ) -> Result<usize, Error> {
        let mut needed: Vec<Lit> = Vec::new();
        while let Some(dropped) = cube.iter().rev().copied().find(|lit| !needed.contains(lit)) {
            let rest = Vec::from_iter(cube.iter().copied().filter(|&lit| lit != dropped));
            match self.closed_part(rest, &needed, level, is_hard, cancel)? {
                Some(part) => cube = part,
                None => needed.push(dropped),
            }
        }
        while level < self.top {
            let Entry::Never(part) = self.frames.entry(level, &cube, true, cancel)? else { break };
            (cube, level) = (part, level + 1);
        }
        self.frames.add(cube, level);
        Ok(level)
    }

    /// A part of a cube that no step from the frame below enters. A state that enters it is ruled out if that is worth the
    /// work, as in Hassan, Bradley and Somenzi's "Better Generalization in IC3", or else taken into the cube.
    fn closed_part(
        &mut self,
        mut cube: Cube,
        needed: &[Lit],
        level: usize,
        is_hard: bool,
        cancel: &Cancel,
    ) -> Result<Option<Cube>, Error> {
        let mut obstacles = 0;
        loop {
            let state = match self.frames.entry(level - 1, &cube, true, cancel)? {
                Entry::Never(part) => return Ok(Some(part)),
                Entry::From(_, true) => return Ok(None),
                Entry::From(state, false) => state,
            };
            if is_hard
                && obstacles < MOST_OBSTACLES
                && let Entry::Never(part) = self.frames.entry(level - 2, &state, true, cancel)?
            {
                self.learn(part, level - 1, false, cancel)?;
                obstacles += 1;
                continue;
            }
            let holds = |lit: &Lit| state[lit.var().index()] == *lit;
            if cube.iter().any(|lit| !holds(lit) && needed.contains(lit)) {
                return Ok(None);
            }
            cube.retain(holds);
            obstacles = 0;
        }
    }

    /// Adds a frame, and moves each lemma as high as it holds.
    fn open_frame(&mut self, cancel: &Cancel) -> Result<Option<Finding>, Error> {
        self.top += 1;
        self.threats.iter_mut().for_each(|threat| threat.causes = 0);
        for level in 1..self.top {
            let mut is_left = false;
            for number in 0..self.frames.lemmas.len() {
                if self.frames.lemmas[number].level != level {
                    continue;
                } else if self.is_kept(number, level, cancel)? {
                    self.frames.raise(number, level + 1);
                } else {
                    is_left = true;
                }
            }
            if !is_left {
                return Ok(Some(self.invariant(level)));
            }
        }
        Ok(None)
    }

    /// Whether a lemma holds after each step from a frame.
    fn is_kept(&mut self, number: usize, level: usize, cancel: &Cancel) -> Result<bool, Error> {
        let cube = self.frames.lemmas[number].images[0].clone();
        let entry = if level == FOREVER { Frames::entry } else { Frames::ask };
        Ok(matches!(entry(&mut self.frames, level, &cube, false, cancel)?, Entry::Never(_)))
    }

    fn invariant(&self, level: usize) -> Finding {
        let lemmas = self.frames.lemmas.iter().filter(|lemma| lemma.level >= level);
        Finding::Invariant(lemmas.map(|lemma| lemma.images.clone()).collect())
    }

    fn path(&self, first: Cube, next: usize) -> Finding {
        let later = std::iter::successors(Some(next), |&number| Some(self.threats[number].next));
        let later = later.take_while(|&number| number > 0).map(|number| self.threats[number].cube.clone());
        Finding::Path([first].into_iter().chain(later).collect())
    }
}
