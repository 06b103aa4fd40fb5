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
        self.walk(whole, op.is_past(), sought, (None, a), context)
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
        self.walk(whole, op.is_past(), sought, (Some(a), b), context)
    }

    /// The truth that is sought if `goal` comes to have it while `way` has, and else the other.
    ///
    /// The whole has the same truth at all the times that a walk passes, so the next walk ends when it meets one of them.
    fn walk(
        &mut self,
        whole: Term<'_>,
        is_past: bool,
        sought: bool,
        (way, goal): (Option<&Formula>, &Formula),
        context: Context,
    ) -> Evaluated<bool> {
        let (now, key) = (self.lasso.earliest_like(self.now, whole), self.key(whole, Some(context), 0));
        let (known, mut passed, mut truth) = (self.caches.walks.get(&key).cloned(), now..=now, !sought);
        for time in self.times(whole, is_past) {
            passed = now.min(time)..=now.max(time);
            if let Some((times, same)) = known.as_ref().filter(|(times, _)| times.contains(&time)) {
                (passed, truth) = (now.min(*times.start())..=now.max(*times.end()), *same);
                break;
            } else if self.holds_at(time, goal, context)? == sought {
                truth = sought;
                break;
            } else if way.map(|way| self.holds_at(time, way, context)).transpose()? == Some(!sought) {
                break;
            }
        }
        self.caches.walks.insert(key, (passed, truth));
        Ok(truth)
    }

    /// The times from now back to the start, or from now until the term's operands can show nothing new.
    pub(crate) fn times(&mut self, term: Term<'_>, is_past: bool) -> impl Iterator<Item = usize> + use<> {
        let (now, round) = (self.lasso.earliest_like(self.now, term), self.lasso.settled_round(term));
        let count = if is_past { now + 1 } else { round.start.saturating_sub(now) + round.len() };
        (0..count).map(move |steps| if is_past { now - steps } else { now + steps })
    }

    /// A witness speaks of the first state, so none is used at another time.
    fn holds_at(&mut self, time: usize, formula: &Formula, context: Context) -> Evaluated<bool> {
        self.at(time, |machine| machine.remembered(formula, context.without_witnesses()))
    }
}
