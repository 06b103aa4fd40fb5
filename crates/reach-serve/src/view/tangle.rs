//! Keeps a drawing of many arrows readable on a screen.

use std::collections::BTreeSet;

use reach::Atom;
use reach::ast::Multiplicity;
use reach_export::{Change, Look, Naming, Role, State, Theme};

/// More arrows than this are a tangle, of which about `ROOM` stay.
const TANGLE: usize = 48;
const ROOM: usize = 32;

/// The theme, with some of the fields that it does not name as lines in boxes. Those that join atoms of one kind give a
/// drawing its shape, so they are the first to stay arrows, and then the smallest.
pub(super) fn untangled(naming: &Naming, states: &[State], theme: Theme) -> Theme {
    let model = naming.instance().model();
    let kind = |atom: &Atom| {
        let sig = naming.sig_of(atom).filter(|&sig| model[sig].multiplicity != Multiplicity::One)?;
        model.lineage(sig).last()
    };
    let tables = states[0].tables.iter().enumerate();
    let free = tables.filter(|(_, it)| matches!(it.role, Role::Field(_)) && theme.look(&it.name).is_none());
    let mut fields = Vec::from_iter(free.map(|(index, table)| {
        let rows =
            states.iter().flat_map(|state| &state.tables[index].rows).filter(|it| it.1 != Change::Removed);
        let ends =
            rows.filter_map(|(row, _)| row.split_first().and_then(|(from, rest)| Some((from, rest.last()?))));
        let arrows = BTreeSet::from_iter(ends.filter(|(_, to)| kind(to).is_some()));
        (arrows.iter().any(|(from, to)| kind(from) != kind(to)), arrows.len(), &table.name)
    }));
    if fields.iter().map(|it| it.1).sum::<usize>() <= TANGLE {
        return theme;
    }
    fields.sort_unstable();
    let mut drawn = 0;
    fields.into_iter().fold(theme, |theme, (_, arrows, name)| {
        if drawn > 0 && arrows > 0 && drawn + arrows > ROOM {
            return theme.with(name, Look::Line);
        }
        drawn += arrows;
        theme
    })
}
