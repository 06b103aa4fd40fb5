//! A scenario as text: what is static, then the first state, then each further state by what has changed.

use std::collections::BTreeMap;

use reach_ast::{Model, Sig};
use reach_bounds::Atom;
use reach_eval::Occurrence;
use reach_translate::{Presence, Relation, Subject};

use super::events::Step;
use super::names::Names;
use super::template::{Frame, Item, Template};
use crate::escape::printable;
use crate::{Catalog, Edit, order, projection};

const WIDTH: usize = 80;

/// The tuples that a relation may hold in one state.
type Tuples = BTreeMap<Vec<Atom>, Presence>;

/// A relation that has a value for each state.
struct Timeline {
    name: String,
    states: Vec<Tuples>,
    /// Whether it lists the events of a state, which have nothing to do with those of the one before.
    is_momentary: bool,
}

struct Text<'a> {
    catalog: &'a Catalog,
    /// By atom; `None` for one that is never present.
    spellings: Vec<Option<String>>,
    template: Template,
}

pub(super) fn template(catalog: &Catalog, names: &Names, projected: Option<Sig>) -> Template {
    let (layout, model, universe) = (catalog.layout(), catalog.bounds().model(), catalog.bounds().universe());
    let spell = |index| names.of(catalog, Atom::new(index)).map(|atom| printable(&atom.to_string()));
    let spellings = (0..universe.atom_count()).map(spell).collect();
    let mut text = Text { catalog, spellings, template: Template::new(layout) };

    let projected = projected.filter(|_| !layout.is_temporal()).map(|sig| (sig, names.atoms_of(model, sig)));
    let projected = projected.filter(|(_, moments)| !moments.is_empty());
    let mut timelines = Vec::new();
    let states: Vec<Vec<&Relation>> =
        (0..layout.length()).map(|state| catalog.listed_at(state).collect()).collect();
    for (index, &relation) in states[0].iter().enumerate() {
        let Some((name, skipped)) = shown(model, relation) else { continue };
        let tuples = |relation| text.tuples(relation, skipped);
        if is_variable(model, relation.subject) {
            let states = states.iter().map(|state| tuples(state[index])).collect();
            timelines.push(Timeline { name, states, is_momentary: false });
        } else if let Some((sig, moments)) = &projected
            && let Some((column, is_momentary)) = state_column(model, relation.subject, *sig)
        {
            timelines.push(Timeline {
                name,
                states: spread(tuples(relation), column, moments),
                is_momentary,
            });
        } else {
            text.push_line(format!("  {name} = {{"), &tuples(relation), None, false);
        }
    }

    if let Some((_, moments)) = &projected {
        let headings: Vec<String> =
            moments.iter().flat_map(|atom| text.spellings[atom.index()].clone()).collect();
        text.push_states(&headings, &timelines);
    } else if layout.is_temporal() {
        let headings: Vec<String> = (0..states.len()).map(|state| format!("state {state}")).collect();
        text.push_states(&headings, &timelines);
        let ends = Item::loop_starts(layout, |state| format!("  back to state {state}\n"));
        text.template.push_list(Frame::default(), ends);
    }
    text.template.push_hole();
    text.template.push_text("\n");
    text.template
}

/// What fills the hole of a step: a line for each event.
pub(super) fn step(catalog: &Catalog, names: &Names, step: Step<'_>) -> String {
    let line = |event: &Occurrence| event.spell(|atom| names.renamed(catalog, atom).to_string());
    let lines = step
        .map_or_else(|error| vec![format!("an unknown event: {error}")], |it| it.iter().map(line).collect());
    lines.iter().map(|line| format!("  then {}\n", printable(line))).collect()
}

/// What fills the last hole: a line for what is removed from each relation, and one for what is added.
pub(super) fn ending(edits: &[Edit]) -> String {
    let lines = edits.iter().flat_map(|Edit { name, state, added, removed, .. }| {
        let state = state.map(|state| format!(" in state {state}")).unwrap_or_default();
        let changes = [("remove from", removed), ("add to", added)]
            .into_iter()
            .filter(|(_, tuples)| !tuples.is_empty());
        changes.map(move |(verb, tuples)| {
            format!("  {}\n", printable(&format!("{verb} {name}{state}: {tuples}")))
        })
    });
    lines.collect()
}

