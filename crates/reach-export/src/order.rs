//! Recognises `util/ordering` in a model, so that its orders can be shown and its plumbing left out.

use std::collections::BTreeMap;

use reach_ast::{Field, Model, Sig};
use reach_eval::{Atom, Instance};

use crate::columns::{self, Type};

/// Whether a signature is a meta signature, or the `Ord` that holds the fields of `util/ordering`.
pub(crate) fn is_machinery(model: &Model, sig: Sig) -> bool {
    model[sig].is_meta || (model[sig].is_private && model[sig].name.ends_with("/Ord"))
}

/// The signature that a field orders, if it is the `Next` of `util/ordering`. The order of an enumeration is that
/// of its declaration, and goes without saying.
pub(crate) fn ordered_by(model: &Model, field: Field) -> Option<Sig> {
    if field.arity() != 3 || model[field].is_meta || !is_machinery(model, model[field].owner) {
        return None;
    }
    match columns::of_field(model, field).last()?.first()? {
        &Type::Sig(sig) if !model[sig].is_enum => Some(sig),
        _ => None,
    }
}

/// What the user calls the order of such a field: `alias/next`.
pub(crate) fn name(model: &Model, field: Field) -> String {
    format!("{}/next", model[model[field].owner].name.trim_end_matches("/Ord"))
}

/// The field that orders a signature's atoms.
pub(crate) fn field_of(model: &Model, sig: Sig) -> Option<Field> {
    let covers = |ordered| columns::extends(model, sig, ordered);
    model.fields().find(|&field| ordered_by(model, field).is_some_and(covers))
}

/// The atoms of a signature, in its order if it has one.
pub(crate) fn atoms(instance: &Instance, sig: Sig) -> Vec<&Atom> {
    let mut atoms: Vec<&Atom> = instance.sig(sig).atoms().collect();
    if let Some(field) = field_of(instance.model(), sig) {
        let steps = instance.field(field).tuples().filter_map(|tuple| Some((tuple.get(2)?, tuple.get(1)?)));
        let previous: BTreeMap<&Atom, &Atom> = steps.collect();
        let earlier = |atom| std::iter::successors(Some(atom), |atom| previous.get(atom).copied());
        // An instance need not satisfy its model, so the steps may go round.
        atoms.sort_by_cached_key(|&atom| earlier(atom).take(previous.len() + 1).count());
    }
    atoms
}
