//! Symmetry-breaking predicates: for each two neighbouring atoms of a class, swapping them must not improve the
//! solution. Every leader satisfies them, and so does every prefix of such a comparison.

use reach_ast::Sig;
use reach_bounds::{Atom, Packing, Tuple, Universe};
use reach_sat::Var;

use crate::Symmetry;
use crate::boolean::{Bit, Circuit, word};
use crate::error::Fallible;
use crate::unknowns::Unknown;

/// Kodkod starts on no further relation once it holds this many pairs.
const KODKOD_PAIRS: usize = 20;

/// The pairs compared for one swap in the exact mode. The leader test covers the rest.
const EXACT_PAIRS: usize = 200;

/// For each class where Kodkod stops early: how many relations it compares, in its order, at the whole scope.
///
/// A size uses these, and not its own count of pairs, so that staging does not change what Alloy lists.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cutoffs(Vec<(Sig, usize)>);

impl Cutoffs {
    pub(crate) fn new(universe: &Universe, unknowns: &[Unknown]) -> Self {
        let (ranked, packing) = (in_kodkod_order(unknowns), universe.packing());
        let cutoffs = universe.classes().iter().filter(|class| class.is_symmetric()).filter_map(|class| {
            let low = Atom::new(class.range.start);
            let pairs = |unknown: &Unknown| {
                unknown.open.iter().filter(|&t| t < swapped(packing, t, unknown.open.arity(), low)).count()
            };
            let mut held = 0;
            let with_pairs =
                ranked.iter().map(|unknown| pairs(unknown)).enumerate().filter(|&(_, pairs)| pairs > 0);
            let (first_left_out, _) = with_pairs.into_iter().find(|&(_, pairs)| {
                held += pairs;
                held - pairs >= KODKOD_PAIRS
            })?;
            Some((class.owner, first_left_out))
        });
        Self(cutoffs.collect())
    }

    pub(crate) fn of(&self, owner: Sig) -> Option<usize> {
        self.0.iter().find(|(sig, _)| *sig == owner).map(|&(_, relations)| relations)
    }
}

fn in_kodkod_order(unknowns: &[Unknown]) -> Vec<&Unknown> {
    let mut ranked: Vec<&Unknown> = unknowns.iter().collect();
    ranked.sort_by(|a, b| a.rank.cmp(&b.rank));
    ranked
}

/// The tuple with `low` and the atom after it exchanged.
fn swapped(packing: Packing, tuple: Tuple, arity: u32, low: Atom) -> Tuple {
    let high = Atom::new(low.index() + 1);
    packing.pack(packing.atoms(tuple, arity).map(|atom| {
        if atom == low {
            high
        } else if atom == high {
            low
        } else {
            atom
        }
    }))
}

/// The bits that must be true.
pub(crate) fn predicates(
    circuit: &mut Circuit,
    universe: &Universe,
    unknowns: &[Unknown],
    symmetry: Symmetry,
    cutoffs: &Cutoffs,
) -> Fallible<Vec<Bit>> {
    let compared: Vec<&Unknown> = match symmetry {
        Symmetry::Off => return Ok(Vec::new()),
        Symmetry::Alloy => in_kodkod_order(unknowns),
        Symmetry::Exact => unknowns.iter().filter(|unknown| unknown.is_projected(symmetry)).collect(),
    };
    // By the lower atom of a swap: how many relations are compared, and the pairs of variables that it exchanges.
    let mut swaps: Vec<(usize, Vec<(Var, Var)>)> = vec![(0, Vec::new()); universe.atom_count()];
    for class in universe.classes().iter().filter(|class| class.is_symmetric()) {
        let relations = cutoffs.of(class.owner).unwrap_or(usize::MAX);
        swaps[class.range.start..class.range.end - 1].iter_mut().for_each(|swap| swap.0 = relations);
    }
    let packing = universe.packing();
    for (rank, unknown) in compared.into_iter().enumerate() {
        let arity = unknown.open.arity();
        for (tuple, &var) in unknown.open.iter().zip(&unknown.vars) {
            circuit.spend(arity as usize)?;
            // Of a tuple and its image, the lower one has the lower atom in the first column that the swap moves.
            for low in packing.atoms(tuple, arity) {
                let (relations, pairs) = &mut swaps[low.index()];
                if rank < *relations && pairs.last().is_none_or(|&(last, _)| last != var) {
                    let image = Some(swapped(packing, tuple, arity, low)).filter(|&image| tuple < image);
                    pairs.extend(image.and_then(|image| unknown.var_of(image)).map(|other| (var, other)));
                }
            }
        }
    }

    let predicate = |(_, mut pairs): (usize, Vec<(Var, Var)>)| {
        if symmetry == Symmetry::Exact {
            pairs.iter_mut().for_each(|pair| *pair = (pair.0.min(pair.1), pair.0.max(pair.1)));
            pairs.sort_unstable();
            pairs.truncate(EXACT_PAIRS);
        } else {
            // Kodkod keeps the least solution, where the exact mode keeps the greatest.
            pairs.iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
        }
        circuit.spend(pairs.len())?;
        Ok(word::is_greater(
            circuit,
            pairs.iter().rev().map(|&(a, b)| (Circuit::input(a), Circuit::input(b))),
            true,
        ))
    };
    swaps.into_iter().filter(|(_, pairs)| !pairs.is_empty()).map(predicate).collect()
}
