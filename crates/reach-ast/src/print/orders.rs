//! Total orders that can be written by opening `util/ordering`, which is Alloy's only way to make a scope exact
//! in every command. The module hides its `one` signature, so the model must use that only to reach the fields.

use crate::{Bound, Expr, ExprKind, Field, FormulaKind, Model, Multiplicity, SetOp, Sig, Term};

/// A fact `TotalOrder { set, first: holder.first, next: holder.next }`, where `holder` is a `one` signature.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenedOrder {
    pub(super) fact: usize,
    pub(super) set: Sig,
    pub(super) holder: Sig,
    pub(super) first: Field,
    pub(super) next: Field,
}

/// The two sides of `sig.field`.
pub(super) fn sig_and_field(expr: &Expr) -> Option<(Sig, Field)> {
    let ExprKind::Binary(SetOp::Join, sig, field) = expr.kind() else { return None };
    match (sig.kind(), field.kind()) {
        (&ExprKind::Sig(sig), &ExprKind::Field(field)) => Some((sig, field)),
        _ => None,
    }
}

pub(super) fn all(model: &Model) -> impl Iterator<Item = OpenedOrder> {
    model.facts().iter().enumerate().filter_map(|(fact, formula)| {
        let FormulaKind::TotalOrder { set, first, next } = formula.kind() else { return None };
        let &ExprKind::Sig(set) = set.kind() else { return None };
        let ((holder, first), (other, next)) = (sig_and_field(first)?, sig_and_field(next)?);
        let is_held = holder == other && model[holder].multiplicity == Multiplicity::One;
        is_held.then_some(OpenedOrder { fact, set, holder, first, next })
    })
}

pub(super) fn openable(model: &Model) -> Vec<OpenedOrder> {
    let mut orders: Vec<OpenedOrder> = Vec::new();
    for order in all(model) {
        // Alloy would take a second opening on one signature for the first.
        let is_new = orders.iter().all(|other| other.set != order.set);
        if is_new && order.is_like_the_module(model) && order.is_hidden(model) {
            orders.push(order);
        }
    }
    orders
}

impl OpenedOrder {
    fn is_like_the_module(self, model: &Model) -> bool {
        let is_set = |expr: &Expr| matches!(expr.kind(), ExprKind::Sig(sig) if *sig == self.set);
        let is_plain = |bound: &Bound| matches!(bound, Bound::Of(Multiplicity::Set, _));
        let (first, next) = (&model[self.first].bound, &model[self.next].bound);
        let own_fields = model.fields().filter(|&field| model[field].owner == self.holder);
        (model[self.set].has_exact_scope || model[self.set].is_enum)
            && model[self.holder].is_top_level()
            && model.extensions(self.holder).is_empty()
            && own_fields.eq([self.first, self.next])
            && is_plain(first)
            && is_plain(next)
            && is_set(first.expr())
            && matches!(next.expr().kind(), ExprKind::Binary(SetOp::Product, a, b) if is_set(a) && is_set(b))
    }

    /// Whether the holder and its fields occur only as `holder.field`.
    fn is_hidden(self, model: &Model) -> bool {
        let is_part = |term: Term<'_>| match term.expr_kind() {
            Some(&ExprKind::Sig(sig)) => sig == self.holder,
            Some(&ExprKind::Field(field)) => model[field].owner == self.holder,
            _ => false,
        };
        let shows_part = |term: Term<'_>| {
            let mut shows = false;
            term.for_each_child(|child| shows |= is_part(child));
            shows && !matches!(term, Term::Expr(expr) if self.function(expr).is_some())
        };
        !model.terms().any(is_part) && !Term::descendants(model.terms()).any(shows_part)
    }

    /// The function of the module that has this value.
    pub(super) fn function(self, expr: &Expr) -> Option<&'static str> {
        let parts = sig_and_field(expr)?;
        let functions = [(self.first, "first"), (self.next, "next")];
        functions.into_iter().find(|&(field, _)| parts == (self.holder, field)).map(|(_, name)| name)
    }
}
