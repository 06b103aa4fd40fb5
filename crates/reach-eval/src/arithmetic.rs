//! The values of integer expressions. Each operator is computed exactly and then wrapped to the arithmetic width;
//! it overflows when wrapping changes the value. Unbounded integers are not wrapped.

use reach_ast::{IntExpr, IntKind, IntOp, with_stack};

use crate::EvalError;
use crate::error::Evaluated;
use crate::machine::Machine;
use crate::taint::{Taint, Tracked};

fn wrap(value: i128, width: u32) -> i128 {
    let half = (1 << width) / 2;
    (value + half).rem_euclid(1 << width) - half
}

/// The bits of an unbounded integer.
const MOST_BITS: u32 = 64;

fn apply(op: IntOp, a: i128, b: i128, width: u32, is_unbounded: bool) -> Evaluated<i128> {
    let mask = i128::from(width.next_power_of_two()) - 1;
    let shift = if is_unbounded && b >= 0 { b.min(MOST_BITS.into()) } else { b & mask };
    Ok(match op {
        IntOp::Add => a + b,
        IntOp::Subtract => a - b,
        IntOp::Multiply => a * b,
        IntOp::Divide => a.checked_div(b).unwrap_or(-a.signum()),
        IntOp::Remainder => a.checked_rem(b).unwrap_or(a),
        IntOp::ShiftLeft => a << shift,
        IntOp::ShiftRight => a >> shift,
        IntOp::ShiftRightUnsigned if is_unbounded && a >= 0 => a >> shift,
        IntOp::ShiftRightUnsigned => wrap(a.rem_euclid(1 << width) >> shift, width),
        _ => return Err(EvalError::UnknownOperator),
    })
}

impl Machine {
    pub(crate) fn int(&mut self, int: &IntExpr) -> Evaluated<Tracked<i64>> {
        self.budget.spend(1)?;
        if !matches!(int.kind(), IntKind::Literal(_)) && self.may_recur(int.term()) {
            self.cached(|caches| &mut caches.ints, int.term(), None, |machine| machine.calculate(int))
        } else {
            with_stack(|| self.calculate(int))
        }
    }

    fn calculate(&mut self, int: &IntExpr) -> Evaluated<Tracked<i64>> {
        let (mut taint, mut divides_by_zero) = (Taint::Clean, false);
        self.has_listed_ints |= matches!(int.kind(), IntKind::Min | IntKind::Max);
        let exact: i128 = match int.kind() {
            IntKind::Literal(value) => (*value).into(),
            IntKind::Min => -i128::from(self.atoms.half),
            IntKind::Max => i128::from(self.atoms.half) - 1,
            IntKind::Count(relation) => self.expr(relation)?.note(&mut taint).len() as i128,
            IntKind::Sum(set) => {
                let set = self.expr(set)?.note(&mut taint);
                set.cells().iter().filter_map(|&atom| self.atoms.int_value(atom)).map(i128::from).sum()
            }
            IntKind::SumOver(decls, body) => {
                let mut total = 0;
                self.for_each_row(decls, &mut Vec::new(), &mut taint, &mut |machine, _, taint| {
                    total += i128::from(machine.int(body)?.note(taint));
                    Ok(())
                })?;
                total
            }
            IntKind::Binary(op, a, b) => {
                let (a, b) = (self.int(a)?.note(&mut taint), self.int(b)?.note(&mut taint));
                divides_by_zero = b == 0 && matches!(op, IntOp::Divide | IntOp::Remainder);
                let is_shift = matches!(op, IntOp::ShiftLeft | IntOp::ShiftRight | IntOp::ShiftRightUnsigned);
                self.has_listed_ints |= is_shift && b < 0 || *op == IntOp::ShiftRightUnsigned && a < 0;
                apply(*op, a.into(), b.into(), self.arithmetic_width, self.atoms.is_unbounded)?
            }
            IntKind::If(condition, a, b) => {
                let taken = if self.condition(condition)?.note(&mut taint) { a } else { b };
                self.int(taken)?.note(&mut taint).into()
            }
            _ => return Err(EvalError::UnknownOperator),
        };
        let value = if self.atoms.is_unbounded { exact } else { wrap(exact, self.arithmetic_width) };
        if divides_by_zero || value != exact {
            taint = taint.max(self.overflow_of(int.term())?);
        }
        Ok(Tracked { value: value.try_into().map_err(|_| EvalError::IntLimit(MOST_BITS))?, taint })
    }
}
