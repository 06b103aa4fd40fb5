//! The temporal operators, each by walking the trace as its definition says.

use reach_ast::{BinaryTemporal, Formula, Term, UnaryTemporal};

use crate::context::Context;
use crate::error::Evaluated;
use crate::machine::Machine;

impl Machine {
    pub(crate) fn unary_temporal(
        &mut self,
        whole: Term<'_>,
        op: UnaryTemporal,
        a: &Formula,
        context: Context,
    ) -> Evaluated<bool> {
        let now = self.lasso.earliest_like(self.now, whole);
        let sought = match op {
            UnaryTemporal::After => return self.holds_at(now + 1, a, context),
            UnaryTemporal::Before => return Ok(now > 0 && self.holds_at(now - 1, a, context)?),
            UnaryTemporal::Eventually | UnaryTemporal::Once => true,
            UnaryTemporal::Always | UnaryTemporal::Historically => false,
        };
        for time in self.walk(whole, op.is_past()) {
            if self.holds_at(time, a, context)? == sought {
                return Ok(sought);
            }
        }
        Ok(!sought)
    }

    pub(crate) fn binary_temporal(
        &mut self,
        whole: Term<'_>,
        op: BinaryTemporal,
        (a, b): (&Formula, &Formula),
        context: Context,
    ) -> Evaluated<bool> {
        // The other two are these with both operands and the result negated.
        let sought = matches!(op, BinaryTemporal::Until | BinaryTemporal::Since);
        for time in self.walk(whole, op.is_past()) {
            if self.holds_at(time, b, context)? == sought {
                return Ok(sought);
            }
            if self.holds_at(time, a, context)? != sought {
                break;
            }
        }
        Ok(!sought)
    }

    /// The times from now back to the start, or from now until the term's operands can show nothing new.
    fn walk(&mut self, term: Term<'_>, is_past: bool) -> impl Iterator<Item = usize> + use<> {
        let (now, round) = (self.lasso.earliest_like(self.now, term), self.lasso.settled_round(term));
        let count = if is_past { now + 1 } else { round.start.saturating_sub(now) + round.len() };
        (0..count).map(move |steps| if is_past { now - steps } else { now + steps })
    }

    /// A witness speaks of the first state, so none is used at another time.
    fn holds_at(&mut self, time: usize, formula: &Formula, context: Context) -> Evaluated<bool> {
        self.at(time, |machine| machine.remembered(formula, context.without_witnesses()))
    }
}
