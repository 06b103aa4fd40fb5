//! Relations over numbered atoms, and their operators.
//!
//! A table's rows lie end to end, ascending and without repeats, so equal relations are equal tables. Its arity
//! is at least 1. Operators trust their operands' arities, which were checked with the term. Those whose result
//! can outgrow their operands pay for it first.

use std::ops::Range;
use std::rc::Rc;
use std::slice::ChunksExact;

use crate::error::{Budget, Evaluated};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Table {
    arity: usize,
    cells: Rc<[u32]>,
}

impl Table {
    /// From rows in any order.
    pub(crate) fn new(arity: usize, mut cells: Vec<u32>) -> Self {
        if arity == 1 {
            cells.sort_unstable();
            cells.dedup();
        } else if !cells.chunks_exact(arity).is_sorted_by(|a, b| a < b) {
            let mut rows: Vec<&[u32]> = cells.chunks_exact(arity).collect();
            rows.sort();
            rows.dedup();
            cells = rows.concat();
        }
        Self::sorted(arity, &cells)
    }

    fn sorted(arity: usize, cells: &[u32]) -> Self {
        Self { arity, cells: cells.into() }
    }

    pub(crate) fn empty(arity: usize) -> Self {
        Self::sorted(arity, &[])
    }

    pub(crate) fn single(row: &[u32]) -> Self {
        Self::sorted(row.len(), row)
    }

    pub(crate) fn arity(&self) -> usize {
        self.arity
    }

    pub(crate) fn cells(&self) -> &[u32] {
        &self.cells
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len() / self.arity
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub(crate) fn rows(&self) -> ChunksExact<'_, u32> {
        self.cells.chunks_exact(self.arity)
    }

    /// The cells of the rows that start with `prefix`.
    fn find(&self, prefix: &[u32]) -> Range<usize> {
        let head = |row: usize| &self.cells[row * self.arity..][..prefix.len()];
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if head(middle) < prefix { low = middle + 1 } else { high = middle }
        }
        let matches = (low..self.len()).take_while(|&row| head(row) == prefix).count();
        low * self.arity..(low + matches) * self.arity
    }

    fn starting_with(&self, prefix: &[u32]) -> ChunksExact<'_, u32> {
        self.cells[self.find(prefix)].chunks_exact(self.arity)
    }

    pub(crate) fn contains(&self, row: &[u32]) -> bool {
        !self.find(row).is_empty()
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.rows().all(|row| other.contains(row))
    }

    pub(crate) fn filter(&self, mut keep: impl FnMut(&[u32]) -> bool) -> Self {
        let mut cells = Vec::with_capacity(self.cells.len());
        self.rows().filter(|row| keep(row)).for_each(|row| cells.extend_from_slice(row));
        Self::sorted(self.arity, &cells)
    }

    pub(crate) fn first_column(&self) -> Self {
        Self::new(1, self.rows().map(|row| row[0]).collect())
    }

    /// What follows `prefix` in the rows that start with it.
    pub(crate) fn after(&self, prefix: &[u32]) -> Self {
        let cells: Vec<u32> =
            self.starting_with(prefix).flat_map(|row| &row[prefix.len()..]).copied().collect();
        Self::sorted(self.arity - prefix.len(), &cells)
    }

    /// Moves the first `columns` columns to the end.
    pub(crate) fn rotate(&self, columns: usize) -> Self {
        let mut cells = self.cells.to_vec();
        cells.chunks_exact_mut(self.arity).for_each(|row| row.rotate_left(columns));
        Self::new(self.arity, cells)
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::new(self.arity, [self.cells(), other.cells()].concat())
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        self.filter(|row| !other.contains(row))
    }

    pub(crate) fn overridden_by(&self, other: &Self) -> Self {
        let replaced = other.first_column();
        self.filter(|row| !replaced.contains(&row[..1])).union(other)
    }

    pub(crate) fn product(&self, other: &Self, budget: &mut Budget) -> Evaluated<Self> {
        let arity = self.arity.saturating_add(other.arity);
        let size = self.len().saturating_mul(other.len()).saturating_mul(arity);
        budget.spend(size)?;
        let mut cells = Vec::with_capacity(size);
        for left in self.rows() {
            for right in other.rows() {
                cells.extend_from_slice(left);
                cells.extend_from_slice(right);
            }
        }
        Ok(Self::sorted(arity, &cells))
    }

    pub(crate) fn join(&self, other: &Self, budget: &mut Budget) -> Evaluated<Self> {
        let arity = self.arity.saturating_add(other.arity) - 2;
        let mut cells = Vec::new();
        for left in self.rows() {
            let (kept, shared) = left.split_at(self.arity - 1);
            let matches = other.starting_with(shared);
            budget.spend(matches.len().saturating_mul(arity))?;
            for right in matches {
                cells.extend_from_slice(kept);
                cells.extend_from_slice(&right[1..]);
            }
        }
        Ok(Self::new(arity, cells))
    }

    /// Searches from each atom in turn, and takes each pair at most once in a search.
    pub(crate) fn closure(&self, budget: &mut Budget) -> Evaluated<Self> {
        let mut cells = Vec::new();
        let mut last_search = vec![None; self.len()];
        let mut pending = Vec::new();
        for &start in self.first_column().cells() {
            pending.push(start);
            while let Some(atom) = pending.pop() {
                let pairs = self.find(&[atom]);
                budget.spend(pairs.len())?;
                if !pairs.is_empty() && last_search[pairs.start / 2].replace(start) != Some(start) {
                    for pair in self.cells[pairs].chunks_exact(2) {
                        cells.extend([start, pair[1]]);
                        pending.push(pair[1]);
                    }
                }
            }
        }
        Ok(Self::new(2, cells))
    }
}
