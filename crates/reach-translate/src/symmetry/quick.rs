//! The quick search for a renaming that makes a solution greater.
//!
//! It builds a renaming in the order of the variables, and keeps it tied with the solution so far. The positions
//! are cut into *cells*; each cell has a set of atoms whose order is still free. A run is at its greatest when each
//! cell has its true runners first, which cuts the cells further. Only an anchor in a cell of several atoms is a
//! choice.
//!
//! **Invariant.** While a renaming is tied, its cuts are those of the solution itself, so they are computed once.
//! A step writes only at the cuts that it makes, so going back to a choice needs no undoing.
//!
//! A renaming that stays tied to the end is an automorphism. Choices that an automorphism maps to each other
//! have the same outcome. Choices that only a late variable tells apart are all tried, which can take factorial
//! time, so the search has a budget.

use std::sync::Arc;

use reach_ast::with_stack;

use super::orbits::Automorphisms;
use super::plan::{Exchange, Plan, Step};
use super::rows::{Address, MOST_ATOMS, Rows};

/// How the best renaming on some branch compares with the solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rival {
    Less,
    Tied,
    Greater,
    Unknown,
}

/// A step of the plan. A *gap* is a place before, between or after the positions of a class.
#[derive(Debug)]
struct Task {
    /// The first gap of the class that the step cuts.
    class: usize,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    /// The position, and its place in its class.
    Anchor(usize, usize),
    Run {
        block: usize,
        /// The solution's own mask.
        own: usize,
        /// A bit for each runner.
        runners: u64,
        /// With the gap before each anchor in place of its position.
        address: Address,
    },
}

/// A step that matters for the current solution, with the cuts of its class just before it, a bit for each gap.
#[derive(Clone, Copy, Debug)]
struct Move {
    step: usize,
    cuts: u64,
    /// The solution's true runners.
    ours: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Quick {
    tasks: Arc<[Task]>,
    /// For each class, its first gap and its length.
    classes: Arc<[(usize, usize)]>,
    pub(super) rows: Rows,
    /// By gap, if it is cut: the atoms of its class that the renaming puts before it.
    before: Vec<u64>,
    /// At the first gap of each class: its cuts after all the moves.
    cuts: Vec<u64>,
    moves: Vec<Move>,
    /// Whether the moves reach the last step.
    is_whole: bool,
    /// The move at which the last renaming won, and the runners that it put first.
    won: (usize, u64),
    /// The atoms chosen so far, from the first choice that differs from the solution's own.
    chosen: Vec<usize>,
    automorphisms: Automorphisms,
    /// The moves that may still be tried.
    budget: isize,
}

fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

fn below(bit: usize) -> u64 {
    (1 << bit) - 1
}

impl Quick {
    /// `None` if a class is too large for a mask.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let starts: Vec<usize> = (0..plan.positions()).filter(|&at| plan.class(at).start == at).collect();
        let classes: Arc<[_]> =
            starts.iter().enumerate().map(|(earlier, &at)| (at + earlier, plan.class(at).len())).collect();
        if classes.iter().any(|&(_, length)| length > MOST_ATOMS) {
            return None;
        }
        let gap = |position: usize| position + starts.partition_point(|&start| start <= position) - 1;
        let within = |position: usize| position - plan.class(position).start;
        let (rows, addresses) = Rows::new(plan);
        let mut addresses = addresses.into_iter();
        let tasks = plan.steps.iter().map(|step| {
            let (position, kind) = match step {
                &Step::Anchor(position) => (position, Kind::Anchor(position, within(position))),
                Step::Run(run) => {
                    let mut address = addresses.next()?;
                    let (own, runners) =
                        (address.row(within), below(run.runners.len()) << within(run.runners.start));
                    address.anchors.iter_mut().for_each(|(at, _)| *at = gap(*at));
                    (run.runners.start, Kind::Run { block: run.block, own, runners, address })
                }
            };
            Some(Task { class: gap(plan.class(position).start), kind })
        });
        let gaps = plan.positions() + classes.len();
        Some(Self {
            tasks: tasks.collect::<Option<_>>()?,
            classes,
            rows,
            before: vec![0; gaps],
            cuts: vec![0; gaps],
            moves: Vec::new(),
            is_whole: false,
            won: (0, 0),
            chosen: Vec::new(),
            automorphisms: Automorphisms::default(),
            budget: 0,
        })
    }

