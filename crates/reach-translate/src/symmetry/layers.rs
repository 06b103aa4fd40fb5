//! The search, layer by layer, for a renaming that makes a solution greater.
//!
//! A *layer* is the runs anchored in one class, or one run without anchors. If no renaming improves the earlier
//! layers, only their automorphisms can improve this one. So the search chooses this layer's atoms alone, and lets
//! colour refinement hold it to the earlier ones. It never lists their automorphisms, of which a matching of ten
//! pairs has millions.
//!
//! **Invariant.** The [`Pairing`] holds every automorphism of the earlier layers that ties with the solution on this
//! layer's runs so far, and has the chosen atoms at their positions.

use std::ops::Range;

use reach_ast::with_stack;
use reach_sat::Var;
use smallvec::SmallVec;

use super::orbits::Orbits;
use super::pairing::{Fact, Facts, Pairing};
use super::plan::{Plan, Row, Run};

/// The first layers of the last solution that no renaming improves. A search changes the last variables most.
#[derive(Clone, Debug, Default)]
pub(super) struct Layers {
    values: Vec<bool>,
    facts: Facts,
    /// For each of those layers: where its facts end, and the pairing that they and all earlier ones leave.
    passed: Vec<(usize, Pairing)>,
}

impl Layers {
    /// A renaming that makes the solution greater, as the atom for each position.
    pub(super) fn rival(&mut self, plan: &Plan, value: impl Fn(Var) -> bool) -> Option<Vec<usize>> {
        let values: Vec<bool> = (0..plan.blocks.len()).map(|var| value(Var::new(var))).collect();
        let shared = values.iter().zip(&self.values).take_while(|(new, old)| new == old).count();
        self.values = values;
        let steps = |layer: usize| -> Range<usize> {
            plan.layers[layer]..plan.layers.get(layer + 1).copied().unwrap_or(plan.steps.len())
        };
        let is_shared =
            |&layer: &usize| plan.runs(steps(layer)).all(|run| run.first + run.runners.len() <= shared);
        self.passed.truncate((0..self.passed.len()).take_while(is_shared).count());

        for layer in self.passed.len()..plan.layers.len() {
            let (earlier, pairing) =
                self.passed.last().cloned().unwrap_or_else(|| {
                    (0, Pairing::keeping(plan.positions(), |atom| plan.class(atom).start))
                });
            let runs: Vec<&Run> = plan.runs(steps(layer)).collect();
            self.facts.truncate(earlier);
            runs.iter().flat_map(|run| facts(plan, run, &self.values)).for_each(|fact| self.facts.push(fact));
            let mut left = pairing.clone();
            if self.facts.len() > earlier {
                let search = Layer { plan, values: &self.values, facts: &self.facts, earlier };
                if let Some(rival) = search.follow(&runs, pairing, false) {
                    return Some(rival);
                }
                // The identity keeps every fact.
                left = left.refined(&self.facts, earlier..self.facts.len())?;
            }
            self.passed.push((self.facts.len(), left));
        }
        None
    }
}

fn facts(plan: &Plan, run: &Run, values: &[bool]) -> impl Iterator<Item = Fact> {
    run.in_order(plan.is_lean).filter(|(_, var)| values[var.index()]).map(|(runner, _)| Fact {
        block: run.block,
        offset: run.offset,
        columns: run.anchors.iter().copied().chain([(runner, run.stride)]).collect(),
    })
}

struct Layer<'a> {
    plan: &'a Plan,
    values: &'a [bool],
    /// Of the earlier layers, which have the first `earlier`, and of this one.
    facts: &'a Facts,
    earlier: usize,
}

/// How a run compares with the solution's if each cell can be sorted at will.
enum AtBest {
    Less,
    Tied,
    /// It may be greater, depending on the atom at this position.
    Depends(usize),
    Greater,
}

