//! The current assignment, in the order it was made.

use super::Assignment;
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
    /// For each literal: 1 if true, -1 if false, 0 if unassigned.
    signs: Vec<i8>,
    /// For each assigned variable: its level and its reason.
    origins: Vec<(u32, Reason)>,
    lits: Vec<Lit>,
    propagated: usize,
    levels: Vec<Level>,
}

impl Trail {
    pub(super) fn new(variables: usize) -> Self {
        Self {
            signs: vec![0; 2 * variables],
            origins: vec![(0, Reason::None); variables],
            lits: Vec::with_capacity(variables),
            propagated: 0,
            levels: Vec::new(),
        }
    }

    pub(super) fn assignment(&self) -> Assignment<'_> {
        Assignment(&self.signs)
    }

    #[inline]
    pub(super) fn sign(&self, lit: Lit) -> i8 {
        self.signs[lit.index()]
    }

    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        (self.sign(lit) != 0).then(|| self.sign(lit) > 0)
    }

    pub(super) fn first_unassigned(&self, from: usize, inputs: usize) -> usize {
        let mut pairs = self.signs[2 * from..2 * inputs].chunks_exact(2);
        pairs.position(|pair| pair[0] == 0).map_or(inputs, |offset| from + offset)
    }

    pub(super) fn depth(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn depth_of(&self, var: Var) -> usize {
        self.origins[var.index()].0 as usize
    }

    pub(super) fn reason(&self, var: Var) -> Reason {
        self.origins[var.index()].1
    }

    pub(super) fn reason_mut(&mut self, var: Var) -> &mut Reason {
        &mut self.origins[var.index()].1
    }

    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub(super) fn levels(&self) -> &[Level] {
        &self.levels
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.signs[lit.index()] = 1;
        self.signs[(!lit).index()] = -1;
        self.origins[lit.var().index()] = (self.levels.len() as u32, reason);
        self.lits.push(lit);
    }

    /// Makes a literal true unless it has a value, and tells whether it is true.
    pub(super) fn assume(&mut self, lit: Lit) -> bool {
        self.value(lit).unwrap_or_else(|| {
            self.assign(lit, Reason::None);
            true
        })
    }

    pub(super) fn decide(&mut self, decision: Lit, is_open: bool, cursor: usize, due: usize) {
        self.levels.push(Level { decision, is_open, cursor, due, start: self.lits.len() });
        self.assign(decision, Reason::None);
    }

    /// Turns the levels into the fixed part of a new search.
    pub(super) fn close_all(&mut self) {
        for level in &mut self.levels {
            *level = Level { is_open: false, cursor: 0, due: 0, ..*level };
        }
    }

    /// Undoes every level after the first `depth`, of which there is at least one.
    pub(super) fn backtrack(&mut self, depth: usize) {
        let start = self.levels[depth].start;
        let (pairs, _) = self.signs.as_chunks_mut::<2>();
        for lit in self.lits.drain(start..) {
            pairs[lit.var().index()] = [0, 0];
        }
        self.levels.truncate(depth);
        self.propagated = self.propagated.min(start);
    }

    #[inline]
    pub(super) fn next_to_propagate(&mut self) -> Option<Lit> {
        let lit = *self.lits.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }
}
