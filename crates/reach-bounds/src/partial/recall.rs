//! What a partial instance takes from a scenario.

use std::collections::BTreeMap;

use reach_ast::Sig;
use reach_eval::{Atom, Instance, Relation, Trace};

use super::{Part, Partial, Target};
use crate::order;

impl Partial {
    /// The relation is [`exactly`](Self::exactly) as in a scenario, an instance or a trace.
    ///
    /// At all times means as it is at each time. For any other part it is as at the part's first time.
    pub fn keep(mut self, source: impl Into<Trace>, part: impl Into<Part>) -> Self {
        let values = self.recall(&source.into(), part.into());
        values.into_iter().fold(self, |partial, (part, value)| partial.exactly(part, value.tuples()))
    }

    /// The relation [`differs`](Self::differs), at some time, from what [`keep`](Self::keep) would keep.
    pub fn change(mut self, source: impl Into<Trace>, part: impl Into<Part>) -> Self {
        let values = self.recall(&source.into(), part.into());
        self.changes.insert(values);
        self
    }

    /// The values of a part. Notes what the names of their atoms do not tell.
    fn recall(&mut self, trace: &Trace, part: Part) -> Vec<(Part, Relation)> {
        let (values, model, places) = (values(trace, part), trace.first().model(), places(trace.first()));
        for atom in values.iter().flat_map(|(_, tuples)| tuples.tuples().flatten()) {
            if atom.own_name().is_none() || self.recalled.contains_key(atom) {
                continue;
            }
            let holds = |&sig: &Sig| {
                model[sig].superset().is_none()
                    && trace.states().iter().any(|state| state.sig(sig).contains(std::slice::from_ref(atom)))
            };
            if let Some(sig) = model.sigs().rfind(holds) {
                self.recalled.insert(atom.clone(), (sig, places.get(atom).cloned().unwrap_or_default()));
            }
        }
        values
    }
}

fn values(trace: &Trace, part: Part) -> Vec<(Part, Relation)> {
    let read = |state: &Instance| match part.target {
        Target::Sig(sig) => state.sig(sig).clone(),
        Target::Field(field) => state.field(field).clone(),
    };
    let all: Vec<Relation> = trace.states().iter().map(read).collect();
    if !part.is_always() || all.iter().all(|value| *value == all[0]) {
        return vec![(part, read(trace.state(part.first as usize)))];
    }
    let (length, loop_start) = (all.len() as u32, trace.loop_start() as u32);
    (0..).zip(all).map(|(state, value)| (part.on_lasso(state, length, loop_start), value)).collect()
}

/// By atom: its place in each signature that the facts order.
fn places(instance: &Instance) -> BTreeMap<&Atom, BTreeMap<Sig, u32>> {
    let mut places: BTreeMap<&Atom, BTreeMap<Sig, u32>> = BTreeMap::new();
    for order in order::find(instance.model(), None) {
        let Some((first, next)) = order.fields else { continue };
        let steps = instance.field(next).tuples().filter_map(|tuple| tuple.get(1).zip(tuple.get(2)));
        let next: BTreeMap<&Atom, &Atom> = steps.collect();
        let first = instance.field(first).tuples().find_map(<[Atom]>::last);
        let line = std::iter::successors(first, |atom| next.get(atom).copied()).take(next.len() + 1);
        for (atom, place) in line.zip(0..) {
            places.entry(atom).or_default().insert(order.sig, place);
        }
    }
    places
}
