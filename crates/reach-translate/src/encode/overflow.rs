//! What an overflow does to the terms above it, as [`Overflow::Forbid`](reach_ast::Overflow::Forbid) defines it.
//!
//! Each operator is computed a second time in enough bits for its exact result, which must then fit. If it does not,
//! it taints every term that reads it, up to the nearest formula, whose truth then follows from the truth that is
//! wanted of it. A formula inside an expression is tainted in turn if it has one truth when wanted and another when not.

use reach_ast::{Bound, Decl, ExprKind, Formula, IntExpr, IntKind, IntOp, Term};
use reach_bounds::{MAX_TUPLES, Tuple};

use super::{Encoder, Identity};
use crate::boolean::{Bit, word};
use crate::error::Fallible;

/// What declares a variable, as far as that bears on an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binder {
    /// An effectively universal quantifier over `Int`.
    EveryInt,
    /// Another effectively universal quantifier, or a field's declaration.
    Every,
    /// An effectively existential quantifier, a comprehension or a sum.
    Other,
}

impl Binder {
    pub(super) fn of_quantifier(decl: &Decl, is_universal: bool) -> Self {
        match decl.bound.expr().kind() {
            _ if !is_universal => Self::Other,
            ExprKind::Ints => Self::EveryInt,
            _ => Self::Every,
        }
    }
}

/// Whether a value rests on an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Taint {
    /// On one at a value of a variable that its quantifier then skips.
    skipped: Bit,
    /// On any other. This prevails.
    unknown: Bit,
}

impl Taint {
    const CLEAN: Self = Self { skipped: Bit::FALSE, unknown: Bit::FALSE };
}

impl Encoder<'_> {
    /// The truth of a formula that reads a term, and otherwise `holds`.
    pub(super) fn unless_overflowing(&mut self, read: Term<'_>, holds: Bit, wanted: bool) -> Fallible<Bit> {
        if !self.forbids_overflow {
            return Ok(holds);
        }
        let taint = self.two_sided(|this| {
            if let Term::Formula(_) = read { this.taint_of_operands(read) } else { this.taint(read) }
        })?;
        let unless_unknown = self.circuit.choose(taint.skipped, wanted.into(), holds);
        Ok(self.circuit.choose(taint.unknown, (!wanted).into(), unless_unknown))
    }

    /// Whether the bound of a declaration rests on no forbidden overflow.
    pub(super) fn is_sound(&mut self, bound: &Bound) -> Fallible<Bit> {
        self.unless_overflowing(bound.expr().term(), Bit::TRUE, true)
    }

    fn taint(&mut self, term: Term<'_>) -> Fallible<Taint> {
        self.cached(
            term,
            None,
            |caches| &mut caches.overflows,
            |_| 0,
            |this| match term {
                Term::Formula(formula) => {
                    let (if_wanted, if_not) = (this.formula(formula, true)?, this.formula(formula, false)?);
                    let skipped = this.circuit.and(if_wanted, !if_not);
                    Ok(Taint { skipped, unknown: this.circuit.and(!if_wanted, if_not) })
                }
                Term::Expr(expr) => match expr.kind() {
                    ExprKind::If(condition, a, b) => this.taint_of_choice(condition, a.term(), b.term()),
                    ExprKind::Prime(_) if this.is_ahead() => Ok(Taint {
                        skipped: this.shifted(term, 1, None, |this| Ok(this.taint(term)?.skipped))?,
                        unknown: this.shifted(term, 2, None, |this| Ok(this.taint(term)?.unknown))?,
                    }),
                    ExprKind::Prime(a) => this.next(
                        |this| this.taint(a.term()),
                        |this, is_first, first, second| {
                            this.either(&[(is_first, first), (!is_first, second)])
                        },
                    ),
                    ExprKind::Comprehension(decls, body) => this.taint_of_bindings(decls, body.term()),
                    _ => this.taint_of_operands(term),
                },
                Term::Int(int) => {
                    let inner = match int.kind() {
                        IntKind::If(condition, a, b) => {
                            this.taint_of_choice(condition, a.term(), b.term())?
                        }
                        IntKind::SumOver(decls, body) => this.taint_of_bindings(decls, body.term())?,
                        _ => this.taint_of_operands(term)?,
                    };
                    let (overflows, mut own) = (this.result_overflows(int)?, Taint::CLEAN);
                    *(if this.is_skipped(term) { &mut own.skipped } else { &mut own.unknown }) = overflows;
                    Ok(this.either(&[(Bit::TRUE, inner), (Bit::TRUE, own)]))
                }
            },
        )
    }

    /// Whether the innermost variable that can be blamed for a term's overflow is one whose value is then skipped.
    fn is_skipped(&self, term: Term<'_>) -> bool {
        let places =
            term.free_vars().iter().filter_map(|&var| self.locals.iter().rposition(|local| local.var == var));
        let blamed = places.filter_map(|place| match self.locals[place].identity {
            Identity::Tuple(_, None) => None,
            identity => Some((place, matches!(identity, Identity::Tuple(_, Some((_, Binder::EveryInt)))))),
        });
        matches!(blamed.max(), Some((_, true)))
    }

    /// The taint of some terms together, each of which is read only if its bit is true.
    fn either(&mut self, cases: &[(Bit, Taint)]) -> Taint {
        let mut any = |part: fn(Taint) -> Bit| {
            let bits: Vec<Bit> =
                cases.iter().map(|&(is_read, taint)| self.circuit.and(is_read, part(taint))).collect();
            self.circuit.any(bits)
        };
        Taint { skipped: any(|taint| taint.skipped), unknown: any(|taint| taint.unknown) }
    }

    fn taint_of_operands(&mut self, term: Term<'_>) -> Fallible<Taint> {
        let mut operands = Vec::new();
        term.for_each_child(|operand| operands.push(operand));
        let cases = operands.into_iter().map(|operand| Ok((Bit::TRUE, self.taint(operand)?)));
        let cases = cases.collect::<Fallible<Vec<_>>>()?;
        Ok(self.either(&cases))
    }

    fn taint_of_choice(&mut self, condition: &Formula, a: Term<'_>, b: Term<'_>) -> Fallible<Taint> {
        let holds = self.condition(condition)?;
        let cases =
            [(Bit::TRUE, self.taint(condition.term())?), (holds, self.taint(a)?), (!holds, self.taint(b)?)];
        Ok(self.either(&cases))
    }

    /// Each domain, and then the body, under every binding of the variables before it.
    fn taint_of_bindings(&mut self, decls: &[Decl], body: Term<'_>) -> Fallible<Taint> {
        let mut cases = Vec::new();
        for (bound, part) in decls.iter().map(|decl| decl.bound.expr().term()).chain([body]).enumerate() {
            self.for_each_binding(&decls[..bound], (Tuple::EMPTY, Bit::TRUE), &mut |this, _, in_range| {
                let taint = this.taint(part)?;
                cases.extend((taint != Taint::CLEAN).then_some((in_range, taint)));
                Ok(())
            })?;
        }
        Ok(self.either(&cases))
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
