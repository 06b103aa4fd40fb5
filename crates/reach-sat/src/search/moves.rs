//! The moves from one branch to another. Each keeps the invariant of the [search](super).

use super::assignment::Gathered;
use super::oracle::Advice;
use super::propagate::Conflict;
use super::{Filter, Search, State, Verdict};
use crate::{Cancel, Lit, Var};

/// Dead ends between two pauses.
const DEAD_ENDS_PER_PAUSE: u32 = 256;
/// Learning from a rejection costs more than a few more rejections do.
const REJECTIONS_BEFORE_LEARNING: u64 = 2;

impl Search {
    /// Decides and propagates until the filter is due or every input has a value. `false` if the step ends before.
    #[inline]
    pub(super) fn descend(&mut self, dead_ends: &mut u32) -> bool {
        while self.state == State::Searching && *dead_ends < DEAD_ENDS_PER_PAUSE {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                *dead_ends += 1;
                self.resolve(conflict);
            } else if self.oracle.is_needed() {
                self.state = State::Stalled;
            } else if self.cursor > 0 || !self.decide_digit() {
                self.cursor = self.trail.first_unassigned(self.cursor, self.formula.inputs);
                if self.cursor >= self.due.min(self.formula.inputs) {
                    return true;
                }
                self.decide(self.first_choice(Var::new(self.cursor)), true);
            }
        }
        false
    }

    /// Decides a digit of the count, if one is open.
    fn decide_digit(&mut self) -> bool {
        let digit = self.first_count().find(|&digit| self.trail.sign(digit) == 0);
        digit.inspect(|&digit| self.decide(digit, true)).is_some()
    }

    #[inline]
    pub(super) fn passes(&mut self, filter: &mut impl Filter) -> bool {
        self.trail.gather_below(self.cursor, Gathered::keep_pairs);
        match filter.judge(self.trail.assignment(), self.due, self.cursor) {
            Verdict::Reject => return false,
            Verdict::Accept => self.due = usize::MAX,
            Verdict::AskAgainAt(input) => self.due = input.min(self.formula.inputs),
        }
        true
    }

    /// Leaves a branch that the filter has rejected. After a few in a row, it learns why and jumps back.
    pub(super) fn reject(&mut self, filter: &mut impl Filter) {
        self.rejections += 1;
        let is_stuck = self.rejections > REJECTIONS_BEFORE_LEARNING || filter.is_worth_explaining();
        let clause = if is_stuck { filter.explain(self.trail.assignment()) } else { None };
        let is_false = |lit: &Lit| self.trail.assignment().get(lit.var()) == Some(!lit.is_positive());
        let Some(clause) = clause.filter(|clause| clause.iter().all(is_false)) else {
            return self.take_next_branch();
        };
        self.backtrack(clause.iter().map(|lit| self.trail.depth_of(lit.var())).max().unwrap_or(0));
        self.oracle.note_explanation(&clause);
        self.learner.analyse_clause(&clause, &mut self.clauses, &self.trail);
        self.recover();
    }

    #[inline]
    pub(super) fn first_choice(&self, input: Var) -> Lit {
        input.with_value(self.preferred.get(input.index()).copied().unwrap_or(!self.formula.is_lean))
    }

    /// The count that is tried first, as its literals in the order in which they are decided.
    pub(super) fn first_count(&self) -> impl Iterator<Item = Lit> {
        let tally = &self.formula.tally;
        tally.spell(tally.count(|var| self.preferred.get(var.index()) == Some(&true)))
    }

    #[inline(always)]
    pub(super) fn decide(&mut self, decision: Lit, is_open: bool) {
        self.trail.decide(decision, is_open, self.cursor, self.due);
    }

    /// Makes a literal hold, and tells whether that is free of conflict.
    pub(super) fn follow(&mut self, lit: Lit, is_open: bool) -> bool {
        self.trail.value(lit).unwrap_or_else(|| {
            self.decide(lit, is_open);
            self.settle()
        })
    }

    pub(super) fn settle(&mut self) -> bool {
        let holds = self.clauses.propagate(&mut self.trail).is_none();
        self.is_refuted |= !holds && self.trail.depth() == 0;
        holds
    }

    #[inline(always)]
    pub(super) fn backtrack(&mut self, depth: usize) {
        if let Some(level) = self.trail.levels().get(depth) {
            (self.cursor, self.due) = (level.cursor, level.due);
            self.trail.backtrack(depth);
            self.oracle.note_backtrack(depth);
        }
    }

    #[inline]
    pub(super) fn leave_solution(&mut self) {
        while self.trail.levels().last().is_some_and(|level| level.cursor >= self.projection) {
            self.backtrack(self.trail.depth() - 1);
        }
        self.state = State::Searching;
        self.take_next_branch();
    }

    /// Leaves the current branch, in which nothing is left, for the other branch of the last open level.
    #[inline]
    pub(super) fn take_next_branch(&mut self) {
        while let Some(depth) = self.trail.levels().iter().rposition(|level| level.is_open) {
            let decision = self.trail.levels()[depth].decision;
            self.backtrack(depth);
            self.decide(!decision, false);
            if self.learner.reassert(&mut self.trail, depth) {
                return;
            }
        }
        self.state = State::Exhausted;
    }

    pub(super) fn resolve(&mut self, conflict: Conflict) {
        self.oracle.note_conflict();
        self.learner.analyse(conflict, &mut self.clauses, &self.trail);
        self.recover();
    }

    /// Backs out of the current level, which the learner's clause refutes, and puts the clause to use.
    fn recover(&mut self) {
        let depth = self.trail.depth();
        let closed = self.trail.levels().iter().rposition(|level| !level.is_open).map_or(0, |last| last + 1);
        self.is_refuted |= depth == 0;
        if closed == depth {
            self.take_next_branch();
        } else {
            let kept = self.learner.asserting_depth().max(closed);
            self.backtrack(kept);
            if !self.learner.reassert(&mut self.trail, kept) {
                self.take_next_branch();
            }
        }
        if self.state != State::Exhausted {
            self.learner.commit(&mut self.clauses, &mut self.trail);
        }
    }

    pub(super) fn consult(&mut self, cancel: &Cancel) {
        let decisions: Vec<Lit> = self.trail.levels().iter().map(|level| level.decision).collect();
        match self.oracle.advise(&self.formula, &decisions, cancel) {
            Advice::Cancelled => {}
            Advice::GoOn => self.state = State::Searching,
            Advice::Refuted(clause) => {
                self.state = State::Searching;
                self.backtrack(clause.last().map_or(0, |lit| self.trail.depth_of(lit.var())));
                self.learner.adopt(clause, &self.trail);
                self.recover();
            }
        }
    }
}
