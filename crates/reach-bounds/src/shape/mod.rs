//! Tuples over atoms that can be renamed, all as plain numbers, and the colours that no renaming changes.

mod isomorphism;
mod likeness;

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::likeness::Likeness;

/// A label, and then atoms.
pub(crate) type Fact = Vec<usize>;

/// A label stands for a relation, and for the atoms in a tuple that no renaming moves.
pub(crate) struct Labels<Fixed>(FxHashMap<(usize, Vec<Option<Fixed>>), usize>);

impl<Fixed: Eq + Hash> Labels<Fixed> {
    /// They start at 0.
    pub(crate) fn new() -> Self {
        Self(FxHashMap::default())
    }

    /// Each atom comes as its number, or as the error if it is fixed.
    pub(crate) fn fact(
        &mut self,
        relation: usize,
        tuple: impl Iterator<Item = Result<usize, Fixed>>,
    ) -> Fact {
        let (mut fact, fresh) = (vec![0], self.0.len());
        let pattern = tuple.map(|atom| atom.map(|number| fact.push(number)).err()).collect();
        fact[0] = *self.0.entry((relation, pattern)).or_insert(fresh);
        fact
    }
}

#[derive(Debug, Default)]
pub(crate) struct Shape {
    pub(crate) facts: Vec<Fact>,
    /// By atom: the places of its facts.
    around: Vec<Vec<usize>>,
    /// By atom.
    pub(crate) colours: Vec<usize>,
    /// No atom has had this colour, or a higher one.
    fresh: usize,
}

impl Shape {
    pub(crate) fn new(colours: Vec<usize>, facts: Vec<Fact>) -> Self {
        let mut around = vec![Vec::new(); colours.len()];
        for (place, fact) in facts.iter().enumerate() {
            fact[1..].iter().for_each(|&atom| around[atom].push(place));
        }
        Self { facts, around, fresh: colours.iter().max().map_or(0, |last| last + 1), colours }
    }

    fn facts_of(&self, atom: usize) -> impl Iterator<Item = &Fact> {
        self.around[atom].iter().map(|&place| &self.facts[place])
    }

    /// With repeats, and itself among them.
    fn neighbours(&self, atom: usize) -> impl Iterator<Item = usize> {
        self.facts_of(atom).flat_map(|fact| &fact[1..]).copied()
    }

    /// An atom's facts in order, with a number in place of each other atom.
    fn view(&self, atom: usize, number: impl Fn(usize) -> usize) -> Vec<Fact> {
        let column = |&other: &usize| if other == atom { usize::MAX } else { number(other) };
        let seen = |fact: &Fact| [fact[0]].into_iter().chain(fact[1..].iter().map(column)).collect();
        let mut view: Vec<Fact> = self.facts_of(atom).map(seen).collect();
        view.sort_unstable();
        view
    }

    fn new_colour(&mut self) -> usize {
        self.fresh += 1;
        self.fresh - 1
    }

    /// Splits the colours of some atoms until those of each are in facts of the same colours.
    ///
    /// A round looks only at the neighbours of the atoms that got new colours in the last.
    fn refine(&mut self, atoms: &[usize]) {
        let (scope, mut sizes) = (FxHashSet::from_iter(atoms.iter().copied()), self.census(atoms));
        let mut touched = atoms.to_vec();
        while !touched.is_empty() {
            touched.retain(|&atom| sizes[&self.colours[atom]] > 1);
            let seen = |atom: usize| (self.colours[atom], self.view(atom, |it| self.colours[it]), atom);
            let mut views = Vec::from_iter(touched.drain(..).map(seen));
            views.sort_unstable();
            for same in views.chunk_by(|a, b| a.0 == b.0) {
                let (old, mut parts) = (same[0].0, Vec::from_iter(same.chunk_by(|a, b| a.1 == b.1)));
                // The old colour stays with the atoms that were not looked at, or else with the largest part.
                if same.len() == sizes[&old] {
                    parts.sort_by_key(|part| part.len());
                    parts.pop();
                }
                for part in parts {
                    let colour = self.new_colour();
                    sizes.extend([(colour, part.len()), (old, sizes[&old] - part.len())]);
                    for &(_, _, atom) in part {
                        self.colours[atom] = colour;
                        touched.extend(self.neighbours(atom).filter(|it| *it != atom && scope.contains(it)));
                    }
                }
            }
            touched.sort_unstable();
            touched.dedup();
        }
    }

    /// How many of some atoms have each colour.
    fn census(&self, atoms: &[usize]) -> FxHashMap<usize, usize> {
        let mut sizes = FxHashMap::default();
        atoms.iter().for_each(|&atom| *sizes.entry(self.colours[atom]).or_default() += 1);
        sizes
    }
}
