//! Atoms and sets of tuples.

use std::collections::{BTreeSet, btree_set};
use std::fmt;
use std::iter::Map;
use std::sync::Arc;

/// One indivisible value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// An atom of a signature, written `Node$0`.
    Object {
        /// The signature that it is named after, or its [own name](Atom::named). The atom may also be in extensions of
        /// that signature.
        name: Arc<str>,
        /// Which of the atoms of that name it is; `u32::MAX` if the name is its own.
        number: u32,
    },
    /// An integer.
    Int(i32),
    /// A string, without quotes or escapes.
    String(Arc<str>),
}

impl Atom {
    /// The atom `name$number`.
    pub fn object(name: impl Into<Arc<str>>, number: u32) -> Self {
        Self::Object { name: name.into(), number }
    }

    /// An atom with a name of its own, such as `ann` or `/srv/wiki`, which it keeps in every output.
    pub fn named(name: impl Into<Arc<str>>) -> Self {
        Self::object(name, u32::MAX)
    }

    /// The name of an atom that has [one of its own](Self::named).
    pub fn own_name(&self) -> Option<&str> {
        if let Self::Object { name, number: u32::MAX } = self { Some(name) } else { None }
    }

    /// The value of an integer.
    pub fn as_int(&self) -> Option<i32> {
        if let Self::Int(value) = *self { Some(value) } else { None }
    }

    /// The text of a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }
}

/// The atom of [this name](Atom::named).
impl From<&str> for Atom {
    fn from(name: &str) -> Self {
        Self::named(name)
    }
}

impl From<String> for Atom {
    fn from(name: String) -> Self {
        Self::named(name)
    }
}

impl From<&Atom> for Atom {
    fn from(atom: &Atom) -> Self {
        atom.clone()
    }
}

impl From<i32> for Atom {
    fn from(value: i32) -> Self {
        Self::Int(value)
    }
}

/// Writes `Node$0`, `ann`, `-3`, or a string as an Alloy literal.
impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Object { name, number: u32::MAX } => f.write_str(name),
            Self::Object { name, number } => write!(f, "{name}${number}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::String(text) => {
                write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
        }
    }
}

/// A sorted set of tuples.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Relation(BTreeSet<Vec<Atom>>);

impl Relation {
    /// The empty relation.
    pub const fn new() -> Self {
        Self(BTreeSet::new())
    }

    /// The number of tuples.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no tuples.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this tuple is in the relation.
    pub fn contains(&self, tuple: &[Atom]) -> bool {
        self.0.contains(tuple)
    }

    /// Adds a tuple, and tells whether it is new.
    pub fn insert(&mut self, tuple: Vec<Atom>) -> bool {
        self.0.insert(tuple)
    }

    /// The tuples in ascending order.
    pub fn tuples(&self) -> impl ExactSizeIterator<Item = &[Atom]> + Clone {
        self.0.iter().map(Vec::as_slice)
    }

    /// The first atom of each tuple: for a set, its members.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.0.iter().filter_map(|tuple| tuple.first())
    }

    /// What follows an atom in the tuples that start with it: for a field, `atom.field`.
    pub fn image(&self, atom: &Atom) -> Self {
        let rows = self.0.range(vec![atom.clone()]..).take_while(|tuple| tuple.first() == Some(atom));
        rows.filter(|tuple| tuple.len() > 1).map(|tuple| tuple[1..].to_vec()).collect()
    }

    /// The atom of a set that has exactly one.
    pub fn single(&self) -> Option<&Atom> {
        self.0.first().filter(|tuple| tuple.len() == 1 && self.len() == 1)?.first()
    }

    /// The same as [`tuples`](Self::tuples).
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.into_iter()
    }
}

impl IntoIterator for Relation {
    type Item = Vec<Atom>;
    type IntoIter = btree_set::IntoIter<Vec<Atom>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Relation {
    type Item = &'a [Atom];
    type IntoIter = Map<btree_set::Iter<'a, Vec<Atom>>, fn(&Vec<Atom>) -> &[Atom]>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().map(Vec::as_slice)
    }
}

impl Extend<Vec<Atom>> for Relation {
    fn extend<I: IntoIterator<Item = Vec<Atom>>>(&mut self, tuples: I) {
        self.0.extend(tuples);
    }
}

impl FromIterator<Vec<Atom>> for Relation {
    fn from_iter<I: IntoIterator<Item = Vec<Atom>>>(tuples: I) -> Self {
        Self(tuples.into_iter().collect())
    }
}

impl FromIterator<Atom> for Relation {
    fn from_iter<I: IntoIterator<Item = Atom>>(atoms: I) -> Self {
        atoms.into_iter().map(|atom| vec![atom]).collect()
    }
}

/// Writes `{Node$0->Node$1, Node$1->Node$2}`.
impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (row, tuple) in self.tuples().enumerate() {
            let mut separator = if row > 0 { ", " } else { "" };
            for atom in tuple {
                write!(f, "{separator}{atom}")?;
                separator = "->";
            }
        }
        f.write_str("}")
    }
}
