//! Relational expressions, as matrices.

use std::rc::Rc;

use reach_ast::{Decl, Expr, ExprKind, Formula, SetOp};
use reach_bounds::Tuple;

use super::Encoder;
use crate::TranslateErrorKind;
use crate::boolean::{Bit, Matrix};
use crate::error::{Fallible, fail};

impl Encoder<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Fallible<Rc<Matrix>> {
        let known = match *expr.kind() {
            ExprKind::Sig(sig) => self.sigs.get(sig.index()).map(|sig| sig.at(self.now)),
            ExprKind::Field(field) => self.fields.get(field.index()).map(|field| field.at(self.now)),
            ExprKind::Var(var) => {
                self.local(var).map(|local| &local.value).or_else(|| self.globals.get(&var))
            }
            ExprKind::Univ if self.spares.is_none() => Some(self.univ.at(self.now)),
            _ => None,
        };
        if let Some(matrix) = known {
            return Ok(matrix.clone());
        }
        self.cached(
            expr.term(),
            None,
            |caches| &mut caches.matrices,
            |matrix| matrix.cells().len(),
            |this| {
                let matrix = this.operator(expr)?;
                this.circuit.spend(matrix.cells().len())?;
                Ok(matrix)
            },
        )
    }

    fn operator(&mut self, expr: &Expr) -> Fallible<Rc<Matrix>> {
        if let Some(matrix) = self.with_spares(expr)? {
            return Ok(Rc::new(matrix));
        }
        let packing = self.packing;
        Ok(Rc::new(match expr.kind() {
            ExprKind::Iden => Matrix::new(
                2,
                self.univ
                    .at(self.now)
                    .cells()
                    .iter()
                    .map(|&(atom, bit)| (packing.concat(atom, atom, 1), bit)),
            )
            .functional_if(true),
            ExprKind::Transpose(a) => self.expr(a)?.rotated(packing, 1),
            ExprKind::Closure(a) => {
                let base = self.expr(a)?;
                return self.closure(base);
            }
            ExprKind::Prime(_) if self.is_ahead() => return self.shifted_expr(expr),
            ExprKind::Prime(a) => return self.primed(a),
            ExprKind::Union(parts) => self.union(expr.arity(), parts)?,
            ExprKind::Binary(op, a, b) => {
                let (left, right) = (self.expr(a)?, self.expr(b)?);
                let is_single = *op == SetOp::Difference && self.leaves_an_end(&left, b)?;
                self.binary(*op, &left, &right)?.functional_if(is_single)
            }
            ExprKind::If(condition, a, b) => {
                let condition = self.condition(condition)?;
                if let Some(holds) = condition.constant() {
                    return self.expr(if holds { a } else { b });
                }
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                self.algebra().choose(condition, &a, &b)
            }
            ExprKind::Comprehension(decls, body) => self.comprehension(decls, body)?,
            ExprKind::Int(value) => {
                let universe = self.bounds.universe();
                let value = self.int(value)?;
                let cases = if universe.ints().len() == 0 {
                    Vec::new()
                } else {
                    value.cases(self.circuit, self.width)?
                };
                let cells =
                    cases.into_iter().filter_map(|(value, bit)| Some((universe.int(value)?.into(), bit)));
                Matrix::new(1, cells).functional_if(true)
            }
            kind => match self.bounds.constant(expr) {
                Some(tuples) => Matrix::constant(&tuples).functional_if(matches!(kind, ExprKind::Successor)),
                None => return fail(TranslateErrorKind::Unsupported),
            },
        }))
    }

    /// Whether `taken` is the image of the set under a relation that always orders its atoms, as in `s - s.^next`.
    fn leaves_an_end(&mut self, set: &Matrix, taken: &Expr) -> Fallible<bool> {
        let ExprKind::Binary(SetOp::Join, a, b) = taken.kind() else { return Ok(false) };
        let (again, order) = if a.arity() == 1 { (a, b) } else { (b, a) };
        if set.arity > 1 || set.is_functional || again.arity() > 1 || *self.expr(again)? != *set {
            return Ok(false);
        }
        let (order, cells) = (self.expr(order)?, set.cells());
        let holds = |a, b| order.get(self.packing.concat(a, b, 1)) == Bit::TRUE;
        Ok((0..cells.len())
            .all(|at| cells[..at].iter().all(|it| holds(it.0, cells[at].0) || holds(cells[at].0, it.0))))
    }

    /// A few operands at a time, so that a long chain of large ones is never held at once.
    fn union(&mut self, arity: u32, parts: &[Expr]) -> Fallible<Matrix> {
        let (mut held, mut cells) = (Vec::new(), 0);
        for part in parts {
            let matrix = self.expr(part)?;
            cells += matrix.cells().len();
            held.push(matrix);
            if cells > reach_bounds::MAX_TUPLES {
                held = vec![Rc::new(self.algebra().union(arity, held.iter().map(|part| &**part))?)];
                cells = 0;
            }
        }
        self.algebra().union(arity, held.iter().map(|part| &**part))
    }

    fn binary(&mut self, op: SetOp, a: &Matrix, b: &Matrix) -> Fallible<Matrix> {
        let (packing, mut algebra) = (self.packing, self.algebra());
        if op != SetOp::Join {
            algebra.circuit.spend(a.cells().len().max(b.cells().len()) / 4)?;
        }
        Ok(match op {
            SetOp::Intersection => algebra.intersection(a, b),
            SetOp::Difference => algebra.filter(a, |tuple| !b.get(tuple)),
            SetOp::Override => algebra.overridden(a, b)?,
            SetOp::Join => algebra.join(a, b)?,
            SetOp::Product => algebra.product(a, b)?,
            SetOp::Domain => algebra.filter(b, |tuple| a.get(packing.split(tuple, b.arity - 1).0)),
            SetOp::Range => algebra.filter(a, |tuple| b.get(packing.split(tuple, 1).1)),
            _ => return fail(TranslateErrorKind::Unsupported),
        })
    }

    /// `^~r` is `~^r`, so a relation and its transpose share one closure.
    pub(super) fn closure(&mut self, base: Rc<Matrix>) -> Fallible<Rc<Matrix>> {
        let base = Rc::new(Matrix::new(2, base.cells().iter().copied()));
        if let Some(known) = self.caches.closures.get(&base) {
            return Ok(known.clone());
        }
        let closure = Rc::new(match self.caches.closures.get(&base.rotated(self.packing, 1)) {
            Some(transposed) => transposed.rotated(self.packing, 1),
            None => self.algebra().closure(&base)?,
        });
        self.caches.make_room(base.cells().len() + closure.cells().len());
        self.caches.closures.insert(base, closure.clone());
        Ok(closure)
    }

    fn comprehension(&mut self, decls: &[Decl], body: &Formula) -> Fallible<Matrix> {
        let (arity, mut cells, mut tests) = (decls.len() as u32, Vec::new(), Vec::new());
        self.for_each_binding(decls, (Tuple::EMPTY, Bit::TRUE), &mut |this, tuple, in_range| {
            let holds = this.condition(body)?;
            cells.extend((holds != Bit::FALSE).then(|| (tuple, this.circuit.and(in_range, holds))));
            tests.extend((holds != Bit::FALSE).then_some((this.packing.split(tuple, 1).0, holds)));
            this.algebra().check_size(arity, cells.len())
        })?;
        // As in `{ i, j | i = minus[j, k] }`, where each cell of a row needs another value of `k`.
        let is_functional =
            tests.chunk_by(|a, b| a.0 == b.0).all(|row| self.circuit.are_cases(row.iter().map(|it| it.1)));
        Ok(Matrix::new(arity, cells).functional_if(is_functional))
    }
}
