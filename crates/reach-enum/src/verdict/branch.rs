//! Another trace that starts as a given one does, and then parts from it.
//!
//! A trace is read as *layers*: its static relations, and then its `var` relations at each time. A branch keeps the
//! layers before one, atom for atom, and differs in that one under every renaming. The solver is only told of the
//! labellings that it comes up with, so that none of this depends on which labelling a listing prefers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use reach_ast::Model;
use reach_bounds::{Lassos, MAX_STEPS, TupleSet};
use reach_eval::Atom;
use reach_sat::{Cancel, ClauseSink, Cnf, Lit, Outcome, Shrinker, Solver, Var};
use reach_translate::{Presence, Relation, Subject};

use crate::error::STOPPED;
use crate::solve::Plan;
use crate::{Catalog, Enumerator, Error, Scenario, Stage, Symmetry};

/// A tuple, after the layer and the place of its relation.
type Fact = ((usize, usize), Vec<Atom>);

/// Where one trace parts from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Branch {
    /// The static relations differ.
    Configuration,
    /// The static relations are the same, and the first state differs.
    FirstState,
    /// The states up to this one are the same, and the next differs. A trace that is shorter goes round its loop to get there.
    After(usize),
}

impl Enumerator {
    /// A trace that is like those in `seen` up to a branch, and there differs from each of them under every renaming.
    ///
    /// The traces in `seen` are this enumerator's, and the same up to the branch. The answer is a lean one of their
    /// size and of the least length, so adding it to them and asking again gives every alternative once. It takes no
    /// notice of the shard, the position or the limit. A static command has no branches.
    pub fn branch(&self, seen: &[Scenario], at: Branch) -> Result<Option<Scenario>, Error> {
        self.check_unfiltered("branching")?;
        let size = seen.first().map_or(0, Scenario::size);
        self.at_once(|cancel| find(self, seen, at, size..=size, cancel))
    }

    /// As [`branch`](Self::branch), and once that size has no more, one of the least larger size that has any. So a step
    /// may add an atom to a `var` signature that the traces so far had no use for. A configuration keeps its size.
    pub fn branch_or_grow(&self, seen: &[Scenario], at: Branch) -> Result<Option<Scenario>, Error> {
        self.check_unfiltered("branching")?;
        let size = seen.first().map_or(0, Scenario::size);
        let can_grow = at != Branch::Configuration
            && self.measured().into_iter().any(|sig| self.model()[sig].is_variable);
        let largest = if can_grow { size.max(*self.sizes().end()) } else { size };
        self.at_once(|cancel| find(self, seen, at, size..=largest, cancel))
    }
}

