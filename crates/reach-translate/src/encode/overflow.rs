//! Whether a term overflows, for commands that forbid it.
//!
//! Each operator is computed a second time in enough bits for its exact result, which must then fit.

use reach_ast::{ExprKind, Formula, IntExpr, IntKind, IntOp, Term};
use reach_bounds::{MAX_TUPLES, Tuple};

use super::{Encoder, Identity};
use crate::boolean::{Bit, word};
use crate::error::Fallible;

impl Encoder<'_> {
    /// The value of an atomic formula, as [`Overflow::Forbid`](reach_ast::Overflow::Forbid) defines it.
    pub(super) fn unless_overflowing(&mut self, atomic: &Formula, holds: Bit, wanted: bool) -> Fallible<Bit> {
        let overflows = self.operands_overflow(atomic.term())?;
        let mut locals = atomic.term().free_vars().iter().filter_map(|&var| self.local(var));
        let is_skipped = locals.any(|local| matches!(local.identity, Identity::Tuple(_, true)));
        Ok(self.circuit.choose(overflows, (wanted == is_skipped).into(), holds))
    }

    fn overflows(&mut self, term: Term<'_>) -> Fallible<Bit> {
        self.cached(
            term,
            None,
            |caches| &mut caches.overflows,
            |_| 0,
            |this| match term {
                Term::Formula(_) => Ok(Bit::FALSE),
                Term::Expr(expr) => match expr.kind() {
                    ExprKind::If(condition, a, b) => this.branch_overflows(condition, a.term(), b.term()),
                    ExprKind::Comprehension(..) => Ok(Bit::FALSE),
                    _ => this.operands_overflow(term),
                },
                Term::Int(int) => {
                    let inner = match int.kind() {
                        IntKind::If(condition, a, b) => {
                            this.branch_overflows(condition, a.term(), b.term())?
                        }
                        IntKind::SumOver(decls, body) => this.summands_overflow(decls, body)?,
                        _ => this.operands_overflow(term)?,
                    };
                    let own = this.result_overflows(int)?;
                    Ok(this.circuit.or(inner, own))
                }
            },
        )
    }

    fn operands_overflow(&mut self, term: Term<'_>) -> Fallible<Bit> {
        let mut operands = Vec::new();
        term.for_each_child(|operand| operands.push(operand));
        Ok(!self.conjunction(operands, |this, operand| Ok(!this.overflows(operand)?))?)
    }

    fn branch_overflows(&mut self, condition: &Formula, a: Term<'_>, b: Term<'_>) -> Fallible<Bit> {
        let (condition, a, b) = (self.condition(condition)?, self.overflows(a)?, self.overflows(b)?);
        Ok(self.circuit.choose(condition, a, b))
    }

    /// Each domain, and then the body, under every binding of the variables before it.
    fn summands_overflow(&mut self, decls: &[reach_ast::Decl], body: &IntExpr) -> Fallible<Bit> {
        let mut cases = Vec::new();
        for (bound, part) in
            decls.iter().map(|decl| decl.bound.expr().term()).chain([body.term()]).enumerate()
        {
            self.for_each_binding(&decls[..bound], (Tuple::EMPTY, Bit::TRUE), &mut |this, _, in_range| {
                let overflows = this.overflows(part)?;
                cases.push(this.circuit.and(in_range, overflows));
                Ok(())
            })?;
        }
        Ok(self.circuit.any(cases))
    }

    fn result_overflows(&mut self, int: &IntExpr) -> Fallible<Bit> {
        let (width, mut divides_by_zero) = (self.width, Bit::FALSE);
        let exact = match int.kind() {
            IntKind::Literal(value) => word::constant((*value).into(), 32),
            IntKind::Count(_) | IntKind::Sum(_) | IntKind::SumOver(..) => {
                self.total(int, width + MAX_TUPLES.ilog2() + 2)?
            }
            IntKind::Binary(op, a, b) => {
                let (a, b) = (self.word(a)?, self.word(b)?);
                if matches!(op, IntOp::Divide | IntOp::Remainder) {
                    divides_by_zero = !self.circuit.any(b.iter().copied());
                }
                let wide = match op {
                    IntOp::Add | IntOp::Subtract | IntOp::Divide => width + 1,
                    IntOp::Multiply => 2 * width,
                    IntOp::ShiftLeft => 3 * width,
                    _ => width,
                };
                word::apply(self.circuit, *op, &a, &b, wide).unwrap_or(a)
            }
            _ => return Ok(Bit::FALSE),
        };
        let fits =
            word::equal(self.circuit, &exact, &word::widen(&exact[..width as usize], exact.len() as u32));
        Ok(self.circuit.or(!fits, divides_by_zero))
    }
}