/// The name that a relation is shown under and the columns that it loses at the start, unless it is plumbing.
///
/// An order that is the same in all scenarios shows in its signature's line, which lists the atoms in that order.
fn shown(model: &Model, relation: &Relation) -> Option<(String, usize)> {
    let is_plumbing = match relation.subject {
        Subject::Sig(sig) => {
            order::is_machinery(model, sig) || model[sig].parent().is_some_and(|parent| model[parent].is_enum)
        }
        Subject::Field(field) if order::ordered_by(model, field).is_some() => {
            let is_fixed = relation.entries.iter().all(|entry| entry.presence == Presence::Always);
            return (!is_fixed).then(|| (printable(&order::name(model, field)), 1));
        }
        Subject::Field(field) => order::is_machinery(model, model[field].owner),
        _ => false,
    };
    (!is_plumbing).then(|| (printable(&relation.name), 0))
}

fn is_variable(model: &Model, subject: Subject) -> bool {
    match subject {
        Subject::Sig(sig) => model[sig].is_variable,
        Subject::Field(field) => model[field].is_variable,
        _ => false,
    }
}

/// The column that tells a tuple's state, and whether the field says when events happen. Their other fields are
/// static.
fn state_column(model: &Model, subject: Subject, sig: Sig) -> Option<(usize, bool)> {
    let Subject::Field(field) = subject else { return None };
    let column =
        projection::column(model, field, sig).filter(|_| order::ordered_by(model, field).is_none())?;
    match projection::dating_field(model, model[field].owner, sig) {
        Some(dating) => (dating == field).then_some((column, true)),
        None => Some((column, false)),
    }
}

/// The tuples of each state, without the column that tells it.
fn spread(tuples: Tuples, column: usize, moments: &[Atom]) -> Vec<Tuples> {
    let mut states = vec![Tuples::new(); moments.len()];
    for (mut tuple, presence) in tuples {
        if let Ok(state) = moments.binary_search(&tuple.remove(column)) {
            states[state].insert(tuple, presence);
        }
    }
    states
}

impl Text<'_> {
    /// The tuples of a relation whose atoms are all present.
    fn tuples(&self, relation: &Relation, skipped: usize) -> Tuples {
        let packing = self.catalog.bounds().universe().packing();
        let tuples = relation.entries.iter().map(|entry| {
            (
                packing.atoms(entry.tuple, relation.arity).skip(skipped).collect::<Vec<_>>(),
                entry.presence.clone(),
            )
        });
        tuples.filter(|(tuple, _)| tuple.iter().all(|atom| self.spellings[atom.index()].is_some())).collect()
    }

    fn push_states(&mut self, headings: &[String], timelines: &[Timeline]) {
        for (state, heading) in headings.iter().enumerate() {
            self.template.push_text(&format!("  {heading}\n"));
            for Timeline { name, states, is_momentary } in timelines {
                let now = &states[state];
                match state.checked_sub(1).filter(|_| !is_momentary).map(|before| &states[before]) {
                    None => self.push_line(format!("    {name} = {{"), now, None, *is_momentary),
                    Some(before) => {
                        self.push_line(format!("    {name} -= {{"), before, Some(now), true);
                        self.push_line(format!("    {name} += {{"), now, Some(before), true);
                    }
                }
            }
            if self.catalog.layout().is_temporal() {
                self.template.push_hole();
            }
        }
    }

    /// Adds a line for the tuples that are present, other than those that are also present in `except`.
    fn push_line(&mut self, start: String, tuples: &Tuples, except: Option<&Tuples>, is_optional: bool) {
        let items = tuples.iter().map(|(tuple, presence)| {
            let atoms: Vec<&str> =
                tuple.iter().flat_map(|atom| self.spellings[atom.index()].as_deref()).collect();
            let unless = except.and_then(|except| except.get(tuple)).cloned();
            Item { text: atoms.join("->"), when: presence.clone(), unless }
        });
        let indent = start.len() - start.trim_start().len() + 4;
        let frame = Frame { start, separator: ", ", end: "}\n", is_optional, wrap: Some((WIDTH, indent)) };
        self.template.push_list(frame, items);
    }
}
