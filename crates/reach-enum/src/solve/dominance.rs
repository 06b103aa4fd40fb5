//! Leaving out a scenario because of another one, which a second solver looks for.
//!
//! A scenario is *minimal* unless another lies strictly within it. A trace stands for its class of projections unless
//! another with the same projection has an earlier lasso: a shorter one, or one whose loop starts sooner.
//!
//! **Invariant.** The second formula has no symmetry breaking, so a scenario has a rival exactly when all of its class
//! do. The rival's lasso may have any shape: for each place of its loop, each of its states is held against all the
//! states of ours that it meets.

use std::collections::BTreeSet;
use std::sync::Arc;

use reach_bounds::{Lassos, Tuple};
use reach_sat::{Cancel, KeepAll, Lit, Outcome, Search, Step, Var};
use reach_translate::{Layout, Subject};
use rustc_hash::FxHashMap;

use super::plan::Plan;
use crate::{Error, Stage};

/// A formula whose solutions may be rivals.
struct Arena {
    new_search: Box<dyn Fn() -> Search + Send + Sync>,
    loop_vars: Vec<Var>,
    cells: Vec<Cell>,
}

/// A tuple of the rival's, and the same in our scenario.
struct Cell {
    theirs: Var,
    state: Option<usize>,
    /// For each of our states, or just one if the tuple cannot change.
    ours: Arc<[Var]>,
}

pub(crate) struct Dominance {
    layout: Arc<Layout>,
    is_minimal: bool,
    arenas: Arc<[Arena]>,
    /// For each arena, once it is needed.
    solvers: Vec<Option<Search>>,
    /// The conflicts after which any rival will do, and the solver may help to find it.
    effort: u32,
    cancel: Cancel,
}

impl Clone for Dominance {
    fn clone(&self) -> Self {
        let (layout, arenas, cancel) = (self.layout.clone(), self.arenas.clone(), self.cancel.clone());
        Self { solvers: arenas.iter().map(|_| None).collect(), layout, arenas, cancel, ..*self }
    }
}

impl Dominance {
    /// `None` if the options leave out no scenario of this stage.
    pub(crate) fn new(plan: &Plan, stage: &Stage) -> Result<Option<Self>, Error> {
        let (is_minimal, layout) = (plan.options.is_minimal, stage.translation().layout().clone());
        let lengths = match stage.length() {
            _ if is_minimal => vec![plan.options.scopes.max_steps()],
            Some(length @ 2..) if plan.options.distinct_on.is_some() => vec![Some(length - 1), Some(length)],
            _ => return Ok(None),
        };
        let mut ours: FxHashMap<(Subject, Tuple, bool), Vec<Var>> = FxHashMap::default();
        for (var, key, state) in compared(&layout, is_minimal) {
            let vars = ours.entry(key).or_default();
            vars.resize(vars.len().max(state.unwrap_or(0) + 1), var);
            vars[state.unwrap_or(0)] = var;
        }
        let (unbroken, mut arenas) = (plan.unbroken()?, Vec::new());
        for length in lengths {
            let Some(stage) = unbroken.translate(stage.size(), length.map(Lassos::UpTo))? else { continue };
            let theirs = stage.translation().layout();
            let new_search = Box::new(plan.search(&stage, stage.translation().cnf()).factory());
            let cell = |(theirs, key, state)| Some(Cell { theirs, state, ours: ours.get(&key)?[..].into() });
            let cells = compared(theirs, is_minimal).filter_map(cell).collect();
            arenas.push(Arena { new_search, loop_vars: theirs.loop_vars().to_vec(), cells });
        }
        let (solvers, effort) = (arenas.iter().map(|_| None).collect(), plan.options.efforts().turn / 2);
        Ok(Some(Self {
            layout,
            is_minimal,
            arenas: arenas.into(),
            solvers,
            effort,
            cancel: plan.cancel.clone(),
        }))
    }

    /// The first variables, whose values the test needs.
    pub(crate) fn needs(&self) -> usize {
        if self.is_minimal { self.layout.primary_count() } else { self.layout.projection().len() }
    }

