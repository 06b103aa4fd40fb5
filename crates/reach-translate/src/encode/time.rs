//! Primes and temporal operators, on a lasso whose loop the solver chooses.
//!
//! The states are laid out in *laps*, each of which has all of them. Lap 0 is the lasso itself. In a later lap only
//! the states on the loop count, and an operator passes over the others. So the laps spell the infinite trace,
//! wherever the loop starts.
//!
//! **Invariant.** A term has the same values in every lap from its last one on, and is encoded in no later one. Each
//! nested past operator adds one lap, as in "Linear Encodings of Bounded LTL Model Checking" by Biere and others.

use std::rc::Rc;

use reach_ast::{BinaryTemporal, Expr, ExprKind, Formula, FormulaKind, Term, UnaryTemporal, with_stack};

use super::Encoder;
use crate::boolean::{Bit, Matrix};
use crate::error::Fallible;

/// A relation's value in each state, or its one value if it cannot change.
#[derive(Clone)]
pub(super) struct Timeline(pub(super) Vec<Rc<Matrix>>);

impl Timeline {
    pub(super) fn constant(value: Matrix) -> Self {
        Self(vec![Rc::new(value)])
    }

    #[inline]
    pub(super) fn at(&self, moment: usize) -> &Rc<Matrix> {
        if let [only] = &self.0[..] { only } else { &self.0[moment % self.0.len()] }
    }
}

/// `hold until goal` or `hold since goal`, which every operator but `after` and `before` comes down to.
#[derive(Clone, Copy)]
struct Scan<'a> {
    /// `None` stands for a formula that never ends the search.
    hold: Option<&'a Formula>,
    goal: &'a Formula,
    is_past: bool,
    /// Whether the operands and the result are negated.
    is_dual: bool,
}

