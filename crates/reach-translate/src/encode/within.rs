//! `relation in bound`, with the bound's multiplicities.

use reach_ast::{Arrow, Bound, Cardinality, Expr, ExprKind, Multiplicity, SetOp, with_stack};
use reach_bounds::Tuple;

use super::Encoder;
use crate::boolean::{Bit, Matrix};
use crate::error::Fallible;
use crate::multiplicity::is_plain;

impl Encoder<'_> {
    pub(super) fn within(&mut self, value: &Matrix, bound: &Bound) -> Fallible<Bit> {
        let inside = self.is_inside(value, bound.expr())?;
        let counted = if inside == Bit::FALSE { Bit::FALSE } else { self.multiplicities(value, bound)? };
        Ok(self.circuit.and(inside, counted))
    }

    /// Whether the value is a subset. A product is tested factor by factor, and so never built.
    pub(super) fn is_inside(&mut self, value: &Matrix, container: &Expr) -> Fallible<Bit> {
        let (mut factors, mut strays, mut after) = (vec![container], Vec::new(), 0);
        while let Some(factor) = factors.pop().filter(|_| !value.cells().is_empty()) {
            if let ExprKind::Binary(SetOp::Product, left, right) = factor.kind() {
                factors.extend([left, right]);
                continue;
            }
            let (allowed, packing) = (self.expr(factor)?, self.packing);
            self.circuit.spend(value.cells().len())?;
            let part = |tuple| packing.split(packing.split(tuple, after).0, factor.arity()).1;
            strays.extend(
                value.cells().iter().map(|&(tuple, bit)| self.circuit.and(bit, !allowed.get(part(tuple)))),
            );
            after += factor.arity();
        }
        Ok(!self.circuit.any(strays))
    }

    /// All that a bound says of a value that is a subset of the bound's relation.
    pub(super) fn multiplicities(&mut self, value: &Matrix, bound: &Bound) -> Fallible<Bit> {
        match bound {
            Bound::Of(multiplicity, _) => self.multiplicity(*multiplicity, value),
            Bound::Exactly(whole) => {
                let whole = self.expr(whole)?;
                self.circuit.spend(whole.cells().len())?;
                Ok(self.algebra().is_subset(&whole, value))
            }
            Bound::Arrow(arrow) => with_stack(|| self.arrow(value, arrow)),
        }
    }

    pub(super) fn multiplicity(&mut self, multiplicity: Multiplicity, value: &Matrix) -> Fallible<Bit> {
        match multiplicity {
            Multiplicity::Set => Ok(Bit::TRUE),
            Multiplicity::Lone => self.cardinality(Cardinality::Lone, value),
            Multiplicity::One => self.cardinality(Cardinality::One, value),
            Multiplicity::Some => self.cardinality(Cardinality::Some, value),
        }
    }

    fn arrow(&mut self, value: &Matrix, arrow: &Arrow) -> Fallible<Bit> {
        let mut parts = vec![self.images(value, &arrow.left, arrow.right_multiplicity, &arrow.right)?];
        let right_arity = arrow.right.expr().arity();
        if arrow.left_multiplicity != Multiplicity::Set || !is_plain(&arrow.left) {
            let backwards = value.rotated(self.packing, right_arity);
            parts.push(self.images(&backwards, &arrow.right, arrow.left_multiplicity, &arrow.left)?);
        }
        if arrow.is_sequence {
            let universe = self.bounds.universe();
            let indices =
                (0..self.bounds.scopes().sequence_length()).filter_map(|index| universe.int(index.into()));
            let is_used = |index| {
                self.circuit.any(value.row(self.packing, Tuple::from(index), right_arity).map(|cell| cell.1))
            };
            let used: Vec<Bit> = indices.map(is_used).collect();
            parts.extend(used.windows(2).map(|pair| self.circuit.implies(pair[1], pair[0])));
        }
        Ok(self.circuit.all(parts))
    }

    /// Whether the image of each tuple of `from` has the multiplicity, and lies within `to`.
    fn images(
        &mut self,
        value: &Matrix,
        from: &Bound,
        multiplicity: Multiplicity,
        to: &Bound,
    ) -> Fallible<Bit> {
        if multiplicity == Multiplicity::Set && is_plain(to) {
            return Ok(Bit::TRUE);
        }
        let (keys, arity) = (self.expr(from.expr())?, to.expr().arity());
        self.conjunction(keys.cells(), |this, &(key, mut is_key)| {
            if keys.arity > 1 && !is_plain(from) {
                is_key = this.within(&Matrix::singleton(keys.arity, key), from)?;
            }
            let image = Matrix::new(arity, value.row(this.packing, key, arity));
            let (counted, nested) =
                (this.multiplicity(multiplicity, &image)?, this.multiplicities(&image, to)?);
            let holds = this.circuit.and(counted, nested);
            Ok(this.circuit.implies(is_key, holds))
        })
    }
}
