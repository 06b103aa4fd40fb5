//! Reads the atoms of one signature as states, as models without `var` mean their `Time`.

use reach_ast::{Bound, Field, Model, Multiplicity, Sig};

use crate::columns::{self, extends, is_within};
use crate::order;

/// The signature that a model is best read over: an ordered one that ends other fields, as in `keys: Key -> Time`
/// or `lit: set Time`. A field such as `id: one Id` ends in a mere value, and so does one whose last signature is
/// also found in the middle of a field.
pub(crate) fn usual(model: &Model) -> Option<Sig> {
    let ordered: Vec<Sig> = model.fields().filter_map(|field| order::ordered_by(model, field)).collect();
    let own = model.fields().filter(|&field| !order::is_machinery(model, model[field].owner));
    let fields: Vec<_> = own.map(|field| (field, columns::of_field(model, field))).collect();
    let ends = |sig: Sig| {
        let mut count = 0;
        for (field, columns) in &fields {
            let within: Vec<bool> = columns.iter().map(|column| is_within(model, column, sig)).collect();
            match (&within[..], &model[*field].bound) {
                ([true, ..], _) | (_, Bound::Of(Multiplicity::One | Multiplicity::Lone, _)) => {}
                (_, Bound::Arrow(arrow)) if arrow.is_sequence => {}
                ([_, middle @ .., _], _) if middle.contains(&true) => return 0,
                ([.., true], _) => count += 1,
                _ => {}
            }
        }
        count
    };
    let scored = ordered.into_iter().rev().map(|sig| (ends(sig), sig));
    scored.filter(|&(count, _)| count > 0).max_by_key(|&(count, _)| count).map(|(_, sig)| sig)
}

/// The column that tells a tuple's state, among those that hold only states: the first of the relation, or else
/// the last that there is.
pub(crate) fn choose(holds_states: &[bool]) -> Option<usize> {
    if holds_states.first() == Some(&true) { Some(0) } else { holds_states.iter().rposition(|&holds| holds) }
}

/// The column of a field that tells its tuples' states.
pub(crate) fn column(model: &Model, field: Field, sig: Sig) -> Option<usize> {
    let columns = columns::of_field(model, field);
    choose(&columns.iter().map(|column| is_within(model, column, sig)).collect::<Vec<_>>())
}

/// If a signature's atoms are events, the field that says when one happens: the `pre` of
/// `sig Event { pre, post: Time }`. They are if all that it and its kin say of the states is of the form `one Time`.
pub(crate) fn dating_field(model: &Model, event: Sig, sig: Sig) -> Option<Field> {
    let timed = |is_kin: &dyn Fn(Sig) -> bool| -> Vec<Field> {
        model.fields().filter(|&it| is_kin(model[it].owner) && column(model, it, sig).is_some()).collect()
    };
    let is_moment = |&field: &Field| {
        matches!(model[field].bound, Bound::Of(Multiplicity::One, _))
            && field.arity() == 2
            && column(model, field, sig) == Some(1)
    };
    let first = *timed(&|owner| extends(model, event, owner)).first()?;
    let head = model[first].owner;
    let kin = timed(&|owner| extends(model, owner, head) || extends(model, head, owner));
    (model[head].superset().is_none() && kin.iter().all(is_moment)).then_some(first)
}
