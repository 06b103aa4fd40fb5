//! Alloy's types. A type is a union of rows, and a row is a product of signatures that are not subsets.
//!
//! Every value of an expression lies within its type. An overloaded name has the union of its meanings' types,
//! so rows may differ in length, and a type may be that of a formula too. No row of a type lies within another.
//! A row of `none` stands for the empty relation of its length.

mod algebra;
mod hierarchy;
mod relevance;

pub(crate) use algebra::Algebra;
pub(crate) use hierarchy::Hierarchy;
use smallvec::{SmallVec, smallvec};

use crate::ids::SigId;

pub(crate) type Row = SmallVec<[SigId; 4]>;

/// The default has no rows and is no formula: nothing has that type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Type {
    rows: SmallVec<[Row; 1]>,
    pub(crate) is_formula: bool,
    /// Whether the value is a bare integer, which becomes an atom where a relation is wanted.
    pub(crate) is_number: bool,
}

fn is_empty(row: &[SigId]) -> bool {
    row[0] == SigId::NONE
}

impl Type {
    pub(crate) fn formula() -> Self {
        Self { is_formula: true, ..Self::default() }
    }

    pub(crate) fn number() -> Self {
        Self { is_number: true, ..Self::of(SigId::INT) }
    }

    pub(crate) fn of(sig: SigId) -> Self {
        Self::power(sig, 1)
    }

    /// `sig -> sig -> ...`.
    pub(crate) fn power(sig: SigId, arity: usize) -> Self {
        Self { rows: smallvec![smallvec![sig; arity]], ..Self::default() }
    }

    /// A type that fits wherever the arity does, also where an integer is wanted.
    pub(crate) fn unknown(arity: usize) -> Self {
        let mut anything = Self::power(SigId::UNIV, arity);
        anything.rows.extend((arity == 1).then(|| smallvec![SigId::INT]));
        anything
    }

    pub(crate) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn is_relation(&self) -> bool {
        !self.rows.is_empty()
    }

    pub(crate) fn is_nothing(&self) -> bool {
        !self.is_formula && !self.is_relation()
    }

    /// Whether `Int` itself is a row. Neither `univ` nor `seq/Int` counts.
    pub(crate) fn is_int(&self) -> bool {
        self.rows.iter().any(|row| row[..] == [SigId::INT])
    }

    pub(crate) fn has_tuples(&self) -> bool {
        self.rows.iter().any(|row| !is_empty(row))
    }

    /// The lengths of the rows, as a set of bits.
    pub(crate) fn arities(&self) -> u128 {
        self.rows.iter().fold(0, |all, row| all | bit(row.len()))
    }

    pub(crate) fn has_arity(&self, arity: usize) -> bool {
        self.arities() & bit(arity) != 0
    }

    pub(crate) fn shares_arity(&self, other: &Self) -> bool {
        self.arities() & other.arities() != 0
    }

    /// The length of the rows, if they all have the same.
    pub(crate) fn arity(&self) -> Option<usize> {
        self.rows.first().map(Row::len).filter(|_| self.arities().is_power_of_two())
    }

    pub(crate) fn longest_row(&self) -> usize {
        self.rows.iter().map(Row::len).max().unwrap_or(0)
    }

    fn with_arities(&self, arities: u128) -> Self {
        let rows = self.rows.iter().filter(|row| arities & bit(row.len()) != 0).cloned().collect();
        Self { rows, ..Self::default() }
    }

    /// The rows alone.
    pub(crate) fn relation(&self) -> Self {
        Self { rows: self.rows.clone(), ..Self::default() }
    }

    pub(crate) fn with_arity(&self, arity: usize) -> Self {
        self.with_arities(bit(arity))
    }

    /// The rows that are as long as some row of the other type.
    pub(crate) fn with_arity_of(&self, other: &Self) -> Self {
        self.with_arities(other.arities())
    }

    pub(crate) fn transpose(&self) -> Self {
        let mut pairs = self.with_arity(2);
        pairs.rows.iter_mut().for_each(|row| row.reverse());
        pairs
    }
}

/// Rows too long for a bit of their own are past the limit on arity, and share the last.
fn bit(arity: usize) -> u128 {
    1 << arity.min(127)
}
