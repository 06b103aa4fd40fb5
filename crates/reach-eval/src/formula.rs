//! The truth of formulas.
//!
//! While integers wrap, a formula's truth does not depend on its context. When overflow is forbidden, an atomic
//! formula with an overflowing operand takes the value that is not wanted, unless it mentions a variable that an
//! effectively universal quantifier takes over `Int`.

use reach_ast::{
    Cardinality, Decl, ExprKind, Formula, FormulaKind, IntComparison, Quantifier, Var, with_stack,
};

use crate::EvalError;
use crate::error::Evaluated;
use crate::machine::Machine;
use crate::table::Table;

/// Where a formula stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    /// Whether the number of negations above it is even.
    pub(crate) wanted: bool,
    /// Whether an existential quantifier that has witnesses ranges over those alone.
    pub(crate) uses_witnesses: bool,
}

impl Context {
    /// At the root, in a condition, or in the body of a comprehension.
    pub(crate) const FRESH: Self = Self { wanted: true, uses_witnesses: false };

    pub(crate) fn negated(self) -> Self {
        Self { wanted: !self.wanted, ..self }
    }

    fn without_witnesses(self) -> Self {
        Self { uses_witnesses: false, ..self }
    }
}

impl Machine {
    pub(crate) fn formula(&mut self, formula: &Formula, context: Context) -> Evaluated<bool> {
        self.budget.spend(1)?;
        // Such an `iff` reads each side twice, which would double the work at each level of nesting.
        let doubles = self.forbids_overflow && matches!(formula.kind(), FormulaKind::Iff(..));
        if doubles || self.may_recur(formula.term()) {
            let decide = |machine: &mut Self| machine.decide(formula, context);
            self.cached(|machine| &mut machine.formulas, formula.term(), Some(context), decide)
        } else {
            with_stack(|| self.decide(formula, context))
        }
    }

    fn decide(&mut self, formula: &Formula, context: Context) -> Evaluated<bool> {
        Ok(match formula.kind() {
            FormulaKind::Constant(value) => *value,
            FormulaKind::Not(a) => !self.formula(a, context.negated())?,
            FormulaKind::And(parts) => !self.any_is(false, parts, context)?,
            FormulaKind::Or(parts) => self.any_is(true, parts, context)?,
            FormulaKind::Implies(a, b) => self.implies(a, b, context)?,
            FormulaKind::Iff(a, b) if self.forbids_overflow => {
                let context = context.without_witnesses();
                self.implies(a, b, context)? && self.implies(b, a, context)?
            }
            FormulaKind::Iff(a, b) => self.formula(a, Context::FRESH)? == self.formula(b, Context::FRESH)?,
            FormulaKind::Quantified(quantifier, decls, body) => {
                let decisive = *quantifier == Quantifier::Some;
                self.body_can_be(decisive, decls, body, context)? == decisive
            }
            _ => {
                let mut overflows = false;
                let holds = self.atomic(formula, &mut overflows)?;
                if overflows && self.forbids_overflow {
                    let free = formula.term().free_vars();
                    self.budget.spend(free.len())?;
                    free.iter().any(|var| self.variables[var].skips_overflow) == context.wanted
                } else {
                    holds
                }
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
        let is_universal = value != context.wanted;
        let context = if is_universal { context.without_witnesses() } else { context };
        let skips_overflow = is_universal && matches!(decl.bound.expr().kind(), ExprKind::Ints);
        let attempt = |machine: &mut Self, table: Table| {
            machine.with_variable(decl.var, table, skips_overflow, |machine| {
                machine.body_can_be(value, rest, body, context)
            })
        };
        let witnesses = if context.uses_witnesses { self.witnesses_of(decl.var)? } else { Vec::new() };
        if witnesses.is_empty() {
            return self.search(&decl.bound, attempt);
        }
        for witness in witnesses {
            if self.is_within(&witness, &decl.bound)? && attempt(self, witness)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn witnesses_of(&mut self, var: Var) -> Evaluated<Vec<Table>> {
        self.budget.spend(self.witnesses.len())?;
        Ok(self.witnesses.iter().filter(|(own, _)| *own == var).map(|(_, value)| value.clone()).collect())
    }

    fn atomic(&mut self, formula: &Formula, overflows: &mut bool) -> Evaluated<bool> {
        Ok(match formula.kind() {
            FormulaKind::Within(relation, bound) => {
                let relation = self.expr(relation)?.note(overflows);
                let whole = self.expr(bound.expr())?.note(overflows);
                self.fits(&relation, bound, &whole)?
            }
            FormulaKind::Equal(a, b) => self.expr(a)?.note(overflows) == self.expr(b)?.note(overflows),
            FormulaKind::Cardinality(cardinality, relation) => {
                let count = self.expr(relation)?.note(overflows).len();
                match cardinality {
                    Cardinality::No => count == 0,
                    Cardinality::Lone => count <= 1,
                    Cardinality::One => count == 1,
                    Cardinality::Some => count >= 1,
                }
            }
            FormulaKind::Compare(comparison, a, b) => {
                let (a, b) = (self.int(a)?.note(overflows), self.int(b)?.note(overflows));
                match comparison {
                    IntComparison::Equal => a == b,
                    IntComparison::Less => a < b,
                    IntComparison::LessOrEqual => a <= b,
                }
            }
            FormulaKind::TotalOrder { set, first, next } => {
                let set = self.expr(set)?.note(overflows);
                let (first, next) = (self.expr(first)?.note(overflows), self.expr(next)?.note(overflows));
                self.is_total_order(&set, &first, &next)?
            }
            _ => return Err(EvalError::UnknownOperator),
        })
    }

    fn is_total_order(&mut self, set: &Table, first: &Table, next: &Table) -> Evaluated<bool> {
        let budget = &mut self.budget;
        let (previous, later) = (next.rotate(1), next.closure(budget)?);
        let last = set.difference(&next.join(set, budget)?);
        Ok(set.is_subset(&first.union(&first.join(&later, budget)?))
            && next.join(first, budget)?.is_empty()
            && set.cells().iter().all(|&atom| {
                (first.cells() == [atom] || previous.after(&[atom]).len() == 1)
                    && (last.cells() == [atom] || next.after(&[atom]).len() == 1)
                    && !later.contains(&[atom, atom])
            }))
    }
}
