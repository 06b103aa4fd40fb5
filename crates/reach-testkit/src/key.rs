//! Canonical keys, by trying renamings.
//!
//! Objects are first sorted by how often they occur in each column of each relation. No renaming changes those
//! counts, so it is enough to try every order of the objects that tie.

use std::collections::BTreeMap;

use reach_eval::{Atom, Instance, Relation, Trace};

/// What two instances or lassos share exactly when renaming objects turns one into the other.
///
/// It covers signatures, fields and parameters, and leaves witnesses out.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key {
    /// The integers and strings that occur. They are numbered first, and the objects after them.
    constants: Vec<Atom>,
    /// Each tuple, as the position of its relation followed by its atoms.
    tuples: Vec<Vec<usize>>,
    length: usize,
    loop_start: usize,
}

impl Key {
    /// The key of an instance.
    pub fn of(instance: &Instance) -> Self {
        Self::of_relations(&[relations(instance, true)], 0)
    }

    /// The key of a lasso as it is spelt. That of a lone state is the key of that instance.
    pub fn of_trace(trace: &Trace) -> Self {
        let states = trace.states().iter().enumerate().map(|(index, state)| relations(state, index == 0));
        Self::of_relations(&states.collect::<Vec<_>>(), trace.loop_start())
    }

    /// The key of a lasso whose states are lists of relations. Keys compare relations by their places in those.
    pub fn of_relations(states: &[Vec<&Relation>], loop_start: usize) -> Self {
        let relations = states.concat();
        let tuples = || {
            let numbered = relations.iter().enumerate();
            numbered.flat_map(|(position, relation)| relation.tuples().map(move |tuple| (position, tuple)))
        };

        let mut places: BTreeMap<&Atom, Vec<(usize, usize)>> = BTreeMap::new();
        for (position, tuple) in tuples() {
            for (column, atom) in tuple.iter().enumerate() {
                places.entry(atom).or_default().push((position, column));
            }
        }
        places.values_mut().for_each(|places| places.sort_unstable());
        let (mut objects, constants): (Vec<_>, Vec<_>) =
            places.iter().partition(|(atom, _)| matches!(atom, Atom::Object { .. }));
        objects.sort_by_key(|&(_, places)| places);

        let atoms: Vec<&Atom> = constants.iter().chain(&objects).map(|(atom, _)| **atom).collect();
        let number = |atom| atoms.iter().take_while(|&&other| other != atom).count();
        let numbered: Vec<Vec<usize>> = tuples()
            .map(|(position, tuple)| [position].into_iter().chain(tuple.iter().map(number)).collect())
            .collect();

        let mut renamings = vec![(0..constants.len()).collect::<Vec<_>>()];
        for tie in objects.chunk_by(|a, b| a.1 == b.1) {
            let start = renamings[0].len();
            let orders = permutations(&(start..start + tie.len()).collect::<Vec<_>>());
            renamings = (renamings.iter())
                .flat_map(|earlier| orders.iter().map(move |order| [earlier.as_slice(), order].concat()))
                .collect();
        }
        let rename = |renaming: &Vec<usize>| {
            let mut renamed = numbered.clone();
            renamed.iter_mut().flat_map(|tuple| &mut tuple[1..]).for_each(|atom| *atom = renaming[*atom]);
            renamed.sort_unstable();
            renamed
        };
        Self {
            constants: constants.iter().map(|(atom, _)| Atom::clone(atom)).collect(),
            tuples: renamings.iter().map(rename).min().unwrap_or_default(),
            length: states.len(),
            loop_start,
        }
    }
}

pub(crate) fn relations(instance: &Instance, with_parameters: bool) -> Vec<&Relation> {
    let model = instance.model();
    let parameters = instance.bindings.iter().filter(|binding| binding.is_parameter && with_parameters);
    (model.sigs().map(|sig| instance.sig(sig)))
        .chain(model.fields().map(|field| instance.field(field)))
        .chain(parameters.map(|binding| &binding.value))
        .collect()
}

pub(crate) fn permutations<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let Some((last, others)) = items.split_last() else { return vec![Vec::new()] };
    let mut orders = Vec::new();
    for shorter in permutations(others) {
        for position in 0..items.len() {
            let mut order = shorter.clone();
            order.insert(position, last.clone());
            orders.push(order);
        }
    }
    orders
}