impl Encoder<'_> {
    /// The laps in which a term can take new values: none if it is the same in all states.
    #[inline]
    pub(super) fn laps(&mut self, term: Term<'_>) -> usize {
        if self.on_loop.is_empty() { 0 } else { self.count_laps(term) }
    }

    fn count_laps(&mut self, term: Term<'_>) -> usize {
        if let Some(&known) = self.laps.get(&term.id()) {
            return known;
        }
        let mut below = 0;
        with_stack(|| term.for_each_child(|child| below = below.max(self.count_laps(child))));
        let (model, scopes) = (self.bounds.model(), self.bounds.scopes());
        let laps = match term {
            Term::Expr(expr) => match *expr.kind() {
                ExprKind::Sig(sig) => scopes.can_change(sig).into(),
                ExprKind::Field(field) => model[field].is_variable.into(),
                ExprKind::Univ | ExprKind::Iden => self.univ_changes().into(),
                _ => below,
            },
            Term::Formula(formula) => match formula.kind() {
                FormulaKind::UnaryTemporal(op, _) => below.max(1) + usize::from(op.is_past()),
                FormulaKind::BinaryTemporal(op, ..) => below.max(1) + usize::from(op.is_past()),
                _ => below,
            },
            Term::Int(_) => below,
        };
        let laps = if self.monitors.is_some() { laps.min(1) } else { laps };
        self.laps.insert(term.id(), laps);
        laps
    }

    pub(super) fn univ_changes(&self) -> bool {
        let (model, scopes) = (self.bounds.model(), self.bounds.scopes());
        model.sigs().any(|sig| model[sig].is_top_level() && scopes.can_change(sig))
    }

    /// The earliest moment at which a term of so many laps is sure to have its present value.
    #[inline]
    pub(super) fn earliest(&self, laps: usize) -> usize {
        let Some(last_lap) = laps.checked_sub(1) else { return 0 };
        let length = self.on_loop.len();
        (self.now / length).min(last_lap) * length + self.now % length
    }

    /// The moments of so many laps, and at least the first.
    pub(super) fn moments(&self, laps: usize) -> std::ops::Range<usize> {
        0..(laps * self.on_loop.len()).max(1)
    }

    /// Whether the trace passes through a moment.
    pub(super) fn is_passed(&self, moment: usize) -> Bit {
        if moment < self.on_loop.len().max(1) { Bit::TRUE } else { self.on_loop[moment % self.on_loop.len()] }
    }

    /// Encodes something at another moment. Time counts as one more variable, so the terms met there are cached.
    pub(super) fn at<T>(
        &mut self,
        moment: usize,
        encode: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let (outer, varies) = (std::mem::replace(&mut self.now, moment), !self.on_loop.is_empty());
        self.varying += usize::from(varies);
        let value = encode(self);
        self.varying -= usize::from(varies);
        self.now = outer;
        value
    }

    /// Encodes something in the next state. After the last, that is the first state on the loop.
    pub(super) fn next<T>(
        &mut self,
        encode: impl Fn(&mut Self) -> Fallible<T>,
        choose: impl Fn(&mut Self, Bit, T, T) -> T,
    ) -> Fallible<T> {
        let (next, length) = (self.now + 1, self.on_loop.len().max(1));
        if !next.is_multiple_of(length) {
            return self.at(next, encode);
        }
        (0..length - 1).rev().try_fold(self.at(next + length - 1, &encode)?, |later, state| {
            let here = self.at(next + state, &encode)?;
            Ok(choose(self, self.on_loop[state], here, later))
        })
    }

    pub(super) fn primed(&mut self, expr: &Expr) -> Fallible<Rc<Matrix>> {
        let value = |this: &mut Self| {
            let value = this.expr(expr)?;
            this.circuit.spend(value.cells().len()).map(|()| value)
        };
        self.next(value, |this, condition, a, b| Rc::new(this.algebra().choose(condition, &a, &b)))
    }

    pub(super) fn unary(
        &mut self,
        whole: &Formula,
        op: UnaryTemporal,
        operand: &Formula,
        wanted: bool,
    ) -> Fallible<Bit> {
        let value = |this: &mut Self| this.formula(operand, wanted);
        let is_dual = match op {
            UnaryTemporal::After => {
                return self.next(value, |this, condition, a, b| this.circuit.choose(condition, a, b));
            }
            UnaryTemporal::Before => return self.previous(value),
            UnaryTemporal::Always | UnaryTemporal::Historically => true,
            UnaryTemporal::Eventually | UnaryTemporal::Once => false,
        };
        if op.is_past() || self.now > 0 {
            return self.search(
                whole,
                Scan { hold: None, goal: operand, is_past: op.is_past(), is_dual },
                wanted,
            );
        }
        // From the start, every moment lies ahead. One flat conjunction makes each state's part a root.
        let laps = self.laps(operand.term());
        let holds_throughout = self.conjunction(self.moments(laps), |this, moment| {
            let holds = this.at(moment, value)?.negated_if(!is_dual);
            Ok(this.circuit.implies(this.is_passed(moment), holds))
        })?;
        Ok(holds_throughout.negated_if(!is_dual))
    }

    pub(super) fn binary_temporal(
        &mut self,
        whole: &Formula,
        op: BinaryTemporal,
        [hold, goal]: [&Formula; 2],
        wanted: bool,
    ) -> Fallible<Bit> {
        let is_dual = matches!(op, BinaryTemporal::Releases | BinaryTemporal::Triggered);
        self.search(whole, Scan { hold: Some(hold), goal, is_past: op.is_past(), is_dual }, wanted)
    }

    /// In a later lap, the first state on the loop follows the last state of the lap before.
    fn previous(&mut self, value: impl Fn(&mut Self) -> Fallible<Bit>) -> Fallible<Bit> {
        let Some(earlier) = self.now.checked_sub(1) else { return Ok(Bit::FALSE) };
        let (is_passed, state) = (self.is_passed(earlier), self.now % self.on_loop.len());
        let adjacent = self.at(earlier, &value)?;
        if is_passed == Bit::TRUE {
            return Ok(adjacent);
        }
        let last = self.at(earlier - state, value)?;
        Ok(self.circuit.choose(is_passed, adjacent, last))
    }

    /// The search ends here, or goes on from the neighbouring moment.
    fn search(&mut self, whole: &Formula, search: Scan<'_>, wanted: bool) -> Fallible<Bit> {
        let (laps, length) = (self.laps(whole.term()), self.on_loop.len());
        let end = self.moments(laps).end;
        let neighbour = if search.is_past { self.now.checked_sub(1) } else { Some(self.now + 1) };
        let onwards = match neighbour {
            None => Bit::FALSE,
            Some(moment) if moment < end => {
                self.at(moment, |this| this.formula(whole, wanted))?.negated_if(search.is_dual)
            }
            // What one more lap does not reach, no later one does.
            Some(_) => (end..end + length)
                .rev()
                .try_fold(Bit::FALSE, |onwards, moment| self.step(search, moment, onwards, wanted))?,
        };
        Ok(self.step(search, self.now, onwards, wanted)?.negated_if(search.is_dual))
    }

    fn step(&mut self, search: Scan<'_>, moment: usize, onwards: Bit, wanted: bool) -> Fallible<Bit> {
        let is_passed = self.is_passed(moment);
        let mut value =
            |operand| Ok(self.at(moment, |this| this.formula(operand, wanted))?.negated_if(search.is_dual));
        let (goal, hold): (Fallible<Bit>, _) = (value(search.goal), search.hold.map_or(Ok(Bit::TRUE), value));
        let (ends, lasts) = (self.circuit.and(is_passed, goal?), self.circuit.implies(is_passed, hold?));
        let goes_on = self.circuit.and(lasts, onwards);
        Ok(self.circuit.or(ends, goes_on))
    }
}
