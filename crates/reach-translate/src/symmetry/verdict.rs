//! Symmetry breaking for one answer, where no solution has to be a leader.
//!
//! **Invariant.** All predicates compare in one order, true first: the witnesses that are single atoms, then which atoms
//! are present, then the relations as Kodkod ranks them. The greatest solution of a class satisfies any prefix of that,
//! and its atoms have the lowest numbers.

use std::rc::Rc;

use reach_bounds::{Atom, Class, Universe};

use super::predicates::{Cutoffs, Swaps};
use crate::boolean::{Bit, Circuit, Matrix, word};
use crate::error::Fallible;
use crate::unknowns::Unknown;
use crate::{Aim, Symmetry};

/// The pairs of tuples that are compared for one swap.
const MOST_PAIRS: usize = 100;

/// Keeps the first witness that may lie in a class to its first atom, the next to its first two, and so on.
pub(crate) fn pins(universe: &Universe, witnesses: &[Rc<Matrix>]) -> Vec<Bit> {
    let mut roots = Vec::new();
    for class in universe.classes().iter().filter(|class| class.is_symmetric()) {
        for (earlier, witness) in within(class, witnesses).enumerate() {
            roots.extend(class.atoms().skip(earlier + 1).map(|atom| !witness.get(atom.into())));
        }
    }
    roots
}

/// That no swap of neighbours improves these sets, and then the relations of `swaps`.
pub(crate) fn predicates(
    circuit: &mut Circuit,
    roots: &[Bit],
    universe: &Universe,
    sets: &[Rc<Matrix>],
    swaps: Option<&Swaps>,
) -> Fallible<Vec<Bit>> {
    // The pairs that are compared should not be those that are absent anyway.
    if swaps.is_some_and(|swaps| swaps.pairs.iter().any(|pairs| pairs.len() > MOST_PAIRS)) {
        circuit.note_forced(roots)?;
    }
    let classes = universe.classes().iter().filter(|class| class.is_symmetric());
    let predicate = |low: usize| {
        let of_sets = sets.iter().map(|set| [low, low + 1].map(|atom| set.get(Atom::new(atom).into())));
        let vars = swaps.map_or(&[][..], |swaps| &swaps.pairs[low]);
        circuit.spend(sets.len() + vars.len())?;
        let pairs = of_sets.chain(vars.iter().map(|&(high, low)| [low, high].map(Circuit::input)));
        let open = pairs.map(|[a, b]| (circuit.resolved(a), circuit.resolved(b))).filter(|(a, b)| a != b);
        let compared = Vec::from_iter(open.take(sets.len() + MOST_PAIRS));
        Ok(word::is_greater(circuit, compared.into_iter().rev(), true))
    };
    classes.flat_map(|class| class.range.start..class.range.end - 1).map(predicate).collect()
}

/// Breaks symmetry in the static part of a transition system, and returns the atoms that can still be swapped with the next.
///
/// Any aim pins the witnesses. [`Aim::Refute`] also orders each class that an open static relation ties to other atoms, such
/// as the nodes of a ring: a proof would otherwise go through every labelling of it.
pub(crate) fn break_static(
    circuit: &mut Circuit,
    roots: &mut Vec<Bit>,
    universe: &Universe,
    unknowns: &[Unknown],
    [witnesses, present]: [&[Rc<Matrix>]; 2],
    aim: Option<&Aim>,
) -> Fallible<Vec<usize>> {
    let witnesses = if aim.is_some() { witnesses } else { &[] };
    roots.extend(pins(universe, witnesses));
    let statics = Vec::from_iter(unknowns.iter().filter(|it| it.state.is_none()).cloned());
    let mut is_tied = vec![false; universe.atom_count()];
    for open in statics.iter().map(|it| &it.open).filter(|it| it.arity() > 1 && aim == Some(&Aim::Refute)) {
        let atoms = open.iter().flat_map(|tuple| universe.packing().atoms(tuple, open.arity()));
        atoms.for_each(|atom| is_tied[atom.index()] = true);
    }
    let swaps = Swaps::new(circuit, &[], universe, &statics, Symmetry::Alloy, &Cutoffs::default())?;
    let mut orders =
        predicates(circuit, roots, universe, &[witnesses, present].concat(), Some(&swaps))?.into_iter();
    let mut left = Vec::new();
    for class in universe.classes().iter().filter(|class| class.is_symmetric()) {
        let free = class.range.start + within(class, witnesses).count();
        for (low, order) in (class.range.start..class.range.end - 1).zip(&mut orders) {
            if is_tied[low] {
                roots.push(order);
            } else if low >= free {
                left.push(low);
            }
        }
    }
    Ok(left)
}

fn within<'a>(class: &'a Class, witnesses: &'a [Rc<Matrix>]) -> impl Iterator<Item = &'a Rc<Matrix>> {
    witnesses.iter().filter(|it| class.atoms().any(|atom| it.get(atom.into()) != Bit::FALSE))
}
