//! The scenarios that are like a given one, and smaller.
//!
//! Each comes from a cut. What the cut leaves need not be a scenario, so it is only wished for: the solver grants as
//! many of the wishes as the formula allows.
//!
//! Proptest allows only so many trials. So none is made twice, and after one that still fails the cuts go on from
//! where they were, and come round to the earlier ones last. They end when a whole round finds nothing.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use reach_eval::Atom;
use reach_sat::{Lit, Outcome, Search, Var};
use reach_translate::Subject;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solve::{Dominance, Extent, Plan};
use crate::{Catalog, Enumerator, Error, Scenario, Stage, Symmetry};

/// So many of the next smaller integers are each tried, since the model may allow only a few of them.
const NEIGHBOURS: i32 = 8;

/// A tuple of a relation, in a state.
type Cell = (Subject, Vec<Atom>, usize);

/// A stage without symmetry breaking, ready to draw from.
type Loaded = (Stage, Search, Option<Dominance>);

/// In the order in which they are tried.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    /// An atom, from a scenario that then keeps its size or not.
    Atom {
        keeps_size: bool,
        atom: Atom,
    },
    /// One size less, with all the tuples that fit, for a test that needs many tuples and not these ones.
    Crowd,
    State(usize),
    /// So many cells from an index on.
    Cells {
        count: Reverse<usize>,
        start: usize,
    },
    /// Another integer for one, in the cell at an index or else in all.
    Integer {
        cell: Option<usize>,
        from: i32,
        rank: u64,
        to: i32,
    },
}

/// What is wished of the cells, before anything else.
#[derive(Default)]
struct Edit {
    banned: Vec<Cell>,
    wanted: Vec<Cell>,
    /// Whether further tuples are welcome.
    crowds: bool,
}

/// The order in which scenarios get smaller.
pub(super) fn bulk(scenario: &Scenario) -> (u32, usize, usize, u64) {
    let cells = cells(scenario);
    (scenario.size(), scenario.length(), cells.len(), cells.iter().flat_map(integers).map(rank).sum())
}

fn integers(cell: &Cell) -> impl Iterator<Item = i32> {
    cell.1.iter().filter_map(Atom::as_int)
}

/// The place of an integer in 0, 1, -1, 2, -2, ...
fn rank(value: i32) -> u64 {
    2 * u64::from(value.unsigned_abs()) - u64::from(value > 0)
}

/// The cuts of an integer: to 0, part of the way there, to its nearest neighbours, and to its opposite.
fn towards_zero(cell: Option<usize>, from: i32) -> impl Iterator<Item = Cut> {
    let steps = std::iter::successors(Some(from), |step| Some(step / 2).filter(|&half| half != 0));
    let steps = steps.chain((1..=NEIGHBOURS.min(from.abs())).map(move |step| step * from.signum()));
    let smaller = steps.map(move |step| from - step).chain([-from]).filter(move |&to| rank(to) < rank(from));
    smaller.map(move |to| Cut::Integer { cell, from, rank: rank(to), to })
}

