//! Relations that are too large to write out, such as `^r`, `A -> B` or `Int`, asked only about the tuples at hand.
//!
//! **Invariant.** Each answer is the one that writing the relation out would give, if `Int` listed every integer that
//! exists. Parts that do not bear on it may go unread, so nothing is probed while an overflow in them would count.

use std::ops::Range;

use reach_ast::{Expr, ExprKind, SetOp, with_stack};

use crate::error::Evaluated;
use crate::lasso::Bulk;
use crate::machine::Machine;
use crate::table::{Cells, End, Table};
use crate::taint::Taint;

impl Machine {
    pub(crate) fn bulk(&mut self, expr: &Expr) -> Bulk {
        if self.forbids_overflow { Bulk::Plain } else { self.lasso.traits(expr.term()).bulk }
    }

    /// `a op b`, with the smaller operand written out and the other probed.
    pub(crate) fn binary(&mut self, op: SetOp, a: &Expr, b: &Expr, taint: &mut Taint) -> Evaluated<Table> {
        let mut weight = |expr: &Expr| match (self.bulk(expr), expr.arity()) {
            (Bulk::Large, 1) => (Bulk::Plain, 1),
            weight => weight,
        };
        let is_either = matches!(op, SetOp::Intersection | SetOp::Domain | SetOp::Range | SetOp::Join);
        let (near, far, end) =
            if is_either && weight(b) < weight(a) { (b, a, End::Last) } else { (a, b, End::First) };
        let value = match (op, near.kind(), far.kind()) {
            (SetOp::Difference, ExprKind::Univ, ExprKind::Ints) => return Ok(self.all_but_ints(taint)),
            (SetOp::Intersection, ExprKind::Closure(step), ExprKind::Iden) => {
                Table::new(2, self.read(step, taint)?.on_cycles().iter().flat_map(|&it| [it, it]).collect())
            }
            _ => self.read(near, taint)?,
        };
        match (op, end) {
            (SetOp::Intersection, _) => self.select(&value, far, taint),
            (SetOp::Difference, _) => Ok(value.difference(&self.select(&value, far, taint)?)),
            (SetOp::Override, _) => Ok(value.overridden_by(&self.read(far, taint)?)),
            (SetOp::Product, _) => value.product(&self.read(far, taint)?, &mut self.budget),
            (SetOp::Join, _) => self.follow(&value, far, end, taint),
            (SetOp::Domain, End::First) | (SetOp::Range, End::Last) => self.restrict(&value, far, end, taint),
            (SetOp::Domain | SetOp::Range, _) => {
                self.select_by(&value, end.other().columns(&value, 1), far, taint)
            }
            _ => Err(crate::EvalError::UnknownOperator),
        }
    }

    /// The rows of a value that are in a relation.
    pub(crate) fn select(&mut self, value: &Table, expr: &Expr, taint: &mut Taint) -> Evaluated<Table> {
        if self.bulk(expr) == Bulk::Plain {
            return Ok(value.intersection(&self.read(expr, taint)?));
        }
        self.budget.spend(1 + value.cells().len())?;
        with_stack(|| self.select_lazily(value, expr, taint))
    }

    fn select_lazily(&mut self, value: &Table, expr: &Expr, taint: &mut Taint) -> Evaluated<Table> {
        let int = |machine: &Self, atom: u32| machine.atoms.int_value(atom);
        Ok(match expr.kind() {
            ExprKind::Ints => value.filter(|row| int(self, row[0]).is_some()),
            ExprKind::SeqIndices if self.atoms.is_unbounded => {
                value.filter(|row| int(self, row[0]) >= Some(0))
            }
            ExprKind::Successor => value.filter(|row| {
                int(self, row[0]).zip(int(self, row[1])).is_some_and(|(a, b)| b.checked_sub(a) == Some(1))
            }),
            ExprKind::Univ | ExprKind::Iden => self.diagonal(value, taint),
            ExprKind::Transpose(a) => self.select(&value.rotate(1), a, taint)?.rotate(1),
            ExprKind::Prime(a) => self.after(expr, |machine| machine.select(value, a, taint))?,
            ExprKind::Union(parts) => Table::union_of(parts.iter().map(|it| self.select(value, it, taint)))?,
            ExprKind::Binary(op @ (SetOp::Intersection | SetOp::Difference), a, b) => {
                let first = self.select(value, a, taint)?;
                let both = self.select(&first, b, taint)?;
                if *op == SetOp::Difference { first.difference(&both) } else { both }
            }
            ExprKind::Binary(SetOp::Product | SetOp::Domain | SetOp::Range, a, b) => {
                let first = self.select_by(value, End::First.columns(value, a.arity()), a, taint)?;
                self.select_by(&first, End::Last.columns(value, b.arity()), b, taint)?
            }
            ExprKind::Binary(SetOp::Join, a, b) if value.arity() == 1 => match (a.kind(), b.kind()) {
                (_, ExprKind::Closure(step)) => {
                    self.select_reached(value, expr, (a, step, End::First), taint)?
                }
                (ExprKind::Closure(step), _) => {
                    self.select_reached(value, expr, (b, step, End::Last), taint)?
                }
                _ => value.intersection(&self.read(expr, taint)?),
            },
            ExprKind::Closure(_) => {
                value.intersection(&self.restrict(&value.first_column(), expr, End::First, taint)?)
            }
            _ => value.intersection(&self.read(expr, taint)?),
        })
    }

