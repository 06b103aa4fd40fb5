//! Which fields can have their bound in their declaration.
//!
//! There, Alloy allows no call and no field but the earlier undefined ones of the same signature and its
//! ancestors, and it refuses a bound whose type is empty. The test for that errs on the safe side: it looks for one
//! row of signatures that is surely in the type.

use super::bounds::is_declarable;
use super::names::descends;
use crate::{Bound, Expr, ExprKind, Field, Model, Multiplicity, SetOp, Sig, Term};

/// How deep the search for a row goes.
const DEPTH: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Sig(Sig),
    Int,
    String,
    Univ,
}

struct Typing<'a> {
    model: &'a Model,
    /// A row for each earlier field whose bound is in its declaration.
    rows: Vec<Option<Vec<Column>>>,
}

/// For each field, whether its bound can stand in its declaration.
pub(super) fn inline_fields(model: &Model) -> Vec<bool> {
    let mut typing = Typing { model, rows: Vec::new() };
    for field in model.fields() {
        typing.rows.push(typing.field_row(field));
    }
    typing.rows.iter().map(Option::is_some).collect()
}

impl Typing<'_> {
    fn field_row(&self, field: Field) -> Option<Vec<Column>> {
        let (model, decl) = (self.model, &self.model[field]);
        let is_visible = |term: Term<'_>| {
            let Some(&ExprKind::Field(other)) = term.expr_kind() else { return true };
            descends(model, decl.owner, model[other].owner)
                && !matches!(model[other].bound, Bound::Exactly(_))
        };
        // Alloy 6.2.0 fails on some defined fields of a `one` signature.
        let can_define = matches!(decl.bound, Bound::Exactly(_))
            && !decl.is_variable
            && model[decl.owner].multiplicity != Multiplicity::One;
        let is_allowed = (is_declarable(&decl.bound) || can_define)
            && Term::descendants([decl.bound.expr().term()]).all(is_visible);
        let this = self.sig_column(decl.owner, DEPTH)?;
        let rest = self.row(decl.bound.expr(), this, DEPTH)?;
        is_allowed.then(|| [vec![this], rest].concat())
    }

    fn sig_column(&self, sig: Sig, depth: u32) -> Option<Column> {
        match self.model[sig].superset() {
            Some(parents) => self.row(parents, Column::Univ, depth)?.pop(),
            None => Some(Column::Sig(sig)),
        }
    }

    fn row(&self, expr: &Expr, this: Column, depth: u32) -> Option<Vec<Column>> {
        let depth = depth.checked_sub(1)?;
        let row = |expr| self.row(expr, this, depth);
        Some(match expr.kind() {
            ExprKind::Sig(sig) => vec![self.sig_column(*sig, depth)?],
            ExprKind::Field(field) => self.rows[field.index()].clone()?,
            ExprKind::Var(_) => vec![this],
            ExprKind::Univ => vec![Column::Univ],
            ExprKind::Ints | ExprKind::SeqIndices | ExprKind::Int(_) => vec![Column::Int],
            ExprKind::Strings | ExprKind::String(_) => vec![Column::String],
            ExprKind::Union(parts) => parts.iter().take(2).find_map(row)?,
            ExprKind::Binary(SetOp::Difference, a, _) => row(a)?,
            ExprKind::Binary(SetOp::Product, a, b) => [row(a)?, row(b)?].concat(),
            ExprKind::Binary(SetOp::Join, a, b) => {
                let (mut a, b) = (row(a)?, row(b)?);
                self.overlap(a.pop()?, b[0]).then(|| [&a, &b[1..]].concat())?
            }
            _ => return None,
        })
    }

    fn overlap(&self, a: Column, b: Column) -> bool {
        match (a, b) {
            (Column::Sig(a), Column::Sig(b)) => descends(self.model, a, b) || descends(self.model, b, a),
            _ => a == b || a == Column::Univ || b == Column::Univ,
        }
    }
}
