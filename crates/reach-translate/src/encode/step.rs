//! Primes and temporal operators, in one step of a transition system.
//!
//! There are two moments: the present state, and the next. Whatever reaches further is read from a
//! [monitor](crate::monitors).

use std::rc::Rc;

use reach_ast::{BinaryTemporal, Expr, Formula, FormulaKind, Term, UnaryTemporal};
use reach_bounds::Tuple;

use super::{Binder, Encoder, Identity, Local};
use crate::boolean::{Bit, Matrix};
use crate::error::Fallible;
use crate::monitors::{Monitors, Purpose, Topic, Watch};

impl Encoder<'_> {
    /// Encodes one step, in place of a lasso.
    pub(crate) fn stepwise(self) -> Self {
        Self { on_loop: vec![Bit::TRUE; 2], monitors: Some(Monitors::default()), ..self }
    }

    /// Adds formulas, each with the value that it must have at the start. The roots hold in every step.
    pub(crate) fn assert_stepwise(
        mut self,
        conjuncts: &[(Formula, bool)],
        roots: &mut Vec<Bit>,
    ) -> Fallible<Monitors> {
        (self.may_guess, self.is_one_sided) = (!self.forbids_overflow && !self.is_higher_order, true);
        let mut initial = Vec::new();
        for (formula, wanted) in conjuncts {
            let (formula, roots) = match (formula.kind(), wanted) {
                (FormulaKind::UnaryTemporal(UnaryTemporal::Always, body), true)
                | (FormulaKind::UnaryTemporal(UnaryTemporal::Eventually, body), false)
                    if often(formula).is_none() =>
                {
                    (body, &mut *roots)
                }
                _ => (formula, &mut initial),
            };
            roots.push(self.formula(formula, *wanted)?.negated_if(!wanted));
        }
        roots.append(&mut self.guesses);
        let mut monitors = self.monitors.unwrap_or_default();
        monitors.initial.append(&mut initial);
        Ok(monitors)
    }

    /// Where the roots go that speak of the first state only.
    pub(super) fn at_the_start<'a>(&'a mut self, roots: &'a mut Vec<Bit>) -> &'a mut Vec<Bit> {
        self.monitors.as_mut().map_or(roots, |monitors| &mut monitors.initial)
    }

    pub(super) fn watch(&mut self, watch: Watch, side: Option<bool>, purpose: Purpose) -> Bit {
        self.monitors.get_or_insert_default().value(self.circuit, watch, side, purpose)
    }

    /// A monitor's value, for one of a term's bits under the variables in force.
    fn watch_term(
        &mut self,
        watch: Watch,
        term: Term<'_>,
        tag: u8,
        side: Option<bool>,
        tuple: Vec<Tuple>,
    ) -> Bit {
        let (arity, packing) = (if let Term::Expr(expr) = term { expr.arity() } else { 0 }, self.packing);
        let value = |local: &Local| {
            local
                .value
                .cells()
                .iter()
                .map(|cell| packing.atoms(cell.0, local.value.arity).collect())
                .collect()
        };
        let values = term.free_vars().iter().filter_map(|&var| self.local(var)).map(value);
        let tuple = tuple.into_iter().map(|tuple| packing.atoms(tuple, arity).collect()).collect();
        self.watch(
            watch,
            side,
            Purpose { topic: Topic::Term(term.id(), tag, side), values: values.chain([tuple]).collect() },
        )
    }

    /// A witness is chosen anew in each step, and so no monitor can follow it. This encodes a term for each value that its
    /// witnesses may have, with the bit that says that they do.
    fn for_each_choice(
        &mut self,
        term: Term<'_>,
        so_far: Bit,
        visit: &mut dyn FnMut(&mut Self, Bit) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut locals = term.free_vars().iter().filter_map(|&var| self.local(var));
        let open = locals.find(|local| local.value.bits().any(|bit| bit != Bit::TRUE));
        let Some((var, value)) = open.map(|local| (local.var, local.value.clone())) else {
            return visit(self, so_far);
        };
        if !self.is_higher_order {
            return value.cells().iter().try_for_each(|&(tuple, bit)| {
                let is_chosen = self.circuit.and(so_far, bit);
                self.with_tuple(var, tuple, Binder::Other, |this| {
                    this.for_each_choice(term, is_chosen, visit)
                })
            });
        }
        let subsets = 1_usize << value.cells().len().min(31);
        self.circuit.spend(subsets.saturating_mul(value.cells().len()))?;
        (0..subsets).try_for_each(|subset| {
            let cells = value.cells().iter().enumerate().map(|(at, cell)| (cell, subset >> at & 1 == 1));
            let agrees = cells.clone().map(|(cell, is_in)| cell.1.negated_if(!is_in));
            let is_chosen = self.circuit.all(agrees.chain([so_far]));
            let value = Rc::new(Matrix::new(value.arity, cells.map(|(cell, is_in)| (cell.0, is_in.into()))));
            self.witnesses += 1;
            let local = Local { var, identity: Identity::Witness(self.witnesses), value };
            self.with_local(local, |this| this.for_each_choice(term, is_chosen, visit))
        })
    }

    /// One of a term's bits, which `encode` gives in terms of a monitor.
    fn watched(
        &mut self,
        term: Term<'_>,
        tag: u8,
        side: Option<bool>,
        encode: impl Fn(&mut Self) -> Fallible<Watch>,
    ) -> Fallible<Bit> {
        let mut cases = Vec::new();
        self.for_each_choice(term, Bit::TRUE, &mut |this, is_chosen| {
            let watch = this.at(0, &encode)?;
            cases.push([is_chosen, this.watch_term(watch, term, tag, side, Vec::new())]);
            Ok(())
        })?;
        Ok(self.circuit.any_pair(&cases, false))
    }

    /// Whether the present moment is the next state, so that a term which looks at other states needs a monitor.
    pub(super) fn is_ahead(&self) -> bool {
        self.monitors.is_some() && self.now > 0
    }

    /// In the next state, one of a term's bits.
    pub(super) fn shifted(
        &mut self,
        term: Term<'_>,
        tag: u8,
        side: Option<bool>,
        encode: impl Fn(&mut Self) -> Fallible<Bit>,
    ) -> Fallible<Bit> {
        self.watched(term, tag, side, |this| encode(this).map(Watch::After))
    }

    /// In the next state, an expression that is primed.
    pub(super) fn shifted_expr(&mut self, expr: &Expr) -> Fallible<Rc<Matrix>> {
        let mut cases = Vec::new();
        self.for_each_choice(expr.term(), Bit::TRUE, &mut |this, is_chosen| {
            let value = this.at(0, |this| this.expr(expr))?;
            this.circuit.spend(100 * value.cells().len())?;
            let cells = value.cells().iter().map(|&(tuple, bit)| {
                let later = this.watch_term(Watch::After(bit), expr.term(), 0, None, vec![tuple]);
                (tuple, this.circuit.and(is_chosen, later))
            });
            cases.push(Matrix::new(value.arity, cells));
            Ok(())
        })?;
        self.algebra().union(expr.arity(), &cases).map(Rc::new)
    }

    /// In the present state, a formula whose root is a temporal operator.
    pub(super) fn monitored(&mut self, formula: &Formula, wanted: bool) -> Fallible<Bit> {
        use {BinaryTemporal::*, UnaryTemporal::*};
        let (term, is_one_sided) = (formula.term(), self.is_one_sided);
        let (hold, goal, is_past, is_dual) = match formula.kind() {
            FormulaKind::UnaryTemporal(After, a) => return self.at(1, |this| this.formula(a, wanted)),
            FormulaKind::UnaryTemporal(Before, a) => {
                let remembered = |this: &mut Self| this.unguessed(|this| this.formula(a, wanted));
                return self.watched(term, 1 + u8::from(wanted), is_one_sided.then_some(wanted), |this| {
                    remembered(this).map(Watch::Before)
                });
            }
            FormulaKind::UnaryTemporal(op, a) => (None, a, op.is_past(), matches!(op, Always | Historically)),
            FormulaKind::BinaryTemporal(op, a, b) => {
                (Some(a), b, op.is_past(), matches!(op, Releases | Triggered))
            }
            _ => return self.formula(formula, wanted),
        };
        let tag = 1 + u8::from(wanted);
        if let Some(body) = often(formula).filter(|_| is_one_sided && wanted == is_dual) {
            let watch = |this: &mut Self| Ok(Watch::Often(this.formula(body, wanted)?.negated_if(!wanted)));
            return Ok(self.watched(term, tag, Some(true), watch)?.negated_if(!wanted));
        }
        let watch = |this: &mut Self| {
            let mut value = |operand| Ok(this.formula(operand, wanted)?.negated_if(is_dual));
            let (goal, hold): (Fallible<Bit>, _) = (value(goal), hold.map_or(Ok(Bit::TRUE), value));
            let (hold, goal) = (hold?, goal?);
            Ok(if is_past { Watch::Since { hold, goal } } else { Watch::Until { hold, goal } })
        };
        // A memory that guesses could forget, and each way to forget would be one more state.
        let watch = |this: &mut Self| if is_past { this.unguessed(watch) } else { watch(this) };
        Ok(self.watched(term, tag, is_one_sided.then_some(wanted != is_dual), watch)?.negated_if(is_dual))
    }
}

/// The body of `always eventually` or of `eventually always`.
fn often(formula: &Formula) -> Option<&Formula> {
    use UnaryTemporal::{Always, Eventually};
    let FormulaKind::UnaryTemporal(outer, inner) = formula.kind() else { return None };
    match (outer, inner.kind()) {
        (Always, FormulaKind::UnaryTemporal(Eventually, body))
        | (Eventually, FormulaKind::UnaryTemporal(Always, body)) => Some(body),
        _ => None,
    }
}
