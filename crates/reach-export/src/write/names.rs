//! The names that [`Naming`](crate::Naming) gives a scenario's atoms, found without decoding it.

use reach_ast::{Model, Sig};
use reach_bounds::{Atom, AtomKind};
use reach_translate::{Relation, Subject};

use crate::{Catalog, Scenario, columns, naming};

pub(super) struct Names {
    /// The variables of the signatures, which alone decide the names, and their values when last seen.
    mask: Vec<u64>,
    seen: Vec<u64>,
    /// Each atom that is ever present, ascending, with its signature and its number.
    atoms: Vec<(Atom, Sig, u32)>,
    keeps_numbers: bool,
}

/// The relations of the signatures, in every state.
fn sigs(catalog: &Catalog) -> impl Iterator<Item = (Sig, &Relation)> {
    let relations = (0..catalog.layout().length()).flat_map(|state| catalog.listed_at(state));
    relations.filter_map(|it| if let Subject::Sig(sig) = it.subject { Some((sig, it)) } else { None })
}

fn numbered(scenario: &Scenario) -> Vec<(Atom, Sig, u32)> {
    let (catalog, mut members) = (scenario.catalog(), vec![Vec::new(); scenario.model().sigs().len()]);
    let universe = catalog.bounds().universe();
    for (sig, relation) in sigs(catalog) {
        let tuples = relation.tuples(|var| scenario.value(var));
        members[sig.index()].extend(tuples.flat_map(|tuple| universe.packing().atoms(tuple, 1)));
    }
    let rank = |&atom: &Atom, sig| match universe.kind(atom) {
        Some(AtomKind::Object { owner, number }) if universe.own_name(atom).is_none() => {
            let name = catalog.layout().relations()[owner.index()].name.clone();
            let is_free =
                !catalog.bounds().scopes().is_named(&reach_eval::Atom::object(name.clone(), number));
            Some(naming::Rank { has_moved: owner != sig, is_free, name, number })
        }
        _ => None,
    };
    naming::numbered(scenario.model(), |sig| members[sig.index()].iter().copied(), rank).collect()
}

impl Names {
    pub(super) fn new(scenario: &Scenario) -> Self {
        let (model, mut mask) = (scenario.model(), vec![0; scenario.values().len()]);
        for (_, relation) in sigs(scenario.catalog()).filter(|&(sig, _)| model[sig].superset().is_none()) {
            for var in relation.entries.iter().flat_map(|entry| entry.presence.vars()) {
                mask[var.index() / 64] |= 1 << (var.index() % 64);
            }
        }
        Self {
            mask,
            seen: scenario.values().to_vec(),
            atoms: numbered(scenario),
            keeps_numbers: scenario.catalog().has_edits(),
        }
    }

    /// Whether another scenario of the same catalog has the same names.
    pub(super) fn fit(&mut self, scenario: &Scenario) -> bool {
        let mut words = self.mask.iter().zip(&self.seen).zip(scenario.values());
        if words.all(|((mask, old), new)| mask & (old ^ new) == 0) {
            return true;
        }
        self.seen.copy_from_slice(scenario.values());
        self.atoms == numbered(scenario)
    }

    /// The atoms of a signature that is no subset, ascending.
    pub(super) fn atoms_of(&self, model: &Model, sig: Sig) -> Vec<Atom> {
        let own = self.atoms.iter().filter(|&&(_, own, _)| columns::extends(model, own, sig));
        own.map(|&(atom, ..)| atom).collect()
    }

    /// An atom under its name, or `None` if it is never present.
    pub(super) fn of(&self, catalog: &Catalog, atom: Atom) -> Option<reach_eval::Atom> {
        let (model, own_name) = (catalog.bounds().model(), catalog.bounds().universe().own_name(atom));
        let (sig, number) = match catalog.bounds().universe().kind(atom)? {
            AtomKind::Int(value) => return Some(reach_eval::Atom::Int(value)),
            AtomKind::String(text) => return Some(reach_eval::Atom::String(text)),
            AtomKind::Object { owner, number } if model[owner].is_meta => (owner, number),
            // The edits call it as the data does.
            AtomKind::Object { owner, number } if self.keeps_numbers => {
                self.atoms.binary_search_by_key(&atom, |it| it.0).ok().map(|_| (owner, number))?
            }
            AtomKind::Object { .. } => {
                let (_, sig, number) = self.atoms[self.atoms.binary_search_by_key(&atom, |it| it.0).ok()?];
                (sig, number)
            }
        };
        Some(own_name.cloned().map_or_else(
            || reach_eval::Atom::object(model[sig].name.as_str(), number),
            reach_eval::Atom::named,
        ))
    }

    /// An atom of the scenario under its name.
    pub(super) fn renamed(&self, catalog: &Catalog, atom: &reach_eval::Atom) -> reach_eval::Atom {
        let is_it = |place: &Atom| catalog.atoms((*place).into(), 1).eq([atom.clone()]);
        self.atoms
            .iter()
            .map(|it| it.0)
            .find(is_it)
            .and_then(|place| self.of(catalog, place))
            .unwrap_or_else(|| atom.clone())
    }
}
