//! Relations as sparse matrices of bits.
//!
//! **Invariant.** The cells of a matrix ascend by tuple, and none is false.

use reach_bounds::{Bounds, Packing, Tuple, TupleSet};
use smallvec::SmallVec;

use super::{Bit, Circuit};
use crate::error::{Fallible, fail};

pub(crate) type Cell = (Tuple, Bit);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Matrix {
    pub(crate) arity: u32,
    cells: SmallVec<[Cell; 1]>,
    /// Whether the declarations allow at most one last column for any choice of the others. For a set, that is
    /// at most one atom.
    pub(crate) is_functional: bool,
}

impl Matrix {
    /// The cells must ascend.
    pub(crate) fn new(arity: u32, cells: impl IntoIterator<Item = Cell>) -> Self {
        let cells = cells.into_iter();
        let mut kept = Vec::with_capacity(cells.size_hint().0);
        kept.extend(cells.filter(|&(_, bit)| bit != Bit::FALSE));
        Self { arity, is_functional: kept.len() < 2, cells: SmallVec::from_vec(kept) }
    }

    pub(crate) fn singleton(arity: u32, tuple: Tuple) -> Self {
        Self { arity, cells: SmallVec::from_buf([(tuple, Bit::TRUE)]), is_functional: true }
    }

    pub(crate) fn constant(tuples: &TupleSet) -> Self {
        Self::new(tuples.arity(), tuples.iter().map(|tuple| (tuple, Bit::TRUE)))
    }

    pub(crate) fn functional_if(mut self, known: bool) -> Self {
        self.is_functional |= known;
        self
    }

    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub(crate) fn bits(&self) -> impl Iterator<Item = Bit> + Clone {
        self.cells.iter().map(|&(_, bit)| bit)
    }

    pub(crate) fn get(&self, tuple: Tuple) -> Bit {
        self.cells
            .binary_search_by_key(&tuple, |&(own, _)| own)
            .map_or(Bit::FALSE, |found| self.cells[found].1)
    }

    /// The cells that start with `head`, cut to their last `tail_arity` columns.
    pub(crate) fn row(
        &self,
        packing: Packing,
        head: Tuple,
        tail_arity: u32,
    ) -> impl ExactSizeIterator<Item = Cell> {
        let rest = &self.cells
            [self.cells.partition_point(|&(tuple, _)| packing.split(tuple, tail_arity).0 < head)..];
        let length =
            rest.iter().take_while(|&&(tuple, _)| packing.split(tuple, tail_arity).0 == head).count();
        rest[..length].iter().map(move |&(tuple, bit)| (packing.split(tuple, tail_arity).1, bit))
    }

    /// The matrix with its last `columns` moved to the front.
    pub(crate) fn rotated(&self, packing: Packing, columns: u32) -> Self {
        let rotate = |&(tuple, bit): &Cell| {
            let (head, tail) = packing.split(tuple, columns);
            (packing.concat(tail, head, self.arity - columns), bit)
        };
        let mut cells: Vec<Cell> = self.cells.iter().map(rotate).collect();
        cells.sort_unstable();
        Self::new(self.arity, cells)
    }

    /// Each tuple of either matrix, with its bit in both.
    pub(crate) fn zip<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Tuple, Bit, Bit)> {
        let (mut left, mut right) = (self.cells.iter().peekable(), other.cells.iter().peekable());
        std::iter::from_fn(move || {
            let tuple = left.peek().into_iter().chain(right.peek()).map(|cell| cell.0).min()?;
            let bit = |cell: Option<&Cell>| cell.map_or(Bit::FALSE, |cell| cell.1);
            Some((
                tuple,
                bit(left.next_if(|cell| cell.0 == tuple)),
                bit(right.next_if(|cell| cell.0 == tuple)),
            ))
        })
    }
}

/// The relational operators.
pub(crate) struct Algebra<'a> {
    pub(crate) circuit: &'a mut Circuit,
    pub(crate) bounds: &'a Bounds,
    pub(crate) packing: Packing,
}

