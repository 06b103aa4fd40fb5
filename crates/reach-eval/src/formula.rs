//! The truth of formulas.
//!
//! While integers wrap, a formula's truth does not depend on its context. When overflow is forbidden, an atomic
//! formula with a tainted operand, or a quantifier with a tainted domain, takes the truth that the taint forces.

use reach_ast::{
    Cardinality, Decl, ExprKind, Formula, FormulaKind, IntComparison, Quantifier, Var, with_stack,
};

use crate::EvalError;
use crate::context::Context;
use crate::error::Evaluated;
use crate::machine::{Binder, Machine};
use crate::table::{End, Table};
use crate::taint::{Taint, Tracked};

impl Machine {
    pub(crate) fn formula(&mut self, formula: &Formula, context: Context) -> Evaluated<bool> {
        // Such an `iff` reads each side twice, which would double the work at each level of nesting.
        let doubles = matches!(formula.kind(), FormulaKind::Iff(..)) && self.may_taint(formula.term());
        if doubles || self.may_recur(formula.term()) {
            return self.remembered(formula, context);
        }
        self.budget.spend(1)?;
        with_stack(|| self.decide(formula, context))
    }

    /// The truth of a formula that is likely to be asked for again.
    pub(crate) fn remembered(&mut self, formula: &Formula, context: Context) -> Evaluated<bool> {
        self.budget.spend(1)?;
        let decide = |machine: &mut Self| machine.decide(formula, context);
        self.cached(|caches| &mut caches.formulas, formula.term(), Some(context), decide)
    }

    /// The truth of a formula inside an expression. It is tainted if it depends on the truth that is wanted.
    pub(crate) fn condition(&mut self, formula: &Formula) -> Evaluated<Tracked<bool>> {
        if !self.may_taint(formula.term()) {
            return Ok(Tracked { value: self.formula(formula, Context::FRESH)?, taint: Taint::Clean });
        }
        let value = self.remembered(formula, Context::FRESH)?;
        let taint = match (value, self.remembered(formula, Context::FRESH.negated())?) {
            (true, false) => Taint::Skipped,
            (false, true) => Taint::Unknown,
            _ => Taint::Clean,
        };
        Ok(Tracked { value, taint })
    }

    fn decide(&mut self, formula: &Formula, context: Context) -> Evaluated<bool> {
        Ok(match formula.kind() {
            FormulaKind::Constant(value) => *value,
            FormulaKind::Not(a) => !self.formula(a, context.negated())?,
            FormulaKind::And(parts) => !self.any_is(false, parts, context)?,
            FormulaKind::Or(parts) => self.any_is(true, parts, context)?,
            FormulaKind::Implies(a, b) => self.implies(a, b, context)?,
            FormulaKind::Iff(a, b) if self.may_taint(formula.term()) => {
                let context = context.without_witnesses();
                self.implies(a, b, context)? && self.implies(b, a, context)?
            }
            FormulaKind::Iff(a, b) => self.formula(a, Context::FRESH)? == self.formula(b, Context::FRESH)?,
            FormulaKind::Quantified(quantifier, decls, body) => {
                let decisive = *quantifier == Quantifier::Some;
                self.body_can_be(decisive, decls, body, context)? == decisive
            }
            FormulaKind::UnaryTemporal(op, a) => self.unary_temporal(formula.term(), *op, a, context)?,
            FormulaKind::BinaryTemporal(op, a, b) => {
                self.binary_temporal(formula.term(), *op, (a, b), context)?
            }
            _ => {
                let mut taint = Taint::Clean;
                let holds = self.atomic(formula, &mut taint)?;
                taint.truth(context.wanted).unwrap_or(holds)
            }
        })
    }

