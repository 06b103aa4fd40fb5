//! The signatures that each column of an expression draws on, by the declarations.

use std::collections::BTreeSet;

use crate::{Expr, ExprKind, Field, FieldDecl, Model, SetOp, Sig};

/// How many sub-terms are looked at before the rest is taken to be `univ`.
const FUEL: u32 = 256;

/// A signature that is no subset, built in or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    /// `seq/Int`.
    SeqIndex,
    /// `Int`.
    Int,
    /// `univ`.
    Univ,
    /// `String`.
    String,
    /// One of the model's.
    Sig(Sig),
}

impl Column {
    /// What an expression without operands holds. That of a subset signature is the subset itself.
    pub fn of_leaf(expr: &Expr) -> Self {
        match expr.kind() {
            ExprKind::Sig(sig) => Self::Sig(*sig),
            ExprKind::Ints | ExprKind::Int(_) | ExprKind::Successor => Self::Int,
            ExprKind::SeqIndices => Self::SeqIndex,
            ExprKind::Strings | ExprKind::String(_) => Self::String,
            _ => Self::Univ,
        }
    }
}

type Columns = Vec<BTreeSet<Column>>;

impl Model {
    /// For each column of an expression, some signatures that together have every atom that it can hold.
    pub fn columns(&self, expr: &Expr) -> Vec<BTreeSet<Column>> {
        Inference { model: self, fuel: FUEL }.expr(expr, None)
    }
}

struct Inference<'a> {
    model: &'a Model,
    fuel: u32,
}

impl Inference<'_> {
    fn field(&mut self, field: Field) -> Columns {
        let decl = &self.model[field];
        [vec![self.sig(decl.owner, None)], self.expr(decl.bound.expr(), Some(decl))].concat()
    }

    fn sig(&mut self, sig: Sig, within: Option<&FieldDecl>) -> BTreeSet<Column> {
        match self.model[sig].superset() {
            Some(superset) => self.expr(superset, within).pop().unwrap_or_default(),
            None => [Column::Sig(sig)].into(),
        }
    }

    fn expr(&mut self, expr: &Expr, within: Option<&FieldDecl>) -> Columns {
        let all = |column: Column| vec![BTreeSet::from([column]); expr.arity() as usize];
        let Some(fuel) = self.fuel.checked_sub(1) else { return all(Column::Univ) };
        self.fuel = fuel;
        match expr.kind() {
            ExprKind::Sig(sig) if self.model.has_sig(*sig) => vec![self.sig(*sig, within)],
            ExprKind::Var(var) => match within.filter(|decl| decl.this == *var) {
                Some(decl) => vec![self.sig(decl.owner, within)],
                None => all(Column::Univ),
            },
            ExprKind::Field(field) if self.model.has_field(*field) => self.field(*field),
            ExprKind::None => vec![BTreeSet::new()],
            ExprKind::Transpose(inner) => self.expr(inner, within).into_iter().rev().collect(),
            ExprKind::Closure(same)
            | ExprKind::Prime(same)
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
            _ => all(Column::of_leaf(expr)),
        }
    }

    fn union<'e>(&mut self, parts: impl Iterator<Item = &'e Expr>, within: Option<&FieldDecl>) -> Columns {
        let merge = |a: Columns, b: Columns| a.iter().zip(&b).map(|(a, b)| a | b).collect();
        parts.map(|part| self.expr(part, within)).reduce(merge).unwrap_or_default()
    }
}