fn find(
    options: &Enumerator,
    seen: &[Scenario],
    at: Branch,
    sizes: RangeInclusive<u32>,
    cancel: Cancel,
) -> Result<Option<Scenario>, Error> {
    let Some(lengths) = options.lengths().filter(|_| !seen.is_empty()) else { return Ok(None) };
    // Symmetry breaking would rule out some labellings of the layers that are kept.
    let (layer, symmetry) = match at {
        Branch::Configuration => (0, Symmetry::Exact),
        Branch::FirstState => (1, Symmetry::Off),
        Branch::After(state) if state <= MAX_STEPS as usize => (state + 2, Symmetry::Off),
        Branch::After(_) => return Ok(None),
    };
    let scopes = options.scopes.clone();
    let scopes = if options.symmetry == Symmetry::Alloy { scopes.as_loose_as_alloy() } else { scopes };
    let plan = Plan::within(scopes, &options.unsteered().with_symmetry(symmetry), Vec::new(), cancel)?;
    let plan = plan.optimal()?;
    let mut fork = Fork { layer, known: seen.iter().map(|trace| facts(trace, layer)).collect() };
    for (size, length) in sizes.flat_map(|size| lengths.clone().map(move |length| (size, length))) {
        if let Some(stage) = plan.translate(size, Some(Lassos::Shortest(length)))?
            && let Some(found) = fork.within(&plan, &stage, seen.len())?
        {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

struct Fork {
    /// The layer that differs.
    layer: usize,
    /// The layers up to that one: of each trace that was seen, and then of the renamings of those that have come up.
    known: Vec<BTreeSet<Fact>>,
}

impl Fork {
    fn within(&mut self, plan: &Plan, stage: &Stage, seen: usize) -> Result<Option<Scenario>, Error> {
        let mut cnf = stage.exact_cnf();
        for layer in 0..self.layer {
            let same = agreement(&mut cnf, &stage.catalog, &self.known[0], layer);
            cnf.add_clause(&[same]);
        }
        let (layout, mut excluded) = (stage.catalog.layout(), 0);
        loop {
            for facts in &self.known[excluded..] {
                let same = agreement(&mut cnf, &stage.catalog, facts, self.layer);
                cnf.add_clause(&[!same]);
            }
            excluded = self.known.len();
            let mut solver = plan.load(&cnf, &[])?;
            match solver.solve(&[], &plan.cancel) {
                Outcome::Satisfiable => {}
                Outcome::Unsatisfiable => return Ok(None),
                Outcome::Unknown => return Err(STOPPED),
            }
            let mut shrinker = Shrinker::new(solver, cnf.variable_count(), &plan.cancel);
            let tuples =
                (0..layout.primary_count()).map(Var::new).filter(|&var| layout.meaning(var).is_some());
            shrinker.fewest(stage.catalog.layout().optional_atoms(), plan.options.efforts().lean);
            shrinker.minimal(&tuples.collect::<Vec<_>>(), plan.options.efforts().lean);

            let Some(found) = stage.scenario(|var| shrinker.values()[var.index()]) else { return Ok(None) };
            let facts = facts(&found, self.layer);
            if !self.known[..seen]
                .iter()
                .any(|old| are_isomorphic(&stage.catalog, [old, &facts], &plan.cancel))
            {
                return if plan.cancel.is_cancelled() { Err(STOPPED) } else { Ok(Some(found)) };
            }
            self.known.push(facts);
        }
    }
}

/// The signatures and fields of a layer, each with its place, in a lasso that goes back to this state.
fn relations(catalog: &Catalog, layer: usize, loop_start: usize) -> impl Iterator<Item = (usize, &Relation)> {
    let (model, time): (&Model, _) = (catalog.bounds().model(), layer.saturating_sub(1));
    let period = catalog.layout().length() - loop_start;
    let state = time.checked_sub(loop_start).map_or(time, |beyond| loop_start + beyond % period);
    catalog.listed_at(state).enumerate().filter(move |(_, relation)| match relation.subject {
        Subject::Sig(sig) => model[sig].is_variable == (layer > 0),
        Subject::Field(field) => model[field].is_variable == (layer > 0),
        _ => false,
    })
}

/// The tuples of the layers up to this one.
fn facts(trace: &Scenario, last: usize) -> BTreeSet<Fact> {
    let (catalog, mut facts) = (trace.catalog(), BTreeSet::new());
    for layer in 0..=last {
        for (place, relation) in relations(catalog, layer, trace.loop_start()) {
            let tuples = relation.tuples(|var| trace.value(var));
            facts
                .extend(tuples.map(|tuple| ((layer, place), catalog.atoms(tuple, relation.arity).collect())));
        }
    }
    facts
}

/// Whether a renaming of a stage's atoms maps some facts to others.
fn are_isomorphic(catalog: &Catalog, sides: [&BTreeSet<Fact>; 2], cancel: &Cancel) -> bool {
    let universe = catalog.bounds().universe();
    let places = (0..universe.atom_count()).map(reach_bounds::Atom::new);
    let named: BTreeMap<Atom, _> = places.flat_map(|it| catalog.atoms(it.into(), 1).zip([it])).collect();
    let relations = |facts: &BTreeSet<Fact>| {
        // A trace from larger bounds can have higher numbers.
        let used = BTreeSet::from_iter(facts.iter().flat_map(|(_, tuple)| tuple));
        let (mut places, mut free): (BTreeMap<_, _>, BTreeMap<_, _>) =
            named.iter().partition(|it| used.contains(it.0));
        for atom in used.iter().filter(|atom| !named.contains_key(atom)) {
            let Atom::Object { name, .. } = atom else { return None };
            let like = *free.keys().find(|it| matches!(it, Atom::Object { name: own, .. } if own == name))?;
            places.insert(atom, free.remove(like)?);
        }
        let pack = |(_, tuple): &&Fact| universe.packing().pack(tuple.iter().map(|atom| *places[atom]));
        let relation =
            |same: &[&Fact]| (same[0].0, TupleSet::new(same[0].1.len() as u32, same.iter().map(pack)));
        Some(Vec::from_iter(facts).chunk_by(|a, b| a.0 == b.0).map(relation).collect::<(Vec<_>, Vec<_>)>())
    };
    let [Some(first), Some(second)] = sides.map(relations) else { return false };
    first.0 == second.0 && universe.are_isomorphic(&first.1, &second.1, || cancel.is_cancelled())
}

/// A literal that holds exactly when a layer has the tuples that it has among the facts.
fn agreement(cnf: &mut Cnf, catalog: &Catalog, facts: &BTreeSet<Fact>, layer: usize) -> Lit {
    let (layout, wanted) = (catalog.layout(), facts.iter().filter(|((own, _), _)| *own == layer).count());
    // Only a layer past the last state depends on where the loop starts.
    let starts = if layer <= layout.length() { 1 } else { layout.length() };
    let mut cases = Vec::new();
    for start in 0..starts {
        let on_loop = layout.loop_vars().iter().enumerate().filter(|_| starts > 1);
        let mut conditions: Vec<Lit> = on_loop.map(|(state, var)| var.with_value(state >= start)).collect();
        let mut possible = 0;
        for (place, relation) in relations(catalog, layer, start) {
            for entry in &relation.entries {
                let is_wanted =
                    facts.contains(&((layer, place), catalog.atoms(entry.tuple, relation.arity).collect()));
                let is_present = match &entry.presence {
                    Presence::Always => !cnf.any([]),
                    presence => cnf.any(presence.vars().iter().map(|var| var.positive())),
                };
                conditions.push(if is_wanted { is_present } else { !is_present });
                possible += usize::from(is_wanted);
            }
        }
        if possible == wanted {
            cases.push(!cnf.any(conditions.into_iter().map(|lit| !lit)));
        }
    }
    cnf.any(cases)
}
