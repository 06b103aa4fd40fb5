//! Turns each state into boxes, arrows and notes.
//!
//! Invariant: every atom and tuple of the tables appears somewhere, as a box, an arrow, a line in a box, a heading
//! or a note, unless a note tells that it is left out. So two scenarios of a model that differ also look different.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Model, Sig};
use reach_eval::Atom;

use super::cast::{Cast, is_constant, skips_owner};
use crate::drawing::{Drawing, Edge, Frame, Line, Node};
use crate::{Change, Look, Naming, Role, State, Story, Table, colour, order};

/// A list of at least this many values also takes in the fewer boxes among them.
const LONG_LIST: usize = 3;

type Row<'a> = (&'a [Atom], Change);

pub(super) fn sketch(story: &Story, states: &[State], cast: &Cast<'_>) -> Drawing {
    let (naming, model) = (story.naming(), story.naming().instance().model());
    let sketches: Vec<Sketch> = states.iter().map(|state| Sketch::new(naming, cast, state)).collect();

    // The atoms that nothing refers to, and that the model does not dwell on, go into a note.
    let is_idle = |&(atom, sig): &(&Atom, Sig)| {
        (is_constant(model, sig) || model[sig].is_private || story.theme.of_sig(model, sig) == Look::Line)
            && !sketches.iter().any(|sketch| sketch.mentioned.contains(atom))
    };
    let (mut idle, mut shown): (Vec<_>, Vec<_>) = cast.atoms.iter().copied().partition(is_idle);
    shown.retain(|(atom, _)| cast.place(atom).is_some());
    if shown.is_empty() {
        std::mem::swap(&mut idle, &mut shown);
    }
    let is_loose = |&mut (atom, sig): &mut (&Atom, Sig)| {
        story.theme.of_sig(model, sig) == Look::Connected
            && cast.place(atom).is_some_and(|place| !sketches.iter().any(|sketch| sketch.dwells_on(place)))
    };
    let loose = BTreeSet::from_iter(shown.extract_if(.., is_loose).map(|(_, sig)| &model[sig].name[..]));
    let mut frames: Vec<Frame> = sketches.into_iter().map(|sketch| sketch.finish(&shown)).collect();

    let mut notes = frames[0].notes.clone();
    notes.retain(|note| frames.iter().all(|frame| frame.notes.contains(note)));
    for (frame, state) in frames.iter_mut().zip(states) {
        frame.notes.retain(|note| !notes.contains(note));
        // An event stays with its step, even if every step has it.
        frame.notes.splice(..0, state.events.iter().map(|event| Line::prose(event, Change::Kept)));
    }
    if !loose.is_empty() {
        let names = loose.into_iter().map(|name| (name.to_owned(), Change::Kept));
        notes.push(Line::list("Hidden where they have no arrow: ", names));
    }
    if !idle.is_empty() {
        notes.push(Line::list(
            "Also present: ",
            idle.iter().map(|(atom, _)| (naming.label(atom), Change::Kept)),
        ));
    } else if cast.atoms.is_empty() && cast.told.is_empty() && notes.is_empty() {
        let has_any = model.sigs().any(|sig| story.theme.of_sig(model, sig) == Look::Hidden);
        notes.extend((!has_any).then(|| Line::new("No atoms", Change::Kept)));
    }
    Drawing { title: None, frames, loop_start: story.loop_start(), notes }
}

struct Sketch<'a> {
    naming: &'a Naming,
    model: &'a Model,
    cast: &'a Cast<'a>,
    state: &'a State,
    /// By the cast's places.
    nodes: Vec<Node>,
    edges: BTreeMap<(usize, usize), Edge>,
    notes: Vec<Line>,
    /// The atoms that something drawn or written refers to.
    mentioned: BTreeSet<&'a Atom>,
}

