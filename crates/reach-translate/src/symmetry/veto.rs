//! Rules out a value under more renamings than can be listed, one solution at a time.

use std::collections::BTreeSet;
use std::sync::Arc;

use reach_bounds::{Part, Target, TupleSet, Universe};
use reach_sat::{Cancel, Cnf, Lit, Var};

use crate::layout::{Layout, Relation, Subject};

/// The value of each of some parts.
pub(crate) type Values = Vec<(Part, TupleSet)>;

/// The values that a translation leaves out of its circuit.
pub(crate) struct Vetoes {
    /// A value is left out if its renamings have more tuples to compare.
    pub(crate) most_compared: usize,
    pub(crate) values: Vec<Values>,
}

impl Vetoes {
    pub(crate) fn past(most_compared: usize) -> Self {
        Self { most_compared, values: Vec::new() }
    }

    pub(crate) fn add_to(self, cnf: &mut Cnf, universe: &Universe, layout: &Arc<Layout>) {
        self.values.into_iter().for_each(|values| veto(cnf, universe, layout, values));
    }
}

/// Vetoes the solutions in which one renaming of the values gives each part's, at all its times.
fn veto(cnf: &mut Cnf, universe: &Universe, layout: &Arc<Layout>, values: Values) {
    let (universe, layout) = (universe.clone(), layout.clone());
    let (parts, old): (Vec<Part>, Vec<TupleSet>) = values.into_iter().unzip();
    cnf.add_veto(move |value: &dyn Fn(Var) -> bool, cancel: &Cancel| {
        let (mut new, mut read) = (Vec::new(), BTreeSet::new());
        for &part in &parts {
            let relations = relations(&layout, part, layout.loop_start(value));
            let mut sets = relations.iter().map(|it| TupleSet::new(it.arity, it.tuples(value)));
            let first = sets.next()?;
            new.push(sets.all(|later| later == first).then_some(first)?);
            for relation in relations {
                read.extend(relation.entries.iter().flat_map(|entry| entry.presence.vars()));
                read.extend(layout.loop_vars().iter().filter(|_| relation.is_variable));
            }
        }
        let clause = || Vec::<Lit>::from_iter(read.iter().map(|&var: &Var| var.with_value(!value(var))));
        universe.are_isomorphic(&old, &new, || cancel.is_cancelled()).then(clause)
    });
}

/// A part's relation in each state that it is in at one of its times.
fn relations(layout: &Layout, part: Part, start: usize) -> Vec<&Relation> {
    let subject = match part.target {
        Target::Sig(sig) => Subject::Sig(sig),
        Target::Field(field) => Subject::Field(field),
        _ => return Vec::new(),
    };
    let state = |time: usize| {
        time.checked_sub(start).map_or(time, |beyond| start + beyond % (layout.length() - start))
    };
    let (mut states, mut now) = (BTreeSet::new(), state(part.first as usize));
    while states.insert(now) {
        now = state(now + part.period.unwrap_or(0) as usize);
    }
    states
        .into_iter()
        .filter_map(|state| layout.relations_at(state).find(|it| it.subject == subject))
        .collect()
}
