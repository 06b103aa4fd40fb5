//! A temporal command as a transition system, whose paths are its traces of every length.

use reach_ast::Sig;
use reach_bounds::{Atom, Bounds, Tuple};
use reach_prove::{Lasso, System, Wire};
use reach_sat::{Backend, Cancel, Lit, Var};
use rustc_hash::FxHashMap;

use crate::{Layout, Subject};

/// A tuple of a relation, and whether it is that of one state.
pub(crate) type Cell = (Subject, Tuple, bool);

/// A temporal command as a transition system. It has a path exactly when the command has a trace, of any length.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) system: System,
    pub(crate) bounds: Bounds,
    /// What the first latches stand for.
    pub(crate) cells: Vec<Cell>,
    pub(crate) full: Vec<(Sig, Wire)>,
}

/// What is true of every state that a command's steps lead to, and shows that it has no trace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invariant {
    /// The bounds within which it holds, and by which its tuples are packed.
    pub bounds: Bounds,
    /// Each rules out that these tuples are there or not as it says, under any renaming that keeps the bounds.
    pub lemmas: Vec<Vec<(Subject, Tuple, bool)>>,
}

pub(crate) fn renamed(
    bounds: &Bounds,
    (subject, tuple, is_state): Cell,
    rename: impl Fn(Atom) -> Atom,
) -> Cell {
    let arity = match subject {
        Subject::Sig(_) => 1,
        Subject::Field(field) => field.arity(),
        Subject::Parameter(var) | Subject::Witness(var) => var.arity(),
    };
    let packing = bounds.universe().packing();
    (subject, packing.pack(packing.atoms(tuple, arity).map(rename)), is_state)
}

impl Machine {
    /// The system. With some top-level signatures, it keeps only the traces in which one of them ever has all the atoms that
    /// the bounds allow it.
    pub fn system(&self, full: &[Sig]) -> System {
        let mut system = self.system.clone();
        if !full.is_empty() {
            let is_full = system.any(self.full.iter().filter(|it| full.contains(&it.0)).map(|it| it.1));
            system.require(is_full);
        }
        system
    }

    /// How many latches, the first ones, stand for tuples. The others follow the temporal operators.
    pub fn tuple_count(&self) -> usize {
        self.cells.len()
    }

    /// An [invariant](System::invariant) over the signatures and fields of one state. The machine must have been made without an aim.
    pub fn invariant(
        &self,
        backend: &Backend,
        cancel: &Cancel,
    ) -> Result<Option<Invariant>, reach_prove::Error> {
        let is_shown = |var: Var| match self.cells.get(var.index()) {
            Some(&(Subject::Sig(sig), _, is_state)) => is_state || !self.bounds.scopes().can_change(sig),
            cell => matches!(cell, Some((Subject::Field(_), ..))),
        };
        let fact = |lit: Lit| {
            let (subject, tuple, _) = self.cells[lit.var().index()];
            (subject, tuple, lit.is_positive())
        };
        let cubes = self.system.invariant(is_shown, backend, cancel)?;
        let lemmas =
            cubes.map(|cubes| cubes.into_iter().map(|cube| cube.into_iter().map(fact).collect()).collect());
        Ok(lemmas.map(|lemmas| Invariant { bounds: self.bounds.clone(), lemmas }))
    }

    /// The literals that spell a path as a trace, in a translation for the same bounds and lassos of the path's length,
    /// or of a shorter one that spells the same tuples.
    /// The atoms that are present get the lowest numbers.
    pub fn trace(&self, path: &Lasso, layout: &Layout) -> Vec<Lit> {
        let value =
            |state: usize, latch: usize| path.states.get(state).and_then(|it| it.get(latch)) == Some(&true);
        let present =
            self.cells.iter().enumerate().filter(|(at, it)| matches!(it.0, Subject::Sig(_)) && value(0, *at));
        let present = Vec::from_iter(present.map(|(_, cell)| cell.1));
        let mut origins = Vec::from_iter((0..self.bounds.universe().atom_count()).map(Atom::new));
        for class in self.bounds.universe().classes().iter().filter(|class| class.is_symmetric()) {
            origins[class.range.clone()].sort_by_key(|&atom| !present.contains(&atom.into()));
        }
        let numbers: FxHashMap<Cell, usize> = self.cells.iter().copied().zip(0..).collect();
        let tuples = (0..layout.primary_count()).map(Var::new).filter_map(|var| {
            let ((subject, tuple), state) = (layout.meaning(var)?, layout.state_of(var));
            let cell = renamed(&self.bounds, (subject, tuple, state.is_some()), |atom| origins[atom.index()]);
            Some(var.with_value(value(state.unwrap_or(0), *numbers.get(&cell)?)))
        });
        let on_loop =
            layout.loop_vars().iter().zip(0..).map(|(var, state)| var.with_value(state >= path.loop_start));
        tuples.chain(on_loop).collect()
    }
}
