//! Objectives, whose integers are exact.
//!
//! Their sets and formulas are encoded like any others, but come back here for each comparison and each `Int[..]`.
//!
//! **Invariant.** No value is wrapped or dropped. An integer in a set has an atom of the bit width or, if the objectives
//! write it as a literal, a spare number past the universe. Whatever may need another atom is refused.

use std::collections::BTreeSet;

use reach_ast::{
    Decl, Expr, ExprKind, Formula, FormulaKind, IntComparison, IntExpr, IntKind, IntOp, Objective, Term,
};
use reach_bounds::{Atom, Tuple};

use super::{Binder, Caches, Encoder};
use crate::TranslateErrorKind::{Inexact, Unsupported};
use crate::boolean::{Bit, Integer, Linear, Matrix, word};
use crate::error::{Fallible, blame, fail};

const BEYOND_WIDTH: &str =
    "a computed number that may pass the bit width stands in a set: raise the scope of `Int`";
const AMONG_ALL: &str = "a literal past the bit width stands in a set, beside `Int`, `univ` or the order of integers: raise the scope of `Int`";

impl Encoder<'_> {
    /// The number to minimize for each objective. No formula can be encoded after this.
    pub(crate) fn objectives(&mut self, objectives: &[Objective], roots: &[Bit]) -> Fallible<Vec<Linear>> {
        if objectives.is_empty() {
            return Ok(Vec::new());
        }
        self.circuit.note_forced(roots)?;
        (self.forbids_overflow, self.may_guess) = (false, false);
        let terms = || objectives.iter().filter_map(Objective::term).map(IntExpr::term);
        let literal = |term| match term {
            Term::Int(int) => {
                if let IntKind::Literal(value) = *int.kind() {
                    Some(value.into())
                } else {
                    None
                }
            }
            _ => None,
        };
        let literals = BTreeSet::from_iter(Term::descendants(terms()).filter_map(literal));
        self.literals = Some(literals.into_iter().collect());
        objectives.iter().map(|objective| self.objective(objective)).collect()
    }

    fn objective(&mut self, objective: &Objective) -> Fallible<Linear> {
        let Some(term) = objective.term() else {
            let changes = self.distance()?.into_iter().map(|bit| (bit, 1.into())).collect();
            return Linear::total(self.circuit, changes, false);
        };
        (self.caches, self.has_spare_atom) = (Caches::default(), false);
        let value = self.linear(term)?;
        let has_every_integer = |term| {
            use ExprKind::{Ints, Successor, Univ};
            matches!(term, Term::Expr(expr) if matches!(expr.kind(), Ints | Successor | Univ))
        };
        if self.has_spare_atom && Term::descendants([term.term()]).any(has_every_integer) {
            blame(term.span(), fail(Inexact(AMONG_ALL)))
        } else if matches!(objective, Objective::Maximize(_)) {
            Linear::apply(self.circuit, IntOp::Subtract, &0.into(), &value)
        } else {
            Ok(value)
        }
    }

    fn linear(&mut self, int: &IntExpr) -> Fallible<Linear> {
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
            _ if self.literals.is_none() => return Ok(None),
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

    /// `Int[int]`.
    pub(super) fn exact_atom(&mut self, int: &IntExpr) -> Fallible<Matrix> {
        let (value, universe) = (self.linear(int)?, self.bounds.universe());
        let cases = match value.integer(self.circuit, value.width())? {
            few @ (Integer::Constant(_) | Integer::Ladder(_)) => few.cases(self.circuit, value.width())?,
            _ if value.width() > self.bounds.scopes().bit_width() => return fail(Inexact(BEYOND_WIDTH)),
            many => many.cases(self.circuit, value.width())?,
        };
        let mut cells = Vec::new();
        for (number, bit) in
            cases.into_iter().filter(|it| (value.range[0]..=value.range[1]).contains(&it.0.into()))
        {
            let place = self.literals.as_ref().and_then(|literals| literals.binary_search(&number).ok());
            let spare = place.map(|place| Atom::new(universe.atom_count() + place));
            let spare = spare.filter(|&atom| self.packing.last(atom.into()) == atom);
            let Some(atom) = universe.int(number).or(spare) else { return fail(Inexact(BEYOND_WIDTH)) };
            self.has_spare_atom |= Some(atom) == spare;
            cells.push((atom.into(), bit));
        }
        cells.sort_unstable();
        Ok(Matrix::new(1, cells).functional_if(true))
    }

    fn value_of(&self, tuple: Tuple) -> Option<i64> {
        let (atom, universe) = (self.packing.last(tuple), self.bounds.universe());
        let spare = || self.literals.as_ref()?.get(atom.index().checked_sub(universe.atom_count())?).copied();
        universe.int_value(atom).map(i64::from).or_else(spare)
    }
}
