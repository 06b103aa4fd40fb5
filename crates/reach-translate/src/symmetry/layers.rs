//! The search, layer by layer, for a renaming that makes a solution greater.
//!
//! A *layer* is the runs anchored in one class, or one run without anchors. If no renaming improves the earlier
//! layers, only their automorphisms can improve this one. So the search chooses this layer's atoms alone, and lets
//! colour refinement hold it to the earlier ones. It never lists their automorphisms, of which a matching of ten
//! pairs has millions.
//!
//! Within a layer, a *row* is the runs that share their last anchor. The atoms that were chosen to try to improve one
//! row are let go again. Only that it stays tied is kept, and which set of atoms the anchors have: so ties that a late row
//! breaks cost a visit to each such set, and not to each of its orders.
//!
//! **Invariant.** The [`Pairing`] holds every renaming that ties with the solution on the runs so far, and has the
//! chosen atoms at their positions.

use std::cell::RefCell;
use std::ops::Range;

use reach_ast::with_stack;
use reach_sat::Var;
use rustc_hash::FxHashSet;

use super::bound::{AtBest, Board, Stretch};
use super::orbits::Orbits;
use super::pairing::{Fact, Facts, Kept, Pairing};
use super::plan::{Plan, Run};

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
                let search = Layer {
                    board: Board { plan, values: &self.values },
                    facts: &self.facts,
                    earlier,
                    start: &pairing,
                    visited: RefCell::default(),
                };
                if let Some(rival) = search.rows(&runs, pairing.clone(), search.placed_at_first(&runs), false)
                {
                    return Some(rival);
                }
                // The identity keeps every fact.
                left = left.refined(search.all(), earlier..self.facts.len())?;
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
    board: Board<'a>,
    /// Of the earlier layers, which have the first `earlier`, and of this one.
    facts: &'a Facts,
    earlier: usize,
    /// The renamings that tie on the earlier layers.
    start: &'a Pairing,
    /// The sets of placed members that rows have started from.
    visited: RefCell<FxHashSet<Vec<bool>>>,
}

