//! The order of the primary variables, which is also the order in which the search decides them.
//!
//! An atom of a symmetric class is *mobile*, and has a *position*. A variable's last mobile atom by position is
//! its *runner*, and the others are its *anchors*. Variables that differ only in the runner make a *run*.
//!
//! **Invariant.** Each run is numbered consecutively by its runner, and the runs that have anchors ascend by
//! their last anchor. So the greatest renaming of a solution is found by choosing anchors one at a time and
//! sorting the other atoms by each run. Structure comes before data, and variables without mobile
//! atoms come last, because those multiply the scenarios after the symmetry has been settled.
//!
//! A trace has that order within its static part and then within each state, so the search runs forwards in time.
//!
//! A lean order numbers each run backwards. Its leaders then have their true runners at the front too, so the next
//! anchor is a neighbour of an earlier one, which leaves far fewer ties than a stranger would.
//!
//! Saved positions and the choice of leaders depend on this order, so a change to it is a new version of the state.

use std::ops::Range;

use reach_bounds::{Atom, Packing, Tuple, Universe};
use reach_sat::{Cancel, Var};
use smallvec::SmallVec;

use crate::error::{Fallible, fail};
use crate::unknowns::{Role, Unknown};
use crate::{Preference, Symmetry, TranslateErrorKind};

/// The positions of a tuple's mobile atoms.
pub(super) type Positions = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Membership,
    /// One mobile atom.
    Colour,
    /// Several mobile atoms.
    Structure,
    /// One mobile atom, and an integer, a string or an ordered atom.
    Data,
    Immobile,
    Witness,
}

/// Where a primary variable sorts. Equal values of all but the last field make a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    /// What is static comes first, then each state in turn, and the witnesses last.
    state: Option<u32>,
    group: Group,
    /// For a membership in a lean order, the class instead.
    last_anchor: u32,
    pub(super) unknown: u32,
    /// The tuple with the last atom of the runner's class in the runner's place.
    pattern: Tuple,
    /// The tuple's place among the open ones of its relation, which ascends with the runner.
    pub(super) place: u32,
}

impl Slot {
    pub(super) fn is_same_run(&self, other: &Self) -> bool {
        (self.unknown, self.pattern, self.last_anchor) == (other.unknown, other.pattern, other.last_anchor)
    }

    pub(super) fn is_projected(&self) -> bool {
        self.group != Group::Witness
    }
}

pub(crate) struct Numbering {
    /// By variable.
    pub(super) slots: Vec<Slot>,
    pub(super) packing: Packing,
    pub(super) is_lean: bool,
    /// By atom: its position, if it is mobile.
    position: Vec<Option<u32>>,
    /// By atom: whether it is an integer, a string or ordered.
    is_scale: Vec<bool>,
    /// By position: the atom, and the positions of its class.
    pub(super) atoms: Vec<(Atom, Range<u32>)>,
}

impl Numbering {
    /// Gives the unknowns their variables.
    pub(crate) fn new(
        universe: &Universe,
        unknowns: &mut [Unknown],
        symmetry: Symmetry,
        preference: Preference,
        cancel: &Cancel,
    ) -> Fallible<Self> {
        let mut this = Self {
            slots: Vec::new(),
            packing: universe.packing(),
            // Kodkod's predicates put the true runners at the back, which suits a lean search as it is.
            is_lean: preference == Preference::Lean && symmetry != Symmetry::Alloy,
            position: vec![None; universe.atom_count()],
            is_scale: vec![true; universe.atom_count()],
            atoms: Vec::new(),
        };
        universe.classes().iter().for_each(|class| this.is_scale[class.range.clone()].fill(class.is_ordered));
        this.place_classes(universe, unknowns);
        for (index, unknown) in unknowns.iter_mut().enumerate() {
            if cancel.is_cancelled() {
                return fail(TranslateErrorKind::Cancelled);
            }
            for (place, tuple) in unknown.open.iter().enumerate() {
                let (group, last_anchor, pattern) = this.classify(unknown, tuple);
                let group = if unknown.is_projected { group } else { Group::Witness };
                let state = if unknown.is_projected { unknown.state } else { Some(u32::MAX) };
                let last_anchor = match group {
                    Group::Structure => last_anchor,
                    // What is learnt while the atoms of plain data are absent would hold only while they are.
                    Group::Membership if preference == Preference::Lean => this.class_of(tuple),
                    _ => 0,
                };
                this.slots.push(Slot {
                    state,
                    group,
                    last_anchor,
                    unknown: index as u32,
                    pattern,
                    place: place as u32,
                });
            }
            unknown.vars = vec![Var::new(0); unknown.open.len()];
        }
        this.slots.sort_unstable();
        if this.is_lean {
            this.slots.chunk_by_mut(|a, b| a.is_same_run(b)).for_each(<[Slot]>::reverse);
        }
        for (number, slot) in this.slots.iter().enumerate() {
            unknowns[slot.unknown as usize].vars[slot.place as usize] = Var::new(number);
        }
        Ok(this)
    }

