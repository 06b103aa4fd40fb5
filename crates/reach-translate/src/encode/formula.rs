//! Formulas, as single bits.

use std::rc::Rc;

use reach_ast::{Cardinality, Decl, Formula, FormulaKind, Quantifier, Term};
use smallvec::SmallVec;

use super::{Binder, Encoder, Identity, Local};
use crate::TranslateErrorKind;
use crate::boolean::{Bit, Integer, Matrix};
use crate::error::{Fallible, fail};

const MANY_ATOMS: usize = 8;

impl Encoder<'_> {
    /// Encodes a formula that the whole needs to be `wanted`.
    pub(super) fn formula(&mut self, formula: &Formula, wanted: bool) -> Fallible<Bit> {
        // Elsewhere `wanted` changes the shape of the circuit at most, and not its meaning.
        let matters = self.forbids_overflow || self.is_higher_order || self.may_guess || self.is_one_sided;
        let context = matters.then_some(wanted);
        self.cached(
            formula.term(),
            context,
            |caches| &mut caches.bits,
            |_| 0,
            |this| this.connective(formula, wanted),
        )
    }

    /// Encodes a formula inside an expression.
    pub(super) fn condition(&mut self, formula: &Formula) -> Fallible<Bit> {
        self.two_sided(|this| this.formula(formula, true))
    }

    /// Encodes something that is read whatever its value.
    pub(super) fn two_sided<T>(&mut self, encode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.is_one_sided);
        let value = self.unguessed(encode);
        self.is_one_sided = outer;
        value
    }

    /// Whether a witness is worth more than a copy of the body for each atom: where the atoms are many, or each state
    /// would have its copies, as of the events. Arithmetic gains too much from knowing its atom for the latter.
    fn is_worth_guessing(&mut self, domain: &Matrix, body: &Formula) -> bool {
        let look = || Term::descendants([body.term()]).any(|term| matches!(term, Term::Int(_)));
        match domain.cells().len() {
            _ if domain.arity > 1 => false,
            0 | 1 => false,
            MANY_ATOMS.. => true,
            _ => {
                self.laps(body.term()) > 0 && !*self.has_integers.entry(body.term().id()).or_insert_with(look)
            }
        }
    }

    pub(super) fn unguessed<T>(&mut self, encode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.may_guess);
        let value = encode(self);
        self.may_guess = outer;
        value
    }

    fn connective(&mut self, formula: &Formula, wanted: bool) -> Fallible<Bit> {
        match formula.kind() {
            _ if self.is_ahead() && formula.term().is_temporal() => {
                let (tag, side) = (3 + u8::from(wanted), self.is_one_sided.then_some(wanted));
                self.shifted(formula.term(), tag, side, |this| this.formula(formula, wanted))
            }
            FormulaKind::UnaryTemporal(..) | FormulaKind::BinaryTemporal(..) if self.monitors.is_some() => {
                self.monitored(formula, wanted)
            }
            FormulaKind::Constant(value) => {
                Ok(self.switches.get(&formula.term().id()).copied().unwrap_or((*value).into()))
            }
            FormulaKind::Not(inner) => Ok(!self.formula(inner, !wanted)?),
            FormulaKind::And(parts) => self.conjunction(parts, |this, part| this.formula(part, wanted)),
            FormulaKind::Or(parts) => {
                Ok(!self.conjunction(parts, |this, part| Ok(!this.formula(part, wanted)?))?)
            }
            FormulaKind::Implies(a, b) => self.implication(a, b, wanted),
            FormulaKind::Iff(a, b) if self.forbids_overflow => {
                self.conjunction([(a, b), (b, a)], |this, (a, b)| this.implication(a, b, wanted))
            }
            FormulaKind::Iff(a, b) => {
                let (a, b) = (self.condition(a)?, self.condition(b)?);
                Ok(self.circuit.iff(a, b))
            }
            FormulaKind::Quantified(quantifier, decls, body) => {
                self.quantified(*quantifier, decls, body, wanted)
            }
            FormulaKind::UnaryTemporal(op, a) => self.unary(formula, *op, a, wanted),
            FormulaKind::BinaryTemporal(op, a, b) => self.binary_temporal(formula, *op, [a, b], wanted),
            _ => {
                let holds = self.atomic(formula, wanted)?;
                let holds = self.circuit.tabulated(holds.negated_if(!wanted))?.negated_if(!wanted);
                self.unless_overflowing(formula.term(), holds, wanted)
            }
        }
    }

    /// Stops at the first part that is false.
    pub(super) fn conjunction<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut encode: impl FnMut(&mut Self, T) -> Fallible<Bit>,
    ) -> Fallible<Bit> {
        let mut bits: SmallVec<[Bit; 16]> = SmallVec::new();
        for part in parts {
            match encode(self, part)? {
                Bit::FALSE => return Ok(Bit::FALSE),
                Bit::TRUE => {}
                bit => bits.push(bit),
            }
        }
        Ok(self.circuit.all(bits))
    }

    fn implication(&mut self, a: &Formula, b: &Formula, wanted: bool) -> Fallible<Bit> {
        let a = self.formula(a, !wanted)?;
        let b = if a == Bit::FALSE { Bit::TRUE } else { self.formula(b, wanted)? };
        Ok(self.circuit.implies(a, b))
    }

    /// `some` is encoded as `not all not`.
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        decls: &[Decl],
        body: &Formula,
        wanted: bool,
    ) -> Fallible<Bit> {
        let Some((decl, rest)) = decls.split_first() else { return self.formula(body, wanted) };
        let (is_some, domain) = (quantifier == Quantifier::Some, self.expr(decl.bound.expr())?);
        let inner =
            |this: &mut Self| Ok(this.quantified(quantifier, rest, body, wanted)?.negated_if(is_some));
        let is_guessed = self.may_guess && is_some == wanted && self.is_worth_guessing(&domain, body);
        let holds_for_all = if decl.is_first_order() && !is_guessed {
            let binder = Binder::of_quantifier(decl, is_some != wanted);
            let expand = |this: &mut Self| {
                this.conjunction(domain.cells(), |this, &(tuple, in_range)| {
                    let holds = this.with_tuple(decl.var, tuple, binder, inner)?;
                    Ok(this.circuit.implies(in_range, holds))
                })
            };
            // A witness for each atom of a universal quantifier propagates too little.
            if is_some == wanted { expand(self)? } else { self.unguessed(expand)? }
        } else {
            // The quantifier is existential here, as skolemization has checked of one over sets. So the solver may pick.
            let cells: Vec<_> =
                domain.cells().iter().map(|&(tuple, _)| (tuple, self.circuit.new_input())).collect();
            let value = Rc::new(Matrix::new(domain.arity, cells).functional_if(is_guessed));
            if is_guessed {
                self.guesses.push(self.circuit.at_most_one(&Vec::from_iter(value.bits()), true));
            }
            let in_range = self.within(&value, &decl.bound)?;
            self.witnesses += 1;
            let holds = self.with_local(
                Local { var: decl.var, identity: Identity::Witness(self.witnesses), value },
                inner,
            )?;
            self.circuit.implies(in_range, holds)
        };
        self.unless_overflowing(decl.bound.expr().term(), holds_for_all.negated_if(is_some), wanted)
    }

    fn atomic(&mut self, formula: &Formula, wanted: bool) -> Fallible<Bit> {
        if let Some(holds) = self.compare_exactly(formula, wanted)? {
            return Ok(holds);
        }
        match formula.kind() {
            FormulaKind::Within(a, bound) => {
                let a = self.expr(a)?;
                self.within(&a, bound)
            }
            FormulaKind::Equal(a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                self.circuit.spend(a.cells().len() + b.cells().len())?;
                Ok(if wanted { self.algebra().is_equal(&a, &b) } else { !self.algebra().is_unequal(&a, &b) })
            }
            FormulaKind::Cardinality(cardinality, a) => {
                let a = self.expr(a)?;
                self.cardinality(*cardinality, &a)
            }
            FormulaKind::Compare(how, a, b) => {
                let (a, b) = (self.int(a)?, self.int(b)?);
                Integer::compare(self.circuit, *how, &a, &b, self.width, wanted)
            }
            FormulaKind::TotalOrder { set, first, next } => {
                let (set, first, next) = (self.expr(set)?, self.expr(first)?, self.expr(next)?);
                self.total_order(&set, &first, next)
            }
            _ => fail(TranslateErrorKind::Unsupported),
        }
    }

    pub(super) fn cardinality(&mut self, cardinality: Cardinality, matrix: &Matrix) -> Fallible<Bit> {
        self.circuit.spend(matrix.cells().len())?;
        let bits: SmallVec<[Bit; 16]> = matrix.bits().collect();
        Ok(match cardinality {
            Cardinality::Lone if matrix.arity == 1 && matrix.is_functional => Bit::TRUE,
            Cardinality::One if matrix.arity == 1 && matrix.is_functional => self.circuit.any(bits),
            _ => self.circuit.has_cardinality(cardinality, &bits),
        })
    }

    fn total_order(&mut self, set: &Matrix, first: &Matrix, next: Rc<Matrix>) -> Fallible<Bit> {
        let (packing, later, previous) =
            (self.packing, self.closure(next.clone())?, next.rotated(self.packing, 1));
        let mut algebra = self.algebra();
        let (after_first, before_first) = (algebra.join(first, &later)?, algebra.join(&next, first)?);
        let (reached, not_last) = (algebra.union(1, [first, &after_first])?, algebra.join(&next, set)?);
        let last = algebra.filter(set, |atom| !not_last.get(atom));
        let mut parts =
            vec![algebra.is_subset(set, &reached), self.cardinality(Cardinality::No, &before_first)?];
        for &(atom, is_member) in set.cells() {
            let mut conditions = vec![!later.get(packing.concat(atom, atom, 1))];
            for (end, step) in [(first, &previous), (&last, &*next)] {
                let is_end = self.algebra().is_equal(&Matrix::singleton(1, atom), end);
                let has_one =
                    self.cardinality(Cardinality::One, &Matrix::new(1, step.row(packing, atom, 1)))?;
                conditions.push(self.circuit.or(is_end, has_one));
            }
            let holds = self.circuit.all(conditions);
            parts.push(self.circuit.implies(is_member, holds));
        }
        Ok(self.circuit.all(parts))
    }
}
