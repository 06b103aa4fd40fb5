//! A set of renamings, as two colourings: a position may take any atom of its own colour.
//!
//! **Invariant.** A cell has as many positions as atoms, and cells are only ever split. Refining drops no renaming
//! that maps the given facts onto themselves. Hashes only choose the splits, so a collision costs time at most.

use std::ops::Range;

use reach_ast::with_stack;
use smallvec::SmallVec;

/// A true variable.
#[derive(Clone, Debug)]
pub(super) struct Fact {
    pub(super) block: usize,
    /// As a run's.
    pub(super) offset: usize,
    /// The position of each mobile atom, and the stride that tells its column.
    pub(super) columns: SmallVec<[(usize, usize); 3]>,
}

impl Fact {
    /// Where the variable that a renaming takes its value from is in the plan's table.
    fn place(&self, atoms: &[usize]) -> usize {
        self.columns.iter().fold(self.offset, |place, &(at, stride)| place.wrapping_add(stride * atoms[at]))
    }
}

/// A stack of facts.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    all: Vec<Fact>,
    /// For each position, the facts that it is in, ascending.
    about: Vec<Vec<usize>>,
}

impl Facts {
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn push(&mut self, fact: Fact) {
        for &(position, _) in &fact.columns {
            self.about.resize(self.about.len().max(position + 1), Vec::new());
            self.about[position].push(self.all.len());
        }
        self.all.push(fact);
    }

    pub(super) fn truncate(&mut self, count: usize) {
        for (position, _) in self.all.drain(count..).flat_map(|fact| fact.columns) {
            self.about[position].pop();
        }
    }
}

/// The facts that a renaming must keep: some of the first ones, and those later ones that have at most one member
/// that is not `placed`. They can differ between positions and atoms.
#[derive(Clone, Copy)]
pub(super) struct Kept<'a> {
    pub(super) facts: &'a Facts,
    pub(super) first: usize,
    /// By member, or empty for none of the later facts.
    pub(super) placed: &'a [bool],
}

impl Kept<'_> {
    /// `side` is the first member: 0 for the positions, and their count for the atoms.
    fn has(self, fact: usize, side: usize) -> bool {
        let unplaced =
            || self.facts.all[fact].columns.iter().filter(|&&(at, _)| !self.placed[side + at]).count();
        fact < self.first || !self.placed.is_empty() && unplaced() < 2
    }

    fn of(self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.facts.len()).filter(move |&fact| self.has(fact, side))
    }
}

/// Positions are numbered from 0 and atoms after them, as one list of *members*.
#[derive(Clone, Debug)]
pub(super) struct Pairing {
    /// Cell by cell, ascending within each, so that a cell's first half is its positions.
    members: Vec<usize>,
    /// By member: the part of `members` that is its cell.
    cells: Vec<Range<usize>>,
    /// The members whose colour has changed since the last refinement.
    changed: Vec<usize>,
}

fn mix(a: u64, b: usize) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b as u64 ^ 0x9e37_79b9_7f4a_7c15);
    (product >> 64) as u64 ^ product as u64
}

impl Pairing {
    /// The renamings that keep a colouring of the atoms.
    pub(super) fn keeping(count: usize, colour: impl Fn(usize) -> usize) -> Self {
        let mut this = Self {
            members: (0..2 * count).collect(),
            cells: vec![0..2 * count; 2 * count],
            changed: Vec::new(),
        };
        this.split([0], |member| colour(member % count) as u64);
        this
    }

    pub(super) fn count(&self) -> usize {
        self.members.len() / 2
    }

    /// The colour of a position.
    pub(super) fn colour(&self, position: usize) -> usize {
        self.cells[position].start
    }

    pub(super) fn may_take(&self, position: usize, atom: usize) -> bool {
        self.colour(position) == self.colour(self.count() + atom)
    }

    /// The renamings of atoms that map each of these to another of them.
    pub(super) fn among_atoms(&self) -> Self {
        let (count, mut this) = (self.count(), self.clone());
        for (index, &member) in self.members.iter().enumerate().filter(|(_, member)| **member >= count) {
            this.members[index - self.cells[member].len() / 2] = member - count;
            this.cells[member - count] = self.cells[member].clone();
        }
        this
    }

    /// The atoms that a position may take, ascending.
    pub(super) fn atoms_at(&self, position: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let cell = &self.members[self.cells[position].clone()];
        cell[cell.len() / 2..].iter().map(|member| member - self.count())
    }