    /// Searches the assignment in `rows`, for about so many moves.
    pub(super) fn best_rival(&mut self, plan: &Plan, budget: usize) -> Rival {
        for &(first, length) in self.classes.iter() {
            self.cuts[first] = 1 | 1 << length;
            self.before[first..=first + length]
                .iter_mut()
                .enumerate()
                .for_each(|(gap, atoms)| *atoms = below(gap));
        }
        let Some(is_rigid) = self.find_moves() else { return Rival::Greater };
        self.automorphisms.reset(plan.positions());
        self.budget = budget as isize;

        // From the last choice to the first, so that every automorphism found fixes the choices before this one.
        let mut best = if self.is_whole || is_rigid { Rival::Less } else { Rival::Unknown };
        for index in (0..self.moves.len()).rev() {
            let Move { step, cuts, .. } = self.moves[index];
            let Task { class, kind: Kind::Anchor(position, place) } = self.tasks[step] else { continue };
            // Most automorphisms swap two neighbours, and those need no search.
            // The early pairs agree, or the two would not share a cell.
            let is_kept = |exchange: &Exchange| {
                self.rows.live[exchange.block] == 0
                    || exchange.pairs.iter().rev().all(|&(a, b)| self.rows.agree(a, b))
            };
            if self.is_whole && plan.swaps[position].iter().all(is_kept) {
                self.automorphisms.add([(position, position + 1), (position + 1, position)]);
            }
            for offset in 1..=(cuts >> (place + 1)).trailing_zeros() as usize {
                if self.automorphisms.orbits.least(position + offset) != position + offset {
                    continue;
                }
                self.before[class + place + 1] = below(place) | 1 << (place + offset);
                self.chosen.push(position + offset);
                let rival = if plan.is_lean {
                    self.follow::<true>(index + 1)
                } else {
                    self.follow::<false>(index + 1)
                };
                self.chosen.pop();
                match rival {
                    Rival::Less => {}
                    Rival::Unknown if self.budget > 0 => best = Rival::Unknown,
                    Rival::Unknown | Rival::Greater => return rival,
                    Rival::Tied => {
                        let mut automorphisms = std::mem::take(&mut self.automorphisms);
                        automorphisms.add(self.renaming_by(|first| self.cuts[first], None));
                        self.automorphisms = automorphisms;
                    }
                }
            }
        }
        best
    }

    /// Follows the identity for as long as it has values, and tells whether that leaves each atom a cell of its own.
    /// `None` if some cell does not have its true runners first.
    fn find_moves(&mut self) -> Option<bool> {
        self.moves.clear();
        self.is_whole = true;
        for (step, task) in self.tasks.iter().enumerate() {
            let cuts = &mut self.cuts[task.class];
            match task.kind {
                Kind::Anchor(_, place) if *cuts >> (place + 1) & 1 == 0 => {
                    self.moves.push(Move { step, cuts: *cuts, ours: 0 });
                    *cuts |= 2 << place;
                }
                Kind::Run { block, own, runners, .. } if self.rows.live[block] > 0 => {
                    let [ours, possible] = self.rows.masks[own].map(|mask| mask & runners);
                    if ours != possible {
                        self.is_whole = false;
                        break;
                    }
                    self.moves.push(Move { step, cuts: *cuts, ours });
                    if ours & !(ours << 1) & !*cuts != 0 {
                        self.won = (self.moves.len() - 1, ours);
                        return None;
                    }
                    *cuts |= ours << 1 & !ours;
                }
                Kind::Anchor(..) | Kind::Run { .. } => {}
            }
        }
        Some(self.classes.iter().all(|&(first, length)| self.cuts[first] == u64::MAX >> (63 - length)))
    }

    /// Goes on from a move at which the renaming is tied.
    fn follow<const LEAN: bool>(&mut self, from: usize) -> Rival {
        for index in from..self.moves.len() {
            let Move { step, cuts, ours } = self.moves[index];
            let task = &self.tasks[step];
            self.budget -= 1;
            match &task.kind {
                Kind::Anchor(..) if self.budget <= 0 => return Rival::Unknown,
                Kind::Anchor(..) if self.chosen.len() % 16 == 15 => {
                    return with_stack(|| self.branch::<LEAN>(index));
                }
                Kind::Anchor(..) => return self.branch::<LEAN>(index),
                Kind::Run { runners, address, .. } => {
                    let atom_at =
                        |gap: usize| (self.before[gap] ^ self.before[gap + 1]).trailing_zeros() as usize;
                    let theirs = self.rows.masks[address.row(atom_at)];
                    let cuts = cuts & (runners | runners << 1);
                    let rival = sort_by_run::<LEAN>(&mut self.before[task.class..], cuts, ours, theirs);
                    if rival != Rival::Tied {
                        self.won = (index, theirs[usize::from(LEAN)]);
                        return rival;
                    }
                }
            }
        }
        if self.is_whole { Rival::Tied } else { Rival::Unknown }
    }

