//! Turns an instance into boxes, arrows and notes.
//!
//! Invariant: every atom and tuple that is not machinery appears somewhere, as a box, an arrow, a line in a
//! box or a note. So two scenarios of a model that differ also look different.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Field, Model, Multiplicity, Sig};
use reach_eval::{Atom, Binding, Instance};

use super::{Edge, Node, Picture};
use crate::{Naming, colour};

/// With more arrows than this, those to and from ordered atoms become lines in boxes. An ordering is mostly of
/// states, and then reads as a chain of boxes that each describe one.
const CROWD: usize = 16;

/// A list of at least this many values also takes in the fewer boxes among them.
const LONG_LIST: usize = 3;

pub(super) fn sketch(naming: &Naming) -> Picture {
    let (instance, plain) = (naming.instance(), sketch_with(naming, Chains::new()));
    let orderings = instance.model().fields().filter(|&field| naming.is_ordering(field));
    let members = |field| {
        let steps = instance.field(field).tuples();
        steps.flat_map(|step| step.iter().skip(1)).map(move |atom| (atom, field))
    };
    let chains: Chains = orderings.flat_map(members).collect();
    if plain.edges.len() <= CROWD || chains.is_empty() { plain } else { sketch_with(naming, chains) }
}

fn sketch_with<'a>(naming: &'a Naming, chains: Chains<'a>) -> Picture {
    let instance = naming.instance();
    let model = instance.model();
    let mut sketch = Sketch::new(naming, chains);
    for sig in model.sigs().filter(|&sig| model[sig].superset().is_some() && !naming.is_machinery(sig)) {
        sketch.add_set(&model[sig].name, instance.sig(sig).atoms(), |node| &mut node.marks);
    }
    for (index, field) in model.fields().filter(|&field| !model[field].is_meta).enumerate() {
        if naming.is_ordering(field) {
            let steps = instance.field(field).tuples().filter_map(|tuple| tuple.get(1..));
            sketch.add_tuples("next", steps, colour::NEUTRAL, true);
        } else if !naming.is_machinery(model[field].owner) {
            sketch.add_field(field, colour::ink(index));
        }
    }
    instance.bindings.iter().for_each(|binding| sketch.add_binding(binding));
    sketch.finish()
}

/// The ordering of each ordered atom. No arrow leaves or enters one.
type Chains<'a> = BTreeMap<&'a Atom, Field>;

struct Sketch<'a> {
    naming: &'a Naming,
    instance: &'a Instance,
    model: &'a Model,
    /// Every atom that is not machinery, with its signature, in the order of the signatures.
    atoms: Vec<(&'a Atom, Sig)>,
    /// The atoms that can have a box, and their places in `nodes`.
    places: BTreeMap<&'a Atom, usize>,
    chains: Chains<'a>,
    nodes: Vec<Node>,
    edges: BTreeMap<(usize, usize), Edge>,
    notes: Vec<String>,
    /// The atoms that something drawn or written refers to.
    mentioned: BTreeSet<&'a Atom>,
}

impl<'a> Sketch<'a> {
    fn new(naming: &'a Naming, chains: Chains<'a>) -> Self {
        let instance = naming.instance();
        let model = instance.model();
        let atoms: Vec<(&Atom, Sig)> = (model.sigs().filter(|&sig| !naming.is_machinery(sig)))
            .flat_map(|sig| instance.sig(sig).atoms().map(move |atom| (atom, sig)))
            .filter(|&(atom, sig)| naming.sig_of(atom) == Some(sig))
            .collect();

        // A constant is a mere value unless something can start at it or be said of it.
        let owners: BTreeSet<Sig> = model.fields().map(|field| model[field].owner).collect();
        let described = model.sigs().filter(|sig| owners.contains(sig) || model[*sig].superset().is_some());
        let mut subjects: BTreeSet<&Atom> = described.flat_map(|sig| instance.sig(sig).atoms()).collect();
        subjects.extend(instance.bindings.iter().flat_map(|binding| binding.value.atoms()));
        for field in model.fields().filter(|&field| skips_owner(model, field)) {
            if !naming.is_machinery(model[field].owner) {
                subjects.extend(instance.field(field).tuples().filter_map(|tuple| tuple.get(1)));
            }
        }

        let (mut places, mut nodes) = (BTreeMap::new(), Vec::new());
        for &(atom, sig) in &atoms {
            if !is_constant(model, sig) || subjects.contains(atom) {
                places.insert(atom, nodes.len());
                nodes.push(plain_node(naming, atom, sig));
            }
        }
        let (edges, notes, mentioned) = Default::default();
        Self { naming, instance, model, atoms, places, chains, nodes, edges, notes, mentioned }
    }

    fn place(&self, atom: &Atom) -> Option<usize> {
        self.places.get(atom).copied()
    }

    /// `name`, or `name[a, b]`.
    fn applied(&self, name: &str, arguments: &[Atom]) -> String {
        let labels: Vec<String> = arguments.iter().map(|atom| self.naming.label(atom)).collect();
        if labels.is_empty() { name.to_owned() } else { format!("{name}[{}]", labels.join(", ")) }
    }

