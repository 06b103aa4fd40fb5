//! The atoms that exist within some bounds.

use std::ops::Range;
use std::sync::Arc;

use reach_ast::Sig;

use crate::{Atom, BoundsErrorKind, Packing};

/// What an atom stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AtomKind {
    /// An atom of the model's signatures.
    Object {
        /// The signature that it was made for: a top-level one, or one of exact scope. A partial instance
        /// may name an atom after any other.
        owner: Sig,
        /// Which of that signature's own atoms it is.
        number: u32,
    },
    /// An integer.
    Int(i32),
    /// A string.
    String(Arc<str>),
}

/// The atoms that were made for one signature. Their numbers are consecutive.
///
/// No isomorphism takes an atom out of its class, because the innermost signature of exact scope that holds an
/// atom tells its class. A partial instance splits those classes, and may have [renamings](Universe::renamings)
/// across the pieces.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The signature.
    pub owner: Sig,
    /// The numbers of its atoms.
    pub range: Range<usize>,
    /// Whether the bounds put these atoms in an order, and so tell them apart.
    pub is_ordered: bool,
}

impl Class {
    /// The atoms, ascending.
    pub fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + Clone + use<> {
        self.range.clone().map(Atom::new)
    }

    /// Whether the class has several atoms, and every renaming of them keeps the bounds.
    pub fn is_symmetric(&self) -> bool {
        !self.is_ordered && self.range.len() > 1
    }
}

/// The atoms of the signatures, then the integers ascending, then the strings.
#[derive(Clone, Debug)]
pub struct Universe {
    pub(crate) classes: Vec<Class>,
    /// With a partial instance, by atom: the signature that it is named after, and its number.
    pub(crate) names: Vec<(Sig, u32)>,
    pub(crate) own_names: Vec<Option<Arc<str>>>,
    /// `None` if there are too many.
    pub(crate) renamings: Option<Arc<[Vec<Atom>]>>,
    /// The numbers past the atoms that tuples have room for.
    pub(crate) reserved: usize,
    objects: usize,
    ints: usize,
    strings: Vec<Arc<str>>,
}

impl Universe {
    pub(crate) fn new(classes: Vec<Class>, bit_width: u32, strings: Vec<Arc<str>>) -> Self {
        let objects = classes.last().map_or(0, |class| class.range.end);
        let ints = if bit_width == 0 { 0 } else { 1 << bit_width };
        let (names, own_names) = Default::default();
        Self {
            classes,
            names,
            own_names,
            renamings: Some(Arc::default()),
            reserved: 0,
            objects,
            ints,
            strings,
        }
    }

    /// The number of atoms.
    pub fn atom_count(&self) -> usize {
        self.objects + self.ints + self.strings.len()
    }

    /// How its tuples are packed. From [`atom_count`](Self::atom_count) up, there is room for one further number for each
    /// distinct integer literal in the command's objectives.
    pub fn packing(&self) -> Packing {
        Packing::for_atoms(self.atom_count() + self.reserved)
    }

    /// The classes of the signatures' atoms, ascending. None is empty.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The renamings that keep a partial instance and move whole classes, each as the image of every atom.
    ///
    /// Any isomorphism is at most one of these, followed by a renaming within the classes.
    pub fn renamings(&self) -> Result<&[Vec<Atom>], BoundsErrorKind> {
        self.renamings.as_deref().ok_or(BoundsErrorKind::RenamingLimit)
    }

    /// What an atom stands for, if it is in this universe.
    pub fn kind(&self, atom: Atom) -> Option<AtomKind> {
        if let Some(&(owner, number)) = self.names.get(atom.index()) {
            return Some(AtomKind::Object { owner, number });
        }
        let place = self.classes.partition_point(|class| class.range.end <= atom.index());
        if let Some(class) = self.classes.get(place) {
            return Some(AtomKind::Object {
                owner: class.owner,
                number: (atom.index() - class.range.start) as u32,
            });
        }
        let string =
            || self.strings.get(atom.index() - self.objects - self.ints).cloned().map(AtomKind::String);
        self.int_value(atom).map(AtomKind::Int).or_else(string)
    }

    /// The [name of its own](reach_eval::Atom::named) that a partial instance gives an atom.
    pub fn own_name(&self, atom: Atom) -> Option<&Arc<str>> {
        self.own_names.get(atom.index())?.as_ref()
    }

    /// The atoms of the integers, ascending.
    pub fn ints(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + Clone + use<> {
        (self.objects..self.objects + self.ints).map(Atom::new)
    }

    /// The atom of an integer, if it fits the bit width.
    pub fn int(&self, value: i64) -> Option<Atom> {
        let offset = usize::try_from(value.checked_add(self.ints as i64 / 2)?).ok()?;
        (offset < self.ints).then(|| Atom::new(self.objects + offset))
    }

    /// The integer that an atom stands for, if any.
    pub fn int_value(&self, atom: Atom) -> Option<i32> {
        let offset = atom.index().checked_sub(self.objects)?;
        (offset < self.ints).then(|| offset as i32 - self.ints as i32 / 2)
    }

    /// The atoms of the strings.
    pub fn strings(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + Clone + use<> {
        (self.objects + self.ints..self.atom_count()).map(Atom::new)
    }

    /// The atom of a string, if it is in scope.
    pub fn string(&self, text: &str) -> Option<Atom> {
        self.strings().nth(self.strings.binary_search_by(|string| (**string).cmp(text)).ok()?)
    }
}
