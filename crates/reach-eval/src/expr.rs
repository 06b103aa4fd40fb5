//! The values of relational expressions.

use std::ops::Range;

use reach_ast::{Decl, Expr, ExprKind, with_stack};

use crate::atoms::ZERO;
use crate::error::Evaluated;
use crate::lasso::Bulk;
use crate::machine::{Binder, Machine};
use crate::table::{Cells, End, Table};
use crate::taint::{Taint, Tracked};
use crate::{Atom, EvalError};

impl Machine {
    /// The value of an expression. The caller has paid for reading it once.
    pub(crate) fn expr(&mut self, expr: &Expr) -> Evaluated<Tracked<Table>> {
        let result = match expr.kind() {
            ExprKind::Sig(it) => {
                self.stored(&self.state().sigs[it.index()], self.lasso.sig_varies[it.index()])
            }
            ExprKind::Field(it) => {
                self.stored(&self.state().fields[it.index()], self.lasso.field_varies[it.index()])
            }
            ExprKind::Var(var) => self.stored(&self.variables[var].value, false),
            ExprKind::Strings => self.stored(&self.strings, false),
            _ if self.may_recur(expr.term()) || self.bulk(expr) > Bulk::Plain => self.cached(
                |caches| &mut caches.exprs,
                expr.term(),
                None,
                |machine| machine.compute(expr).inspect(|it| machine.caches.cells += it.value.cells().len()),
            )?,
            _ => with_stack(|| self.compute(expr))?,
        };
        self.budget.spend(1 + result.value.cells().len())?;
        Ok(result)
    }

    /// The value of an expression, whose taint is added to `taint`.
    pub(crate) fn read(&mut self, expr: &Expr, taint: &mut Taint) -> Evaluated<Table> {
        Ok(self.expr(expr)?.note(taint))
    }

    fn compute(&mut self, expr: &Expr) -> Evaluated<Tracked<Table>> {
        let mut taint = Taint::Clean;
        let value = match expr.kind() {
            ExprKind::None => Table::empty(1),
            ExprKind::Univ => self.univ(&mut taint)?,
            ExprKind::Iden => {
                Table::new(2, self.univ(&mut taint)?.cells().iter().flat_map(|&atom| [atom, atom]).collect())
            }
            ExprKind::Ints => self.numbered(self.atoms.ints())?,
            ExprKind::SeqIndices => self.numbered(ZERO..ZERO + self.sequence_length.min(self.atoms.half))?,
            ExprKind::Successor => {
                let ints = self.numbered(self.atoms.ints())?;
                Table::new(2, ints.cells().iter().skip(1).flat_map(|&atom| [atom - 1, atom]).collect())
            }
            ExprKind::Atom(name) => Table::single(&[self.atoms.written(name)?]),
            ExprKind::String(text) => {
                self.budget.spend(text.len())?;
                Table::single(&[self.atoms.number(&Atom::String(text.clone()))?])
            }
            ExprKind::Transpose(a) => self.expr(a)?.note(&mut taint).rotate(1),
            ExprKind::Closure(a) => {
                let (step, mut cells) = (self.read(a, &mut taint)?, Cells::new());
                for start in step.first_column().rows() {
                    let reached = step.reached(&Table::single(start), End::First, &mut self.budget)?;
                    self.budget.grow(cells.len(), 2 * reached.len())?;
                    reached.rows().for_each(|atom| End::First.join(start, atom, &mut cells));
                }
                Table::new(2, cells)
            }
            ExprKind::Union(parts) => Table::union_of(parts.iter().map(|part| self.read(part, &mut taint)))?,
            ExprKind::Binary(op, a, b) => self.binary(*op, a, b, &mut taint)?,
            ExprKind::If(condition, a, b) => {
                let taken = if self.condition(condition)?.note(&mut taint) { a } else { b };
                self.expr(taken)?.note(&mut taint)
            }
            ExprKind::Comprehension(decls, body) => {
                let mut cells = Cells::new();
                self.for_each_row(decls, &mut Vec::new(), &mut taint, &mut |machine, row, taint| {
                    if machine.condition(body)?.note(taint) {
                        machine.budget.grow(cells.len(), row.len())?;
                        cells.extend_from_slice(row);
                    }
                    Ok(())
                })?;
                Table::new(decls.len(), cells)
            }
            ExprKind::Prime(a) => self.after(expr, |machine| machine.read(a, &mut taint))?,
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

    /// Some of the integers that the bit width has.
    fn numbered(&mut self, numbers: Range<u32>) -> Evaluated<Table> {
        self.has_listed_ints = true;
        self.budget.grow(0, numbers.len().saturating_mul(2))?;
        Ok(Table::new(1, numbers.collect()))
    }

    pub(crate) fn all_but_ints(&self, taint: &mut Taint) -> Table {
        self.objects().note(taint).union(&self.strings)
    }

    fn univ(&mut self, taint: &mut Taint) -> Evaluated<Table> {
        Ok(self.numbered(self.atoms.ints())?.union(&self.all_but_ints(taint)))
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
