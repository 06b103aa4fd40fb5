//! Which atoms get a box and which tuples an arrow. It is decided for all states at once, so that nothing moves.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Bound, Field, Model, Multiplicity, Sig};
use reach_eval::Atom;

use crate::{Look, Role, State, Story, Table, Theme, order};

pub(super) struct Cast<'a> {
    model: &'a Model,
    theme: &'a Theme,
    /// Whether the story is told state by state.
    pub(super) has_states: bool,
    /// Every atom that is neither machinery nor told by a state, with its signature, in the signatures' order.
    pub(super) atoms: Vec<(&'a Atom, Sig)>,
    /// The states' own atoms, and the events.
    pub(super) told: BTreeSet<&'a Atom>,
    /// The atoms that can have a box, and the places of those boxes.
    places: BTreeMap<&'a Atom, usize>,
    /// The ordering of each atom whose chain no arrow may leave or enter.
    chains: BTreeMap<&'a Atom, Sig>,
    /// Whether arrows that never change join the boxes.
    has_skeleton: bool,
}

impl<'a> Cast<'a> {
    pub(super) fn new(story: &'a Story, states: &'a [State]) -> Self {
        let (naming, model) = (story.naming(), story.naming().instance().model());
        let has_states = states[0].name.is_some();
        let told: BTreeSet<&Atom> = states.iter().flat_map(|state| &state.told).collect();
        let owners: BTreeSet<Sig> = model.fields().map(|field| model[field].owner).collect();

        // A value is only written where it is used, unless something can start at it or be said of it.
        let (mut atoms, mut subjects) = (BTreeSet::new(), BTreeSet::new());
        for table in states.iter().flat_map(|state| &state.tables) {
            let column = |index| table.rows.iter().filter_map(move |(row, _)| row.get(index));
            match table.role {
                Role::Sig(sig) => {
                    atoms.extend(
                        column(0).filter(|atom| naming.sig_of(atom) == Some(sig)).map(|atom| (sig, atom)),
                    );
                    if owners.contains(&sig) || model[sig].superset().is_some() || table.varies {
                        subjects.extend(column(0));
                    }
                }
                Role::Field(field) if skips_owner(model, field, table) => subjects.extend(column(1)),
                Role::Field(_) if table.lost_column == Some(0) => subjects.extend(column(0)),
                Role::Binding if !has_states => subjects.extend(column(0)),
                _ => {}
            }
        }
        let atoms: Vec<_> =
            atoms.into_iter().map(|(sig, atom)| (atom, sig)).filter(|it| !told.contains(it.0)).collect();
        let is_value = |sig| is_constant(model, sig) || (has_states && order::field_of(model, sig).is_some());
        let theme = &story.theme;
        let boxed = atoms.iter().filter(|&&(atom, sig)| {
            theme.of_sig(model, sig) != Look::Line && (subjects.contains(atom) || !is_value(sig))
        });
        let places: BTreeMap<&Atom, usize> = boxed.map(|&(atom, _)| atom).zip(0..).collect();

        let joins_boxes =
            |row: &[Atom]| [row.first(), row.last()].into_iter().flatten().all(|it| places.contains_key(it));
        let is_skeleton = |table: &Table| {
            matches!(table.role, Role::Field(_))
                && !table.varies
                && table.rows.iter().any(|(row, _)| joins_boxes(row))
        };
        let has_skeleton = states[0].tables.iter().any(is_skeleton);
        Self { model, theme, has_states, atoms, told, places, chains: BTreeMap::new(), has_skeleton }
    }

    /// The same with no arrow into or out of an ordering, if the picture has one.
    pub(super) fn with_chains(mut self, states: &'a [State]) -> Option<Self> {
        for table in &states[0].tables {
            if let Role::Order(sig) = table.role {
                self.chains.extend(table.rows.iter().flat_map(|(row, _)| row).map(|atom| (atom, sig)));
            }
        }
        (!self.chains.is_empty()).then_some(self)
    }

    pub(super) fn place(&self, atom: &Atom) -> Option<usize> {
        self.places.get(atom).copied()
    }

    /// The boxes that a tuple's arrow joins, if it has one.
    pub(super) fn arrow(&self, table: &Table, from: &Atom, to: &Atom) -> Option<(usize, usize)> {
        let is_written = self.chains.get(from) != self.chains.get(to)
            || self.is_content(table)
            || self.theme.look(&table.name) == Some(Look::Line);
        self.place(from).zip(self.place(to)).filter(|_| !is_written)
    }

    /// Whether a relation reads as what its boxes hold, like the inboxes of a ring: sets that change, among boxes
    /// that steady arrows join.
    fn is_content(&self, table: &Table) -> bool {
        let Role::Field(field) = table.role else { return false };
        let is_single = |multiplicity| matches!(multiplicity, Multiplicity::One | Multiplicity::Lone);
        let is_pointer = match &self.model[field].bound {
            Bound::Of(multiplicity, _) => is_single(*multiplicity),
            Bound::Arrow(arrow) if table.lost_column == Some(field.arity() as usize - 1) => {
                is_single(arrow.left_multiplicity)
            }
            Bound::Arrow(arrow) => is_single(arrow.right_multiplicity),
            Bound::Exactly(_) => false,
        };
        self.has_skeleton && table.varies && !is_pointer
    }
}

/// Whether the signature names one atom: a `one` signature, or a `lone` alternative of another.
pub(super) fn is_constant(model: &Model, sig: Sig) -> bool {
    let decl = &model[sig];
    decl.multiplicity == Multiplicity::One
        || (decl.multiplicity == Multiplicity::Lone && decl.parent().is_some())
}

/// Whether the first column of a field's table is always the same atom, and the others make an arrow without it.
pub(super) fn skips_owner(model: &Model, field: Field, table: &Table) -> bool {
    let owner = &model[model[field].owner];
    field.arity() > 2 + u32::from(table.lost_column.is_some())
        && table.lost_column != Some(0)
        && owner.multiplicity == Multiplicity::One
        && owner.superset().is_none()
        && !owner.is_variable
}