    /// Splits the cells of some members by a key. `None` if no renaming is left.
    pub(super) fn split(
        &mut self,
        among: impl IntoIterator<Item = usize>,
        key: impl Fn(usize) -> u64,
    ) -> Option<()> {
        let mut cells: SmallVec<[Range<usize>; 16]> =
            among.into_iter().map(|member| self.cells[member].clone()).collect();
        cells.sort_unstable_by_key(|cell| cell.start);
        cells.dedup();
        let count = self.count();
        for cell in cells {
            let mut start = cell.start;
            self.members[cell.clone()].sort_by_key(|&member| key(member));
            for part in self.members[cell.clone()].chunk_by(|&a, &b| key(a) == key(b)) {
                if 2 * part.partition_point(|&member| member < count) != part.len() {
                    return None;
                }
                part.iter().for_each(|&member| self.cells[member] = start..start + part.len());
                self.changed.extend(part.iter().take_while(|_| start > cell.start));
                start += part.len();
            }
        }
        Some(())
    }

    /// Those that put an atom at a position that may take it.
    pub(super) fn with(&self, position: usize, atom: usize) -> Self {
        let (mut this, atom) = (self.clone(), self.count() + atom);
        this.split([position], |member| u64::from(member == position || member == atom));
        this
    }

    /// Tells members apart by the facts that they are in, for as long as that tells more. `None` if no renaming
    /// keeps the facts. Only the `new` ones have not been used before.
    pub(super) fn refined(mut self, kept: Kept<'_>, new: Range<usize>) -> Option<Self> {
        let (facts, count) = (kept.facts, self.count());
        let mut pending: Vec<(usize, usize)> = new.flat_map(|fact| [(fact, 0), (fact, count)]).collect();
        let (mut sums, mut touched) = (vec![0_u64; 2 * count], Vec::new());
        loop {
            for member in self.changed.drain(..) {
                let about = facts.about.get(member % count).into_iter().flatten();
                pending.extend(about.map(|&fact| (fact, member - member % count)));
            }
            pending.retain(|&(fact, side)| kept.has(fact, side));
            if pending.is_empty() {
                return Some(self);
            }
            for (fact, side) in pending.drain(..).map(|(fact, side)| (&facts.all[fact], side)) {
                let colours =
                    fact.columns.iter().map(|&(at, stride)| mix(stride as u64, self.colour(side + at)));
                let hash = colours.fold(mix(u64::MAX, fact.block), u64::wrapping_add);
                for &(at, stride) in &fact.columns {
                    touched.extend((sums[side + at] == 0).then_some(side + at));
                    sums[side + at] = sums[side + at].wrapping_add(mix(hash, stride));
                }
            }
            self.split(touched.iter().copied(), |member| sums[member])?;
            touched.drain(..).for_each(|member| sums[member] = 0);
        }
    }

    /// One renaming that keeps the facts, if there is any. `holds` reads the plan's table.
    pub(super) fn automorphism(self, kept: Kept<'_>, holds: &impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        if kept.of(0).count() != kept.of(self.count()).count() {
            return None;
        }
        let broken = |atoms: &[usize]| {
            kept.of(0).map(|fact| &kept.facts.all[fact]).find(|fact| !holds(fact.place(atoms)))
        };
        let atoms = self.plainest();
        if broken(&atoms).is_none() {
            return Some(atoms);
        }
        let this = self.refined(kept, 0..0)?;
        let atoms = this.plainest();
        let Some(fact) = broken(&atoms) else { return Some(atoms) };
        let &(position, _) = fact.columns.iter().find(|&&(at, _)| this.atoms_at(at).len() > 1)?;
        let mut choices = this.atoms_at(position);
        with_stack(|| choices.find_map(|atom| this.with(position, atom).automorphism(kept, holds)))
    }

    /// The renaming that moves only the atoms that it must.
    fn plainest(&self) -> Vec<usize> {
        let count = self.count();
        let moves = |member: &&usize| {
            self.colour(**member)
                != self.colour(if **member < count { **member + count } else { **member - count })
        };
        let (positions, atoms): (Vec<usize>, Vec<usize>) =
            self.members.iter().filter(moves).partition(|&&member| member < count);
        let mut renaming: Vec<usize> = (0..count).collect();
        positions.into_iter().zip(atoms).for_each(|(position, atom)| renaming[position] = atom - count);
        renaming
    }
}
