//! Relations over numbered atoms, and their operators.
//!
//! A table's rows lie end to end, ascending and without repeats, so equal relations are equal tables. Its arity
//! is at least 1. Operators trust their operands' arities, which were checked with the term. Those whose result
//! can outgrow their operands pay for it first.

use std::ops::Range;
use std::rc::Rc;
use std::slice::ChunksExact;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::error::{Budget, Evaluated};

/// Up to this many rows, going through them all is as quick as an index.
const FEW: usize = 16;

/// The first or the last column of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

impl End {
    pub(crate) fn other(self) -> Self {
        if self == Self::First { Self::Last } else { Self::First }
    }

    /// So many columns of a table, from this end.
    pub(crate) fn columns(self, table: &Table, count: u32) -> Range<usize> {
        if self == Self::First { 0..count as usize } else { table.arity - count as usize..table.arity }
    }

    /// Appends a row that has `own` at this end.
    pub(crate) fn join(self, own: &[u32], rest: &[u32], cells: &mut Cells) {
        let (first, last) = if self == Self::First { (own, rest) } else { (rest, own) };
        cells.extend_from_slice(first);
        cells.extend_from_slice(last);
    }
}

pub(crate) type Cells = SmallVec<[u32; 6]>;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    arity: usize,
    rows: Rc<Rows>,
}

#[derive(Debug, Default)]
struct Rows {
    cells: Cells,
    /// With the last column first.
    backwards: OnceLock<Table>,
    on_cycles: OnceLock<Box<[u32]>>,
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.arity == other.arity && (Rc::ptr_eq(&self.rows, &other.rows) || self.cells() == other.cells())
    }
}

impl Table {
    /// From rows in any order.
    pub(crate) fn new(arity: usize, mut cells: Cells) -> Self {
        if cells.chunks_exact(arity).is_sorted_by(|a, b| a < b) {
        } else if arity == 1 {
            cells.sort_unstable();
            cells.dedup();
        } else {
            let mut rows: Vec<&[u32]> = cells.chunks_exact(arity).collect();
            rows.sort();
            rows.dedup();
            cells = rows.concat().into();
        }
        Self::sorted(arity, cells)
    }

    fn sorted(arity: usize, cells: Cells) -> Self {
        Self { arity, rows: Rc::new(Rows { cells, ..Rows::default() }) }
    }

    pub(crate) fn empty(arity: usize) -> Self {
        Self::sorted(arity, Cells::new())
    }

    pub(crate) fn single(row: &[u32]) -> Self {
        Self::sorted(row.len(), Cells::from_slice(row))
    }

    /// The union of at least one table.
    pub(crate) fn union_of(parts: impl Iterator<Item = Evaluated<Self>>) -> Evaluated<Self> {
        let (mut arity, mut cells) = (1, Cells::new());
        for part in parts {
            let part = part?;
            arity = part.arity;
            cells.extend_from_slice(part.cells());
        }
        Ok(Self::new(arity, cells))
    }

    pub(crate) fn arity(&self) -> usize {
        self.arity
    }

    pub(crate) fn cells(&self) -> &[u32] {
        &self.rows.cells
    }

    pub(crate) fn len(&self) -> usize {
        self.cells().len() / self.arity
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cells().is_empty()
    }

