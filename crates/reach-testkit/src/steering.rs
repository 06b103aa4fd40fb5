//! What the options that choose among scenarios mean, worked out on the scenarios themselves.

use std::collections::BTreeMap;

use reach_ast::{Field, Sig};
use reach_eval::{Atom, Relation, Trace};

use crate::key::relations;
use crate::lassos::atoms_ever;
use crate::{Key, shortest_lasso};

/// The class of some signatures and fields, together with the atoms that the top-level signatures ever hold.
/// No renaming moves the `named` atoms.
pub fn projection(trace: &Trace, sigs: &[Sig], fields: &[Field], named: &[Atom]) -> Key {
    let model = trace.first().model();
    let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
    let mut ever: Vec<Relation> =
        top_level.map(|sig| atoms_ever(trace.states(), sig).into_iter().cloned().collect()).collect();
    ever.extend(named.iter().map(|atom| Relation::from_iter([atom.clone()])));
    let states: Vec<Vec<&Relation>> = (trace.states().iter())
        .map(|state| {
            let asked =
                sigs.iter().map(|&sig| state.sig(sig)).chain(fields.iter().map(|&field| state.field(field)));
            ever.iter().chain(asked).collect()
        })
        .collect();
    let (length, loop_start) = shortest_lasso(&states, trace.loop_start());
    Key::of_relations(&states[..length], loop_start)
}

/// Whether some renaming of atoms puts each relation of one scenario, at all times, within that of another.
pub fn lies_within(small: &Trace, large: &Trace) -> bool {
    let model = small.first().model();
    let mut renamings = vec![BTreeMap::<&Atom, &Atom>::new()];
    for sig in model.sigs().filter(|&sig| model[sig].is_top_level()) {
        let images = atoms_ever(large.states(), sig);
        for atom in atoms_ever(small.states(), sig) {
            let choices =
                renamings.iter().flat_map(|renaming| images.iter().map(move |&image| (renaming, image)));
            renamings = (choices.filter(|(renaming, image)| !renaming.values().any(|taken| taken == image)))
                .map(|(renaming, image)| renaming.clone().into_iter().chain([(atom, image)]).collect())
                .collect();
        }
    }
    // By then the two lassos have been in every pair of states that they ever will.
    let times = small.states().len() * large.states().len();
    renamings.iter().any(|renaming| {
        let rename = |tuple: &[Atom]| -> Vec<Atom> {
            tuple.iter().map(|atom| (*renaming.get(atom).unwrap_or(&atom)).clone()).collect()
        };
        (0..times).all(|time| {
            let [ours, theirs] = [small, large].map(|trace| relations(trace.state(time), time == 0));
            ours.iter()
                .zip(theirs)
                .all(|(ours, theirs)| ours.tuples().all(|tuple| theirs.contains(&rename(tuple))))
        })
    })
}