    /// Classes whose atoms are related among themselves come first: those must be anchors in any case, and they
    /// may sort the others without any further choice.
    fn place_classes(&mut self, universe: &Universe, unknowns: &[Unknown]) {
        let mut classes: Vec<_> = universe.classes().iter().filter(|class| class.is_symmetric()).collect();
        let mut is_linked = vec![false; universe.atom_count()];
        for unknown in unknowns.iter().filter(|unknown| unknown.open.arity() > 1) {
            for atoms in unknown.open.iter().map(|tuple| self.packing.atoms(tuple, unknown.open.arity())) {
                for atom in atoms.clone() {
                    is_linked[atom.index()] |= atoms.clone().any(|other| other.index() == atom.index() + 1);
                }
            }
        }
        classes.sort_by_key(|class| !is_linked[class.range.start]);
        for class in classes {
            let positions = self.atoms.len() as u32..(self.atoms.len() + class.range.len()) as u32;
            for (atom, position) in class.atoms().zip(positions.clone()) {
                self.position[atom.index()] = Some(position);
                self.atoms.push((atom, positions.clone()));
            }
        }
    }

    /// The first position of an atom's class. Atoms that cannot move come after all.
    fn class_of(&self, atom: Tuple) -> u32 {
        self.position[self.packing.last(atom).index()].map_or(u32::MAX, |at| self.atoms[at as usize].1.start)
    }

    /// Each once, in the order of the columns.
    pub(super) fn positions(&self, tuple: Tuple, arity: u32) -> Positions {
        let mut positions = Positions::new();
        for position in self.packing.atoms(tuple, arity).filter_map(|atom| self.position[atom.index()]) {
            if !positions.contains(&position) {
                positions.push(position);
            }
        }
        positions
    }

    /// The tuple with each mobile atom moved to another position.
    pub(super) fn renamed(&self, tuple: Tuple, arity: u32, rename: impl Fn(u32) -> u32) -> Tuple {
        let moved = |atom: Atom| {
            self.position[atom.index()].map_or(atom, |position| self.atoms[rename(position) as usize].0)
        };
        self.packing.pack(self.packing.atoms(tuple, arity).map(moved))
    }

    fn classify(&self, unknown: &Unknown, tuple: Tuple) -> (Group, u32, Tuple) {
        let arity = unknown.open.arity();
        let mut anchors = self.positions(tuple, arity);
        anchors.sort_unstable();
        let runner = anchors.pop();
        let group = match runner {
            _ if unknown.sig().is_some() || matches!(unknown.role, Role::Copy(_)) => Group::Membership,
            None => Group::Immobile,
            Some(_) if !anchors.is_empty() => Group::Structure,
            Some(_) if !self.packing.atoms(tuple, arity).any(|atom| self.is_scale[atom.index()]) => {
                Group::Colour
            }
            Some(_) => Group::Data,
        };
        let to_last = |position| {
            if Some(position) == runner { self.atoms[position as usize].1.end - 1 } else { position }
        };
        (group, anchors.last().copied().unwrap_or(0), self.renamed(tuple, arity, to_last))
    }
}
