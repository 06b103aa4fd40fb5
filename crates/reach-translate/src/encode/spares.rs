//! The integers in an objective's sets.
//!
//! **Invariant.** Each has an atom of the bit width or, if the objectives write it as a literal, a spare number past the
//! universe. Whatever may need another atom is refused, and so is an objective that could miss a spare one among all the
//! integers.

use std::collections::BTreeSet;

use reach_ast::{Expr, ExprKind, IntExpr, IntKind, Objective, SetOp, Term};
use reach_bounds::{Atom, Tuple, Universe};

use super::Encoder;
use crate::TranslateErrorKind::{Inexact, Unsupported};
use crate::boolean::{Bit, Integer, Matrix};
use crate::error::{Fallible, fail};

const BEYOND_WIDTH: &str =
    "a computed number that may pass the bit width stands in a set: raise the scope of `Int`";
const AMONG_ALL: &str =
    "it has a literal past the bit width in a set, and ranges over all integers: raise the scope of `Int`";

pub(super) struct Spares {
    /// Ascending, as their atoms are.
    literals: Vec<i64>,
    /// Whether the current objective has put one in a set.
    is_used: bool,
    /// Whether it has read a relation that should hold every integer.
    is_missed: bool,
}

impl Spares {
    /// It fails if the universe comes from a command without these objectives, and has no room for them.
    pub(super) fn new(objectives: &[Objective], universe: &Universe) -> Fallible<Self> {
        let literal = |term| {
            let Term::Int(int) = term else { return None };
            if let IntKind::Literal(value) = *int.kind() { Some(value.into()) } else { None }
        };
        let terms = Term::descendants(objectives.iter().filter_map(Objective::term).map(IntExpr::term));
        let literals = Vec::from_iter(BTreeSet::from_iter(terms.filter_map(literal)));
        let last = Atom::new((universe.atom_count() + literals.len()).saturating_sub(1));
        if universe.packing().last(last.into()) != last {
            return fail(Unsupported);
        }
        Ok(Self { literals, is_used: false, is_missed: false })
    }

    /// Refuses the objective that was just encoded, if a spare atom was missed in it.
    pub(super) fn check(&self) -> Fallible<()> {
        if self.is_used && self.is_missed { fail(Inexact(AMONG_ALL)) } else { Ok(()) }
    }
}

impl Encoder<'_> {
    /// The integer that an atom stands for.
    pub(super) fn value_of(&self, tuple: Tuple) -> Option<i64> {
        let (atom, universe) = (self.packing.last(tuple), self.bounds.universe());
        let spare = || self.spares.as_ref()?.literals.get(atom.index().checked_sub(universe.atom_count())?);
        universe.int_value(atom).map(i64::from).or_else(|| spare().copied())
    }

    /// The expressions that have to know of spare atoms. `None` for the others, and outside objectives.
    pub(super) fn with_spares(&mut self, expr: &Expr) -> Fallible<Option<Matrix>> {
        let Some(spares) = &mut self.spares else { return Ok(None) };
        let is_univ = |expr: &Expr| matches!(expr.kind(), ExprKind::Univ);
        match expr.kind() {
            ExprKind::Int(value) => self.exact_atom(value).map(Some),
            ExprKind::Binary(SetOp::Join, a, b) if is_univ(a) != is_univ(b) => {
                let first = self.bounds.universe().atom_count();
                let spare =
                    (first..first + spares.literals.len()).map(|it| (Atom::new(it).into(), Bit::TRUE));
                let all = Matrix::new(1, self.univ.at(self.now).cells().iter().copied().chain(spare));
                let other = self.expr(if is_univ(a) { b } else { a })?;
                let (left, right) = if is_univ(a) { (&all, &*other) } else { (&*other, &all) };
                self.algebra().join(left, right).map(Some)
            }
            ExprKind::Binary(SetOp::Difference, set, taken) if set.arity() == 1 => self.extreme(set, taken),
            kind => {
                spares.is_missed |= matches!(kind, ExprKind::Univ | ExprKind::Ints | ExprKind::Successor);
                Ok(is_univ(expr).then(|| Matrix::clone(self.univ.at(self.now))))
            }
        }
    }

    /// `Int[int]`.
    fn exact_atom(&mut self, int: &IntExpr) -> Fallible<Matrix> {
        let (value, universe) = (self.linear(int)?, self.bounds.universe());
        let integer = value.integer(self.circuit, value.width())?;
        let is_listed = matches!(integer, Integer::Constant(_) | Integer::Ladder(_));
        if !is_listed && value.width() > self.bounds.scopes().bit_width() {
            return fail(Inexact(BEYOND_WIDTH));
        }
        let mut cases = integer.cases(self.circuit, value.width())?;
        cases.retain(|case| (value.range[0]..=value.range[1]).contains(&case.0.into()));
        let mut spare = |number| {
            let spares = self.spares.as_mut()?;
            spares.is_used = true;
            Some(Atom::new(universe.atom_count() + spares.literals.binary_search(&number).ok()?))
        };
        let cell = |(number, bit)| Some((universe.int(number).or_else(|| spare(number))?.into(), bit));
        let Some(mut cells) = cases.into_iter().map(cell).collect::<Option<Vec<_>>>() else {
            return fail(Inexact(BEYOND_WIDTH));
        };
        cells.sort_unstable();
        Ok(Matrix::new(1, cells).functional_if(true))
    }

    /// `set - set.^next` or `set - ^next.set`, which are its least and its greatest integer, and its other atoms.
    fn extreme(&mut self, set: &Expr, taken: &Expr) -> Fallible<Option<Matrix>> {
        let is_order = |it: &Expr| matches!(it.kind(), ExprKind::Closure(it) if matches!(it.kind(), ExprKind::Successor));
        let (again, sign) = match taken.kind() {
            ExprKind::Binary(SetOp::Join, again, order) if is_order(order) => (again, 1),
            ExprKind::Binary(SetOp::Join, order, again) if is_order(order) => (again, -1),
            _ => return Ok(None),
        };
        let set = self.expr(set)?;
        if self.expr(again)? != set {
            return Ok(None);
        }
        let (mut cells, others): (Vec<_>, Vec<_>) =
            set.cells().iter().partition(|it| self.value_of(it.0).is_some());
        cells.sort_by_key(|cell: &(Tuple, Bit)| self.value_of(cell.0).map(|value| sign * value));
        let mut is_beaten = Bit::FALSE;
        for (_, bit) in &mut cells {
            (*bit, is_beaten) = (self.circuit.and(*bit, !is_beaten), self.circuit.or(*bit, is_beaten));
        }
        cells.extend(&others);
        cells.sort_unstable();
        Ok(Some(Matrix::new(1, cells).functional_if(others.is_empty())))
    }
}
