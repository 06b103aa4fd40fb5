//! The signatures that each column of a field draws on.

use std::collections::BTreeSet;

pub(crate) use reach_ast::Column as Type;
use reach_ast::{Field, Model, Relational, Sig};

pub(crate) type Columns = Vec<BTreeSet<Type>>;

pub(crate) fn of_field(model: &Model, field: Field) -> Columns {
    model.columns(&field.expr())
}

/// Whether a signature is another, or extends it however indirectly.
pub(crate) fn extends(model: &Model, low: Sig, high: Sig) -> bool {
    model.lineage(low).any(|above| above == high)
}

/// Whether a column holds only atoms of this signature.
pub(crate) fn is_within(model: &Model, column: &BTreeSet<Type>, sig: Sig) -> bool {
    !column.is_empty() && column.iter().all(|own| matches!(*own, Type::Sig(own) if extends(model, own, sig)))
}