/// Every cut of a scenario, in order.
fn cuts(scenario: &Scenario, cells: &[Cell]) -> Vec<Cut> {
    let mut cuts = BTreeSet::from([Cut::Crowd]);
    for atom in objects(cells) {
        cuts.extend([false, true].map(|keeps_size| Cut::Atom { keeps_size, atom: atom.clone() }));
    }
    cuts.extend((0..scenario.length()).map(Cut::State));
    for count in (0..).map(|power| 4_usize.pow(power)).take_while(|&count| count <= cells.len()) {
        cuts.extend((0..cells.len()).step_by(count).map(|start| Cut::Cells { count: Reverse(count), start }));
    }
    for (index, cell) in cells.iter().enumerate() {
        cuts.extend(
            integers(cell).flat_map(|from| towards_zero(None, from).chain(towards_zero(Some(index), from))),
        );
    }
    cuts.into_iter().collect()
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

pub(super) struct Reductions {
    plan: Plan,
    unbroken: Plan,
    original: Scenario,
    cells: Vec<Cell>,
    cuts: std::vec::IntoIter<Cut>,
    /// The cut that gave the latest scenario.
    latest: Option<Cut>,
    stages: FxHashMap<(u32, usize), Option<Loaded>>,
    seen: FxHashSet<Vec<Cell>>,
}

impl Reductions {
    pub(super) fn new(options: &Enumerator, original: &Scenario) -> Result<Self, Error> {
        let plan =
            Plan::new(&options.clone().with_symmetry(Symmetry::Exact), options.start_clock())?.optimal()?;
        let cells = cells(original);
        let (stages, seen) = Default::default();
        Ok(Self {
            unbroken: plan.unbroken()?,
            plan,
            original: original.clone(),
            cuts: cuts(original, &cells).into_iter(),
            cells,
            latest: None,
            stages,
            seen,
        })
    }

    /// Takes the latest scenario for the original.
    pub(super) fn go_on_from(&mut self, original: &Scenario) {
        (self.original, self.cells) = (original.clone(), cells(original));
        let mut cuts = cuts(original, &self.cells);
        let done = cuts.partition_point(|cut| match (cut, &self.latest) {
            // The integer that has just shrunk may shrink again.
            (Cut::Integer { cell, .. }, Some(Cut::Integer { cell: latest, .. })) => cell < latest,
            (_, latest) => Some(cut) < latest.as_ref(),
        });
        cuts.rotate_left(done);
        self.cuts = cuts.into_iter();
        self.stages.retain(|&(size, length), _| size <= original.size() && length <= original.length());
    }

    pub(super) fn next(&mut self) -> Result<Option<Scenario>, Error> {
        let most = bulk(&self.original);
        while let Some(cut) = self.cuts.next() {
            let smaller = self.after(&cut)?.filter(|it| bulk(it) < most && self.seen.insert(cells(it)));
            if smaller.is_some() {
                self.latest = Some(cut);
                return Ok(smaller);
            }
        }
        Ok(None)
    }

    fn after(&mut self, cut: &Cut) -> Result<Option<Scenario>, Error> {
        let (mut size, mut length) = (self.original.size(), self.original.length());
        let (mut left, mut loop_start, mut edit) =
            (self.cells.clone(), self.original.loop_start(), Edit::default());
        match *cut {
            Cut::Atom { keeps_size, ref atom } => {
                size = size.saturating_sub(u32::from(!keeps_size));
                left.retain(|cell| !cell.1.contains(atom));
                close_gaps(&mut left, self.original.catalog());
            }
            Cut::Crowd => {
                (size, edit.crowds) = (size.saturating_sub(1), true);
                close_gaps(&mut left, self.original.catalog());
            }
            Cut::State(state) => {
                (length, loop_start) = (length - 1, loop_start - usize::from(state < loop_start));
                left.retain(|cell| cell.2 != state);
                left.iter_mut().for_each(|cell| cell.2 -= usize::from(cell.2 > state));
            }
            Cut::Cells { count: Reverse(count), start } => {
                edit.banned = left.drain(start..left.len().min(start + count)).collect();
            }
            Cut::Integer { cell: only, from, to, .. } => {
                let (from, to) = (Atom::Int(from), Atom::Int(to));
                for (index, cell) in left.iter_mut().enumerate() {
                    if only.is_none_or(|only| only == index) && cell.1.contains(&from) {
                        edit.banned.push(cell.clone());
                        cell.1.iter_mut().filter(|atom| **atom == from).for_each(|atom| *atom = to.clone());
                        edit.wanted.push(cell.clone());
                    }
                }
            }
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
        let effort = self.plan.options.efforts().turn;
        if search.draw(&[], &wishes(stage, &left, &edit, loop_start), effort) != Outcome::Satisfiable {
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

/// Moves the atoms of each class to its first places, which are those that a smaller stage has.
fn close_gaps(cells: &mut [Cell], catalog: &Catalog) {
    let (left, mut numbers) = (objects(cells), BTreeMap::new());
    for class in catalog.bounds().universe().classes() {
        let atoms = || class.atoms().flat_map(|atom| catalog.atoms(atom.into(), 1));
        numbers.extend(atoms().filter(|atom| left.contains(atom)).zip(atoms()));
    }
    for atom in cells.iter_mut().flat_map(|cell| &mut cell.1) {
        if let Some(renamed) = numbers.get(atom) {
            *atom = renamed.clone();
        }
    }
}

/// The edit; then the signatures as they are left, the other tuples that are left, and no more unless it crowds.
fn wishes(stage: &Stage, left: &[Cell], edit: &Edit, loop_start: usize) -> Vec<Lit> {
    let layout = stage.translation().layout();
    let [left, banned, wanted] = [left, &edit.banned, &edit.wanted].map(|cells| {
        let mut states = FxHashMap::<_, Vec<usize>>::default();
        cells.iter().for_each(|(subject, atoms, state)| {
            states.entry((*subject, &atoms[..])).or_default().push(*state)
        });
        states
    });
    let wish = |var: Var| {
        let (subject, tuple) = layout.meaning(var).filter(|it| !matches!(it.0, Subject::Witness(_)))?;
        let atoms: Vec<Atom> = stage.catalog.atoms(tuple, layout.relation(subject)?.arity).collect();
        let is_now = |state: &usize| layout.state_of(var).is_none_or(|own| own == *state);
        let [is_left, is_banned, is_wanted] = [&left, &banned, &wanted]
            .map(|cells| cells.get(&(subject, &atoms[..])).is_some_and(|states| states.iter().any(is_now)));
        Some(match subject {
            _ if is_banned || is_wanted => (0, var.with_value(is_wanted)),
            Subject::Sig(_) => (1, var.with_value(is_left)),
            _ if is_left => (2, var.positive()),
            _ => (3, var.with_value(edit.crowds && atoms.iter().all(|atom| atom.as_int().is_none()))),
        })
    };
    let mut wishes: Vec<(u8, Lit)> = (0..layout.primary_count()).map(Var::new).filter_map(wish).collect();
    let on_loop = layout.loop_vars().iter().enumerate();
    wishes.extend(on_loop.map(|(state, var)| (2, var.with_value(state >= loop_start))));
    wishes.sort_by_key(|wish| wish.0);
    wishes.into_iter().map(|wish| wish.1).collect()
}
