//! Atoms and sets of tuples.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

/// One indivisible value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// An atom of a signature, written `Node$0`.
    Object {
        /// The signature that it is named after. The atom may also be in extensions of that one.
        name: Arc<str>,
        /// Which of the atoms of that name it is.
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
}

/// Writes `Node$0`, `-3`, or a string as an Alloy literal.
impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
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
            for (column, atom) in tuple.iter().enumerate() {
                let separator = if column > 0 {
                    "->"
                } else if row > 0 {
                    ", "
                } else {
                    ""
                };
                write!(f, "{separator}{atom}")?;
            }
        }
        f.write_str("}")
    }
}
