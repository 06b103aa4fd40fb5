//! Whether a renaming of atoms maps one set of tuples to another. It is for a few sets, where the leader test is for
//! a whole listing.
//!
//! Atoms are coloured by the colours of the tuples that they are in, until no class splits. If a class still has
//! several, one of its atoms is matched with each candidate in turn, and the colouring goes on from there.

use std::collections::{BTreeMap, BTreeSet};

use reach_eval::Atom;
use reach_sat::Cancel;

/// A tuple, after the layer and the place of its relation.
pub(crate) type Fact = ((usize, usize), Vec<Atom>);

/// The colours of the atoms of both sides, which are numbered together.
type Colours = Vec<usize>;

struct Pair<'a> {
    /// The relation and the atoms' numbers.
    facts: Vec<((usize, usize), Vec<usize>)>,
    /// The atoms of the first side have the numbers below this.
    split: usize,
    cancel: &'a Cancel,
}

/// Integers and strings stay as they are, and an atom keeps the signature that it was made for. The answer is `false`
/// once the token is cancelled.
pub(crate) fn are_isomorphic(first: &BTreeSet<Fact>, second: &BTreeSet<Fact>, cancel: &Cancel) -> bool {
    let (mut pair, mut kinds) = (Pair { facts: Vec::new(), split: 0, cancel }, Vec::new());
    for side in [first, second] {
        pair.split = kinds.len();
        let atoms: Vec<&Atom> = Vec::from_iter(BTreeSet::from_iter(side.iter().flat_map(|(_, tuple)| tuple)));
        let number = |atom| kinds.len() + atoms.partition_point(|&other| other < atom);
        pair.facts
            .extend(side.iter().map(|(relation, tuple)| (*relation, tuple.iter().map(number).collect())));
        kinds.extend(atoms.into_iter().map(|atom| match atom {
            Atom::Object { name, .. } => Atom::object(name.clone(), 0),
            literal => literal.clone(),
        }));
    }
    pair.matches(ranks(&kinds))
}

/// Numbers from 0 that are equal where the keys are.
fn ranks<K: Ord>(keys: &[K]) -> Colours {
    let distinct: BTreeMap<&K, usize> = BTreeSet::from_iter(keys).into_iter().zip(0..).collect();
    keys.iter().map(|key| distinct[key]).collect()
}

impl Pair<'_> {
    fn matches(&self, colours: Colours) -> bool {
        let colours = self.refined(colours);
        let (first, second) = colours.split_at(self.split);
        let count = |side: &[usize], colour| side.iter().filter(|&&own| own == colour).count();
        if self.cancel.is_cancelled() || colours.iter().any(|&it| count(first, it) != count(second, it)) {
            return false;
        }
        let Some(atom) = first.iter().position(|&colour| count(first, colour) > 1) else { return true };
        (self.split..colours.len()).filter(|&image| colours[image] == colours[atom]).any(|image| {
            let mut colours = colours.clone();
            (colours[atom], colours[image]) = (colours.len(), colours.len());
            self.matches(colours)
        })
    }

    fn refined(&self, colours: Colours) -> Colours {
        let mut colours = ranks(&colours);
        loop {
            let mut keys: Vec<_> = colours.iter().map(|&colour| (colour, Vec::new())).collect();
            for (relation, tuple) in &self.facts {
                let coloured: Vec<usize> = tuple.iter().map(|&atom| colours[atom]).collect();
                for (column, &atom) in tuple.iter().enumerate() {
                    keys[atom].1.push((*relation, column, coloured.clone()));
                }
            }
            keys.iter_mut().for_each(|(_, places)| places.sort_unstable());
            let earlier = std::mem::replace(&mut colours, ranks(&keys));
            if earlier == colours {
                return colours;
            }
        }
    }
}
