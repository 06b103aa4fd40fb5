//! The renamings that keep a shape.
//!
//! Two atoms are *alike* if swapping them keeps it. Each group of those becomes a class of the universe. Other
//! renamings move whole groups, as a rotation of a ring does, and are listed one by one when they are asked for.
//!
//! **Invariant.** Every renaming that keeps the shape is the identity or exactly one of those listed, followed by a
//! renaming within the groups.

use reach_ast::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fact, Shape};
use crate::MAX_RENAMINGS;
use crate::lazy::Lazy;

/// The groups that are tried as images, in all.
const MOST_TRIES: usize = 20_000_000;

#[derive(Debug, Default)]
pub(crate) struct Likeness {
    pub(crate) shape: Shape,
    all: FxHashSet<Fact>,
    /// In the order of their first atoms.
    pub(crate) groups: Vec<Vec<usize>>,
    /// By atom.
    group_of: Vec<usize>,
    renamings: Lazy<Option<Vec<Vec<usize>>>>,
}

impl Likeness {
    pub(crate) fn new(mut shape: Shape) -> Self {
        let atoms = Vec::from_iter(0..shape.colours.len());
        shape.refine(&atoms);
        let mut this = Self { all: shape.facts.iter().cloned().collect(), shape, ..Self::default() };
        let (shape, mut views) = (&this.shape, FxHashMap::default());
        for a in atoms {
            // Atoms that are alike are neighbours, or else see the same.
            let twin = *views.entry((shape.colours[a], shape.view(a, |other| other))).or_insert(a);
            let is_alike = |&b: &usize| {
                let swap = |atom| {
                    Some(if atom == a {
                        b
                    } else if atom == b {
                        a
                    } else {
                        atom
                    })
                };
                b < a && shape.colours[a] == shape.colours[b] && this.keeps(a, swap) && this.keeps(b, swap)
            };
            let like = [twin].into_iter().chain(shape.neighbours(a)).find(is_alike);
            let group = like.map_or(this.groups.len(), |b| this.group_of[b]);
            this.groups.extend(like.is_none().then(Vec::new));
            this.groups[group].push(a);
            this.group_of.push(group);
        }
        this
    }

    /// For each renaming, the image of each group. `None` if there are too many to list.
    pub(crate) fn renamings(&self) -> Option<&[Vec<usize>]> {
        self.renamings.get_or_init(|| Renamings::find(self)).as_deref()
    }

    /// Whether a renaming keeps the facts of an atom, as far as it is known.
    fn keeps(&self, atom: usize, image: impl Fn(usize) -> Option<usize>) -> bool {
        self.shape.facts_of(atom).all(|fact| {
            let renamed: Option<Fact> =
                [Some(fact[0])].into_iter().chain(fact[1..].iter().map(|&other| image(other))).collect();
            renamed.is_none_or(|renamed| self.all.contains(&renamed))
        })
    }

    fn colour(&self, group: usize) -> usize {
        self.shape.colours[self.groups[group][0]]
    }
}

/// A backtracking search that gives each group an image among its peers, the groups of its colour.
struct Renamings<'a> {
    likeness: &'a Likeness,
    /// By atom.
    atom_images: Vec<Option<usize>>,
    /// By group.
    images: Vec<usize>,
    is_taken: Vec<bool>,
    found: Vec<Vec<usize>>,
    tries: usize,
}

impl<'a> Renamings<'a> {
    fn find(likeness: &'a Likeness) -> Option<Vec<Vec<usize>>> {
        let (Likeness { shape, groups, .. }, mut peers) = (likeness, FxHashMap::<_, Vec<usize>>::default());
        (0..groups.len()).for_each(|group| peers.entry(likeness.colour(group)).or_default().push(group));
        let mut atom_images: Vec<_> = (0..shape.colours.len()).map(Some).collect();
        // By atom: its group and that group's peers, if it has others and is not in the order yet.
        let mut waiting = vec![None; atom_images.len()];
        for peers in peers.values().filter(|peers| peers.len() > 1) {
            for &group in peers {
                groups[group].iter().for_each(|&atom| atom_images[atom] = None);
                waiting[groups[group][0]] = Some((group, &peers[..]));
            }
        }
        // Neighbours follow each other, so that a wrong image shows early.
        let (mut order, mut pending) = (Vec::new(), Vec::from_iter((0..waiting.len()).rev()));
        while let Some(atom) = pending.pop() {
            if let Some(next) = waiting[atom].take() {
                order.push(next);
                pending.extend(shape.neighbours(atom));
            }
        }
        let (images, is_taken) = ((0..groups.len()).collect(), vec![false; groups.len()]);
        let mut search = Self { likeness, atom_images, images, is_taken, found: Vec::new(), tries: 0 };
        search.extend(&order).map(|()| search.found)
    }

    /// The peers that a group can go to. They are neighbours of wherever a neighbour of its own has gone.
    fn candidates(&self, group: usize, peers: &[usize]) -> Vec<usize> {
        let Likeness { shape, groups, group_of, .. } = self.likeness;
        let images = shape.neighbours(groups[group][0]).filter_map(|atom| self.atom_images[atom]);
        let quietest = images.min_by_key(|&atom| shape.around[atom].len());
        let Some(anchor) = quietest.filter(|&atom| shape.around[atom].len() < peers.len()) else {
            return peers.to_vec();
        };
        let mut near = Vec::from_iter(shape.neighbours(anchor).map(|atom| group_of[atom]));
        near.retain(|&other| self.likeness.colour(other) == self.likeness.colour(group));
        near.sort_unstable();
        near.dedup();
        near
    }

    fn extend(&mut self, order: &[(usize, &[usize])]) -> Option<()> {
        let Some((&(group, peers), rest)) = order.split_first() else {
            let is_identity = self.images.iter().copied().eq(0..self.images.len());
            self.found.extend((!is_identity).then(|| self.images.clone()));
            return (self.found.len() < MAX_RENAMINGS).then_some(());
        };
        let (likeness, groups) = (self.likeness, &self.likeness.groups);
        let atoms = &groups[group];
        for image in self.candidates(group, peers) {
            self.tries = Some(self.tries + 1).filter(|&tries| tries < MOST_TRIES)?;
            if self.is_taken[image] || groups[image].len() != atoms.len() {
                continue;
            }
            atoms.iter().zip(&groups[image]).for_each(|(&atom, &to)| self.atom_images[atom] = Some(to));
            if atoms.iter().all(|&atom| likeness.keeps(atom, |other| self.atom_images[other])) {
                (self.images[group], self.is_taken[image]) = (image, true);
                with_stack(|| self.extend(rest))?;
                self.is_taken[image] = false;
            }
        }
        atoms.iter().for_each(|&atom| self.atom_images[atom] = None);
        Some(())
    }
}
