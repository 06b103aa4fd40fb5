//! The quick search for a renaming that makes a solution greater.
//!
//! It builds a renaming in the order of the variables, and keeps it tied with the solution so far. A run is at its
//! greatest when each [cell](super::cells) has its true runners first, which cuts the cells further. Only an anchor in
//! a cell of several atoms is a choice.
//!
//! **Invariant.** While a renaming is tied, its cuts are those of the solution itself, so they are computed once.
//! A step writes only at the cuts that it makes, so going back to a choice needs no undoing.
//!
//! A renaming that stays tied to the end is an automorphism. Choices that an automorphism maps to each other
//! have the same outcome. Choices that only a late variable tells apart are all tried, which can take factorial
//! time, so the search has a budget.

use reach_ast::with_stack;

use super::cells::{Rival, below, bits, count, sort_by_run};
use super::course::{Choice, Course, Kind, Move, Task};
use super::orbits::{Automorphisms, Orbits};
use super::plan::{Exchange, Plan};

#[derive(Clone, Debug)]
pub(super) struct Quick {
    course: Course,
    /// By gap, if it is cut: the atoms of its class that the renaming puts before it.
    before: Vec<u64>,
    /// `before` for the identity.
    identity: Vec<u64>,
    /// The move at which the last renaming won, and the runners that it put first.
    won: (usize, u64),
    /// The atoms chosen so far, from the first choice that differs from the solution's own.
    chosen: Vec<usize>,
    automorphisms: Automorphisms,
    /// The moves that may still be tried.
    budget: isize,
}

