//! Objectives, whose integers are exact.
//!
//! Their sets and formulas are encoded like any others, but for each comparison and each integer in a set.

use reach_ast::{
    Decl, Expr, ExprKind, Formula, FormulaKind, IntComparison, IntExpr, IntKind, IntOp, Objective,
};
use reach_bounds::Tuple;

use super::spares::Spares;
use super::{Binder, Caches, Encoder};
use crate::TranslateErrorKind::Unsupported;
use crate::boolean::{Bit, Linear, word};
use crate::error::{Fallible, blame, fail};

impl Encoder<'_> {
    /// The number to minimize for each objective. No formula can be encoded after this.
    pub(crate) fn objectives(&mut self, objectives: &[Objective], roots: &[Bit]) -> Fallible<Vec<Linear>> {
        if objectives.is_empty() {
            return Ok(Vec::new());
        }
        self.circuit.note_forced(roots)?;
        (self.forbids_overflow, self.may_guess) = (false, false);
        let linear = |objective| {
            (self.caches, self.spares) =
                (Caches::default(), Some(Spares::new(objectives, self.bounds.universe())?));
            self.objective(objective)
        };
        objectives.iter().map(linear).collect()
    }

    fn objective(&mut self, objective: &Objective) -> Fallible<Linear> {
        let Some(term) = objective.term() else {
            let changes = self.distance()?.into_iter().map(|bit| (bit, 1.into())).collect();
            return Linear::total(self.circuit, changes, false);
        };
        let value = self.linear(term)?;
        blame(term.span(), self.spares.as_ref().map_or(Ok(()), Spares::check))?;
        if matches!(objective, Objective::Maximize(_)) {
            Linear::apply(self.circuit, IntOp::Subtract, &0.into(), &value)
        } else {
            Ok(value)
        }
    }

    pub(super) fn linear(&mut self, int: &IntExpr) -> Fallible<Linear> {
        let size = |linear: &Linear| linear.terms.len();
        self.cached(int.term(), None, |caches| &mut caches.linears, size, |this| this.exactly(int))
    }

    fn exactly(&mut self, int: &IntExpr) -> Fallible<Linear> {
        match int.kind() {
            IntKind::Literal(value) => Ok(i64::from(*value).into()),
            IntKind::Min | IntKind::Max => {
                let value = word::value(&self.word(int)?);
                value.map_or_else(|| fail(Unsupported), |value| Ok(value.into()))
            }
            IntKind::Count(relation) => {
                let ones = self.counted(relation)?.into_iter().map(|bit| (bit, 1.into())).collect();
                Linear::total(self.circuit, ones, false)
            }
            IntKind::Sum(set) => self.sum_of(set),
            IntKind::SumOver(decls, body) => self.sum_over(decls, body),
            IntKind::Binary(op, a, b) => {
                let (a, b) = (self.linear(a)?, self.linear(b)?);
                Linear::apply(self.circuit, *op, &a, &b)
            }
            IntKind::If(condition, a, b) => self.either_of(condition, [a, b], Self::linear),
            _ => fail(Unsupported),
        }
    }

    /// Where the set only wraps a number, that needs no atom.
    fn sum_of(&mut self, set: &Expr) -> Fallible<Linear> {
        let sum = |this: &mut Self| match set.kind() {
            ExprKind::Int(value) => this.linear(value),
            ExprKind::If(condition, a, b) => this.either_of(condition, [a, b], Self::sum_of),
            ExprKind::Prime(inner) => this.next(
                |this| this.sum_of(inner).map(Ok),
                |this, is_first, a, b| {
                    Linear::total(this.circuit, vec![(is_first, a?), (!is_first, b?)], true)
                },
            )?,
            _ => {
                let set = this.expr(set)?;
                let member = |&(tuple, bit): &(Tuple, Bit)| Some((bit, this.value_of(tuple)?.into()));
                let members = set.cells().iter().filter_map(member).collect();
                Linear::total(this.circuit, members, set.is_functional)
            }
        };
        self.cached(set.term(), None, |caches| &mut caches.linears, |linear| linear.terms.len(), sum)
    }

    fn sum_over(&mut self, decls: &[Decl], body: &IntExpr) -> Fallible<Linear> {
        let Some((decl, rest)) = decls.split_first() else { return self.linear(body) };
        let (domain, mut values) = (self.expr(decl.bound.expr())?, Vec::new());
        for &(tuple, bit) in domain.cells() {
            if self.circuit.resolved(bit) != Bit::FALSE {
                values.push((
                    bit,
                    self.with_tuple(decl.var, tuple, Binder::Other, |it| it.sum_over(rest, body))?,
                ));
            }
        }
        Linear::total(self.circuit, values, domain.arity == 1 && domain.is_functional)
    }

    fn either_of<T>(
        &mut self,
        condition: &Formula,
        [a, b]: [&T; 2],
        value: fn(&mut Self, &T) -> Fallible<Linear>,
    ) -> Fallible<Linear> {
        let holds = self.condition(condition)?;
        let cases = [(holds, a), (!holds, b)].into_iter().filter(|case| case.0 != Bit::FALSE);
        let values = cases.map(|(bit, term)| Ok((bit, value(self, term)?))).collect::<Fallible<_>>()?;
        Linear::total(self.circuit, values, true)
    }

    /// `None` unless the formula compares two numbers within an objective.
    pub(super) fn compare_exactly(&mut self, formula: &Formula, wanted: bool) -> Fallible<Option<Bit>> {
        let (how, a, b) = match formula.kind() {
            _ if self.spares.is_none() => return Ok(None),
            FormulaKind::Compare(how, a, b) => (*how, a, b),
            FormulaKind::Equal(a, b) => match (a.kind(), b.kind()) {
                (ExprKind::Int(a), ExprKind::Int(b)) => (IntComparison::Equal, a, b),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let (a, b) = (self.linear(a)?, self.linear(b)?);
        Linear::compare(self.circuit, how, &a, &b, wanted).map(Some)
    }
}
