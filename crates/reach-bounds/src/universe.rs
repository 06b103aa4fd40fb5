//! The atoms that exist within some bounds.

use std::ops::Range;
use std::sync::Arc;

use reach_ast::Sig;

use crate::lazy::Lazy;
use crate::shape::{Fact, Labels, Likeness, Shape};
use crate::{Atom, BoundsErrorKind, Packing, TupleSet};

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
    /// That of the partial instance.
    pub(crate) likeness: Arc<Likeness>,
    /// By number in the likeness.
    pub(crate) places: Vec<Atom>,
    renamings: Lazy<Arc<[Vec<Atom>]>>,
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
        let (names, own_names, likeness, places, renamings) = Default::default();
        Self { classes, names, own_names, likeness, places, renamings, reserved: 0, objects, ints, strings }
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
        let listed = self.likeness.renamings().ok_or(BoundsErrorKind::RenamingLimit)?;
        let groups = &self.likeness.groups;
        let renaming = |images: &Vec<usize>| {
            let mut atoms: Vec<Atom> = (0..self.atom_count()).map(Atom::new).collect();
            let moves =
                groups.iter().zip(images).flat_map(|(group, &image)| group.iter().zip(&groups[image]));
            moves.for_each(|(&from, &to)| atoms[self.places[from].index()] = self.places[to]);
            atoms
        };
        Ok(self.renamings.get_or_init(|| listed.iter().map(renaming).collect()))
    }

    /// Whether one isomorphism maps each of some relations to its counterpart, however many
    /// [renamings](Self::renamings) there are. That can take long, and the answer is `false` once it is stopped.
    pub fn are_isomorphic(
        &self,
        first: &[TupleSet],
        second: &[TupleSet],
        is_stopped: impl Fn() -> bool,
    ) -> bool {
        let shape = &self.likeness.shape;
        let mut colours = vec![None; self.objects];
        for (class, colour) in self.classes.iter().zip(0..).filter(|(class, _)| !class.is_ordered) {
            colours[class.range.clone()].fill(Some(colour));
        }
        for (place, colour) in self.places.iter().zip(&shape.colours) {
            colours[place.index()] = Some(self.classes.len() + colour);
        }
        let (mut labels, packing) = (Labels::new(), self.packing());
        let sides = [(first, 0), (second, self.objects)].map(|(relations, start)| {
            let number =
                |atom: Atom| colours.get(atom.index()).and_then(|it| it.and(Some(start + atom.index())));
            let tuples = relations.iter().enumerate().flat_map(|(place, set)| {
                set.iter().map(move |tuple| (place, packing.atoms(tuple, set.arity())))
            });
            let mut facts = Vec::from_iter(
                tuples.map(|(place, atoms)| labels.fact(place, atoms.map(|it| number(it).ok_or(it)))),
            );
            facts.sort_unstable_by_key(|fact| fact[0]);
            facts
        });
        if !sides[0].iter().map(|fact| fact[0]).eq(sides[1].iter().map(|fact| fact[0])) {
            return false;
        }
        // The labels of the partial instance come after the others.
        let own = |start: usize, fact: &Fact| -> Fact {
            let atoms = fact[1..].iter().map(|&number| start + self.places[number].index());
            [sides[0].len() + fact[0]].into_iter().chain(atoms).collect()
        };
        let mut facts = sides.concat();
        facts.extend(shape.facts.iter().flat_map(|fact| [0, self.objects].map(|start| own(start, fact))));
        let atoms = Vec::from_iter(0..2 * self.objects);
        let colours =
            Vec::from_iter(colours.into_iter().map(|colour| colour.map_or(0, |it| it + 1))).repeat(2);
        Shape::new(colours, facts).matches(atoms.split_at(self.objects).into(), &is_stopped)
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
