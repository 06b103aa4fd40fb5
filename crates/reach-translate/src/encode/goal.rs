//! The facts and the command, as roots of the circuit.

use std::rc::Rc;

use reach_ast::Formula;

use super::{Caches, Encoder};
use crate::TranslateErrorKind;
use crate::boolean::{Bit, Matrix};
use crate::error::Fallible;

impl Encoder<'_> {
    /// Adds formulas, each with the value that it must have.
    ///
    /// There is a pass for each allowance of steps. It leaves the formulas that take more for later, when what the
    /// others force has made them smaller: a size that is given, say, empties most of a table.
    pub(crate) fn assert(
        &mut self,
        conjuncts: &[(Formula, bool)],
        allowances: &[u64],
        roots: &mut Vec<Bit>,
    ) -> Fallible<()> {
        let mut pending = Vec::from_iter(conjuncts);
        self.may_guess = !allowances.is_empty() && !self.forbids_overflow && !self.is_higher_order;
        for allowance in allowances.iter().copied().map(Some).chain([None]) {
            let before = roots.len();
            for conjunct @ (formula, wanted) in std::mem::take(&mut pending) {
                self.circuit.allow(allowance);
                match self.formula(formula, *wanted).map(|bit| bit.negated_if(!wanted)) {
                    Ok(Bit::FALSE) => *roots = vec![Bit::FALSE],
                    Ok(holds) => roots.push(holds),
                    Err(error) if allowance.is_some() && error.kind == TranslateErrorKind::StepLimit(0) => {
                        pending.push(conjunct);
                    }
                    Err(error) => return Err(error),
                }
                self.circuit.allow(None);
                if roots[..] == [Bit::FALSE] {
                    return Ok(());
                }
                roots.append(&mut self.guesses);
            }
            if !pending.is_empty() && (roots.len() > before || allowance == allowances.first().copied()) {
                self.settle(roots)?;
            }
        }
        Ok(())
    }

    fn settle(&mut self, roots: &mut Vec<Bit>) -> Fallible<()> {
        let Some(images) = self.circuit.settle(roots)? else { return Ok(()) };
        let timelines = self.sigs.iter_mut().chain(&mut self.fields).chain([&mut self.univ]);
        for value in timelines.flat_map(|it| &mut it.0).chain(&mut self.ever).chain(self.globals.values_mut())
        {
            let cells = value.cells().iter().map(|&(tuple, bit)| (tuple, images.of(bit)));
            *value = Rc::new(Matrix::new(value.arity, cells).functional_if(value.is_functional));
        }
        self.caches = Caches::default();
        Ok(())
    }
}
