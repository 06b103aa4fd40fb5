//! The signatures that each column of a field draws on, by its declaration.
//!
//! Invariant: every atom that a column can hold is in one of the column's types.

use std::collections::BTreeSet;

use reach_ast::{Expr, ExprKind, Field, FieldDecl, Model, SetOp, Sig};

/// How many sub-terms of one declaration are looked at before the rest is taken to be `univ`.
const FUEL: u32 = 256;

/// A signature, built in or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Type {
    SeqIndex,
    Int,
    Univ,
    String,
    Sig(Sig),
}

impl Type {
    pub(crate) fn of_leaf(expr: &Expr) -> Self {
        match expr.kind() {
            ExprKind::Sig(sig) => Self::Sig(*sig),
            ExprKind::Ints | ExprKind::Int(_) | ExprKind::Successor => Self::Int,
            ExprKind::SeqIndices => Self::SeqIndex,
            ExprKind::Strings | ExprKind::String(_) => Self::String,
            _ => Self::Univ,
        }
    }
}

pub(crate) type Columns = Vec<BTreeSet<Type>>;

pub(crate) fn of_field(model: &Model, field: Field) -> Columns {
    Inference { model, fuel: FUEL }.field(field)
}

/// Whether a signature is another, or extends it however indirectly.
pub(crate) fn extends(model: &Model, low: Sig, high: Sig) -> bool {
    model.lineage(low).any(|above| above == high)
}

/// Whether a column holds only atoms of this signature.
pub(crate) fn is_within(model: &Model, column: &BTreeSet<Type>, sig: Sig) -> bool {
    !column.is_empty() && column.iter().all(|own| matches!(*own, Type::Sig(own) if extends(model, own, sig)))
}

struct Inference<'a> {
    model: &'a Model,
    fuel: u32,
}

impl Inference<'_> {
    fn field(&mut self, field: Field) -> Columns {
        let decl = &self.model[field];
        [vec![self.sig(decl.owner, decl)], self.expr(decl.bound.expr(), decl)].concat()
    }

    fn sig(&mut self, sig: Sig, within: &FieldDecl) -> BTreeSet<Type> {
        match self.model[sig].superset() {
            Some(superset) => self.expr(superset, within).pop().unwrap_or_default(),
            None => [Type::Sig(sig)].into(),
        }
    }

    fn expr(&mut self, expr: &Expr, within: &FieldDecl) -> Columns {
        let all = |column: Type| vec![BTreeSet::from([column]); expr.arity() as usize];
        let Some(fuel) = self.fuel.checked_sub(1) else { return all(Type::Univ) };
        self.fuel = fuel;
        match expr.kind() {
            ExprKind::Sig(sig) => vec![self.sig(*sig, within)],
            ExprKind::Var(var) if *var == within.this => vec![self.sig(within.owner, within)],
            ExprKind::Field(field) => self.field(*field),
            ExprKind::None => vec![BTreeSet::new()],
            ExprKind::Transpose(inner) => self.expr(inner, within).into_iter().rev().collect(),
            ExprKind::Closure(same)
            | ExprKind::Binary(SetOp::Domain, _, same)
            | ExprKind::Binary(SetOp::Intersection | SetOp::Difference | SetOp::Range, same, _) => {
                self.expr(same, within)
            }
            ExprKind::Union(parts) => self.union(parts.iter(), within),
            ExprKind::If(_, a, b) | ExprKind::Binary(SetOp::Override, a, b) => {
                self.union([a, b].into_iter(), within)
            }
            ExprKind::Binary(SetOp::Product, a, b) => [self.expr(a, within), self.expr(b, within)].concat(),
            ExprKind::Binary(SetOp::Join, a, b) => {
                let mut columns = self.expr(a, within);
                columns.pop();
                columns.extend(self.expr(b, within).into_iter().skip(1));
                columns
            }
            ExprKind::Comprehension(decls, _) => {
                decls.iter().flat_map(|decl| self.expr(decl.bound.expr(), within)).collect()
            }
            _ => all(Type::of_leaf(expr)),
        }
    }

    fn union<'e>(&mut self, parts: impl Iterator<Item = &'e Expr>, within: &FieldDecl) -> Columns {
        let merge = |a: Columns, b: Columns| a.iter().zip(&b).map(|(a, b)| a | b).collect();
        parts.map(|part| self.expr(part, within)).reduce(merge).unwrap_or_default()
    }
}
