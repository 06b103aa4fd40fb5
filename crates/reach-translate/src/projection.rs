//! Telling scenarios apart by only some of their relations.
//!
//! The other relations become witnesses: they are numbered last, no symmetry is broken on them, and a search stops
//! at their first values. A signature may be a union with no variables of its own, so each is projected through a copy.

use reach_bounds::{Bounds, Lassos};
use reach_sat::Kind;

use crate::unknowns::{Role, Unknown};
use crate::{Layout, Subject};

/// Leaves projected only these subjects, the atoms that the top-level signatures ever hold, and the loop.
pub(crate) fn project(unknowns: &mut Vec<Unknown>, bounds: &Bounds, subjects: &[Subject]) {
    let (model, states) = (bounds.model(), bounds.lassos().map_or(1, Lassos::length));
    for unknown in unknowns.iter_mut() {
        unknown.is_projected = match unknown.role {
            Role::Value(Subject::Sig(_)) => false,
            Role::Value(subject) => subjects.contains(&subject),
            role => role == Role::OnLoop,
        };
    }
    for sig in model.sigs() {
        let (is_named, changes) = (subjects.contains(&sig.into()), bounds.scopes().can_change(sig));
        let copy = Unknown::new(Role::Copy(sig), (1, String::new()), bounds.sig(sig));
        unknowns.extend((model[sig].is_top_level() || is_named && !changes).then(|| copy.clone()));
        unknowns.extend(copy.in_each(if is_named && changes { states } else { 0 }));
    }
}

/// What [`Layout::optional_atoms`] gives.
pub(crate) fn optional_atoms(layout: &Layout, unknowns: &[Unknown], bounds: &Bounds) -> Vec<Kind> {
    let model = bounds.model();
    let copies: Vec<&Unknown> =
        unknowns.iter().filter(|it| matches!(it.role, Role::Copy(_)) && it.state.is_none()).collect();
    let atoms = |sig| match copies.iter().find(|copy| copy.role == Role::Copy(sig)) {
        Some(copy) => copy.vars.iter().map(|&var| vec![var]).collect(),
        None => {
            let entries = layout.ever(sig).into_iter().flat_map(|relation| &relation.entries);
            entries.map(|entry| entry.presence.vars().to_vec()).filter(|vars| !vars.is_empty()).collect()
        }
    };
    model.sigs().filter(|&sig| model[sig].is_top_level()).map(atoms).collect()
}
