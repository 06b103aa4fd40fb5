//! Bounds: whether a value lies within one, and which values do.

use reach_ast::{Arrow, Bound, Multiplicity, with_stack};

use crate::EvalError;
use crate::atoms::ZERO;
use crate::error::Evaluated;
use crate::machine::Machine;
use crate::table::Table;
use crate::taint::Taint;

/// In data, which has no limit on work.
const MOST_SUBSETS: u64 = 1 << 20;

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
        let mut taint = Taint::Clean;
        let fits = self.fits(value, bound, &mut taint)?;
        Ok(if taint == Taint::Clean { fits } else { !self.forbids_overflow })
    }

    pub(crate) fn fits(&mut self, value: &Table, bound: &Bound, taint: &mut Taint) -> Evaluated<bool> {
        self.budget.spend(1 + value.cells().len())?;
        if let Bound::Exactly(whole) = bound {
            return Ok(*value == self.read(whole, taint)?);
        }
        Ok(self.select(value, bound.expr(), taint)?.len() == value.len()
            && match bound {
                Bound::Of(multiplicity, _) => allows(*multiplicity, value.len()),
                Bound::Arrow(arrow) => with_stack(|| self.follows_arrow(value, arrow, taint))?,
                Bound::Exactly(_) => true,
            })
    }

    fn follows_arrow(&mut self, value: &Table, arrow: &Arrow, taint: &mut Taint) -> Evaluated<bool> {
        let backwards = value.rotate(arrow.left.expr().arity() as usize);
        Ok((!arrow.is_sequence
            || value.first_column().cells().iter().copied().zip(ZERO..).all(|(a, b)| a == b))
            && self.maps_each(value, &arrow.left, (arrow.right_multiplicity, &arrow.right), taint)?
            && self.maps_each(&backwards, &arrow.right, (arrow.left_multiplicity, &arrow.left), taint)?)
    }

    /// Whether `value` maps each tuple of `from` to `count` tuples, which together are within `to`.
    fn maps_each(
        &mut self,
        value: &Table,
        from: &Bound,
        (count, to): (Multiplicity, &Bound),
        taint: &mut Taint,
    ) -> Evaluated<bool> {
        if count == Multiplicity::Set && matches!(to, Bound::Of(Multiplicity::Set, _)) {
            return Ok(true);
        }
        let may_skip = allows(count, 0) && self.fits(&Table::empty(to.expr().arity() as usize), to, taint)?;
        let sources = if may_skip {
            value.columns(0..from.expr().arity() as usize)
        } else {
            self.read(from.expr(), taint)?
        };
        for source in sources.rows() {
            if source.len() == 1 || self.fits(&Table::single(source), from, taint)? {
                let image = value.after(source);
                if !allows(count, image.len()) || !self.fits(&image, to, taint)? {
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
                for _ in 0..if self.atoms.is_unbounded { MOST_SUBSETS } else { u64::MAX } {
                    self.budget.spend(whole.cells().len())?;
                    let mut chosen = digits.iter();
                    let subset = whole.filter(|_| chosen.next() == Some(&true));
                    if self.fits(&subset, bound, &mut Taint::Clean)? && is_found(self, subset)? {
                        return Ok(true);
                    }
                    let Some(lowest_zero) = digits.iter().position(|&digit| !digit) else { return Ok(false) };
                    digits[..lowest_zero].fill(false);
                    digits[lowest_zero] = true;
                }
                Err(EvalError::SubsetLimit(MOST_SUBSETS))
            }
        }
    }
}
