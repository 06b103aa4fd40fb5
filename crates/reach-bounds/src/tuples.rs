//! Atoms, tuples packed into integers, and sorted sets of them.

/// An atom's number in its [`Universe`](crate::Universe).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

impl Atom {
    /// The atom of this number.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A sequence of atoms in one integer, so that tuples of one arity sort lexicographically. See [`Packing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tuple(u64);

impl Tuple {
    /// The tuple with no columns.
    pub const EMPTY: Self = Self(0);
}

impl From<Atom> for Tuple {
    fn from(atom: Atom) -> Self {
        Self(atom.index() as u64)
    }
}

/// How the tuples of one universe are packed. A tuple does not know its arity, so the methods are told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    bits: u32,
}

impl Packing {
    pub(crate) fn for_atoms(count: usize) -> Self {
        Self { bits: count.saturating_sub(1).max(1).ilog2() + 1 }
    }

    /// The most columns in a tuple.
    pub fn max_arity(self) -> u32 {
        63 / self.bits
    }

    #[inline]
    fn shift(self, columns: u32) -> u32 {
        self.bits.saturating_mul(columns).min(63)
    }

    /// The tuple of these atoms.
    pub fn pack(self, atoms: impl IntoIterator<Item = Atom>) -> Tuple {
        atoms.into_iter().fold(Tuple::EMPTY, |tuple, atom| self.concat(tuple, atom.into(), 1))
    }

    /// The atoms of a tuple.
    pub fn atoms(self, tuple: Tuple, arity: u32) -> impl DoubleEndedIterator<Item = Atom> + Clone {
        (0..arity).rev().map(move |after| self.last(self.split(tuple, after).0))
    }

    /// The last atom of a tuple.
    #[inline]
    pub fn last(self, tuple: Tuple) -> Atom {
        Atom::new(self.split(tuple, 1).1.0 as usize)
    }

    /// One tuple followed by another, which has `tail_arity` columns.
    #[inline]
    pub fn concat(self, head: Tuple, tail: Tuple, tail_arity: u32) -> Tuple {
        Tuple(head.0 << self.shift(tail_arity) | tail.0)
    }

    /// A tuple cut before its last `tail_arity` columns.
    #[inline]
    pub fn split(self, tuple: Tuple, tail_arity: u32) -> (Tuple, Tuple) {
        let shift = self.shift(tail_arity);
        (Tuple(tuple.0 >> shift), Tuple(tuple.0 & ((1 << shift) - 1)))
    }
}

/// A sorted set of tuples of one arity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TupleSet {
    arity: u32,
    tuples: Vec<Tuple>,
}

impl TupleSet {
    /// The set of these tuples.
    pub fn new(arity: u32, tuples: impl IntoIterator<Item = Tuple>) -> Self {
        let mut tuples: Vec<Tuple> = tuples.into_iter().collect();
        tuples.sort();
        tuples.dedup();
        Self { arity, tuples }
    }

    /// The empty set.
    pub const fn empty(arity: u32) -> Self {
        Self { arity, tuples: Vec::new() }
    }

    /// The set of these atoms.
    pub fn of_atoms(atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self::new(1, atoms.into_iter().map(Tuple::from))
    }

    /// The number of columns.
    pub fn arity(&self) -> u32 {
        self.arity
    }

    /// The number of tuples.
    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    /// Whether there are no tuples.
    pub fn is_empty(&self) -> bool {
        self.tuples.is_empty()
    }

    /// The tuples, ascending.
    pub fn as_slice(&self) -> &[Tuple] {
        &self.tuples
    }

    /// The tuples, ascending.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Tuple> + ExactSizeIterator + Clone {
        self.tuples.iter().copied()
    }

    /// Whether the tuple is in the set.
    pub fn contains(&self, tuple: Tuple) -> bool {
        self.tuples.binary_search(&tuple).is_ok()
    }

    /// What follows an atom in the tuples that start with it.
    pub(crate) fn after(&self, head: Tuple, packing: Packing) -> impl Iterator<Item = Tuple> {
        let split = move |&tuple: &Tuple| packing.split(tuple, self.arity - 1);
        let start = self.tuples.partition_point(|tuple| split(tuple).0 < head);
        self.tuples[start..].iter().map(split).take_while(move |parts| parts.0 == head).map(|(_, tail)| tail)
    }

    /// The tuples in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.arity, self.iter().chain(other.iter()))
    }

    /// The tuples that are not in the other set.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        self.filter(|tuple| !other.contains(tuple))
    }

    /// The tuples that pass a test.
    #[must_use]
    pub fn filter(&self, mut keep: impl FnMut(Tuple) -> bool) -> Self {
        Self { arity: self.arity, tuples: self.iter().filter(|&tuple| keep(tuple)).collect() }
    }
}