impl Quick {
    /// `None` if a class is too large for a mask.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let course = Course::new(plan)?;
        let identity: Vec<u64> =
            course.classes.iter().flat_map(|&(_, length)| (0..=length).map(below)).collect();
        Some(Self {
            course,
            before: identity.clone(),
            identity,
            won: (0, 0),
            chosen: Vec::new(),
            automorphisms: Automorphisms::default(),
            budget: 0,
        })
    }

    /// Searches for about so many moves. The assignment is given as [`pairs`](reach_sat::Assignment::pairs).
    #[inline]
    pub(super) fn best_rival(&mut self, plan: &Plan, pairs: impl Fn(usize) -> u64, budget: usize) -> Rival {
        self.course.take(plan, pairs);
        self.budget = budget as isize;
        self.search(plan)
    }

    fn search(&mut self, plan: &Plan) -> Rival {
        self.before.copy_from_slice(&self.identity);
        if !self.course.find_moves() {
            let last = self.course.moves.len() - 1;
            self.won = (last, self.course.moves[last].ours);
            return Rival::Greater;
        }
        let mut best =
            if self.course.is_whole() || self.course.is_rigid() { Rival::Less } else { Rival::Unknown };
        self.automorphisms.reset(plan.positions());

        // From the last choice to the first, so that every automorphism found fixes the choices before this one.
        for choice in self.course.own_choices().rev() {
            match self.try_choice(plan, choice) {
                Rival::Less | Rival::Tied => {}
                Rival::Unknown => best = Rival::Unknown,
                Rival::Greater => return Rival::Greater,
            }
            if best == Rival::Unknown && self.budget <= 0 {
                break;
            }
        }
        self.course.mark();
        best
    }

    #[inline]
    fn try_choice(&mut self, plan: &Plan, choice: usize) -> Rival {
        let (Choice { index, open }, mut best) = (self.course.choices[choice], Rival::Less);
        let Task { class, kind: Kind::Anchor(position, place) } =
            self.course.tasks[self.course.moves[index].step]
        else {
            return Rival::Unknown;
        };
        // Most automorphisms swap two neighbours, and those need no search.
        // The early pairs agree, or the two would not share a cell.
        let is_kept = |exchange: &Exchange| {
            self.course.rows.live[exchange.block] == 0
                || exchange.pairs.iter().rev().all(|&(a, b)| self.course.rows.agree(a, b))
        };
        if open & 2 != 0 && self.course.is_whole() && plan.swaps[position].iter().all(is_kept) {
            self.automorphisms.push(position, position + 1);
            self.automorphisms.push(position + 1, position);
            self.automorphisms.end();
        }
        for offset in bits(open) {
            if !self.automorphisms.orbits.is_least(position + offset) {
                continue;
            }
            self.before[class + place + 1] = below(place) | 1 << (place + offset);
            self.chosen.push(position + offset);
            let rival =
                if plan.is_lean { self.follow::<true>(index + 1) } else { self.follow::<false>(index + 1) };
            self.chosen.pop();
            match rival {
                Rival::Less => self.course.choices[choice].open ^= 1 << offset,
                Rival::Unknown if self.budget > 0 => best = Rival::Unknown,
                Rival::Unknown | Rival::Greater => return rival,
                Rival::Tied => {
                    let mut automorphisms = std::mem::take(&mut self.automorphisms);
                    self.renaming_by(
                        |first| self.course.cuts[first],
                        None,
                        |from, to| automorphisms.push(from, to),
                    );
                    automorphisms.end();
                    self.automorphisms = automorphisms;
                }
            }
        }
        best
    }

    /// Goes on from a move at which the renaming is tied.
    fn follow<const LEAN: bool>(&mut self, from: usize) -> Rival {
        for index in from..self.course.moves.len() {
            let Move { step, cuts, ours } = self.course.moves[index];
            let task = &self.course.tasks[step];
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
                    let theirs = self.course.rows.masks[address.row(atom_at)];
                    let cuts = cuts & (runners | runners << 1);
                    let rival = sort_by_run::<LEAN>(&mut self.before[task.class..], cuts, ours, theirs);
                    if rival != Rival::Tied {
                        self.won = (index, theirs[usize::from(LEAN)]);
                        return rival;
                    }
                }
            }
        }
        if self.course.is_whole() { Rival::Tied } else { Rival::Unknown }
    }

    fn branch<const LEAN: bool>(&mut self, index: usize) -> Rival {
        let Move { step, cuts, .. } = self.course.moves[index];
        let Task { class, kind: Kind::Anchor(position, place) } = self.course.tasks[step] else {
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
            if orbits.as_ref().is_some_and(|orbits: &Orbits| !orbits.is_least(atom)) {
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
        let class_of = |step: usize| self.course.tasks[step].class;
        let later = self.course.moves.get(index..)?;
        let cuts = |class| {
            later.iter().find(|it| class_of(it.step) == class).map_or(self.course.cuts[class], |it| it.cuts)
        };
        let mut atoms: Vec<usize> = (0..self.course.cuts.len() - self.course.classes.len()).collect();
        self.renaming_by(cuts, Some((class_of(later.first()?.step), first)), |position, atom| {
            atoms[position] = atom
        });
        Some(atoms)
    }

    /// Visits the positions whose atoms must move, with the atoms that they get, given each class's cuts. In one
    /// class, the cells may also have to put some atoms first.
    fn renaming_by(
        &self,
        cuts: impl Fn(usize) -> u64,
        first: Option<(usize, u64)>,
        mut visit: impl FnMut(usize, usize),
    ) {
        for (earlier, &(class, _)) in self.course.classes.iter().enumerate() {
            let (leading, mut start) = (first.filter(|it| it.0 == class).map_or(0, |it| it.1), 0);
            for end in bits(cuts(class) & !1) {
                let atoms = self.before[class + start] ^ self.before[class + end];
                let middle = below(start + count(atoms & leading));
                for (positions, atoms) in
                    [(middle ^ below(start), atoms & leading), (below(end) ^ middle, atoms & !leading)]
                {
                    for (position, atom) in bits(positions & !atoms).zip(bits(atoms & !positions)) {
                        visit(class - earlier + position, class - earlier + atom);
                    }
                }
                start = end;
            }
        }
    }
}
