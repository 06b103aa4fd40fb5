//! The automorphisms that a leader test has found, and the atoms that they make alike.

/// A partition of the atoms, in which each part is named by its least member.
#[derive(Clone, Debug, Default)]
pub(super) struct Orbits(Vec<usize>);

impl Orbits {
    pub(super) fn reset(&mut self, atoms: usize) {
        self.0.clear();
        self.0.extend(0..atoms);
    }

    #[inline]
    pub(super) fn is_least(&self, atom: usize) -> bool {
        self.0[atom] == atom
    }

    pub(super) fn least(&mut self, mut atom: usize) -> usize {
        while self.0[atom] != atom {
            self.0[atom] = self.0[self.0[atom]];
            atom = self.0[atom];
        }
        atom
    }

    pub(super) fn merge(&mut self, moves: &[(usize, usize)]) {
        for &(from, to) in moves {
            let (a, b) = (self.least(from), self.least(to));
            self.0[a.max(b)] = a.min(b);
        }
    }
}

/// Each automorphism is kept as the atoms that it moves, with their images.
#[derive(Clone, Debug, Default)]
pub(super) struct Automorphisms {
    moves: Vec<(usize, usize)>,
    ends: Vec<usize>,
    /// The orbits under all of them.
    pub(super) orbits: Orbits,
}

impl Automorphisms {
    #[inline]
    pub(super) fn reset(&mut self, atoms: usize) {
        if !self.is_empty() || self.orbits.0.len() != atoms {
            self.moves.clear();
            self.ends.clear();
            self.orbits.reset(atoms);
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// What it costs to go through them all.
    pub(super) fn size(&self) -> usize {
        self.moves.len()
    }

    /// Adds a move to the next automorphism.
    #[inline]
    pub(super) fn push(&mut self, from: usize, to: usize) {
        self.moves.push((from, to));
    }

    /// Ends an automorphism.
    pub(super) fn end(&mut self) {
        self.orbits.merge(&self.moves[self.ends.last().copied().unwrap_or(0)..]);
        self.ends.push(self.moves.len());
    }

    /// The orbits under those that move none of these atoms.
    pub(super) fn orbits_fixing(&self, fixed: &[usize]) -> Orbits {
        let mut orbits = Orbits::default();
        orbits.reset(self.orbits.0.len());
        let all = std::iter::once(&0)
            .chain(&self.ends)
            .zip(&self.ends)
            .map(|(&start, &end)| &self.moves[start..end]);
        all.filter(|moves| moves.iter().all(|(from, _)| !fixed.contains(from)))
            .for_each(|moves| orbits.merge(moves));
        orbits
    }
}
