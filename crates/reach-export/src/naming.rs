//! Names atoms after their most specific signature.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use reach_ast::{Field, Model, Multiplicity, Sig};
use reach_eval::{Atom, Instance, Relation, Trace};

use crate::{Scenario, colour, order};

/// An instance or a trace whose atoms are named as Alloy names them: after their most specific signature, and
/// numbered from 0 without gaps. An `Obj$3` that is the only `Car` becomes `Car$0`. A [name of its own](Atom::named)
/// stays. So do, in the [`Story`](crate::Story) of a scenario, the numbers that its partial instance gives.
///
/// Naming an instance a second time changes nothing, so a table made from [`instance`](Self::instance) agrees
/// with every export.
#[derive(Clone, Debug)]
pub struct Naming {
    trace: Trace,
    renamed: BTreeMap<Atom, Atom>,
    sigs: BTreeMap<Atom, Sig>,
    /// How many atoms are named after each signature.
    counts: Vec<usize>,
    fills: Vec<&'static str>,
}

/// What an atom was called, unless it has a name of its own. The order is that in which atoms get their numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    /// Whether it was named after another signature than its most specific one.
    pub(crate) has_moved: bool,
    /// Whether the number is not the user's, and so may change.
    pub(crate) is_free: bool,
    pub(crate) name: Arc<str>,
    pub(crate) number: u32,
}

/// The most specific signature of each atom, and its number there. `members` gives every atom that a signature
/// ever holds. They come in ascending order.
pub(crate) fn numbered<A: Ord, I: Iterator<Item = A>>(
    model: &Model,
    members: impl Fn(Sig) -> I,
    rank: impl Fn(&A, Sig) -> Option<Rank>,
) -> impl Iterator<Item = (A, Sig, u32)> {
    // An extension comes after its parent, so the last signature that holds an atom is the most specific.
    let mut most_specific = BTreeMap::new();
    for sig in model.sigs().filter(|&sig| model[sig].superset().is_none()) {
        most_specific.extend(members(sig).map(|atom| (atom, sig)));
    }
    let (mut next, mut kept) = (vec![0; model.sigs().len()], BTreeSet::new());
    let mut atoms: Vec<_> = most_specific.into_iter().map(|(atom, sig)| (atom, sig, 0)).collect();
    let mut ranked: Vec<_> = atoms.iter_mut().map(|it| (rank(&it.0, it.1).ok_or(()), it)).collect();
    ranked.sort_by(|a, b| a.0.cmp(&b.0));
    for (rank, (_, sig, number)) in ranked {
        if let Ok(Rank { has_moved: false, is_free: false, number: own, .. }) = rank {
            *number = own;
            kept.insert((*sig, own));
        } else {
            *number = (next[sig.index()]..).find(|&it| !kept.contains(&(*sig, it))).unwrap_or_default();
            next[sig.index()] = *number + 1;
        }
    }
    atoms.into_iter()
}

impl Naming {
    /// Renames the atoms of an instance. Integers, strings and atoms of no signature stay as they are.
    pub fn new(original: &Instance) -> Self {
        Self::of_trace(&original.clone().into())
    }

    /// Renames the atoms of a trace. An atom has the same name in every state.
    pub fn of_trace(original: &Trace) -> Self {
        Self::keeping(original, |_| false, false)
    }

    /// Where there are edits, they call every atom as the data does.
    pub(crate) fn of_scenario(scenario: &Scenario) -> Self {
        let (catalog, scopes) = (scenario.catalog(), scenario.catalog().bounds().scopes());
        Self::keeping(&scenario.to_trace(), |atom| scopes.is_named(atom), catalog.has_edits())
    }