    fn any_is(&mut self, value: bool, parts: &[Formula], context: Context) -> Evaluated<bool> {
        for part in parts {
            if self.formula(part, context)? == value {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn implies(&mut self, a: &Formula, b: &Formula, context: Context) -> Evaluated<bool> {
        Ok(!self.formula(a, context.negated())? || self.formula(b, context)?)
    }

    /// Whether some values of the variables give the body this truth value.
    fn body_can_be(
        &mut self,
        value: bool,
        decls: &[Decl],
        body: &Formula,
        context: Context,
    ) -> Evaluated<bool> {
        let Some((decl, rest)) = decls.split_first() else {
            return Ok(self.formula(body, context)? == value);
        };
        let domain = self.expr(decl.bound.expr())?;
        if let Some(truth) = domain.taint.truth(context.wanted) {
            return Ok(truth == value);
        }
        let is_universal = value != context.wanted;
        let context = if is_universal { context.without_witnesses() } else { context };
        let binder = match decl.bound.expr().kind() {
            _ if !is_universal => Binder::Other,
            ExprKind::Ints => Binder::EveryInt,
            _ => Binder::Every,
        };
        let attempt = |machine: &mut Self, table: Table| {
            machine.with_variable(decl.var, table, binder, |machine| {
                machine.body_can_be(value, rest, body, context)
            })
        };
        let mut witnesses = if context.uses_witnesses { self.witnesses_of(decl.var)? } else { Vec::new() };
        let may_search = witnesses.is_empty();
        // In data, any witness is worth a try before all the subsets.
        if self.atoms.is_unbounded && may_search && !decl.is_first_order() {
            let fitting = self.witnesses.iter().filter(|(var, _)| var.arity() == decl.var.arity());
            witnesses.extend(fitting.map(|(_, value)| value.clone()));
        }
        for witness in witnesses {
            if self.fits(&witness, &decl.bound, &mut Taint::Clean)? && attempt(self, witness)? {
                return Ok(true);
            }
        }
        Ok(may_search && self.search(&decl.bound, &domain.value, attempt)?)
    }

    fn witnesses_of(&mut self, var: Var) -> Evaluated<Vec<Table>> {
        self.budget.spend(self.witnesses.len())?;
        Ok(self.witnesses.iter().filter(|(own, _)| *own == var).map(|(_, value)| value.clone()).collect())
    }

    fn atomic(&mut self, formula: &Formula, taint: &mut Taint) -> Evaluated<bool> {
        Ok(match formula.kind() {
            FormulaKind::Within(relation, bound) => {
                let relation = self.expr(relation)?.note(taint);
                self.fits(&relation, bound, taint)?
            }
            FormulaKind::Equal(a, b) => self.expr(a)?.note(taint) == self.expr(b)?.note(taint),
            FormulaKind::Cardinality(cardinality, relation) => {
                let count = self.expr(relation)?.note(taint).len();
                match cardinality {
                    Cardinality::No => count == 0,
                    Cardinality::Lone => count <= 1,
                    Cardinality::One => count == 1,
                    Cardinality::Some => count >= 1,
                }
            }
            FormulaKind::Compare(comparison, a, b) => {
                let (a, b) = (self.int(a)?.note(taint), self.int(b)?.note(taint));
                match comparison {
                    IntComparison::Equal => a == b,
                    IntComparison::Less => a < b,
                    IntComparison::LessOrEqual => a <= b,
                }
            }
            FormulaKind::TotalOrder { set, first, next } => {
                let set = self.expr(set)?.note(taint);
                let (first, next) = (self.expr(first)?.note(taint), self.expr(next)?.note(taint));
                self.is_total_order(&set, &first, &next)?
            }
            _ => return Err(EvalError::UnknownOperator),
        })
    }

    fn is_total_order(&mut self, set: &Table, first: &Table, next: &Table) -> Evaluated<bool> {
        let budget = &mut self.budget;
        let last = set.difference(&next.followed(set, End::Last, budget)?);
        if !set.is_subset(&first.union(&next.reached(first, End::First, budget)?))
            || !next.followed(first, End::Last, budget)?.is_empty()
        {
            return Ok(false);
        }
        let previous = next.rotate(1);
        Ok(set.cells().iter().all(|&atom| {
            (first.cells() == [atom] || previous.after(&[atom]).len() == 1)
                && (last.cells() == [atom] || next.after(&[atom]).len() == 1)
                && next.on_cycles().binary_search(&atom).is_err()
        }))
    }
}
