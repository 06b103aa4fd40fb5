//! The scenarios that are like a given one, and smaller.
//!
//! Each comes from a cut. What the cut leaves need not be a scenario, so it is only wished for: the solver grants as
//! many of the wishes as the formula allows.

use std::collections::{BTreeMap, BTreeSet};

use reach_eval::Atom;
use reach_sat::{Lit, Outcome, Search, Var};
use reach_translate::Subject;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solve::Dominance;
use crate::solve::{Extent, Plan};
use crate::{Enumerator, Error, Scenario, Stage, Symmetry};

/// A tuple of a relation, in a state.
type Cell = (Subject, Vec<Atom>, usize);

/// A stage without symmetry breaking, ready to draw from.
type Loaded = (Stage, Search, Option<Dominance>);

enum Cut {
    /// An atom, from a scenario that is then of this size.
    Atom(Atom, u32),
    State(usize),
    /// The cell at this index.
    Cell(usize),
}

/// The order in which scenarios get smaller.
pub(super) fn bulk(scenario: &Scenario) -> (u32, usize, usize) {
    (scenario.size(), scenario.length(), cells(scenario).len())
}

fn cells(scenario: &Scenario) -> Vec<Cell> {
    let (catalog, mut cells) = (scenario.catalog(), Vec::new());
    for state in 0..scenario.length() {
        for relation in catalog.listed_at(state).filter(|it| !matches!(it.subject, Subject::Witness(_))) {
            let tuples = relation.tuples(|var| scenario.value(var));
            cells.extend(
                tuples.map(|tuple| (relation.subject, catalog.atoms(tuple, relation.arity).collect(), state)),
            );
        }
    }
    cells
}

pub(super) struct Shrinker {
    plan: Plan,
    unbroken: Plan,
    original: Scenario,
    cells: Vec<Cell>,
    cuts: std::vec::IntoIter<Cut>,
    stages: FxHashMap<(u32, usize), Option<Loaded>>,
    seen: FxHashSet<Vec<Cell>>,
}

impl Shrinker {
    pub(super) fn new(options: &Enumerator, original: &Scenario) -> Result<Self, Error> {
        let plan = Plan::new(&options.clone().with_symmetry(Symmetry::Exact), options.start_clock())?;
        let cells = cells(original);
        let sizes = original.size().saturating_sub(1)..=original.size();
        let atoms = objects(&cells);
        let cuts: Vec<Cut> = (sizes
            .flat_map(|size| atoms.iter().map(move |&atom| Cut::Atom(atom.clone(), size))))
        .chain((0..original.length()).map(Cut::State))
        .chain((0..cells.len()).map(Cut::Cell))
        .collect();
        let (stages, seen) = Default::default();
        Ok(Self {
            unbroken: plan.unbroken()?,
            plan,
            original: original.clone(),
            cells,
            cuts: cuts.into_iter(),
            stages,
            seen,
        })
    }

    pub(super) fn next(&mut self) -> Result<Option<Scenario>, Error> {
        let most = bulk(&self.original);
        while let Some(cut) = self.cuts.next() {
            let smaller = self.after(&cut)?.filter(|it| bulk(it) < most && self.seen.insert(cells(it)));
            if smaller.is_some() {
                return Ok(smaller);
            }
        }
        Ok(None)
    }

