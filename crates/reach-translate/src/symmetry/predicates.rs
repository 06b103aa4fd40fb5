//! Symmetry-breaking predicates: for each two neighbouring atoms of a class, swapping them must not improve the
//! solution. Every leader satisfies them, and so does every prefix of such a comparison.

use reach_ast::Sig;
use reach_bounds::{Atom, Packing, Tuple, TupleSet, Universe};
use reach_sat::Var;

use crate::boolean::{Bit, Circuit, Twins, word};
use crate::error::Fallible;
use crate::unknowns::Unknown;
use crate::{Preference, Symmetry};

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
                // Kodkod leaves out the first column of a field of a `one` signature, whichever atom that may be.
                let arity = unknown.rank.0;
                let tuples = TupleSet::new(arity, unknown.open.iter().map(|t| packing.split(t, arity).1));
                tuples.iter().filter(|&t| t < swapped(packing, t, arity, low)).count()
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
    let mut ranked: Vec<&Unknown> = unknowns.iter().filter(|unknown| !unknown.is_inlined).collect();
    ranked.sort_by(|a, b| (a.state, &a.rank).cmp(&(b.state, &b.rank)));
    ranked
}

/// The renaming that exchanges the atom of this number with the one after it.
pub(crate) fn swap(low: usize) -> impl Fn(Atom) -> Atom + Copy {
    move |atom| match atom.index().wrapping_sub(low) {
        offset @ (0 | 1) => Atom::new(low + 1 - offset),
        _ => atom,
    }
}

/// The tuple with `low` and the atom after it exchanged.
fn swapped(packing: Packing, tuple: Tuple, arity: u32, low: Atom) -> Tuple {
    packing.pack(packing.atoms(tuple, arity).map(swap(low.index())))
}

/// What swapping each atom with the next of its class does.
pub(crate) struct Swaps {
    /// By atom: the variables that are exchanged, in the order of comparison. The first of a pair is the one that is
    /// to be greater.
    pub(super) pairs: Vec<Vec<(Var, Var)>>,
    pub(super) twins: Twins,
}

impl Swaps {
    pub(crate) fn new(
        circuit: &mut Circuit,
        roots: &[Bit],
        universe: &Universe,
        unknowns: &[Unknown],
        symmetry: Symmetry,
        cutoffs: &Cutoffs,
    ) -> Fallible<Self> {
        let compared: Vec<&Unknown> = match symmetry {
            Symmetry::Off => Vec::new(),
            Symmetry::Alloy => in_kodkod_order(unknowns),
            Symmetry::Exact => unknowns.iter().filter(|unknown| unknown.is_projected).collect(),
        };
        // For each atom, how many relations its swap compares.
        let mut depths = vec![0; universe.atom_count()];
        for class in universe.classes().iter().filter(|class| class.is_symmetric()) {
            depths[class.range.start..class.range.end - 1]
                .fill(cutoffs.of(class.owner).unwrap_or(usize::MAX));
        }
        let (packing, mut swaps) = (universe.packing(), vec![Vec::new(); universe.atom_count()]);
        for (rank, unknown) in compared.into_iter().enumerate() {
            let arity = unknown.open.arity();
            for (tuple, &var) in unknown.open.iter().zip(&unknown.vars) {
                circuit.spend(arity as usize)?;
                // Of a tuple and its image, the lower has the lower atom in the first column that the swap moves.
                for low in packing.atoms(tuple, arity).filter(|low| rank < depths[low.index()]) {
                    let image = Some(swapped(packing, tuple, arity, low)).filter(|&image| tuple < image);
                    let Some(other) = image.and_then(|image| unknown.var_of(image)) else { continue };
                    // Kodkod keeps the least solution in its order, where the exact mode keeps the greatest in its own.
                    let pair = if symmetry == Symmetry::Alloy {
                        (other, var)
                    } else {
                        (var.min(other), var.max(other))
                    };
                    if swaps[low.index()].last() != Some(&pair) {
                        swaps[low.index()].push(pair);
                    }
                }
            }
        }
        let mut twins = Twins::default();
        if symmetry == Symmetry::Exact {
            twins = Twins::new(circuit, roots);
            for pairs in &mut swaps {
                pairs.sort_unstable();
                twins.drop_echoes(pairs);
            }
        }
        Ok(Self { pairs: swaps, twins })
    }

    /// The bits that must be true.
    pub(crate) fn predicates(
        &self,
        circuit: &mut Circuit,
        symmetry: Symmetry,
        preference: Preference,
    ) -> Fallible<Vec<Bit>> {
        let is_lean = symmetry == Symmetry::Exact && preference == Preference::Lean;
        let bit = |var| Circuit::input(var).negated_if(is_lean);
        let most = if symmetry == Symmetry::Exact { EXACT_PAIRS } else { usize::MAX };
        let predicate = |pairs: &Vec<(Var, Var)>| {
            circuit.spend(pairs.len())?;
            let open = pairs.iter().filter(|&&(a, b)| !(circuit.is_absent(a) && circuit.is_absent(b)));
            let compared: Vec<(Var, Var)> = open.take(most).copied().collect();
            let bits = compared.iter().rev().map(|&(a, b)| (bit(a), bit(b)));
            Ok(word::is_greater(circuit, bits, true))
        };
        self.pairs.iter().filter(|pairs| !pairs.is_empty()).map(predicate).collect()
    }
}
