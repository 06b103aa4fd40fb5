//! The type of each operator's result, from the types of its operands.

use std::cell::Cell;

use smallvec::smallvec;

use super::{Hierarchy, Row, Type, bit, is_empty};
use crate::ids::SigId;
use crate::limits;

/// A type with more rows is widened, so that a union of any length is checked in linear time.
const MOST_ROWS: usize = 256;

/// The operations that need the hierarchy. They count their steps, and past [`limits::TYPE_STEPS`] they cut
/// their work short: the caller must test the count before it trusts a result.
#[derive(Clone, Copy)]
pub(crate) struct Algebra<'a> {
    pub(crate) hierarchy: &'a Hierarchy,
    pub(crate) steps: &'a Cell<usize>,
}

/// A row with an empty column is empty in all.
fn normalised(mut row: Row) -> Row {
    if row.contains(&SigId::NONE) {
        row.fill(SigId::NONE);
    }
    row
}

impl Algebra<'_> {
    /// Counts steps, and says whether they may be taken.
    pub(crate) fn spend(self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(steps));
        self.steps.get() <= limits::TYPE_STEPS
    }

    fn row_is_within(self, row: &[SigId], other: &[SigId]) -> bool {
        row.len() == other.len() && row.iter().zip(other).all(|(&a, &b)| self.hierarchy.is_within(a, b))
    }

    pub(super) fn add(self, ty: &mut Type, row: Row) {
        if !self.spend(ty.rows.len()) || ty.rows.iter().any(|other| self.row_is_within(&row, other)) {
            return;
        }
        ty.rows.retain(|other| !self.row_is_within(other, &row));
        ty.rows.push(row);
        if ty.rows.len() > MOST_ROWS {
            self.widen(ty);
        }
    }

    /// Replaces each extension by its parent or, if there is no extension, each signature by `univ`.
    fn widen(self, ty: &mut Type) {
        let above = |sig| self.hierarchy.parent(sig).filter(|&parent| parent != SigId::UNIV);
        let has_extension = ty.rows.iter().flatten().any(|&sig| above(sig).is_some());
        let wider = |&sig: &SigId| if has_extension { above(sig).unwrap_or(sig) } else { SigId::UNIV };
        for row in std::mem::take(&mut ty.rows) {
            let row = if is_empty(&row) { row } else { row.iter().map(wider).collect() };
            reach_ast::with_stack(|| self.add(ty, row));
        }
    }

    /// Calls `visit` on each row of one type with each row of the other.
    pub(super) fn each_pair(self, a: &Type, b: &Type, mut visit: impl FnMut(&Row, &Row)) {
        for left in &a.rows {
            if self.spend(b.rows.len() * (4 + left.len())) {
                b.rows.iter().for_each(|right| visit(left, right));
            }
        }
    }

    fn pairwise(self, a: &Type, b: &Type, combine: impl Fn(&Row, &Row) -> Option<Row>) -> Type {
        let mut result = Type::default();
        self.each_pair(a, b, |left, right| {
            combine(left, right).into_iter().for_each(|row| self.add(&mut result, row))
        });
        result
    }

    pub(super) fn meet_rows(self, a: &Row, b: &Row) -> Option<Row> {
        let columns = a.iter().zip(b).map(|(&a, &b)| self.hierarchy.meet(a, b));
        (a.len() == b.len()).then(|| normalised(columns.collect()))
    }

    pub(super) fn join_rows(self, a: &Row, b: &Row) -> Option<Row> {
        let ((&last, front), (&first, back)) = (a.split_last()?, b.split_first()?);
        let arity = Some(front.len() + back.len()).filter(|&arity| arity > 0)?;
        if !self.hierarchy.overlap(last, first) {
            return Some(smallvec![SigId::NONE; arity]);
        }
        Some(front.iter().chain(back).copied().collect())
    }

    pub(super) fn multiply_rows(a: &Row, b: &Row) -> Row {
        normalised(a.iter().chain(b).copied().collect())
    }

    /// The row with one column cut down to a set.
    pub(super) fn restrict_row(self, row: &Row, column: usize, set: &Row) -> Option<Row> {
        let [sig] = set[..] else { return None };
        let mut row = row.clone();
        row[column] = self.hierarchy.meet(row[column], sig);
        Some(normalised(row))
    }

    /// The union of any types, whatever their arities.
    pub(crate) fn merge<'t>(self, types: impl IntoIterator<Item = &'t Type>) -> Type {
        let mut result = Type::default();
        for ty in types {
            result.is_formula |= ty.is_formula;
            ty.rows.iter().for_each(|row| self.add(&mut result, row.clone()));
        }
        result
    }

    /// The union, in the arities that all the types have.
    pub(crate) fn union<'t>(self, types: impl IntoIterator<Item = &'t Type> + Clone) -> Type {
        let common = types.clone().into_iter().fold(u128::MAX, |common, ty| common & ty.arities());
        let mut result = Type::default();
        for row in types.into_iter().flat_map(Type::rows).filter(|row| common & bit(row.len()) != 0) {
            self.add(&mut result, row.clone());
        }
        result
    }

    pub(crate) fn intersection(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| self.meet_rows(a, b))
    }

    pub(crate) fn overlap(self, a: &Type, b: &Type) -> bool {
        let mut found = false;
        self.each_pair(a, b, |a, b| {
            found |= a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.hierarchy.overlap(a, b));
        });
        found
    }

    pub(crate) fn join(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| self.join_rows(a, b))
    }

    pub(crate) fn product(self, a: &Type, b: &Type) -> Type {
        self.pairwise(a, b, |a, b| Some(Self::multiply_rows(a, b)))
    }

    pub(crate) fn domain(self, set: &Type, relation: &Type) -> Type {
        self.pairwise(set, relation, |set, row| self.restrict_row(row, 0, set))
    }

    pub(crate) fn range(self, relation: &Type, set: &Type) -> Type {
        self.pairwise(relation, set, |row, set| self.restrict_row(row, row.len() - 1, set))
    }

    pub(crate) fn closure(self, relation: &Type) -> Type {
        let step = relation.with_arity(2);
        let mut paths = step.clone();
        loop {
            let longer = self.merge([&paths, &self.join(&paths, &step)]);
            if longer == paths || !self.spend(1) {
                return paths;
            }
            paths = longer;
        }
    }
}