    /// Marks the members' boxes, and lists the members that have none.
    fn add_set(
        &mut self,
        name: &str,
        members: impl Iterator<Item = &'a Atom>,
        list: fn(&mut Node) -> &mut Vec<String>,
    ) {
        let mut others = Vec::new();
        for atom in members {
            self.mentioned.insert(atom);
            match self.place(atom) {
                Some(place) => list(&mut self.nodes[place]).push(name.to_owned()),
                None => others.push(self.naming.label(atom)),
            }
        }
        if !others.is_empty() {
            self.notes.push(format!("{name}: {}", others.join(", ")));
        }
    }

    fn add_field(&mut self, field: Field, ink: &'static str) {
        let (decl, tuples) = (&self.model[field], self.instance.field(field).tuples());
        let starts_at_box = |tuple: &[Atom]| tuple.get(1).is_some_and(|atom| self.place(atom).is_some());
        if skips_owner(self.model, field) && tuples.clone().all(starts_at_box) {
            let name = format!("{}.{}", self.model[decl.owner].name, decl.name);
            self.add_tuples(&name, tuples.map(|tuple| &tuple[1..]), ink, false);
        } else {
            self.add_tuples(&decl.name, tuples, ink, false);
        }
    }

    fn add_binding(&mut self, binding: &'a Binding) {
        if binding.value.is_empty() {
            self.notes.push(format!("{}: none", binding.name));
        } else if binding.var.arity() == 1 {
            self.add_set(&binding.name, binding.value.atoms(), |node| &mut node.witnesses);
        } else {
            self.add_tuples(&binding.name, binding.value.tuples(), colour::WITNESS, true);
        }
    }

    fn add_tuples(
        &mut self,
        name: &str,
        tuples: impl Iterator<Item = &'a [Atom]>,
        ink: &'static str,
        is_dashed: bool,
    ) {
        let tuples: Vec<&[Atom]> = tuples.filter(|tuple| tuple.len() >= 2).collect();
        self.mentioned.extend(tuples.iter().copied().flatten());
        for group in tuples.chunk_by(|a, b| a[..a.len() - 1] == b[..b.len() - 1]) {
            let start = &group[0][..group[0].len() - 1];
            let from = self.place(&start[0]);
            let label = self.applied(name, if from.is_some() { &start[1..] } else { start });
            let arrow = |last: &Atom| {
                from.zip(self.place(last)).filter(|_| self.chains.get(&start[0]) == self.chains.get(last))
            };
            let lasts = group.iter().filter_map(|tuple| tuple.last());
            let mut arrows: Vec<(usize, usize)> = lasts.clone().filter_map(arrow).collect();
            if group.len() - arrows.len() >= LONG_LIST.max(arrows.len() + 1) {
                arrows.clear();
            }
            let listed = lasts.filter(|last| arrows.is_empty() || arrow(last).is_none());
            let values: Vec<String> = listed.map(|last| self.naming.label(last)).collect();
            if !values.is_empty() {
                let lines = from.map_or(&mut self.notes, |from| &mut self.nodes[from].attributes);
                lines.push(format!("{label}: {}", values.join(", ")));
            }
            for (from, to) in arrows {
                self.add_edge(Edge {
                    from,
                    to,
                    labels: vec![label.clone()],
                    ink,
                    is_dashed,
                    is_mutual: false,
                });
            }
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

    /// Moves the atoms that nothing refers to, and that the model does not dwell on, into a note.
    fn finish(mut self) -> Picture {
        let is_idle = |&(atom, sig): &(&Atom, Sig)| {
            (is_constant(self.model, sig) || self.model[sig].is_private) && !self.mentioned.contains(atom)
        };
        let (mut idle, mut shown): (Vec<_>, Vec<_>) = self.atoms.iter().copied().partition(is_idle);
        shown.retain(|(atom, _)| self.places.contains_key(atom));
        if shown.is_empty() {
            std::mem::swap(&mut idle, &mut shown);
        }
        if !idle.is_empty() {
            let labels: Vec<String> = idle.iter().map(|(atom, _)| self.naming.label(atom)).collect();
            self.notes.push(format!("Also present: {}", labels.join(", ")));
        } else if shown.is_empty() && self.notes.is_empty() {
            self.notes.push("No atoms".to_owned());
        }

        let (mut nodes, mut moved) = (Vec::new(), vec![0; self.nodes.len()]);
        for (atom, sig) in shown {
            let Some(place) = self.place(atom) else {
                nodes.push(plain_node(self.naming, atom, sig));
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
        Picture { title: None, nodes, edges: edges.collect(), notes: self.notes }
    }
}

/// Whether the signature names one atom: a `one` signature, or a `lone` alternative of another.
fn is_constant(model: &Model, sig: Sig) -> bool {
    let decl = &model[sig];
    decl.multiplicity == Multiplicity::One
        || (decl.multiplicity == Multiplicity::Lone && decl.parent().is_some())
}

/// Whether the first column is always the same atom, and the others make an arrow without it.
fn skips_owner(model: &Model, field: Field) -> bool {
    let owner = &model[model[field].owner];
    field.arity() > 2 && owner.multiplicity == Multiplicity::One && owner.superset().is_none()
}

fn plain_node(naming: &Naming, atom: &Atom, sig: Sig) -> Node {
    let (marks, witnesses, attributes) = Default::default();
    Node { name: naming.label(atom), fill: naming.colour(sig), marks, witnesses, attributes }
}
