//! Unit propagation.
//!
//! **Invariant.** A clause of two or three literals is listed under each of them, and never moves. Any other
//! clause, and every learnt one, is watched through its first two literals: it is visited when one of those
//! becomes false. Backtracking only unassigns, so no clause can become false without a visit.

use super::trail::{Reason, Trail};
use crate::{Cnf, Lit};

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub(super) enum Conflict {
    Short([Lit; 3]),
    Long(u32),
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    clause: u32,
}

/// In the arena a clause is its length, its score, where its last new watch was found, and then its literals.
const HEADER: usize = 3;
/// In a clause with more literals, the look for a new watch goes on from the last one. Always starting at the end
/// would take quadratic time when its literals fall one by one.
const LONG: usize = 32;

#[derive(Debug)]
pub(super) struct Clauses {
    /// For each literal, where its lists start in `binary` and in `ternary`.
    starts: Vec<[u32; 2]>,
    binary: Vec<Lit>,
    ternary: Vec<[Lit; 2]>,
    watches: Vec<Vec<Watch>>,
    arena: Vec<Lit>,
    /// Where the learnt clauses start in the arena.
    first_learnt: usize,
}

impl Clauses {
    /// The clauses of a formula, what they force, and whether that is free of conflict.
    pub(super) fn load(cnf: &Cnf) -> (Self, Trail, bool) {
        let (mut this, mut trail) = (Self::new(cnf), Trail::new(cnf.variable_count()));
        let units_agree = cnf.clauses().all(|clause| match *clause {
            [] => false,
            [unit] => trail.assume(unit),
            _ => true,
        });
        let holds = units_agree && this.propagate(&mut trail).is_none();
        (this, trail, holds)
    }

    fn new(cnf: &Cnf) -> Self {
        let literals = 2 * cnf.variable_count();
        let mut starts = vec![[0_u32; 2]; literals + 1];
        for clause in cnf.clauses().filter(|clause| matches!(clause.len(), 2 | 3)) {
            clause.iter().for_each(|lit| starts[lit.index()][clause.len() - 2] += 1);
        }
        let mut totals = [0; 2];
        for start in &mut starts {
            totals = [totals[0] + start[0], totals[1] + start[1]];
            *start = totals;
        }
        let mut this = Self {
            starts,
            binary: vec![Lit(0); totals[0] as usize],
            ternary: vec![[Lit(0); 2]; totals[1] as usize],
            watches: vec![Vec::new(); literals],
            arena: Vec::new(),
            first_learnt: 0,
        };
        cnf.clauses().for_each(|clause| this.insert(clause));
        this.first_learnt = this.arena.len();
        this
    }

    /// Fills the lists from their ends, so that each entry of `starts` comes to be a start.
    fn insert(&mut self, clause: &[Lit]) {
        let mut claim = |lit: Lit, list: usize| {
            self.starts[lit.index()][list] -= 1;
            self.starts[lit.index()][list] as usize
        };
        match *clause {
            [] | [_] => {}
            [a, b] => {
                [(a, b), (b, a)].into_iter().for_each(|(lit, other)| self.binary[claim(lit, 0)] = other)
            }
            [a, b, c] => [(a, [b, c]), (b, [a, c]), (c, [a, b])]
                .into_iter()
                .for_each(|(lit, others)| self.ternary[claim(lit, 1)] = others),
            _ => drop(self.watch(clause, 0)),
        }
    }

    /// Adds a watched clause of at least two literals, and gives its place.
    pub(super) fn watch(&mut self, clause: &[Lit], score: u32) -> u32 {
        let place = self.arena.len() as u32;
        self.arena.extend([Lit(clause.len() as u32), Lit(score), Lit(0)]);
        self.arena.extend_from_slice(clause);
        self.watches[clause[0].index()].push(Watch { blocker: clause[1], clause: place });
        self.watches[clause[1].index()].push(Watch { blocker: clause[0], clause: place });
        place
    }

    pub(super) fn get(&self, place: u32) -> &[Lit] {
        &self.arena[place as usize + HEADER..][..self.arena[place as usize].index()]
    }