impl<'a> Sketch<'a> {
    fn new(naming: &'a Naming, cast: &'a Cast<'a>, state: &'a State) -> Self {
        let boxed = cast.atoms.iter().filter(|(atom, _)| cast.place(atom).is_some());
        let nodes = boxed.map(|&(atom, sig)| plain_node(naming, atom, sig)).collect();
        let (model, (edges, notes, mentioned)) = (naming.instance().model(), Default::default());
        let mut sketch = Self { naming, model, cast, state, nodes, edges, notes, mentioned };
        state.tables.iter().for_each(|table| sketch.add_table(table));
        sketch
    }

    /// Whether an arrow touches a box, or it is a witness.
    fn dwells_on(&self, place: usize) -> bool {
        !self.nodes[place].witnesses.is_empty() || self.edges.keys().any(|it| it.0 == place || it.1 == place)
    }

    fn add_table(&mut self, table: &'a Table) {
        let (model, cast) = (self.model, self.cast);
        // A state's heading and its events have all the sets that hold them, and an event has its fields.
        let is_told = |row: &[Atom]| {
            let starts_at_owner = matches!(table.role, Role::Field(_));
            !table.varies && (row.len() == 1 || starts_at_owner) && cast.told.contains(&row[0])
        };
        let rows = table.rows.iter().map(|(row, change)| (&row[..], *change));
        let mut rows: Vec<Row> = rows.filter(|(row, _)| !row.is_empty() && !is_told(row)).collect();
        match table.role {
            Role::Sig(sig) if model[sig].superset().is_none() => self.add_members(sig, table, &rows),
            Role::Sig(_) => self.add_rows(table, &table.name, &rows, colour::NEUTRAL),
            Role::Order(sig) if cast.has_states => self.add_order(sig),
            Role::Order(_) => self.add_rows(table, "next", &rows, colour::NEUTRAL),
            Role::Field(field) => {
                let starts_at_box =
                    |(row, _): &Row| row.get(1).is_some_and(|atom| cast.place(atom).is_some());
                let skips = skips_owner(model, field, table) && rows.iter().all(starts_at_box);
                rows.iter_mut().for_each(|(row, _)| *row = &row[usize::from(skips)..]);
                let name = if skips { &table.name } else { &model[field].name };
                self.add_rows(table, name, &rows, colour::ink(field.index()));
            }
            Role::Binding if table.rows.is_empty() => {
                self.notes.push(Line::new(format!("{}: none", table.name), Change::Kept));
            }
            Role::Binding => self.add_rows(table, &table.name, &rows, colour::WITNESS),
            Role::Function => self.add_rows(table, &table.name, &rows, colour::NEUTRAL),
        }
    }

