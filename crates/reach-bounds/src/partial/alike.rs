//! The renamings that keep a partial instance.
//!
//! Two atoms are *alike* if swapping them keeps it. Each group of those becomes a class of the universe. Other
//! renamings move whole groups, as a rotation of a ring does, and are listed one by one.
//!
//! **Invariant.** Every renaming that keeps the partial instance is the identity or exactly one of those listed, followed
//! by a renaming within the groups.

use reach_ast::with_stack;
use reach_eval::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::named::{Atoms, Named, Setting};
use super::{Partial, Rule, Target};
use crate::MAX_RENAMINGS;

/// The groups that are tried as images, in all.
const MOST_TRIES: usize = 20_000_000;

#[derive(Debug)]
pub(super) struct Likeness {
    /// The atoms that may be present and are not ordered.
    pub(super) groups: Vec<Vec<Atom>>,
    /// For each renaming, the image of each group. `None` if there are too many to list.
    pub(super) renamings: Option<Vec<Vec<usize>>>,
}

/// Tuples as numbers: first one for the statement, then one for each atom. Only the lowest numbers can move.
struct Facts {
    all: FxHashSet<Vec<usize>>,
    /// By atom that can move.
    around: Vec<Vec<Vec<usize>>>,
}

impl Likeness {
    pub(super) fn new(partial: &Partial, atoms: &Atoms, setting: &Setting<'_>) -> Self {
        let mobile: Vec<_> = atoms.iter().filter(|(_, named)| named.is_mobile()).collect();
        let mut numbers: FxHashMap<&Atom, usize> = mobile.iter().map(|(atom, _)| *atom).zip(0..).collect();
        let mut facts = Facts { all: FxHashSet::default(), around: vec![Vec::new(); mobile.len()] };
        for (statement, (&(part, rule), tuples)) in partial.rules.iter().enumerate() {
            // An atom's home says that already.
            let is_hierarchy =
                matches!(part.target, Target::Sig(sig) if setting.model[sig].superset().is_none());
            if rule == Rule::Must && is_hierarchy && !setting.can_change(part.target) {
                continue;
            }
            for tuple in tuples.tuples() {
                let mut fact = vec![statement];
                for atom in tuple {
                    let fresh = numbers.len();
                    fact.push(*numbers.entry(atom).or_insert(fresh));
                }
                fact[1..]
                    .iter()
                    .filter(|&&atom| atom < mobile.len())
                    .for_each(|&atom| facts.around[atom].push(fact.clone()));
                facts.all.insert(fact);
            }
        }
        let mut kinds = FxHashMap::default();
        let colour = |&(atom, named): &(&Atom, &Named)| {
            let fresh = kinds.len();
            *kinds.entry((named.home, named.presence, named.is_cited.then(|| atom.clone()))).or_insert(fresh)
        };
        let colours = facts.refined(mobile.iter().map(colour).collect());
        let (groups, peers) = facts.groups(&colours);
        let renamings = Renamings::find(&facts, &groups, &peers);
        let atoms_of = |group: Vec<usize>| group.into_iter().map(|atom| mobile[atom].0.clone()).collect();
        Self { groups: groups.into_iter().map(atoms_of).collect(), renamings }
    }
}

impl Facts {
    /// Splits the colours until the atoms of each are in tuples of the same colours. No renaming changes a colour.
    fn refined(&self, mut colours: Vec<usize>) -> Vec<usize> {
        let mut count = 0;
        loop {
            let mut known = FxHashMap::default();
            let recolour = |(atom, around): (usize, &Vec<Vec<usize>>)| {
                let column = |&other: &usize| (other == atom, colours.get(other).copied().ok_or(other));
                let mut seen: Vec<(usize, Vec<_>)> =
                    around.iter().map(|fact| (fact[0], fact[1..].iter().map(column).collect())).collect();
                seen.sort_unstable();
                let fresh = known.len();
                *known.entry((colours[atom], seen)).or_insert(fresh)
            };
            colours = self.around.iter().enumerate().map(recolour).collect();
            if std::mem::replace(&mut count, known.len()) == count {
                return colours;
            }
        }
    }