    fn branch<const LEAN: bool>(&mut self, index: usize) -> Rival {
        let Move { step, cuts, .. } = self.moves[index];
        let Task { class, kind: Kind::Anchor(position, place) } = self.tasks[step] else {
            return Rival::Unknown;
        };
        let (gap, length) = (class + place, 1 + (cuts >> (place + 1)).trailing_zeros() as usize);
        let (mut best, mut orbits) = (Rival::Less, None);
        for (tried, candidate) in bits(self.before[gap] ^ self.before[gap + length]).enumerate() {
            if tried == 1 && !self.automorphisms.is_empty() {
                self.budget -= self.automorphisms.size() as isize / 2;
                orbits = Some(self.automorphisms.orbits_fixing(&self.chosen));
            }
            let atom = position - place + candidate;
            if orbits.as_mut().is_some_and(|orbits| orbits.least(atom) != atom) {
                continue;
            }
            self.before[gap + 1] = self.before[gap] | 1 << candidate;
            self.chosen.push(atom);
            let rival = self.follow::<LEAN>(index + 1);
            self.chosen.pop();
            match rival {
                Rival::Less => {}
                Rival::Unknown if self.budget > 0 => best = Rival::Unknown,
                decided => return decided,
            }
        }
        best
    }

    /// After [`Rival::Greater`], the atom for each position.
    pub(super) fn winner(&self) -> Option<Vec<usize>> {
        let (index, first) = self.won;
        let class_of = |step: usize| self.tasks[step].class;
        let later = self.moves.get(index..)?;
        let cuts =
            |class| later.iter().find(|it| class_of(it.step) == class).map_or(self.cuts[class], |it| it.cuts);
        let mut atoms: Vec<usize> = (0..self.cuts.len() - self.classes.len()).collect();
        self.renaming_by(cuts, Some((class_of(later.first()?.step), first)))
            .for_each(|(position, atom)| atoms[position] = atom);
        Some(atoms)
    }

    /// The positions whose atoms must move, and the atoms that they get, given each class's cuts. In one class, the
    /// cells may also have to put some atoms first.
    fn renaming_by(
        &self,
        cuts: impl Fn(usize) -> u64,
        first: Option<(usize, u64)>,
    ) -> impl Iterator<Item = (usize, usize)> {
        self.classes.iter().enumerate().flat_map(move |(earlier, &(class, _))| {
            let (cuts, leading) = (cuts(class), first.filter(|it| it.0 == class).map_or(0, |it| it.1));
            let parts = bits(cuts).zip(bits(cuts).skip(1)).flat_map(move |(start, end)| {
                let atoms = self.before[class + start] ^ self.before[class + end];
                let middle = below(start + (atoms & leading).count_ones() as usize);
                [(middle ^ below(start), atoms & leading), (below(end) ^ middle, atoms & !leading)]
            });
            let moved =
                parts.flat_map(|(positions, atoms)| bits(positions & !atoms).zip(bits(atoms & !positions)));
            moved.map(move |(position, atom)| (class - earlier + position, class - earlier + atom))
        })
    }
}

/// Puts the true runners first in each cell, and compares the run with the solution's. A lean order compares the
/// last cell first, and fewer true runners win.
#[inline]
fn sort_by_run<const LEAN: bool>(
    before: &mut [u64],
    mut cuts: u64,
    ours: u64,
    [certain, possible]: [u64; 2],
) -> Rival {
    let mut next_cut = || {
        let cut = if LEAN { cuts.checked_ilog2()? } else { (cuts != 0).then(|| cuts.trailing_zeros())? };
        cuts ^= 1 << cut;
        Some(cut as usize)
    };
    let Some(mut previous) = next_cut() else { return Rival::Tied };
    while let Some(cut) = next_cut() {
        let (start, end) = if LEAN { (cut, previous) } else { (previous, cut) };
        previous = cut;
        let atoms = before[start] ^ before[end];
        let own = ((ours >> start).trailing_ones() as usize).min(end - start);
        let least = (atoms & certain).count_ones() as usize;
        let most =
            if atoms & (certain ^ possible) == 0 { least } else { (atoms & possible).count_ones() as usize };
        if least > own || most < own {
            return if (most < own) == LEAN { Rival::Greater } else { Rival::Less };
        } else if least < most {
            return Rival::Unknown;
        }
        before[start + own] = before[start] | atoms & certain;
    }
    Rival::Tied
}
