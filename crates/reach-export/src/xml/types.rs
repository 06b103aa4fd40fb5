//! The column types that the XML gives each field and witness.
//!
//! Invariant: every atom that a column can hold is in one of the column's types. Alloy's visualizer drops
//! tuples outside them, while a type that is too wide only makes its themes coarser.

use std::collections::BTreeSet;
use std::fmt;

use reach_ast::{Expr, ExprKind, Field, FieldDecl, Model, SetOp, Sig};
use reach_eval::{Atom, Binding};

use crate::Naming;

/// How many sub-terms of one declaration are looked at before the rest is taken to be `univ`.
const FUEL: u32 = 256;

/// The most combinations of column types that are listed.
const MOST_ROWS: usize = 64;

/// A signature of the file. It displays as its ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Type {
    SeqIndex,
    Int,
    Univ,
    String,
    Sig(Sig),
}

impl Type {
    pub(super) const BUILTINS: usize = 4;

    fn of_leaf(expr: &Expr) -> Self {
        match expr.kind() {
            ExprKind::Sig(sig) => Self::Sig(*sig),
            ExprKind::Ints | ExprKind::Int(_) | ExprKind::Successor => Self::Int,
            ExprKind::SeqIndices => Self::SeqIndex,
            ExprKind::Strings | ExprKind::String(_) => Self::String,
            _ => Self::Univ,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let id = match self {
            Self::SeqIndex => 0,
            Self::Int => 1,
            Self::Univ => 2,
            Self::String => 3,
            Self::Sig(sig) => Self::BUILTINS + sig.index(),
        };
        id.fmt(f)
    }
}

pub(super) type Columns = Vec<BTreeSet<Type>>;

/// The signatures that a subset signature is declared in.
pub(super) fn parents(superset: &Expr) -> BTreeSet<Type> {
    let (mut parents, mut pending) = (BTreeSet::new(), vec![superset]);
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            ExprKind::Union(parts) => pending.extend(parts),
            ExprKind::None => {}
            _ => drop(parents.insert(Type::of_leaf(expr))),
        }
    }
    if parents.is_empty() || parents.contains(&Type::Univ) { [Type::Univ].into() } else { parents }
}

/// From the declaration, so that a field has the same types in every instance.
pub(super) fn of_field(model: &Model, field: Field) -> Columns {
    Inference { model, fuel: FUEL }.field(field)
}

/// From the value: the top-level signatures of each column's atoms.
pub(super) fn of_binding(naming: &Naming, binding: &Binding) -> Columns {
    let model = naming.instance().model();
    let top_level = |sig| std::iter::successors(sig, |&sig: &Sig| model[sig].parent()).last();
    let mut columns = vec![BTreeSet::new(); binding.var.arity() as usize];
    for (column, atom) in binding.value.tuples().flat_map(|tuple| tuple.iter().enumerate()) {
        let atom_type = match atom {
            Atom::Int(_) => Type::Int,
            Atom::String(_) => Type::String,
            Atom::Object { .. } => top_level(naming.sig_of(atom)).map_or(Type::Univ, Type::Sig),
        };
        if let Some(types) = columns.get_mut(column) {
            types.insert(atom_type);
        }
    }
    columns
}

/// Each way to take one type from every column. There is at least one.
pub(super) fn rows(columns: &Columns) -> Vec<Vec<Type>> {
    let univ = BTreeSet::from([Type::Univ]);
    columns.iter().fold(vec![Vec::new()], |rows, types| {
        let fits = (1..=MOST_ROWS).contains(&(rows.len() * types.len())) && !types.contains(&Type::Univ);
        let types = if fits { types } else { &univ };
        rows.iter().flat_map(|row| types.iter().map(move |&last| [row, &[last][..]].concat())).collect()
    })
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