impl Layer<'_> {
    fn holds(&self, place: usize) -> bool {
        self.values[self.plan.table[place].index()]
    }

    fn follow(&self, mut runs: &[&Run], mut pairing: Pairing, has_moved: bool) -> Option<Vec<usize>> {
        while let Some((run, rest)) = runs.split_first() {
            if let Some(&(anchor, _)) = run.anchors.iter().find(|(at, _)| pairing.atoms_at(*at).len() > 1) {
                return self.branch(runs, &pairing, anchor, has_moved);
            }
            let row = run.row(|anchor| pairing.atoms_at(anchor).sum());
            match self.at_best(run, row, &pairing) {
                AtBest::Less => return None,
                AtBest::Depends(position) => return self.branch(runs, &pairing, position, has_moved),
                AtBest::Greater => {
                    return pairing.automorphism(self.facts, self.earlier, &|place| self.holds(place));
                }
                AtBest::Tied => {}
            }
            let count = pairing.count();
            let own = run.row(|anchor| anchor);
            let key = |member: usize| {
                self.holds(if member < count { own.place(member) } else { row.place(member - count) })
            };
            if run.runners.clone().any(key) {
                pairing.split(run.runners.clone(), |member| key(member).into())?;
                pairing = pairing.refined(self.facts, self.earlier..self.earlier)?;
            }
            runs = rest;
        }
        None
    }

    fn at_best(&self, run: &Run, row: Row, pairing: &Pairing) -> AtBest {
        let (is_lean, mut mixed) = (self.plan.is_lean, None);
        // By colour: the atoms with the greater value that no position has taken yet.
        let mut cells = SmallVec::<[(usize, usize); 16]>::new();
        for (position, var) in run.in_order(is_lean) {
            let colour = pairing.colour(position);
            let cell = cells.iter().position(|cell| cell.0 == colour).unwrap_or_else(|| {
                let atoms = pairing.atoms_at(position);
                let greater = atoms.clone().filter(|&atom| self.holds(row.place(atom)) != is_lean).count();
                mixed = mixed.or((1..atoms.len()).contains(&greater).then_some(position));
                cells.push((colour, greater));
                cells.len() - 1
            });
            let left = &mut cells[cell].1;
            match (*left > 0, self.values[var.index()] != is_lean) {
                (true, false) => return mixed.map_or(AtBest::Greater, AtBest::Depends),
                (false, true) => return AtBest::Less,
                _ => *left = left.saturating_sub(1),
            }
        }
        AtBest::Tied
    }

    /// Tries each atom at a position, but only one of those that an automorphism of all the facts makes alike.
    fn branch(
        &self,
        runs: &[&Run],
        pairing: &Pairing,
        position: usize,
        has_moved: bool,
    ) -> Option<Vec<usize>> {
        let alike = pairing.among_atoms().refined(self.facts, self.earlier..self.facts.len())?;
        let (mut orbits, mut tried) = (Orbits::default(), Vec::new());
        orbits.reset(pairing.count());
        // A rival says most if it starts early and then moves few atoms.
        let mut atoms: Vec<usize> = pairing.atoms_at(position).collect();
        atoms.sort_by_key(|&atom| ((atom == position) != has_moved, pairing.may_take(atom, atom)));
        for atom in atoms {
            let is_like = |orbits: &mut Orbits, other: usize| {
                let search = || {
                    alike
                        .with(other, atom)
                        .automorphism(self.facts, self.facts.len(), &|place| self.holds(place))
                };
                let found = (alike.colour(other) == alike.colour(atom)).then(search).flatten();
                found.map(|atoms| orbits.merge(&Vec::from_iter(atoms.into_iter().enumerate()))).is_some()
            };
            if tried.iter().any(|&other| orbits.least(other) == orbits.least(atom))
                || tried.iter().any(|&other| is_like(&mut orbits, other))
            {
                continue;
            }
            tried.push(atom);
            let chosen = pairing.with(position, atom).refined(self.facts, self.earlier..self.earlier);
            if let Some(rival) = chosen
                .and_then(|chosen| with_stack(|| self.follow(runs, chosen, has_moved || atom != position)))
            {
                return Some(rival);
            }
        }
        None
    }
}