    pub(crate) fn rows(&self) -> ChunksExact<'_, u32> {
        self.cells().chunks_exact(self.arity)
    }

    /// The cells of the rows that start with `prefix`.
    fn find(&self, prefix: &[u32]) -> Range<usize> {
        let head = |row: usize| &self.cells()[row * self.arity..][..prefix.len()];
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if head(middle) < prefix { low = middle + 1 } else { high = middle }
        }
        let matches = (low..self.len()).take_while(|&row| head(row) == prefix).count();
        low * self.arity..(low + matches) * self.arity
    }

    fn starting_with(&self, prefix: &[u32]) -> ChunksExact<'_, u32> {
        self.cells()[self.find(prefix)].chunks_exact(self.arity)
    }

    pub(crate) fn contains(&self, row: &[u32]) -> bool {
        match row {
            [atom] if self.arity == 1 => self.cells().binary_search(atom).is_ok(),
            _ => !self.find(row).is_empty(),
        }
    }

    pub(crate) fn is_subset(&self, other: &Self) -> bool {
        self.rows().all(|row| other.contains(row))
    }

    pub(crate) fn filter(&self, mut keep: impl FnMut(&[u32]) -> bool) -> Self {
        let mut cells = Cells::new();
        self.rows().filter(|row| keep(row)).for_each(|row| cells.extend_from_slice(row));
        if cells.len() == self.cells().len() { self.clone() } else { Self::sorted(self.arity, cells) }
    }

    pub(crate) fn columns(&self, columns: Range<usize>) -> Self {
        Self::new(columns.len(), self.rows().flat_map(|row| &row[columns.clone()]).copied().collect())
    }

    pub(crate) fn first_column(&self) -> Self {
        self.columns(0..1)
    }

    /// What follows `prefix` in the rows that start with it.
    pub(crate) fn after(&self, prefix: &[u32]) -> Self {
        let cells = self.starting_with(prefix).flat_map(|row| &row[prefix.len()..]).copied().collect();
        Self::sorted(self.arity - prefix.len(), cells)
    }

    /// Moves the first `columns` columns to the end.
    pub(crate) fn rotate(&self, columns: usize) -> Self {
        let mut cells = self.rows.cells.clone();
        cells.chunks_exact_mut(self.arity).for_each(|row| row.rotate_left(columns));
        Self::new(self.arity, cells)
    }

    /// The same with this end as its first column.
    fn from(&self, end: End) -> &Self {
        if end == End::First { self } else { self.rows.backwards.get_or_init(|| self.rotate(self.arity - 1)) }
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::new(self.arity, [self.cells(), other.cells()].concat().into())
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        small.filter(|row| large.contains(row))
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        self.filter(|row| !other.contains(row))
    }

    /// The rows that are in just one of the two.
    pub(crate) fn apart_from(&self, other: &Self) -> Self {
        self.difference(other).union(&other.difference(self))
    }

    pub(crate) fn overridden_by(&self, other: &Self) -> Self {
        let replaced = other.first_column();
        self.filter(|row| !replaced.contains(&row[..1])).union(other)
    }

    pub(crate) fn product(&self, other: &Self, budget: &mut Budget) -> Evaluated<Self> {
        let arity = self.arity.saturating_add(other.arity);
        let size = self.len().saturating_mul(other.len()).saturating_mul(arity);
        budget.grow(0, size)?;
        let mut cells = Cells::with_capacity(size);
        for left in self.rows() {
            other.rows().for_each(|right| End::First.join(left, right, &mut cells));
        }
        Ok(Self::sorted(arity, cells))
    }

    /// The join of a value with this end.
    pub(crate) fn followed(&self, value: &Self, end: End, budget: &mut Budget) -> Evaluated<Self> {
        if end == End::Last && self.len() <= FEW.max(value.len()) {
            return value.followed(self, End::First, budget);
        }
        let (arity, index) = (self.arity.saturating_add(value.arity) - 2, self.from(end));
        let mut cells = Cells::new();
        for row in value.rows() {
            let (shared, kept) = match end {
                End::First => (&row[value.arity - 1..], &row[..value.arity - 1]),
                End::Last => row.split_at(1),
            };
            let matches = index.starting_with(shared);
            budget.grow(cells.len(), matches.len().saturating_mul(arity))?;
            matches.for_each(|own| end.join(kept, &own[1..], &mut cells));
        }
        Ok(Self::new(arity, cells))
    }

    /// The atoms that one or more pairs lead to from a set, each entered at this end.
    pub(crate) fn reached(&self, set: &Self, end: End, budget: &mut Budget) -> Evaluated<Self> {
        let (index, mut seen, mut pending) = (self.from(end), FxHashSet::default(), set.rows.cells.clone());
        while let Some(atom) = pending.pop() {
            let pairs = index.starting_with(&[atom]);
            budget.spend(2 * pairs.len())?;
            pending.extend(pairs.map(|pair| pair[1]).filter(|&next| seen.insert(next)));
        }
        Ok(Self::new(1, seen.into_iter().collect()))
    }

    /// The atoms that reach themselves, ascending. They are found by Kosaraju's two searches.
    pub(crate) fn on_cycles(&self) -> &[u32] {
        self.rows.on_cycles.get_or_init(|| {
            let (mut seen, mut finished) = (FxHashSet::default(), Vec::new());
            let mut pending = Vec::from_iter(self.rows().map(|pair| (pair[0], false)));
            while let Some((atom, is_done)) = pending.pop() {
                if is_done {
                    finished.push(atom);
                } else if seen.insert(atom) {
                    pending.push((atom, true));
                    pending.extend(self.starting_with(&[atom]).map(|pair| (pair[1], false)));
                }
            }
            let mut found = Vec::new();
            for root in finished.into_iter().rev() {
                let (mut component, mut done) = (Cells::from_iter(seen.take(&root)), 0);
                while let Some(&atom) = component.get(done) {
                    component.extend(
                        self.from(End::Last).starting_with(&[atom]).filter_map(|it| seen.take(&it[1])),
                    );
                    done += 1;
                }
                if component.len() > 1 || done == 1 && self.contains(&[root, root]) {
                    found.extend(component);
                }
            }
            found.sort_unstable();
            found.into()
        })
    }
}
