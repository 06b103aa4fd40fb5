//! From the marks in a scenario's tables to the partial instance that they ask for.

use reach::{Part, Partial};
use reach_export::{Change, Role, Story, printable};

use crate::work::slice::Mark;

/// Adds to a partial instance. `None` if a mark is on nothing that the story has.
pub(crate) fn partial(given: Partial, story: &Story, marks: &[Mark]) -> Option<Partial> {
    let (naming, states) = (story.naming(), story.states());
    marks.iter().try_fold(given, |partial, mark| {
        let table =
            states.get(mark.state)?.tables.iter().find(|table| printable(&table.name) == mark.table)?;
        let part = match table.role {
            Role::Sig(sig) => Part::from(sig),
            Role::Field(field) => Part::from(field),
            _ => return None,
        };
        let part =
            if table.varies && story.loop_start().is_some() { part.at(mark.state as u32) } else { part };
        let Some(labels) = &mark.atoms else {
            let trace = naming.trace().clone();
            return Some(if mark.keep { partial.keep(trace, part) } else { partial.change(trace, part) });
        };
        let mut present = table.rows.iter().filter(|&&(_, change)| change != Change::Removed);
        let is_marked = |row: &[_]| row.iter().map(|it| printable(&naming.label(it))).eq(labels.clone());
        let (row, _) = present.find(|(row, _)| is_marked(row))?;
        let tuples = [table.tuple(row)];
        Some(if mark.keep { partial.must(part, tuples) } else { partial.never(part, tuples) })
    })
}