    fn keeping(original: &Trace, keeps_number: impl Fn(&Atom) -> bool, keeps_all: bool) -> Self {
        let model = original.first().model();
        let members = |sig| {
            let atoms = original.states().iter().flat_map(move |state| state.sig(sig).atoms());
            atoms.filter(|atom| matches!(atom, Atom::Object { .. }))
        };
        let names: Vec<Arc<str>> = model.sigs().map(|sig| model[sig].name.as_str().into()).collect();
        let rank = |atom: &&Atom, sig: Sig| match atom {
            Atom::Object { name, number } if atom.own_name().is_none() => {
                let (has_moved, is_free) = (*name != names[sig.index()], !keeps_number(atom));
                Some(Rank { has_moved, is_free, name: name.clone(), number: *number })
            }
            _ => None,
        };
        let (mut renamed, mut sigs, mut counts) = (BTreeMap::new(), BTreeMap::new(), vec![0; names.len()]);
        for (atom, sig, number) in numbered(model, members, rank) {
            let new = if keeps_all || atom.own_name().is_some() {
                atom.clone()
            } else {
                Atom::object(names[sig.index()].clone(), number)
            };
            counts[sig.index()] += 1;
            sigs.insert(new.clone(), sig);
            renamed.insert(atom.clone(), new);
        }

        let rename = |relation: &Relation| -> Relation {
            let atom = |atom| renamed.get(atom).unwrap_or(atom).clone();
            relation.tuples().map(|tuple| tuple.iter().map(atom).collect::<Vec<_>>()).collect()
        };
        let rename_state = |original: &Instance| {
            let mut state = Instance::with_values(
                model,
                |it| Some(rename(original.sig(it))),
                |it| Some(rename(original.field(it))),
            );
            (state.bit_width, state.arithmetic_width) = (original.bit_width, original.arithmetic_width);
            (state.sequence_length, state.strings) = (original.sequence_length, original.strings.clone());
            state.bindings = original.bindings.clone();
            for binding in &mut state.bindings {
                binding.value = rename(&binding.value);
            }
            state
        };
        let trace = Trace::new(original.states().iter().map(rename_state).collect(), original.loop_start())
            .expect("the trace is as long as the original");
        Self { trace, renamed, sigs, counts, fills: colour::fills(model) }
    }

    /// What an atom of the original is called here.
    pub(crate) fn renamed<'a>(&'a self, atom: &'a Atom) -> &'a Atom {
        self.renamed.get(atom).unwrap_or(atom)
    }

    /// Learns the signatures of another instance's atoms, so that they can be shown as gone.
    pub(crate) fn learn(&mut self, other: &Self) {
        let model = self.trace.first().model();
        for (atom, &sig) in other.sigs.iter().filter(|(_, sig)| model.has_sig(**sig)) {
            self.counts[sig.index()] += usize::from(self.sigs.insert(atom.clone(), sig).is_none());
        }
    }

    /// The instance, or the first state, with its atoms renamed. The other methods take its atoms.
    pub fn instance(&self) -> &Instance {
        self.trace.first()
    }

    /// The trace with its atoms renamed. That of an instance has one state.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The most specific signature of an atom; `None` for an integer or a string.
    pub fn sig_of(&self, atom: &Atom) -> Option<Sig> {
        self.sigs.get(atom).copied()
    }

    /// What drawings call an atom: its name, without the `$0` if its signature is a `one` or `lone` one.
    pub fn label(&self, atom: &Atom) -> String {
        let is_single = |sig: Sig| {
            matches!(self.instance().model()[sig].multiplicity, Multiplicity::One | Multiplicity::Lone)
                && self.counts[sig.index()] == 1
        };
        match atom {
            Atom::Object { name, .. } if self.sig_of(atom).is_some_and(is_single) => name.to_string(),
            _ => atom.to_string(),
        }
    }

    /// The light colour, as `#rrggbb`, that drawings give a signature's atoms. It depends on the model alone.
    pub fn colour(&self, sig: Sig) -> &'static str {
        self.fills
            .get(sig.index())
            .filter(|_| self.instance().model().has_sig(sig))
            .copied()
            .unwrap_or("#ffffff")
    }

    /// Whether a signature is machinery that drawings leave out: a meta signature, or the `Ord` that holds
    /// the fields of `util/ordering`.
    pub fn is_machinery(&self, sig: Sig) -> bool {
        let model = self.instance().model();
        model.has_sig(sig) && order::is_machinery(model, sig)
    }

    /// Whether a field is the one of `util/ordering` that drawings show as `next`, without its first column.
    /// That of an enumeration is not: its order is that of its declaration, and goes without saying.
    pub fn is_ordering(&self, field: Field) -> bool {
        let model = self.instance().model();
        model.has_field(field) && order::ordered_by(model, field).is_some()
    }
}
