//! Learning from conflicts, and forgetting.
//!
//! **Invariant.** Every learnt clause follows from the formula and the filter's explanations. The search cannot jump back past a closed level,
//! so a clause may force its literal at a later level than the one that makes it unit. Such a literal is *late*,
//! and is assigned again after each backtrack for as long as its clause stays unit.

use super::propagate::{Clauses, Conflict};
use super::trail::{Reason, Trail};
use crate::{Cnf, Lit};

/// The search pays for every learnt clause in every solution, so their number follows the size of the formula.
const CLAUSES_PER_LEARNT: usize = 10;
const LEAST_CAPACITY: usize = 300;
const MOST_CAPACITY: usize = 2000;

#[derive(Clone, Copy, Debug)]
struct Late {
    lit: Lit,
    reason: Reason,
    /// The level from which its clause is unit.
    unit_at: usize,
    /// A level at which it is known to be assigned. It never falls along the list.
    assigned_at: usize,
}

#[derive(Debug)]
pub(super) struct Learner {
    /// The newest clause: first the literal that it asserts, then one of the highest level among the rest.
    clause: Vec<Lit>,
    asserting_depth: usize,
    seen: Vec<bool>,
    marked: Vec<Lit>,
    /// The places of the learnt clauses, ascending.
    learnt: Vec<u32>,
    /// The learnt clauses that are kept at most, beside those in use as reasons.
    capacity: usize,
    forget_at: usize,
    late: Vec<Late>,
    /// Counts conflicts. A clause's score is the time it was last of use.
    clock: u32,
}

/// Calls `visit` on the false literals that forced `lit`, and tells whether it always agreed.
#[inline]
fn all_causes(lit: Lit, clauses: &Clauses, trail: &Trail, mut visit: impl FnMut(Lit) -> bool) -> bool {
    match trail.reason(lit.var()) {
        Reason::None => true,
        Reason::Short(a, b) => visit(a) && visit(b),
        Reason::Long(place) => {
            clauses.get(place).iter().all(|&cause| cause.var() == lit.var() || visit(cause))
        }
    }
}

impl Learner {
    pub(super) fn new(cnf: &Cnf) -> Self {
        let capacity = (cnf.clauses().len() / CLAUSES_PER_LEARNT).clamp(LEAST_CAPACITY, MOST_CAPACITY);
        Self {
            clause: Vec::new(),
            asserting_depth: 0,
            seen: vec![false; cnf.variable_count()],
            marked: Vec::new(),
            learnt: Vec::new(),
            capacity,
            forget_at: capacity,
            late: Vec::new(),
            clock: 0,
        }
    }

    pub(super) fn asserting_depth(&self) -> usize {
        self.asserting_depth
    }

    /// Resolves a conflict back to the first literal of the current level that explains it alone.
    pub(super) fn analyse(&mut self, conflict: Conflict, clauses: &mut Clauses, trail: &Trail) {
        match conflict {
            Conflict::Short(lits) => self.analyse_clause(&lits, clauses, trail),
            Conflict::Long(place) => {
                let pending = self.begin(clauses.get(place), trail);
                clauses.set_score(place, self.clock);
                self.resolve(pending, clauses, trail);
            }
        }
    }

    /// As `analyse`, for a false clause that is not stored.
    pub(super) fn analyse_clause(&mut self, lits: &[Lit], clauses: &mut Clauses, trail: &Trail) {
        let pending = self.begin(lits, trail);
        self.resolve(pending, clauses, trail);
    }

    /// Gives the number of literals of the current level.
    fn begin(&mut self, lits: &[Lit], trail: &Trail) -> usize {
        self.clock = self.clock.wrapping_add(1);
        self.clause.clear();
        lits.iter().map(|&lit| self.mark(lit, trail)).sum()
    }

    fn resolve(&mut self, mut pending: usize, clauses: &mut Clauses, trail: &Trail) {
        let mut asserted = None;
        for &lit in trail.lits().iter().rev() {
            if pending == 0 {
                break;
            } else if !self.seen[lit.var().index()] {
                continue;
            }
            pending -= 1;
            let is_decision = trail.levels().last().is_some_and(|level| level.decision == lit);
            if is_decision || pending == 0 && !matches!(trail.reason(lit.var()), Reason::None) {
                asserted = Some(!lit);
                break;
            }
            if let Reason::Long(place) = trail.reason(lit.var()) {
                clauses.set_score(place, self.clock);
            }
            all_causes(lit, clauses, trail, |cause| {
                pending += self.mark(cause, trail);
                true
            });
        }
        self.minimise(clauses, trail);
        // Late literals alone can make a conflict. The level's decision then serves as the asserted literal.
        self.clause.extend(asserted.or(trail.levels().last().map(|level| !level.decision)));
        self.arrange(trail);
    }

    /// Takes a false literal into the analysis, and gives 1 if it is new and of the current level.
    #[inline]
    fn mark(&mut self, lit: Lit, trail: &Trail) -> usize {
        let depth = trail.depth_of(lit.var());
        if depth == 0 || std::mem::replace(&mut self.seen[lit.var().index()], true) {
            return 0;
        }
        self.marked.push(lit);
        if depth < trail.depth() {
            self.clause.push(lit);
        }
        usize::from(depth == trail.depth())
    }