    fn after(&mut self, cut: &Cut) -> Result<Option<Scenario>, Error> {
        let (mut size, mut length) = (self.original.size(), self.original.length());
        let (mut left, mut loop_start, mut banned) = (self.cells.clone(), self.original.loop_start(), None);
        match *cut {
            Cut::Atom(ref atom, smaller) => {
                size = smaller;
                left.retain(|cell| !cell.1.contains(atom));
                close_gaps(&mut left);
            }
            Cut::State(state) => {
                (length, loop_start) = (length - 1, loop_start - usize::from(state < loop_start));
                left.retain(|cell| cell.2 != state);
                left.iter_mut().for_each(|cell| cell.2 -= usize::from(cell.2 > state));
            }
            Cut::Cell(index) => banned = Some(left.remove(index)),
        }
        let extent = Extent { size, length: self.original.is_trace().then_some(length as u32) };
        if length == 0 || !self.plan.extents().any(|listed| listed == extent) {
            return Ok(None);
        }
        if !self.stages.contains_key(&(size, length)) {
            let open = |stage: Stage| {
                let search = self.plan.search(&stage, &stage.exact_cnf());
                Dominance::new(&self.plan, &stage).map(|rivals| (stage, search, rivals))
            };
            self.stages.insert((size, length), self.unbroken.stage(extent)?.map(open).transpose()?);
        }
        let Some(Some((stage, search, rivals))) = self.stages.get_mut(&(size, length)) else {
            return Ok(None);
        };
        if search.draw(
            &[],
            &wishes(stage, &left, banned.as_ref(), loop_start),
            self.plan.options.efforts().turn,
        ) != Outcome::Satisfiable
        {
            return Ok(None);
        }
        let value = |var: Var| search.assignment().is_true(var);
        Ok(stage
            .scenario(value)
            .filter(|_| rivals.as_mut().is_none_or(|rivals| rivals.find(&value).is_none())))
    }
}

fn objects(cells: &[Cell]) -> BTreeSet<&Atom> {
    cells.iter().flat_map(|cell| &cell.1).filter(|atom| matches!(atom, Atom::Object { .. })).collect()
}

/// Numbers the atoms of each name from 0, as those of a smaller stage are.
fn close_gaps(cells: &mut [Cell]) {
    let (mut counts, mut numbers) = (BTreeMap::new(), BTreeMap::new());
    for atom in objects(cells) {
        if let Atom::Object { name, .. } = atom {
            let number = *counts.entry(name).and_modify(|count| *count += 1).or_insert(0);
            numbers.insert(atom.clone(), Atom::object(name.clone(), number));
        }
    }
    for atom in cells.iter_mut().flat_map(|cell| &mut cell.1) {
        if let Some(renamed) = numbers.get(atom) {
            *atom = renamed.clone();
        }
    }
}

/// That the banned cell is gone; then the signatures as they are left, the other tuples that are left, and no more.
fn wishes(stage: &Stage, left: &[Cell], banned: Option<&Cell>, loop_start: usize) -> Vec<Lit> {
    let (layout, mut states) = (stage.translation().layout(), FxHashMap::<_, Vec<usize>>::default());
    left.iter()
        .for_each(|(subject, atoms, state)| states.entry((*subject, &atoms[..])).or_default().push(*state));
    let wish = |var: Var| {
        let (subject, tuple) = layout.meaning(var).filter(|it| !matches!(it.0, Subject::Witness(_)))?;
        let atoms: Vec<Atom> = stage.catalog.atoms(tuple, layout.relation(subject)?.arity).collect();
        let is_now = |state: &usize| layout.state_of(var).is_none_or(|own| own == *state);
        if banned.is_some_and(|cell| cell.0 == subject && cell.1 == atoms && is_now(&cell.2)) {
            return Some((0, var.negative()));
        }
        let is_left = states.get(&(subject, &atoms[..])).is_some_and(|states| states.iter().any(is_now));
        Some((
            if matches!(subject, Subject::Sig(_)) { 1 } else { 3 - u8::from(is_left) },
            var.with_value(is_left),
        ))
    };
    let mut wishes: Vec<(u8, Lit)> = (0..layout.primary_count()).map(Var::new).filter_map(wish).collect();
    let on_loop = layout.loop_vars().iter().enumerate();
    wishes.extend(on_loop.map(|(state, var)| (2, var.with_value(state >= loop_start))));
    wishes.sort_by_key(|wish| wish.0);
    wishes.into_iter().map(|wish| wish.1).collect()
}
