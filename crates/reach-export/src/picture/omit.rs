//! Takes out of the states what is not to be drawn. Each way gives a note on what it took.

use reach_eval::Atom;

use super::CROWD;
use crate::{Look, Role, State, Story, Table};

/// What the theme hides.
pub(super) fn hidden(story: &Story, states: &mut [State]) -> Option<String> {
    let (naming, theme, model) = (story.naming(), &story.theme, story.naming().instance().model());
    let is_hidden =
        |atom: &Atom| naming.sig_of(atom).is_some_and(|it| theme.of_sig(model, it) == Look::Hidden);
    let mut names = Vec::new();
    let mut thin = |table: &mut Table| {
        let (look, had_rows) = (theme.look(&table.name), !table.rows.is_empty());
        let has_own_atoms = matches!(table.role, Role::Sig(sig) if model[sig].superset().is_none());
        table.rows.retain(|(row, _)| {
            // A line may name an atom that has no box.
            let ends = [row.first(), row.last().filter(|_| look != Some(Look::Line))];
            (has_own_atoms || look != Some(Look::Hidden)) && !ends.into_iter().flatten().any(is_hidden)
        });
        if look == Some(Look::Hidden) && had_rows && !names.contains(&table.name) {
            names.push(table.name.clone());
        }
        // An empty witness is told as such, and an order is read from the instance.
        !(had_rows && table.rows.is_empty() && matches!(table.role, Role::Binding | Role::Order(_)))
    };
    states.iter_mut().for_each(|state| state.tables.retain_mut(&mut thin));
    (!names.is_empty()).then(|| format!("Hidden: {}", names.join(", ")))
}

/// Keeps the functions that are relations for as long as they make no crowd, and those that the theme names.
pub(super) fn large_functions(story: &Story, states: &mut [State]) -> Option<String> {
    let (mut room, mut omitted) = (CROWD, Vec::new());
    for (index, table) in states[0].tables.iter().enumerate() {
        if table.role != Role::Function || story.theme.look(&table.name).is_some() {
            continue;
        }
        let arrows = |state: &State| state.tables[index].rows.iter().filter(|(row, _)| row.len() > 1).count();
        match room.checked_sub(states.iter().map(arrows).max().unwrap_or(0)) {
            Some(rest) => room = rest,
            None => omitted.push(table.name.clone()),
        }
    }
    for state in states {
        state.tables.retain(|table| table.role != Role::Function || !omitted.contains(&table.name));
    }
    (!omitted.is_empty()).then(|| format!("Too many tuples to draw: {}", omitted.join(", ")))
}