    pub(super) fn score(&self, place: u32) -> u32 {
        self.arena[place as usize + 1].0
    }

    pub(super) fn set_score(&mut self, place: u32, score: u32) {
        self.arena[place as usize + 1] = Lit(score);
    }

    pub(super) fn is_learnt(&self, place: u32) -> bool {
        place as usize >= self.first_learnt
    }

    /// Forgets the learnt clauses but those at these ascending places, and gives their new places.
    pub(super) fn keep_only(&mut self, places: &[u32]) -> Vec<u32> {
        let first_learnt = self.first_learnt;
        let old = self.arena.split_off(first_learnt);
        let clause = |start: usize| &old[start + HEADER..][..old[start].index()];
        let mut start = 0;
        while start < old.len() {
            for lit in &clause(start)[..2] {
                self.watches[lit.index()].retain(|watch| (watch.clause as usize) < first_learnt);
            }
            start += HEADER + clause(start).len();
        }
        let starts = places.iter().map(|&place| place as usize - first_learnt);
        starts.map(|start| self.watch(clause(start), old[start + 1].0)).collect()
    }

    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Option<Conflict> {
        while let Some(lit) = trail.next_to_propagate() {
            let falsified = !lit;
            let (from, to) = (self.starts[falsified.index()], self.starts[falsified.index() + 1]);
            for &other in &self.binary[from[0] as usize..to[0] as usize] {
                match trail.sign(other) {
                    0 => trail.assign(other, Reason::Short(falsified, falsified)),
                    ..0 => return Some(Conflict::Short([falsified, other, other])),
                    _ => {}
                }
            }
            for &[a, b] in &self.ternary[from[1] as usize..to[1] as usize] {
                let (sign_a, sign_b) = (trail.sign(a), trail.sign(b));
                if sign_a + sign_b >= 0 {
                    continue;
                }
                match (sign_a, sign_b) {
                    (0, _) => trail.assign(a, Reason::Short(falsified, b)),
                    (_, 0) => trail.assign(b, Reason::Short(falsified, a)),
                    _ => return Some(Conflict::Short([falsified, a, b])),
                }
            }
            if !self.watches[falsified.index()].is_empty()
                && let Some(conflict) = self.visit_watches(falsified, trail)
            {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit, trail: &mut Trail) -> Option<Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let (mut index, mut conflict) = (0, None);
        while let Some(watch) = watches.get_mut(index) {
            if trail.sign(watch.blocker) > 0 {
                index += 1;
                continue;
            }
            let place = watch.clause as usize;
            let length = self.arena[place].index();
            let (header, clause) = self.arena[place..][..HEADER + length].split_at_mut(HEADER);
            let other = Lit(clause[0].0 ^ clause[1].0 ^ falsified.0);
            watch.blocker = other;
            if trail.sign(other) > 0 {
                index += 1;
                continue;
            }
            (clause[0], clause[1]) = (other, falsified);
            if let Some(free) = new_watch(&clause[2..], &mut header[2].0, trail) {
                clause.swap(1, free + 2);
                self.watches[clause[1].index()].push(watches.swap_remove(index));
            } else if trail.sign(other) == 0 {
                trail.assign(other, Reason::Long(watch.clause));
                index += 1;
            } else {
                conflict = Some(Conflict::Long(watch.clause));
                break;
            }
        }
        self.watches[falsified.index()] = watches;
        conflict
    }
}

/// The place of a literal that is not false.
#[inline]
fn new_watch(lits: &[Lit], last_found: &mut u32, trail: &Trail) -> Option<usize> {
    // The search assigns low variables first, so a high one stays unassigned for longest.
    let last_free = |lits: &[Lit]| lits.iter().rposition(|&lit| trail.sign(lit) >= 0);
    if lits.len() <= LONG {
        return last_free(lits);
    }
    let (before, after) = lits.split_at(*last_found as usize);
    let free = last_free(before).or_else(|| Some(before.len() + last_free(after)?))?;
    *last_found = free as u32;
    Some(free)
}
