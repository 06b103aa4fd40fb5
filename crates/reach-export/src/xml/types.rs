//! The column types that the XML gives each field and witness.
//!
//! Alloy's visualizer drops tuples outside them, while a type that is too wide only makes its themes coarser.

use std::collections::BTreeSet;

use reach_ast::{Expr, ExprKind};
use reach_eval::{Atom, Relation};

use crate::Naming;
use crate::columns::{Columns, Type};

/// The most combinations of column types that are listed.
const MOST_ROWS: usize = 64;

/// How many IDs the built-in signatures take.
pub(super) const BUILTINS: usize = 4;

/// Its ID in the file.
pub(super) fn id(of: Type) -> usize {
    match of {
        Type::SeqIndex => 0,
        Type::Int => 1,
        Type::Univ => 2,
        Type::String => 3,
        Type::Sig(sig) => BUILTINS + sig.index(),
    }
}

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

/// The top-level signatures of the atoms that each column ever holds.
pub(super) fn of_values(naming: &Naming, arity: u32, values: &[Relation]) -> Columns {
    let top_level = |atom| naming.instance().model().lineage(naming.sig_of(atom)?).last();
    let mut columns = vec![BTreeSet::new(); arity as usize];
    for tuple in values.iter().flat_map(Relation::tuples) {
        for (types, atom) in columns.iter_mut().zip(tuple) {
            types.insert(match atom {
                Atom::Int(_) => Type::Int,
                Atom::String(_) => Type::String,
                Atom::Object { .. } => top_level(atom).map_or(Type::Univ, Type::Sig),
            });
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