    /// Tells the boxes of a signature's own atoms whether they are there.
    fn add_members(&mut self, sig: Sig, table: &Table, rows: &[Row<'a>]) {
        for &(row, change) in rows.iter().filter(|(row, _)| self.naming.sig_of(&row[0]) == Some(sig)) {
            if let Some(place) = self.cast.place(&row[0]) {
                self.nodes[place].presence = Some(change);
            }
            self.mentioned.extend(table.varies.then_some(&row[0]));
        }
    }

    /// The order of the states shows by itself.
    fn add_order(&mut self, sig: Sig) {
        let atoms = order::atoms(self.naming.instance(), sig);
        if !atoms.iter().any(|atom| self.state.told.first() == Some(atom)) && !atoms.is_empty() {
            let labels = atoms.iter().map(|atom| (self.naming.label(atom), Change::Kept));
            self.notes.push(Line::list("In order: ", labels));
            self.mentioned.extend(atoms);
        }
    }

    fn add_rows(&mut self, table: &Table, name: &str, rows: &[Row<'a>], ink: &'static str) {
        self.mentioned.extend(rows.iter().flat_map(|&(row, _)| row));
        let start = |row: &'a [Atom]| &row[..row.len() - 1];
        for group in rows.chunk_by(|a, b| start(a.0) == start(b.0)) {
            match start(group[0].0) {
                [] => self.add_set(table, name, group),
                start => self.add_group(table, name, start, group, ink),
            }
        }
    }

    /// Marks the members' boxes, and lists the members that have none.
    fn add_set(&mut self, table: &Table, name: &str, members: &[Row<'a>]) {
        let mut others = Vec::new();
        for &(row, change) in members {
            match self.cast.place(&row[0]).map(|place| &mut self.nodes[place]) {
                Some(node) if table.role == Role::Binding => node.witnesses.push(Line::new(name, change)),
                Some(node) => node.marks.push(Line::new(name, change)),
                None => others.push((self.naming.label(&row[0]), change)),
            }
        }
        if !others.is_empty() {
            self.notes.push(Line::list(&format!("{name}: "), others));
        }
    }

    /// Adds the tuples that differ only in their last atom.
    fn add_group(&mut self, table: &Table, name: &str, start: &[Atom], group: &[Row<'a>], ink: &'static str) {
        let (naming, cast, from) = (self.naming, self.cast, self.cast.place(&start[0]));
        let arguments: Vec<String> =
            start[usize::from(from.is_some())..].iter().map(|it| naming.label(it)).collect();
        let label =
            if arguments.is_empty() { name.to_owned() } else { format!("{name}[{}]", arguments.join(", ")) };
        let arrow = |last: &Atom| cast.arrow(table, &start[0], last);
        let lasts = group.iter().map(|&(row, change)| (&row[start.len()], change));
        let mut arrows: Vec<_> =
            lasts.clone().filter_map(|(last, change)| Some((arrow(last)?, change))).collect();
        if group.len() - arrows.len() >= LONG_LIST.max(arrows.len() + 1) {
            arrows.clear();
        }
        let listed = lasts.filter(|(last, _)| arrows.is_empty() || arrow(last).is_none());
        let mut values: Vec<_> = listed.map(|(last, change)| (naming.label(last), change)).collect();
        values.sort_by_key(|&(_, change)| change == Change::Removed);
        if !values.is_empty() {
            let lines = from.map_or(&mut self.notes, |from| &mut self.nodes[from].attributes);
            lines.push(Line::list(&format!("{label}: "), values));
        }
        let is_dashed = !matches!(table.role, Role::Field(_));
        for ((from, to), change) in arrows {
            let labels = vec![Line::new(&label, change)];
            self.add_edge(Edge { from, to, labels, ink, is_dashed, is_mutual: false });
        }
    }

    fn add_edge(&mut self, edge: Edge) {
        let Some(parallel) = self.edges.get_mut(&(edge.from, edge.to)) else {
            self.edges.insert((edge.from, edge.to), edge);
            return;
        };
        parallel.labels.extend(edge.labels);
        parallel.is_dashed &= edge.is_dashed;
        if parallel.ink != edge.ink {
            parallel.ink = colour::NEUTRAL;
        }
    }

    /// The frame with boxes for just these atoms.
    fn finish(self, shown: &[(&Atom, Sig)]) -> Frame {
        let (mut nodes, mut moved) = (Vec::new(), vec![0; self.nodes.len()]);
        for &(atom, sig) in shown {
            let Some(place) = self.cast.place(atom) else {
                nodes.push(Node { presence: Some(Change::Kept), ..plain_node(self.naming, atom, sig) });
                continue;
            };
            moved[place] = nodes.len();
            nodes.push(self.nodes[place].clone());
        }
        let edges = self.edges.values().filter_map(|edge| {
            let back = self.edges.get(&(edge.to, edge.from)).filter(|_| edge.from != edge.to);
            let is_mutual = back.is_some_and(|back| back.labels == edge.labels && back.ink == edge.ink);
            let (from, to) = (moved[edge.from], moved[edge.to]);
            (!is_mutual || from < to).then(|| Edge { from, to, is_mutual, ..edge.clone() })
        });
        let heading = self.state.name.as_ref().map(|name| match &self.state.marks[..] {
            [] => name.clone(),
            marks => format!("{name} ({})", marks.join(", ")),
        });
        Frame { heading, nodes, edges: edges.collect(), notes: self.notes }
    }
}

fn plain_node(naming: &Naming, atom: &Atom, sig: Sig) -> Node {
    let name = naming.label(atom);
    Node { atom: crate::printable(&name), name, fill: naming.colour(sig), ..Node::default() }
}
