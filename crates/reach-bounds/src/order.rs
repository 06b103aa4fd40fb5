//! Finding the total orders that the bounds can settle.
//!
//! When a signature's atoms are interchangeable and all present, every total order on them is a renaming of the
//! order of their numbers. Fixing that one loses no isomorphism class, and leaves nothing to search for.

use reach_ast::{
    Command, CommandKind, Expr, ExprKind, Field, FormulaKind, Model, Multiplicity, SetOp, Sig, SigKind,
};
use rustc_hash::FxHashSet;

/// A signature that plain relations order in every scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OrderedSig {
    pub(crate) sig: Sig,
    /// The relations `first` and `next`, if they are fields of `one` signatures.
    pub(crate) fields: Option<(Field, Field)>,
}

pub(crate) fn find(model: &Model, command: Option<&Command>) -> Vec<OrderedSig> {
    let asserted = command.filter(|it| it.kind == CommandKind::Run).map(|it| &it.formula);
    let mut pending: Vec<_> = model.facts().iter().chain(asserted).rev().collect();
    let (mut orders, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(formula) = pending.pop() {
        match formula.kind() {
            FormulaKind::And(parts) if seen.insert(formula.term().id()) => pending.extend(parts.iter().rev()),
            FormulaKind::TotalOrder { set, first, next } => {
                if let ExprKind::Sig(sig) = *set.kind()
                    && !model[sig].is_variable
                    && is_plain(model, first)
                    && is_plain(model, next)
                {
                    orders.push(OrderedSig {
                        sig,
                        fields: whole_field(model, first).zip(whole_field(model, next)),
                    });
                }
            }
            _ => {}
        }
    }
    orders
}

/// Whether Alloy stands for the expression by one static relation.
fn is_plain(model: &Model, expr: &Expr) -> bool {
    match *expr.kind() {
        ExprKind::Sig(sig) => matches!(model[sig].kind, SigKind::In(_)) && !model[sig].is_variable,
        ExprKind::Field(field) => {
            model[model[field].owner].multiplicity != Multiplicity::One && !model[field].is_variable
        }
        _ => whole_field(model, expr).is_some(),
    }
}

/// The field in `Owner.field`, if the owner is a `one` signature.
fn whole_field(model: &Model, expr: &Expr) -> Option<Field> {
    let ExprKind::Binary(SetOp::Join, left, right) = expr.kind() else { return None };
    let (&ExprKind::Sig(owner), &ExprKind::Field(field)) = (left.kind(), right.kind()) else { return None };
    let is_static = !model[field].is_variable && !model[owner].is_variable;
    (is_static && model[field].owner == owner && model[owner].multiplicity == Multiplicity::One)
        .then_some(field)
}
