//! Bounds: whether a value lies within one, and which values do.

use reach_ast::{Arrow, Bound, Multiplicity, with_stack};

use crate::error::Evaluated;
use crate::machine::Machine;
use crate::table::Table;
use crate::taint::Taint;

pub(crate) fn allows(multiplicity: Multiplicity, count: usize) -> bool {
    match multiplicity {
        Multiplicity::Set => true,
        Multiplicity::Lone => count <= 1,
        Multiplicity::One => count == 1,
        Multiplicity::Some => count >= 1,
    }
}

impl Machine {
    /// Whether a value is within a declaration's bound, which rests on no forbidden overflow.
    pub(crate) fn is_within(&mut self, value: &Table, bound: &Bound) -> Evaluated<bool> {
        let whole = self.expr(bound.expr())?;
        Ok(whole.taint == Taint::Clean && self.fits(value, bound, &whole.value)?)
    }

    /// Whether a value is within a bound whose relation is `whole`.
    pub(crate) fn fits(&mut self, value: &Table, bound: &Bound, whole: &Table) -> Evaluated<bool> {
        self.budget.spend(1 + value.cells().len())?;
        Ok(match bound {
            Bound::Of(multiplicity, _) => allows(*multiplicity, value.len()) && value.is_subset(whole),
            Bound::Exactly(_) => value == whole,
            Bound::Arrow(arrow) => value.is_subset(whole) && with_stack(|| self.follows_arrow(value, arrow))?,
        })
    }

    fn follows_arrow(&mut self, value: &Table, arrow: &Arrow) -> Evaluated<bool> {
        let backwards = value.rotate(arrow.left.expr().arity() as usize);
        Ok((!arrow.is_sequence || self.has_no_gap(value))
            && self.maps_each(value, &arrow.left, arrow.right_multiplicity, &arrow.right)?
            && self.maps_each(&backwards, &arrow.right, arrow.left_multiplicity, &arrow.left)?)
    }

    fn has_no_gap(&self, sequence: &Table) -> bool {
        let indices = sequence.first_column();
        indices.cells().iter().zip(self.atoms.zero()..).all(|(&index, expected)| index == expected)
    }

    /// Whether `value` maps each tuple of `from` to `count` tuples, which together are within `to`.
    fn maps_each(&mut self, value: &Table, from: &Bound, count: Multiplicity, to: &Bound) -> Evaluated<bool> {
        if count == Multiplicity::Set && matches!(to, Bound::Of(Multiplicity::Set, _)) {
            return Ok(true);
        }
        let (sources, targets) = (self.expr(from.expr())?.value, self.expr(to.expr())?.value);
        for source in sources.rows() {
            if source.len() == 1 || self.fits(&Table::single(source), from, &sources)? {
                let image = value.after(source);
                if !allows(count, image.len()) || !self.fits(&image, to, &targets)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Tries the values within a bound whose relation is `whole` until `is_found` accepts one, and tells whether it did.
    pub(crate) fn search(
        &mut self,
        bound: &Bound,
        whole: &Table,
        mut is_found: impl FnMut(&mut Self, Table) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        match bound {
            Bound::Exactly(_) => is_found(self, whole.clone()),
            Bound::Of(multiplicity @ (Multiplicity::One | Multiplicity::Lone), _) => {
                let empty = allows(*multiplicity, 0).then(|| Table::empty(whole.arity()));
                for value in empty.into_iter().chain(whole.rows().map(Table::single)) {
                    if is_found(self, value)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => {
                // A binary counter, with a digit for each tuple.
                let mut digits = vec![false; whole.len()];
                loop {
                    self.budget.spend(whole.cells().len())?;
                    let mut chosen = digits.iter();
                    let subset = whole.filter(|_| chosen.next() == Some(&true));
                    if self.fits(&subset, bound, whole)? && is_found(self, subset)? {
                        return Ok(true);
                    }
                    let Some(lowest_zero) = digits.iter().position(|&digit| !digit) else { return Ok(false) };
                    digits[..lowest_zero].fill(false);
                    digits[lowest_zero] = true;
                }
            }
        }
    }
}