impl Algebra<'_> {
    pub(crate) fn check_size(&self, arity: u32, tuples: usize) -> Fallible<()> {
        self.bounds.check_size(arity, tuples, || "this expression".into()).or_else(fail)
    }

    /// Joins the cells of equal tuples by `or`.
    fn merge(&mut self, cells: &mut [Cell]) -> impl Iterator<Item = Cell> {
        cells.sort_unstable();
        cells.chunk_by(|a, b| a.0 == b.0).map(|same| match *same {
            [only] => only,
            _ => (same[0].0, self.circuit.any(same.iter().map(|cell| cell.1))),
        })
    }

    pub(crate) fn union<'m>(
        &mut self,
        arity: u32,
        parts: impl IntoIterator<Item = &'m Matrix>,
    ) -> Fallible<Matrix> {
        let mut cells = Vec::new();
        for part in parts {
            cells.extend_from_slice(&part.cells);
            self.circuit.spend(part.cells.len())?;
            // Many large operands are merged as they come, to bound the memory.
            if cells.len() > 2 * reach_bounds::MAX_TUPLES {
                cells = self.merge(&mut cells).collect();
                self.check_size(arity, cells.len())?;
            }
        }
        let union = Matrix::new(arity, self.merge(&mut cells));
        self.check_size(arity, union.cells.len())?;
        Ok(union)
    }

    /// The tuples for which `condition` gives a bit that holds.
    pub(crate) fn filter(&mut self, matrix: &Matrix, condition: impl Fn(Tuple) -> Bit) -> Matrix {
        let cells = matrix.cells.iter().map(|&(tuple, bit)| (tuple, self.circuit.and(bit, condition(tuple))));
        Matrix::new(matrix.arity, cells).functional_if(matrix.is_functional)
    }

    pub(crate) fn intersection(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        let (small, large) = if a.cells.len() <= b.cells.len() { (a, b) } else { (b, a) };
        self.filter(small, |tuple| large.get(tuple)).functional_if(large.is_functional)
    }

    pub(crate) fn choose(&mut self, condition: Bit, a: &Matrix, b: &Matrix) -> Matrix {
        let cells = a.zip(b).map(|(tuple, a, b)| (tuple, self.circuit.choose(condition, a, b)));
        Matrix::new(a.arity, cells).functional_if(a.is_functional && b.is_functional)
    }

    pub(crate) fn overridden(&mut self, a: &Matrix, b: &Matrix) -> Fallible<Matrix> {
        let packing = self.packing;
        let head = |tuple| packing.split(tuple, a.arity - 1).0;
        let mut heads: Vec<Cell> = b.cells.iter().map(|&(tuple, bit)| (head(tuple), bit)).collect();
        let replaced = Matrix::new(1, self.merge(&mut heads));
        let kept = self.filter(a, |tuple| !replaced.get(head(tuple)));
        Ok(self.union(a.arity, [&kept, b])?.functional_if(a.arity > 1 && a.is_functional && b.is_functional))
    }

    pub(crate) fn product(&mut self, a: &Matrix, b: &Matrix) -> Fallible<Matrix> {
        let (arity, packing) = (a.arity + b.arity, self.packing);
        self.check_size(arity, a.cells.len().saturating_mul(b.cells.len()))?;
        let mut cells = Vec::with_capacity(a.cells.len() * b.cells.len());
        for &(head, left) in &a.cells {
            self.circuit.spend(b.cells.len())?;
            let cell =
                |&(tail, right): &Cell| (packing.concat(head, tail, b.arity), self.circuit.and(left, right));
            cells.extend(b.cells.iter().map(cell));
        }
        Ok(Matrix::new(arity, cells).functional_if(b.is_functional))
    }

    pub(crate) fn join(&mut self, a: &Matrix, b: &Matrix) -> Fallible<Matrix> {
        let (packing, tail_arity) = (self.packing, b.arity - 1);
        let (arity, is_functional) =
            (a.arity - 1 + tail_arity, a.is_functional && b.is_functional && b.arity > 1);
        if let (1, &[(atom, Bit::TRUE)]) = (a.arity, a.cells()) {
            return Ok(Matrix::new(arity, b.row(packing, atom, tail_arity)).functional_if(is_functional));
        }
        self.check_size(arity, 0)?;
        self.circuit.spend(a.cells.len())?;
        let (mut cells, mut paths, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for row in a.cells.chunk_by(|x, y| packing.split(x.0, 1).0 == packing.split(y.0, 1).0) {
            paths.clear();
            for &(tuple, left) in row {
                let (head, middle) = packing.split(tuple, 1);
                let path = |(tail, right)| (packing.concat(head, tail, tail_arity), [left, right]);
                paths.extend(b.row(packing, middle, tail_arity).map(path));
            }
            self.circuit.spend(2 * paths.len())?;
            paths.sort_unstable();
            for same in paths.chunk_by(|x, y| x.0 == y.0) {
                pairs.clear();
                pairs.extend(same.iter().map(|path| path.1));
                cells.push((same[0].0, self.circuit.any_pair(&pairs, a.is_functional)));
            }
            self.check_size(arity, cells.len())?;
        }
        Ok(Matrix::new(arity, cells).functional_if(is_functional))
    }

    /// Warshall's algorithm: after round `via`, a row holds the paths whose inner atoms are up to `via`.
    pub(crate) fn closure(&mut self, matrix: &Matrix) -> Fallible<Matrix> {
        let packing = self.packing;
        let sources = TupleSet::new(1, matrix.cells.iter().map(|cell| packing.split(cell.0, 1).0));
        let mut rows: Vec<Matrix> =
            sources.iter().map(|atom| Matrix::new(1, matrix.row(packing, atom, 1))).collect();
        let mut size = matrix.cells.len();
        // Going backwards, a chain such as `next` is closed in one update of each row.
        for (index, via) in sources.iter().enumerate().rev() {
            let onwards = rows[index].clone();
            self.circuit.spend(rows.len())?;
            for (_, row) in rows.iter_mut().enumerate().filter(|(other, _)| *other != index) {
                let reaches = row.get(via);
                if reaches == Bit::FALSE {
                    continue;
                }
                self.circuit.spend(row.cells.len() + onwards.cells.len())?;
                let extend = |(target, direct, onward)| {
                    let indirect = if target == via { Bit::FALSE } else { self.circuit.and(reaches, onward) };
                    (target, self.circuit.or(direct, indirect))
                };
                let longer = Matrix::new(1, row.zip(&onwards).map(extend));
                size = size + longer.cells.len() - row.cells.len();
                *row = longer;
            }
            self.check_size(2, size)?;
        }
        let cells = sources.iter().zip(&rows).flat_map(|(source, row)| {
            row.cells.iter().map(move |&(target, bit)| (packing.concat(source, target, 1), bit))
        });
        Ok(Matrix::new(2, cells))
    }

    pub(crate) fn is_subset(&mut self, a: &Matrix, b: &Matrix) -> Bit {
        let strays: SmallVec<[Bit; 16]> =
            a.cells.iter().map(|&(tuple, bit)| self.circuit.and(bit, !b.get(tuple))).collect();
        !self.circuit.any(strays)
    }

    /// As `is_equal`, in a form through which being unequal propagates where each is at most one atom.
    pub(crate) fn is_unequal(&mut self, a: &Matrix, b: &Matrix) -> Bit {
        if a.arity > 1 || [a, b].iter().any(|set| !set.is_functional || set.cells.len() < 2) {
            return !self.is_equal(a, b);
        }
        let shared = self.intersection(a, b);
        let (meet, either) = (self.circuit.any(shared.bits()), self.circuit.any(a.bits().chain(b.bits())));
        self.circuit.and(!meet, either)
    }

    pub(crate) fn is_equal(&mut self, a: &Matrix, b: &Matrix) -> Bit {
        let same: SmallVec<[Bit; 16]> = a.zip(b).map(|(_, a, b)| self.circuit.iff(a, b)).collect();
        self.circuit.all(same)
    }
}