    /// Drops the literals that the others imply in one step.
    fn minimise(&mut self, clauses: &Clauses, trail: &Trail) {
        let is_covered = |cause: Lit| self.seen[cause.var().index()] || trail.depth_of(cause.var()) == 0;
        let is_decision = |lit: Lit| trail.levels()[trail.depth_of(lit.var()) - 1].decision == !lit;
        self.clause.retain(|&lit| is_decision(lit) || !all_causes(lit, clauses, trail, is_covered));
        self.marked.drain(..).for_each(|lit| self.seen[lit.var().index()] = false);
    }

    /// Takes a false clause from elsewhere, whose last literal is its only one of the current level.
    pub(super) fn adopt(&mut self, clause: Vec<Lit>, trail: &Trail) {
        self.clause = clause;
        self.arrange(trail);
    }

    /// Moves the asserted literal, which is last, to the front.
    fn arrange(&mut self, trail: &Trail) {
        self.clause.reverse();
        let highest = (1..self.clause.len()).max_by_key(|&index| trail.depth_of(self.clause[index].var()));
        self.asserting_depth = highest.map_or(0, |index| {
            self.clause.swap(1, index);
            trail.depth_of(self.clause[1].var())
        });
    }

    /// Stores the newest clause once the search has left its conflict, and asserts it if it is unit.
    pub(super) fn commit(&mut self, clauses: &mut Clauses, trail: &mut Trail) {
        if self.learnt.len() >= self.forget_at {
            self.forget(clauses, trail);
        }
        let (lit, mut reason) = (self.clause[0], Reason::None);
        if self.clause.len() > 1 {
            let place = clauses.watch(&self.clause, self.clock);
            self.learnt.push(place);
            reason = Reason::Long(place);
        }
        // Taking the next branch leaves the level of that branch with other literals than the clause met.
        let still_false = |other: &Lit| trail.sign(*other) < 0;
        if trail.sign(lit) == 0 && self.clause[1..].iter().all(still_false) {
            let unit_at = self.clause[1..].iter().map(|other| trail.depth_of(other.var())).max().unwrap_or(0);
            trail.assign(lit, reason);
            if unit_at < trail.depth() {
                self.late.push(Late { lit, reason, unit_at, assigned_at: trail.depth() });
            }
        }
    }

    /// Assigns the late literals that a backtrack to `kept` levels undid, and tells whether they all hold.
    #[inline]
    pub(super) fn reassert(&mut self, trail: &mut Trail, kept: usize) -> bool {
        self.late.last().is_none_or(|late| late.assigned_at <= kept) || self.assign_late(trail, kept)
    }

    fn assign_late(&mut self, trail: &mut Trail, kept: usize) -> bool {
        let undone = self.late.iter().rposition(|late| late.assigned_at <= kept).map_or(0, |last| last + 1);
        let (mut holds, mut end) = (true, undone);
        for index in undone..self.late.len() {
            let late = self.late[index];
            if late.unit_at > kept {
                continue;
            }
            match trail.value(late.lit) {
                Some(value) => holds &= value,
                None => trail.assign(late.lit, late.reason),
            }
            self.late[end] = Late { assigned_at: trail.depth(), ..late };
            end += 1;
        }
        self.late.truncate(end);
        holds
    }

    /// Keeps the clauses in use as reasons, and half the capacity of those that are short or lately used.
    fn forget(&mut self, clauses: &mut Clauses, trail: &mut Trail) {
        let learnt_place = |reason| match reason {
            Reason::Long(place) if clauses.is_learnt(place) => Some(place),
            _ => None,
        };
        let forced: Vec<Lit> = trail
            .lits()
            .iter()
            .copied()
            .filter(|lit| learnt_place(trail.reason(lit.var())).is_some())
            .collect();
        let reasons =
            forced.iter().map(|lit| trail.reason(lit.var())).chain(self.late.iter().map(|late| late.reason));
        let mut kept: Vec<u32> = reasons.filter_map(learnt_place).collect();

        self.learnt.sort_by_cached_key(|&place| {
            let age = u64::from(self.clock.wrapping_sub(clauses.score(place)));
            (age + 64) * (clauses.get(place).len() as u64).pow(2)
        });
        kept.extend(self.learnt.iter().take(self.capacity / 2));
        kept.sort_unstable();
        kept.dedup();

        self.learnt = clauses.keep_only(&kept);
        self.forget_at = self.learnt.len() + self.capacity / 2;
        let relocate = |reason: &mut Reason| {
            if let Reason::Long(place) = reason
                && let Ok(index) = kept.binary_search(place)
            {
                *place = self.learnt[index];
            }
        };
        forced.iter().for_each(|lit| relocate(trail.reason_mut(lit.var())));
        self.late.iter_mut().for_each(|late| relocate(&mut late.reason));
    }
}
