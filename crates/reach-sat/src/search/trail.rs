//! The current assignment, in the order it was made.

use super::assignment::{Assignment, FALSE, Gathered, TRUE};
use crate::{Lit, Var};

/// The clause that forced a literal, without that literal where the clause is short.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    /// A decision, or a literal that holds in every solution.
    None,
    /// The other literal of a binary clause twice, or the other two of a ternary one.
    Short(Lit, Lit),
    /// The place of a watched clause.
    Long(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub(super) decision: Lit,
    pub(super) is_open: bool,
    /// The search's fields of these names, as they were before the decision.
    pub(super) cursor: usize,
    pub(super) due: usize,
    start: usize,
}

#[derive(Debug)]
pub(super) struct Trail {
    /// For each literal, and some zeros to fill a block of the assignment.
    signs: Vec<u8>,
    /// For each assigned variable: its level and its reason.
    origins: Vec<(u32, Reason)>,
    /// It has room for every variable, and the first `len` are assigned.
    lits: Vec<Lit>,
    len: usize,
    propagated: usize,
    levels: Vec<Level>,
    gathered: Gathered,
}

/// A trail within one level. Its parts can stay in registers while propagation writes to them.
pub(super) struct Pen<'a> {
    pub(super) signs: &'a mut [u8],
    origins: &'a mut [(u32, Reason)],
    lits: &'a mut [Lit],
    len: usize,
    propagated: usize,
    depth: u32,
}

impl Pen<'_> {
    #[inline]
    pub(super) fn sign(&self, lit: Lit) -> i8 {
        self.signs[lit.index()].cast_signed()
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.signs[lit.index()] = TRUE;
        self.signs[lit.index() ^ 1] = FALSE;
        self.origins[lit.var().index()] = (self.depth, reason);
        self.lits[self.len] = lit;
        self.len += 1;
    }

    #[inline]
    pub(super) fn next_to_propagate(&mut self) -> Option<Lit> {
        (self.propagated < self.len).then(|| {
            self.propagated += 1;
            self.lits[self.propagated - 1]
        })
    }
}

impl Trail {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            signs: vec![0; (2 * variables).next_multiple_of(64)],
            origins: vec![(0, Reason::None); variables],
            lits: vec![Lit(0); variables],
            len: 0,
            propagated: 0,
            levels: Vec::new(),
            gathered: Gathered::default(),
        }
    }

    #[inline]
    pub(super) fn assignment(&self) -> Assignment<'_> {
        Assignment { blocks: self.signs.as_chunks().0, gathered: &self.gathered }
    }

    /// Keeps the bits of the blocks below the cursor, until a backtrack takes it back into them.
    #[inline]
    pub(super) fn gather_below(&mut self, cursor: usize, keep: impl FnOnce(&mut Gathered, &[[u8; 64]])) {
        keep(&mut self.gathered, &self.signs.as_chunks().0[..cursor / 32]);
    }

    #[inline]
    pub(super) fn sign(&self, lit: Lit) -> i8 {
        self.signs[lit.index()].cast_signed()
    }

    #[inline]
    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        (self.sign(lit) != 0).then(|| self.sign(lit) > 0)
    }

    /// Every variable before `from` must have a value.
    #[inline]
    pub(super) fn first_unassigned(&self, from: usize, inputs: usize) -> usize {
        let (fours, mut index) = (self.signs[..(2 * inputs).next_multiple_of(8)].as_chunks().0, from / 4);
        while let Some(&four) = fours.get(index) {
            let open = !u64::from_le_bytes(four) & (0x0001_0001_0001_0001 * u64::from(TRUE & FALSE));
            if open != 0 {
                return inputs.min(4 * index + open.trailing_zeros() as usize / 16);
            }
            index += 1;
        }
        inputs
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn depth_of(&self, var: Var) -> usize {
        self.origins[var.index()].0 as usize
    }

    #[inline]
    pub(super) fn reason(&self, var: Var) -> Reason {
        self.origins[var.index()].1
    }

    pub(super) fn reason_mut(&mut self, var: Var) -> &mut Reason {
        &mut self.origins[var.index()].1
    }

    #[inline]
    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits[..self.len]
    }

    #[inline]
    pub(super) fn levels(&self) -> &[Level] {
        &self.levels
    }

    #[inline(always)]
    pub(super) fn write<T>(&mut self, write: impl FnOnce(&mut Pen<'_>) -> T) -> T {
        // With one length for all three, the compiler drops most checks of an index.
        let variables = self.lits.len();
        let mut pen = Pen {
            signs: &mut self.signs[..2 * variables],
            origins: &mut self.origins[..variables],
            lits: &mut self.lits,
            len: self.len,
            propagated: self.propagated,
            depth: self.levels.len() as u32,
        };
        let result = write(&mut pen);
        (self.len, self.propagated) = (pen.len, pen.propagated);
        result
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.write(|pen| pen.assign(lit, reason));
    }

    /// Makes a literal true unless it has a value, and tells whether it is true.
    pub(super) fn assume(&mut self, lit: Lit) -> bool {
        self.value(lit).unwrap_or_else(|| {
            self.assign(lit, Reason::None);
            true
        })
    }

    #[inline(always)]
    pub(super) fn decide(&mut self, decision: Lit, is_open: bool, cursor: usize, due: usize) {
        self.levels.push(Level { decision, is_open, cursor, due, start: self.len });
        self.assign(decision, Reason::None);
    }

    /// Turns the levels into the fixed part of a new search.
    pub(super) fn close_all(&mut self) {
        self.gathered.truncate(0);
        for level in &mut self.levels {
            *level = Level { is_open: false, cursor: 0, due: 0, ..*level };
        }
    }

    /// Undoes every level after the first `depth`, of which there is at least one.
    #[inline(always)]
    pub(super) fn backtrack(&mut self, depth: usize) {
        let Level { start, cursor, .. } = self.levels[depth];
        let (pairs, _) = self.signs.as_chunks_mut::<2>();
        for lit in &self.lits[start..self.len] {
            pairs[lit.var().index()] = [0, 0];
        }
        self.levels.truncate(depth);
        self.gathered.truncate(cursor / 32);
        (self.len, self.propagated) = (start, self.propagated.min(start));
    }
}
