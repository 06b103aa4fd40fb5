//! Integer expressions.

use reach_ast::{Expr, IntExpr, IntKind};
use reach_bounds::Tuple;

use super::Encoder;
use crate::TranslateErrorKind;
use crate::boolean::word::{self, Word};
use crate::boolean::{Bit, Integer, Matrix};
use crate::error::{Fallible, fail};

impl Encoder<'_> {
    pub(super) fn int(&mut self, int: &IntExpr) -> Fallible<Integer> {
        let half = if self.bounds.scopes().bit_width() == 0 { 0 } else { 1 << (self.width - 1) };
        match *int.kind() {
            IntKind::Literal(value) => Ok(Integer::Constant(word::wrap(value.into(), self.width))),
            IntKind::Min => Ok(Integer::Constant(-half)),
            IntKind::Max => Ok(Integer::Constant(half - 1)),
            _ => self.cached(
                int.term(),
                None,
                |caches| &mut caches.integers,
                Integer::size,
                |this| this.arithmetic(int),
            ),
        }
    }

    pub(super) fn word(&mut self, int: &IntExpr) -> Fallible<Word> {
        self.int(int)?.word(self.circuit, self.width)
    }

    fn arithmetic(&mut self, int: &IntExpr) -> Fallible<Integer> {
        match int.kind() {
            IntKind::Count(relation) => self.count(relation, self.width),
            IntKind::Sum(set) => {
                let set = self.expr(set)?;
                if !set.is_functional {
                    return Ok(self.total(int, self.width)?.into());
                }
                let mut cases = self.nonzero_members(&set);
                cases.push((0, !self.circuit.any(cases.iter().map(|&(_, bit)| bit))));
                Ok(Integer::one_of(self.circuit, cases))
            }
            IntKind::SumOver(..) => Ok(self.total(int, self.width)?.into()),
            IntKind::Binary(op, a, b) => {
                let (a, b) = (self.int(a)?, self.int(b)?);
                Integer::apply(self.circuit, *op, &a, &b, self.width)
            }
            IntKind::If(condition, a, b) => {
                let condition = self.condition(condition)?;
                if let Some(holds) = condition.constant() {
                    return self.int(if holds { a } else { b });
                }
                let (a, b) = (self.word(a)?, self.word(b)?);
                Ok(word::choose(self.circuit, condition, &a, &b).into())
            }
            _ => fail(TranslateErrorKind::Unsupported),
        }
    }

    fn count(&mut self, relation: &Expr, width: u32) -> Fallible<Integer> {
        Ok(Integer::count(self.counted(relation)?.into_iter(), width))
    }

    /// As many of these are set as the relation has tuples. A function has as many as rows, such as a sequence as indices.
    pub(super) fn counted(&mut self, relation: &Expr) -> Fallible<Vec<Bit>> {
        let (relation, packing) = (self.expr(relation)?, self.packing);
        self.circuit.spend(relation.cells().len())?;
        let head = |cell: &(Tuple, Bit)| packing.split(cell.0, 1).0;
        let rows = relation.cells().chunk_by(|a, b| relation.is_functional && head(a) == head(b));
        Ok(rows.map(|row| self.circuit.any(row.iter().map(|cell| cell.1))).collect())
    }

    fn nonzero_members(&self, set: &Matrix) -> Vec<(i64, Bit)> {
        let value =
            |tuple| self.bounds.universe().int_value(self.packing.last(tuple)).filter(|&value| value != 0);
        set.cells().iter().filter_map(|&(tuple, bit)| Some((value(tuple)?.into(), bit))).collect()
    }

    /// A count or a sum, added up in `width` bits.
    pub(super) fn total(&mut self, int: &IntExpr, width: u32) -> Fallible<Word> {
        let mut terms = Vec::new();
        match int.kind() {
            IntKind::Count(relation) => return self.count(relation, width)?.word(self.circuit, width),
            IntKind::Sum(set) => {
                let set = self.expr(set)?;
                for (value, is_member) in self.nonzero_members(&set) {
                    terms.push(word::gated(self.circuit, is_member, &word::constant(value, width)));
                }
            }
            IntKind::SumOver(decls, body) => {
                self.for_each_binding(decls, (Tuple::EMPTY, Bit::TRUE), &mut |this, _, in_range| {
                    let term = word::widen(&this.word(body)?, width);
                    terms.push(word::gated(this.circuit, in_range, &term));
                    this.algebra().check_size(1, terms.len())
                })?;
            }
            _ => return fail(TranslateErrorKind::Unsupported),
        }
        word::sum(self.circuit, &terms, width)
    }
}