    /// The rows of a value of which some columns are in a relation.
    fn select_by(
        &mut self,
        value: &Table,
        columns: Range<usize>,
        expr: &Expr,
        taint: &mut Taint,
    ) -> Evaluated<Table> {
        let kept = self.select(&value.columns(columns.clone()), expr, taint)?;
        Ok(value.filter(|row| kept.contains(&row[columns.clone()])))
    }

    /// The atoms of a value that are in `whole`, which is what some steps reach from a set.
    fn select_reached(
        &mut self,
        value: &Table,
        whole: &Expr,
        (start, step, end): (&Expr, &Expr, End),
        taint: &mut Taint,
    ) -> Evaluated<Table> {
        let start = self.read(start, taint)?;
        Ok(if matches!(step.kind(), ExprKind::Successor) {
            let rank = |atom| self.atoms.int_value(atom).map(|it| if end == End::First { it } else { !it });
            let least = start.cells().iter().filter_map(|&atom| rank(atom)).min();
            value.filter(|row| least.is_some() && rank(row[0]) > least)
        } else if value.len() == 1 && *value == start {
            let step = self.read(step, taint)?;
            value.filter(|row| step.on_cycles().binary_search(&row[0]).is_ok())
        } else {
            value.intersection(&self.read(whole, taint)?)
        })
    }

    /// The rows that repeat one atom of `univ`.
    fn diagonal(&self, value: &Table, taint: &mut Taint) -> Table {
        let objects = self.objects().note(taint);
        let exists = |&atom: &u32| {
            self.atoms.int_value(atom).is_some()
                || objects.contains(&[atom])
                || self.strings.contains(&[atom])
        };
        value.filter(|row| row.iter().all(|&atom| atom == row[0]) && exists(&row[0]))
    }

    /// The join of a value with this end of a relation.
    fn follow(&mut self, value: &Table, expr: &Expr, end: End, taint: &mut Taint) -> Evaluated<Table> {
        let relation = match self.bulk(expr) {
            Bulk::Plain => self.read(expr, taint)?,
            _ if value.arity() > 1 => {
                self.restrict(&value.columns(end.other().columns(value, 1)), expr, end, taint)?
            }
            _ => return with_stack(|| self.follow_lazily(value, expr, end, taint)),
        };
        relation.followed(value, end, &mut self.budget)
    }

    fn follow_lazily(&mut self, set: &Table, expr: &Expr, end: End, taint: &mut Taint) -> Evaluated<Table> {
        self.budget.spend(1 + set.len())?;
        match expr.kind() {
            ExprKind::Iden => return Ok(self.diagonal(set, taint)),
            ExprKind::Successor => {
                let (atoms, step) = (&mut self.atoms, if end == End::First { 1 } else { -1 });
                let next = |&atom| atoms.number_of_int(atoms.int_value(atom)?.checked_add(step)?);
                return Ok(Table::new(1, set.cells().iter().filter_map(next).collect()));
            }
            ExprKind::Transpose(a) => return self.follow(set, a, end.other(), taint),
            ExprKind::Prime(a) => return self.after(expr, |machine| machine.follow(set, a, end, taint)),
            ExprKind::Closure(a) => return self.read(a, taint)?.reached(set, end, &mut self.budget),
            ExprKind::Union(parts) => {
                return Table::union_of(parts.iter().map(|it| self.follow(set, it, end, taint)));
            }
            ExprKind::Binary(op, a, b) => match (op, if end == End::First { (a, b) } else { (b, a) }) {
                (SetOp::Join, (near, far)) if near.arity() > 1 => {
                    let halfway = self.follow(set, near, end, taint)?;
                    return self.follow(&halfway, far, end, taint);
                }
                (SetOp::Product, (near, far)) if near.arity() == 1 => {
                    let is_met = !self.select(set, near, taint)?.is_empty();
                    return if is_met {
                        self.read(far, taint)
                    } else {
                        Ok(Table::empty(far.arity() as usize))
                    };
                }
                (SetOp::Difference | SetOp::Intersection | SetOp::Domain | SetOp::Range, _) => {
                    let rows = self.restrict(set, if *op == SetOp::Domain { b } else { a }, end, taint)?;
                    return self.select(&rows, expr, taint)?.followed(set, end, &mut self.budget);
                }
                _ => {}
            },
            _ => {}
        }
        self.read(expr, taint)?.followed(set, end, &mut self.budget)
    }

    /// The rows of a relation that have an atom of a set at this end.
    fn restrict(&mut self, set: &Table, expr: &Expr, end: End, taint: &mut Taint) -> Evaluated<Table> {
        if expr.arity() == 1 {
            return self.select(set, expr, taint);
        }
        let whole = (self.bulk(expr) == Bulk::Plain).then(|| self.read(expr, taint)).transpose()?;
        let mut cells = Cells::new();
        for atom in set.rows() {
            let rest = match &whole {
                Some(whole) => whole.followed(&Table::single(atom), end, &mut self.budget)?,
                None => self.follow(&Table::single(atom), expr, end, taint)?,
            };
            self.budget.grow(cells.len(), rest.cells().len() + rest.len())?;
            rest.rows().for_each(|rest| end.join(atom, rest, &mut cells));
        }
        Ok(Table::new(expr.arity() as usize, cells))
    }
}
