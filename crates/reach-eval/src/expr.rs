//! The values of relational expressions.

use std::ops::Range;

use reach_ast::{Decl, Expr, ExprKind, SetOp, with_stack};

use crate::error::Evaluated;
use crate::machine::{Binder, Machine};
use crate::table::Table;
use crate::taint::{Taint, Tracked};
use crate::{Atom, EvalError};

impl Machine {
    /// The value of an expression. The caller has paid for reading it once.
    pub(crate) fn expr(&mut self, expr: &Expr) -> Evaluated<Tracked<Table>> {
        let stored = |table: &Table| Tracked { value: table.clone(), taint: Taint::Clean };
        let result = match expr.kind() {
            ExprKind::Sig(sig) => stored(&self.state().sigs[sig.index()]),
            ExprKind::Field(field) => stored(&self.state().fields[field.index()]),
            ExprKind::Var(var) => stored(&self.variables[var].value),
            ExprKind::Strings => stored(&self.strings),
            _ if self.may_recur(expr.term()) => {
                self.cached(|machine| &mut machine.exprs, expr.term(), None, |machine| machine.compute(expr))?
            }
            _ => with_stack(|| self.compute(expr))?,
        };
        self.budget.spend(1 + result.value.cells().len())?;
        Ok(result)
    }

    fn compute(&mut self, expr: &Expr) -> Evaluated<Tracked<Table>> {
        let mut taint = Taint::Clean;
        let value = match expr.kind() {
            ExprKind::None => Table::empty(1),
            ExprKind::Univ => self.univ()?,
            ExprKind::Iden => {
                Table::new(2, self.univ()?.cells().iter().flat_map(|&atom| [atom, atom]).collect())
            }
            ExprKind::Ints => self.numbered(self.atoms.ints())?,
            ExprKind::SeqIndices => {
                let zero = self.atoms.zero();
                self.numbered(zero..zero + self.sequence_length.min(zero))?
            }
            ExprKind::Successor => {
                self.budget.spend(2 * self.atoms.ints().len())?;
                Table::new(2, self.atoms.ints().skip(1).flat_map(|atom| [atom - 1, atom]).collect())
            }
            ExprKind::String(text) => {
                self.budget.spend(text.len())?;
                Table::single(&[self.atoms.number(&Atom::String(text.clone()))?])
            }
            ExprKind::Transpose(a) => self.expr(a)?.note(&mut taint).rotate(1),
            ExprKind::Closure(a) => self.expr(a)?.note(&mut taint).closure(&mut self.budget)?,
            ExprKind::Union(parts) => {
                let (mut arity, mut cells) = (1, Vec::new());
                for part in parts {
                    let part = self.expr(part)?.note(&mut taint);
                    arity = part.arity();
                    cells.extend_from_slice(part.cells());
                }
                Table::new(arity, cells)
            }
            ExprKind::Binary(op, a, b) => {
                let (a, b) = (self.expr(a)?.note(&mut taint), self.expr(b)?.note(&mut taint));
                self.binary(*op, &a, &b)?
            }
            ExprKind::If(condition, a, b) => {
                let taken = if self.condition(condition)?.note(&mut taint) { a } else { b };
                self.expr(taken)?.note(&mut taint)
            }
            ExprKind::Comprehension(decls, body) => {
                let mut cells = Vec::new();
                self.for_each_row(decls, &mut Vec::new(), &mut taint, &mut |machine, row, taint| {
                    if machine.condition(body)?.note(taint) {
                        machine.budget.spend(row.len())?;
                        cells.extend_from_slice(row);
                    }
                    Ok(())
                })?;
                Table::new(decls.len(), cells)
            }
            ExprKind::Prime(a) => {
                let next = self.lasso.earliest_like(self.now, expr.term()) + 1;
                self.at(next, |machine| machine.expr(a))?.note(&mut taint)
            }
            ExprKind::Int(int) => {
                let value = self.int(int)?.note(&mut taint);
                Table::new(1, self.atoms.number_of_int(value).into_iter().collect())
            }
            _ => return Err(EvalError::UnknownOperator),
        };
        // Arities saturate in the AST, so past that point they no longer vouch for the operators.
        if value.arity() != expr.arity() as usize {
            return Err(EvalError::Arity { expected: expr.arity(), found: value.arity() });
        }
        Ok(Tracked { value, taint })
    }

    fn binary(&mut self, op: SetOp, a: &Table, b: &Table) -> Evaluated<Table> {
        Ok(match op {
            SetOp::Intersection => a.filter(|row| b.contains(row)),
            SetOp::Difference => a.difference(b),
            SetOp::Override => a.overridden_by(b),
            SetOp::Join => a.join(b, &mut self.budget)?,
            SetOp::Product => a.product(b, &mut self.budget)?,
            SetOp::Domain => b.filter(|row| a.contains(&row[..1])),
            SetOp::Range => a.filter(|row| b.contains(&row[row.len() - 1..])),
            _ => return Err(EvalError::UnknownOperator),
        })
    }

    fn numbered(&mut self, numbers: Range<u32>) -> Evaluated<Table> {
        self.budget.spend(numbers.len())?;
        Ok(Table::new(1, numbers.collect()))
    }

    fn univ(&mut self) -> Evaluated<Table> {
        Ok(self.numbered(self.atoms.ints())?.union(&self.state().objects).union(&self.strings))
    }

    /// Gives the variables each of their values in turn, and visits `row` followed by those values.
    pub(crate) fn for_each_row(
        &mut self,
        decls: &[Decl],
        row: &mut Vec<u32>,
        taint: &mut Taint,
        visit: &mut impl FnMut(&mut Self, &[u32], &mut Taint) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Some((decl, rest)) = decls.split_first() else { return visit(self, row, taint) };
        for value in self.expr(decl.bound.expr())?.note(taint).rows() {
            row.extend_from_slice(value);
            self.with_variable(decl.var, Table::single(value), Binder::Other, |machine| {
                machine.for_each_row(rest, row, taint, visit)
            })?;
            row.truncate(row.len() - value.len());
        }
        Ok(())
    }
}