    /// Whether a renaming keeps the tuples of an atom, as far as it is known.
    fn keeps(&self, atom: usize, image: impl Fn(usize) -> Option<usize>) -> bool {
        let moved = |&other: &usize| if other < self.around.len() { image(other) } else { Some(other) };
        self.around[atom].iter().all(|fact| {
            let renamed: Option<Vec<usize>> =
                [Some(fact[0])].into_iter().chain(fact[1..].iter().map(moved)).collect();
            renamed.is_none_or(|renamed| self.all.contains(&renamed))
        })
    }

    /// The groups of atoms that are alike, and the groups of each colour.
    fn groups(&self, colours: &[usize]) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
        let (mut groups, mut peers): (Vec<Vec<usize>>, _) =
            (Vec::new(), vec![Vec::<usize>::new(); colours.len()]);
        for (a, &colour) in colours.iter().enumerate() {
            let is_alike = |&&group: &&usize| {
                let b = groups[group][0];
                let swap = |atom| {
                    Some([(a, b), (b, a)].iter().find(|pair| pair.0 == atom).map_or(atom, |pair| pair.1))
                };
                self.keeps(a, swap) && self.keeps(b, swap)
            };
            match peers[colour].iter().find(is_alike) {
                Some(&group) => groups[group].push(a),
                None => {
                    peers[colour].push(groups.len());
                    groups.push(vec![a]);
                }
            }
        }
        (groups, peers)
    }
}

/// A backtracking search that gives each group an image among its peers.
struct Renamings<'a> {
    facts: &'a Facts,
    groups: &'a [Vec<usize>],
    /// By atom.
    atom_images: Vec<Option<usize>>,
    /// By group.
    images: Vec<usize>,
    is_taken: Vec<bool>,
    found: Vec<Vec<usize>>,
    tries: usize,
}

impl<'a> Renamings<'a> {
    fn find(facts: &'a Facts, groups: &'a [Vec<usize>], peers: &[Vec<usize>]) -> Option<Vec<Vec<usize>>> {
        let mut atom_images: Vec<_> = (0..facts.around.len()).map(Some).collect();
        // By atom: its group and that group's peers, if it has others and is not in the order yet.
        let mut waiting = vec![None; facts.around.len()];
        for peers in peers.iter().filter(|peers| peers.len() > 1) {
            for &group in peers {
                groups[group].iter().for_each(|&atom| atom_images[atom] = None);
                waiting[groups[group][0]] = Some((group, &peers[..]));
            }
        }
        // Neighbours follow each other, so that a wrong image shows early.
        let (mut order, mut pending) = (Vec::new(), Vec::from_iter((0..waiting.len()).rev()));
        while let Some(atom) = pending.pop() {
            if let Some(next) = waiting.get_mut(atom).and_then(Option::take) {
                order.push(next);
                pending.extend(facts.around[atom].iter().flat_map(|fact| &fact[1..]));
            }
        }
        let (images, is_taken) = ((0..groups.len()).collect(), vec![false; groups.len()]);
        let mut search = Self { facts, groups, atom_images, images, is_taken, found: Vec::new(), tries: 0 };
        search.extend(&order).map(|()| search.found)
    }

    fn extend(&mut self, order: &[(usize, &[usize])]) -> Option<()> {
        let Some((&(group, peers), rest)) = order.split_first() else {
            let is_identity = self.images.iter().copied().eq(0..self.images.len());
            self.found.extend((!is_identity).then(|| self.images.clone()));
            return (self.found.len() < MAX_RENAMINGS).then_some(());
        };
        let atoms = &self.groups[group];
        for &image in peers {
            self.tries = Some(self.tries + 1).filter(|&tries| tries < MOST_TRIES)?;
            if self.is_taken[image] || self.groups[image].len() != atoms.len() {
                continue;
            }
            atoms.iter().zip(&self.groups[image]).for_each(|(&atom, &to)| self.atom_images[atom] = Some(to));
            if atoms.iter().all(|&atom| self.facts.keeps(atom, |other| self.atom_images[other])) {
                (self.images[group], self.is_taken[image]) = (image, true);
                with_stack(|| self.extend(rest))?;
                self.is_taken[image] = false;
            }
        }
        atoms.iter().for_each(|&atom| self.atom_images[atom] = None);
        Some(())
    }
}
