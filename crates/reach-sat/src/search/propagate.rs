//! Unit propagation.
//!
//! **Invariant.** A clause of two or three literals is listed under each of them, and never moves. Any other
//! clause, and every learnt one, is watched through its first two literals: it is visited when one of those
//! becomes false. Backtracking only unassigns, so no clause can become false without a visit.

use super::assignment::{FALSE, TRUE};
use super::trail::{Pen, Reason, Trail};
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

#[derive(Debug, Default)]
pub(super) struct Clauses {
    /// For each literal, where its list starts in `short`.
    starts: Vec<u32>,
    /// The other two literals of a clause. Binary clauses come first, and repeat the literal of the list.
    short: Vec<[Lit; 2]>,
    watches: Vec<Vec<Watch>>,
    arena: Vec<Lit>,
    /// Where the learnt clauses start in the arena.
    first_learnt: usize,
}

impl Clauses {
    /// The clauses of a formula, what they force, and whether that is free of conflict.
    pub(super) fn load(cnf: &Cnf) -> (Self, Trail, bool) {
        let (literals, mut trail, mut units_agree) =
            (2 * cnf.variable_count(), Trail::new(cnf.variable_count()), true);
        // For each literal, where its binary and its ternary clauses end. Each part is filled from its end.
        let mut ends = vec![[0_u32; 2]; literals + 1];
        for clause in cnf.clauses() {
            match *clause {
                [] => units_agree = false,
                [unit] => units_agree = units_agree && trail.assume(unit),
                [_, _] | [_, _, _] => clause.iter().for_each(|lit| ends[lit.index()][clause.len() - 2] += 1),
                _ => {}
            }
        }
        let mut total = 0;
        for end in ends.as_flattened_mut() {
            total += *end;
            *end = total;
        }
        let mut short = vec![[Lit(0); 2]; total as usize];
        let mut list = |lit: Lit, part: usize, others| {
            ends[lit.index()][part] -= 1;
            short[ends[lit.index()][part] as usize] = others;
        };
        let mut this = Self { watches: vec![Vec::new(); literals], ..Self::default() };
        for clause in cnf.clauses() {
            match *clause {
                [] | [_] => {}
                [a, b] => {
                    list(a, 0, [b, a]);
                    list(b, 0, [a, b]);
                }
                [a, b, c] => {
                    list(a, 1, [b, c]);
                    list(b, 1, [a, c]);
                    list(c, 1, [a, b]);
                }
                _ => drop(this.watch(clause, 0)),
            }
        }
        this = Self {
            starts: ends.iter().map(|ends| ends[0]).collect(),
            short,
            first_learnt: this.arena.len(),
            ..this
        };
        let holds = units_agree && this.propagate(&mut trail).is_none();
        (this, trail, holds)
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

    #[inline]
    pub(super) fn get(&self, place: u32) -> &[Lit] {
        &self.arena[place as usize + HEADER..][..self.arena[place as usize].index()]
    }

    pub(super) fn score(&self, place: u32) -> u32 {
        self.arena[place as usize + 1].0
    }

    #[inline]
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
        trail.write(|pen| self.propagate_with(pen))
    }

    #[inline]
    fn propagate_with(&mut self, pen: &mut Pen<'_>) -> Option<Conflict> {
        let literals = pen.signs.len();
        let (starts, short, watches) =
            (&self.starts[..=literals], &self.short[..], &mut self.watches[..literals]);
        while let Some(lit) = pen.next_to_propagate() {
            let falsified = !lit;
            let is_watched = !watches[falsified.index()].is_empty();
            for &[a, b] in &short[starts[falsified.index()] as usize..starts[falsified.index() + 1] as usize]
            {
                let (sign_a, sign_b) = (pen.sign(a), pen.sign(b));
                if sign_a + sign_b >= 0 {
                    continue;
                }
                match (sign_a, sign_b) {
                    (0, _) => pen.assign(a, Reason::Short(falsified, b)),
                    (_, 0) => pen.assign(b, Reason::Short(falsified, a)),
                    _ => return Some(Conflict::Short([falsified, a, b])),
                }
            }
            let mut visited = 0;
            while is_watched
                && let Some(unit) = next_unit(watches, &mut self.arena, pen.signs, falsified, &mut visited)
            {
                if pen.sign(unit.blocker) < 0 {
                    return Some(Conflict::Long(unit.clause));
                }
                pen.assign(unit.blocker, Reason::Long(unit.clause));
            }
        }
        None
    }
}

/// Moves the watches of a false literal elsewhere, up to one whose clause has only its blocker left.
#[inline]
fn next_unit(
    watches: &mut [Vec<Watch>],
    arena: &mut [Lit],
    signs: &[u8],
    falsified: Lit,
    visited: &mut usize,
) -> Option<Watch> {
    loop {
        let list = &mut watches[falsified.index()];
        let watch = loop {
            let watch = list.get_mut(*visited)?;
            *visited += 1;
            if signs[watch.blocker.index()] != TRUE {
                break watch;
            }
        };
        let [length, _, last_found, first, second, rest @ ..] = &mut arena[watch.clause as usize..] else {
            return None;
        };
        watch.blocker = Lit(first.0 ^ second.0 ^ falsified.0);
        if signs[watch.blocker.index()] == TRUE {
            continue;
        }
        (*first, *second) = (watch.blocker, falsified);
        let rest = &mut rest[..length.index() - 2];
        let Some(free) = new_watch(rest, &mut last_found.0, signs) else { return Some(*watch) };
        std::mem::swap(second, &mut rest[free]);
        *visited -= 1;
        let moved = list.swap_remove(*visited);
        watches[second.index()].push(moved);
    }
}

/// The place of a literal that is not false.
#[inline]
fn new_watch(lits: &[Lit], last_found: &mut u32, signs: &[u8]) -> Option<usize> {
    // The search assigns low variables first, so a high one stays unassigned for longest.
    let last_free = |lits: &[Lit]| lits.iter().rposition(|&lit| signs[lit.index()] != FALSE);
    if lits.len() <= LONG {
        return last_free(lits);
    }
    let (before, after) = lits.split_at(*last_found as usize);
    let free = last_free(before).or_else(|| Some(before.len() + last_free(after)?))?;
    *last_found = free as u32;
    Some(free)
}
