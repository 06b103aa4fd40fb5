//! Finding the total orders that the bounds can settle.
//!
//! When a signature's atoms are interchangeable and all present, every total order on them is a renaming of the
//! order of their numbers. Fixing that one loses no isomorphism class, and leaves nothing to search for.

use reach_ast::{Command, CommandKind, Expr, ExprKind, Field, FormulaKind, Model, Multiplicity, SetOp, Sig};
use rustc_hash::FxHashSet;

/// Two fields of `one` signatures that order a signature in every scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Order {
    pub(crate) sig: Sig,
    pub(crate) first: Field,
    pub(crate) next: Field,
}

pub(crate) fn find(model: &Model, command: &Command) -> Vec<Order> {
    let asserted = (command.kind == CommandKind::Run).then_some(&command.formula);
    let mut pending: Vec<_> = model.facts().iter().chain(asserted).rev().collect();
    let (mut orders, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(formula) = pending.pop() {
        match formula.kind() {
            FormulaKind::And(parts) if seen.insert(formula.term().id()) => pending.extend(parts.iter().rev()),
            FormulaKind::TotalOrder { set, first, next } => {
                if let (ExprKind::Sig(sig), Some(first), Some(next)) =
                    (set.kind(), whole_field(model, first), whole_field(model, next))
                {
                    orders.push(Order { sig: *sig, first, next });
                }
            }
            _ => {}
        }
    }
    orders
}

/// The field in `Owner.field`, if the owner is a `one` signature.
fn whole_field(model: &Model, expr: &Expr) -> Option<Field> {
    let ExprKind::Binary(SetOp::Join, left, right) = expr.kind() else { return None };
    let (&ExprKind::Sig(owner), &ExprKind::Field(field)) = (left.kind(), right.kind()) else { return None };
    (model[field].owner == owner && model[owner].multiplicity == Multiplicity::One).then_some(field)
}
