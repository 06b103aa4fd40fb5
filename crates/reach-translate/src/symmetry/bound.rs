//! What the renamings of a [`Pairing`] can make of some runs at best, found without choosing among them.

use smallvec::SmallVec;

use super::pairing::Pairing;
use super::plan::{Plan, Row, Run};

/// A solution.
#[derive(Clone, Copy)]
pub(super) struct Board<'a> {
    pub(super) plan: &'a Plan,
    pub(super) values: &'a [bool],
}

/// How a run compares with the solution's if each cell can be sorted at will.
pub(super) enum AtBest {
    Less,
    Tied,
    /// It may be greater, depending on the atom at this position.
    Depends(usize),
    Greater,
}

impl Board<'_> {
    pub(super) fn holds(&self, place: usize) -> bool {
        self.values[self.plan.table[place].index()]
    }

    pub(super) fn at_best(&self, run: &Run, row: Row, pairing: &Pairing) -> AtBest {
        let (is_lean, mut mixed) = (self.plan.is_lean, None);
        // By colour: the atoms with the greater value that no position has taken yet.
        let mut cells = SmallVec::<[(usize, usize); 16]>::new();
        for (position, var) in run.in_order(is_lean) {
            let colour = pairing.colour(position);
            let cell = cells.iter().position(|cell| cell.0 == colour).unwrap_or_else(|| {
                let atoms = pairing.atoms_at(position);
                let greater = atoms.clone().filter(|&atom| self.holds(row.place(atom)) != is_lean).count();
                mixed = mixed.or((1..atoms.len()).contains(&greater).then_some(position));
                cells.push((colour, greater));
                cells.len() - 1
            });
            let left = &mut cells[cell].1;
            match (*left > 0, self.values[var.index()] != is_lean) {
                (true, false) => return mixed.map_or(AtBest::Greater, AtBest::Depends),
                (false, true) => return AtBest::Less,
                _ => *left = left.saturating_sub(1),
            }
        }
        AtBest::Tied
    }

    /// A run's own values, by runner.
    fn own(&self, run: &Run) -> impl Iterator<Item = (usize, bool)> + Clone {
        run.in_order(self.plan.is_lean).map(|(runner, var)| (runner, self.values[var.index()]))
    }
}

/// Runs in a row that differ only in one anchor, and where each atom either ties or loses, whatever the others do.
///
/// To tie on them is to give their anchors the atoms that tie, in any order. Trying the orders would take exponential time.
pub(super) struct Stretch {
    /// That anchor of each run.
    positions: Vec<usize>,
    /// The atoms that tie, among those that the positions may take.
    atoms: Vec<usize>,
}

impl Stretch {
    /// The longest from the first run on, whose anchor with this stride differs. `None` if there is none.
    pub(super) fn new(board: Board<'_>, runs: &[&Run], stride: usize, pairing: &Pairing) -> Option<Self> {
        let first = runs.first()?;
        let fixed = |run: &Run| {
            SmallVec::<[_; 4]>::from_iter(run.anchors.iter().copied().filter(|it| it.1 != stride))
        };
        let (others, own) = (fixed(first), board.own(first));
        let is_even = |(a, value)| {
            own.clone().all(|(b, other)| value == other || pairing.colour(a) != pairing.colour(b))
        };
        if others.iter().any(|&(at, _)| pairing.atoms_at(at).len() > 1) || !own.clone().all(is_even) {
            return None;
        }
        let is_like = |run: &&&Run| {
            (run.block, run.stride) == (first.block, first.stride)
                && fixed(run) == others
                && board.own(run).eq(own.clone())
        };
        let mut this = Self { positions: Vec::new(), atoms: Vec::new() };
        for run in runs.iter().take_while(is_like) {
            let &(position, _) = run.anchors.iter().find(|it| it.1 == stride)?;
            if this.positions.iter().all(|&earlier| pairing.colour(earlier) != pairing.colour(position)) {
                let before = this.atoms.len();
                for atom in pairing.atoms_at(position) {
                    let row = run.row(|at| if at == position { atom } else { pairing.atoms_at(at).sum() });
                    match board.at_best(run, row, pairing) {
                        AtBest::Less => {}
                        AtBest::Tied => this.atoms.push(atom),
                        AtBest::Depends(_) | AtBest::Greater => {
                            this.atoms.truncate(before);
                            return (this.len() > 0).then_some(this);
                        }
                    }
                }
            }
            this.positions.push(position);
        }
        Some(this)
    }

    /// The number of runs.
    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    /// A position whose cell has atoms that lose, and more that tie than it needs.
    pub(super) fn undecided(&self, pairing: &Pairing) -> Option<usize> {
        self.positions.iter().copied().find(|&position| {
            let needed = self.positions.iter().filter(|&&at| pairing.colour(at) == pairing.colour(position));
            (needed.count() + 1..pairing.atoms_at(position).len()).contains(&self.tying(pairing, position))
        })
    }

    fn tying(&self, pairing: &Pairing, position: usize) -> usize {
        self.atoms.iter().filter(|&&atom| pairing.may_take(position, atom)).count()
    }

    /// The renamings that tie on all the runs, if there are any. No position may be undecided.
    pub(super) fn tied(&self, mut pairing: Pairing) -> Option<Pairing> {
        let (count, mut mixed) = (pairing.count(), self.positions.clone());
        mixed.retain(|&position| self.tying(&pairing, position) < pairing.atoms_at(position).len());
        let is_in = |member: usize| {
            member
                .checked_sub(count)
                .map_or_else(|| self.positions.contains(&member), |atom| self.atoms.contains(&atom))
        };
        pairing.split(mixed, |member| is_in(member).into())?;
        Some(pairing)
    }
}