impl Layer<'_> {
    fn all(&self) -> Kept<'_> {
        Kept { facts: self.facts, first: self.facts.len(), placed: &[] }
    }

    fn kept<'k>(&'k self, placed: &'k [bool]) -> Kept<'k> {
        Kept { facts: self.facts, first: self.earlier, placed }
    }

    /// By member: whether it is of a class before the layer's own. A layer without anchors has none.
    fn placed_at_first(&self, runs: &[&Run]) -> Vec<bool> {
        let (count, class) =
            (self.board.plan.positions(), runs[0].last_anchor().map(|at| self.board.plan.class(at)));
        class.map_or_else(Vec::new, |class| {
            (0..2 * count).map(|member| member % count < class.start).collect()
        })
    }

    /// Goes on from the start of a row.
    fn rows(
        &self,
        mut runs: &[&Run],
        mut pairing: Pairing,
        mut placed: Vec<bool>,
        has_moved: bool,
    ) -> Option<Vec<usize>> {
        let count = pairing.count();
        while let Some(row) = runs.chunk_by(|a, b| a.last_anchor() == b.last_anchor()).next() {
            let Some(anchor) = row[0].last_anchor() else {
                return self.follow(row, pairing, [self.kept(&[]), self.all()], has_moved);
            };
            let anchors = self.board.plan.class(anchor).start..=anchor;
            if let Some(open) = anchors.clone().find(|&at| !placed[at] && pairing.atoms_at(at).len() > 1) {
                let go_on = |chosen, has_moved| self.rows(runs, chosen, placed.clone(), has_moved);
                return self.branch(&pairing, open, [self.kept(&placed), self.all()], has_moved, go_on);
            }
            let mut after = placed.clone();
            for position in anchors.filter(|&at| !placed[at]) {
                (after[position], after[count + pairing.atoms_at(position).sum::<usize>()]) = (true, true);
            }
            let atoms_after = after[count..].repeat(2);
            let views = [self.kept(&placed), self.kept(&atoms_after)];
            if let Some(rival) = self.follow(row, pairing.clone(), views, has_moved) {
                return Some(rival);
            }
            self.visited.borrow_mut().insert(after.clone()).then_some(())?;
            pairing = self.start.clone();
            pairing.split(self.board.plan.class(anchor), |member| after[member].into())?;
            pairing = pairing.refined(self.kept(&after), self.earlier..self.facts.len())?;
            (runs, placed) = (&runs[row.len()..], after);
        }
        None
    }

    /// Tries to improve one row. The views are the facts to keep, and those among atoms that tell choices apart.
    fn follow(
        &self,
        mut runs: &[&Run],
        mut pairing: Pairing,
        views: [Kept<'_>; 2],
        has_moved: bool,
    ) -> Option<Vec<usize>> {
        while let Some((run, rest)) = runs.split_first() {
            let branch = |position| {
                self.branch(&pairing, position, views, has_moved, |chosen, has_moved| {
                    self.follow(runs, chosen, views, has_moved)
                })
            };
            if let Some(&(anchor, stride)) =
                run.anchors.iter().find(|(at, _)| pairing.atoms_at(*at).len() > 1)
            {
                let Some(stretch) = Stretch::new(self.board, runs, stride, &pairing) else {
                    return branch(anchor);
                };
                if let Some(position) = stretch.undecided(&pairing) {
                    return branch(position);
                }
                runs = &runs[stretch.len()..];
                pairing = stretch.tied(pairing)?.refined(views[0], 0..0)?;
                continue;
            }
            let row = run.row(|anchor| pairing.atoms_at(anchor).sum());
            match self.board.at_best(run, row, &pairing) {
                AtBest::Less => return None,
                AtBest::Depends(position) => return branch(position),
                AtBest::Greater => return pairing.automorphism(views[0], &|place| self.board.holds(place)),
                AtBest::Tied => {}
            }
            let (count, own) = (pairing.count(), run.row(|anchor| anchor));
            let key = |member: usize| {
                self.board.holds(if member < count { own.place(member) } else { row.place(member - count) })
            };
            if !rest.is_empty() && run.runners.clone().any(key) {
                pairing.split(run.runners.clone(), |member| key(member).into())?;
                pairing = pairing.refined(views[0], 0..0)?;
            }
            runs = rest;
        }
        None
    }

    /// Tries each atom at a position, but only one of those that an automorphism makes alike.
    fn branch(
        &self,
        pairing: &Pairing,
        position: usize,
        [kept, telling]: [Kept<'_>; 2],
        has_moved: bool,
        go_on: impl Fn(Pairing, bool) -> Option<Vec<usize>>,
    ) -> Option<Vec<usize>> {
        let alike = pairing.among_atoms().refined(telling, self.earlier..self.facts.len())?;
        let (mut orbits, mut tried) = (Orbits::default(), Vec::new());
        orbits.reset(pairing.count());
        // A rival says most if it starts early and then moves few atoms.
        let mut atoms: Vec<usize> = pairing.atoms_at(position).collect();
        atoms.sort_by_key(|&atom| ((atom == position) != has_moved, pairing.may_take(atom, atom)));
        for atom in atoms {
            let is_like = |orbits: &mut Orbits, other: usize| {
                let search =
                    || alike.with(other, atom).automorphism(telling, &|place| self.board.holds(place));
                let found = (alike.colour(other) == alike.colour(atom)).then(search).flatten();
                found.map(|atoms| orbits.merge(&Vec::from_iter(atoms.into_iter().enumerate()))).is_some()
            };
            if tried.iter().any(|&other| orbits.least(other) == orbits.least(atom))
                || tried.iter().any(|&other| is_like(&mut orbits, other))
            {
                continue;
            }
            tried.push(atom);
            let chosen = pairing.with(position, atom).refined(kept, 0..0);
            if let Some(rival) =
                chosen.and_then(|chosen| with_stack(|| go_on(chosen, has_moved || atom != position)))
            {
                return Some(rival);
            }
        }
        None
    }
}