    /// If a solution has a rival, a clause that rules it out, and with it only solutions that have one too.
    ///
    /// Once the work is cancelled every solution seems to have one.
    pub(crate) fn find(&mut self, value: &impl Fn(Var) -> bool) -> Option<Vec<Lit>> {
        let needs = self.needs();
        let (length, loop_start) = (self.layout.length(), self.layout.loop_start(value));
        for (arena, solver) in self.arenas.iter().zip(&mut self.solvers) {
            let states = arena.loop_vars.len() + 1;
            for start in 0..if self.is_minimal || states < length { states } else { loop_start } {
                let met = meetings((states, start), (length, loop_start));
                let challenge = Challenge { arena, start, met, value, effort: self.effort };
                let search = solver.get_or_insert_with(&arena.new_search);
                let Some(clause) = challenge.ask(search, self.is_minimal, &self.cancel) else { continue };
                let this_one = || (0..needs).map(Var::new).map(|var| var.with_value(!value(var))).collect();
                let mut clause: Vec<Lit> = clause.unwrap_or_else(this_one);
                clause.extend(self.layout.loop_vars().iter().map(|&var| var.with_value(!value(var))));
                return Some(clause);
            }
        }
        None
    }
}

/// The variables that a rival is judged by, with what they mean.
fn compared(
    layout: &Layout,
    is_minimal: bool,
) -> impl Iterator<Item = (Var, (Subject, Tuple, bool), Option<usize>)> {
    let count = if is_minimal { layout.primary_count() } else { layout.projection().len() };
    (0..count).map(Var::new).filter_map(|var| {
        let (subject, tuple) =
            layout.meaning(var).filter(|(subject, _)| !matches!(subject, Subject::Witness(_)))?;
        Some((var, (subject, tuple, layout.state_of(var).is_some()), layout.state_of(var)))
    })
}

/// For each state of one lasso, the states that another is in at the same time. A lasso is its length and loop.
fn meetings(one: (usize, usize), other: (usize, usize)) -> Vec<Vec<usize>> {
    let next =
        |state: usize, (length, start): (usize, usize)| if state + 1 < length { state + 1 } else { start };
    let (mut met, mut seen, mut now) = (vec![Vec::new(); one.0], BTreeSet::new(), (0, 0));
    while seen.insert(now) {
        met[now.0].push(now.1);
        now = (next(now.0, one), next(now.1, other));
    }
    met
}

/// Whether there is a rival whose loop starts at one state.
struct Challenge<'a, V> {
    arena: &'a Arena,
    start: usize,
    met: Vec<Vec<usize>>,
    value: &'a V,
    effort: u32,
}

impl<V: Fn(Var) -> bool> Challenge<'_, V> {
    fn ours<'c>(&'c self, cell: &'c Cell) -> impl Iterator<Item = Var> + Clone + 'c {
        cell.state.map_or(&[0][..], |state| &self.met[state]).iter().map(|&state| cell.ours[state])
    }

    /// `None` if there is none. With a smaller rival comes a clause: the tuples that make ours larger.
    fn ask(&self, search: &mut Search, is_smaller: bool, cancel: &Cancel) -> Option<Option<Vec<Lit>>> {
        let on_loop = self.arena.loop_vars.iter().enumerate();
        let mut given: Vec<Lit> = on_loop.map(|(state, var)| var.with_value(state >= self.start)).collect();
        let mut wishes = Vec::new();
        // Without the last variables, the rival's clause lets the search jump back furthest.
        for cell in self.arena.cells.iter().rev() {
            match self.ours(cell).all(self.value) {
                true if is_smaller => wishes.push(cell.theirs.negative()),
                false if !is_smaller && self.ours(cell).any(self.value) => return None,
                is_held => given.push(cell.theirs.with_value(is_held)),
            }
        }
        given.reverse();
        match search.draw(&given, &wishes, self.effort) {
            Outcome::Satisfiable => {}
            Outcome::Unsatisfiable => return None,
            // The first solution in a lean order is minimal too.
            Outcome::Unknown => {
                search.restart(&given);
                loop {
                    match search.step(&mut KeepAll, cancel) {
                        Step::Solution => break,
                        Step::Exhausted => return None,
                        _ if cancel.is_cancelled() => return Some(None),
                        _ => {}
                    }
                }
            }
        }
        if !is_smaller {
            return Some(None);
        }
        let (within, beyond): (Vec<&Cell>, Vec<&Cell>) =
            self.arena.cells.iter().partition(|cell| search.assignment().is_true(cell.theirs));
        let spare =
            beyond.into_iter().flat_map(|cell| self.ours(cell)).filter(|&var| (self.value)(var)).min()?;
        Some(Some(
            within.into_iter().flat_map(|cell| self.ours(cell)).chain([spare]).map(Var::negative).collect(),
        ))
    }
}
