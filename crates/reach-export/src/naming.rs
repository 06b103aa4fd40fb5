//! Names atoms after their most specific signature.

use std::collections::BTreeMap;
use std::sync::Arc;

use reach_ast::{Field, Multiplicity, Sig};
use reach_eval::{Atom, Instance, Relation};

use crate::colour;

/// An instance whose atoms are named as Alloy names them: after their most specific signature, and numbered
/// from 0 without gaps. An `Obj$3` that is the only `Car` becomes `Car$0`.
///
/// Naming an instance a second time changes nothing, so a table made from [`instance`](Self::instance) agrees
/// with every export.
#[derive(Clone, Debug)]
pub struct Naming {
    instance: Instance,
    sigs: BTreeMap<Atom, Sig>,
    fills: Vec<&'static str>,
}

impl Naming {
    /// Renames the atoms of an instance. Integers, strings and atoms of no signature stay as they are.
    pub fn new(original: &Instance) -> Self {
        let model = original.model();
        // An extension comes after its parent, so the last signature that holds an atom is the most specific.
        let mut most_specific = BTreeMap::new();
        for sig in model.sigs().filter(|&sig| model[sig].superset().is_none()) {
            let objects = original.sig(sig).atoms().filter(|atom| matches!(atom, Atom::Object { .. }));
            most_specific.extend(objects.map(|atom| (atom, sig)));
        }

        let names: Vec<Arc<str>> = model.sigs().map(|sig| model[sig].name.as_str().into()).collect();
        let mut counts = vec![0; names.len()];
        let (mut renamed, mut sigs) = (BTreeMap::new(), BTreeMap::new());
        for (atom, sig) in most_specific {
            let new = Atom::object(names[sig.index()].clone(), counts[sig.index()]);
            counts[sig.index()] += 1;
            sigs.insert(new.clone(), sig);
            renamed.insert(atom, new);
        }

        let rename = |relation: &Relation| -> Relation {
            let atom = |atom| renamed.get(atom).unwrap_or(atom).clone();
            relation.tuples().map(|tuple| tuple.iter().map(atom).collect::<Vec<_>>()).collect()
        };
        let mut instance = original.clone();
        model.sigs().for_each(|sig| instance.set_sig(sig, rename(original.sig(sig))));
        model.fields().for_each(|field| instance.set_field(field, rename(original.field(field))));
        for binding in &mut instance.bindings {
            binding.value = rename(&binding.value);
        }
        Self { instance, sigs, fills: colour::fills(model) }
    }

    /// The instance with its atoms renamed. The other methods take its atoms.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The most specific signature of an atom; `None` for an integer or a string.
    pub fn sig_of(&self, atom: &Atom) -> Option<Sig> {
        self.sigs.get(atom).copied()
    }

    /// What drawings call an atom: its name, without the `$0` if its signature is a `one` or `lone` one.
    pub fn label(&self, atom: &Atom) -> String {
        let is_single = |sig: Sig| {
            matches!(self.instance.model()[sig].multiplicity, Multiplicity::One | Multiplicity::Lone)
                && self.instance.sig(sig).len() == 1
        };
        match atom {
            Atom::Object { name, .. } if self.sig_of(atom).is_some_and(is_single) => name.to_string(),
            _ => atom.to_string(),
        }
    }

    /// The light colour, as `#rrggbb`, that drawings give a signature's atoms. It depends on the model alone.
    pub fn colour(&self, sig: Sig) -> &'static str {
        self.fills.get(sig.index()).copied().unwrap_or("#ffffff")
    }

    /// Whether a signature is machinery that drawings leave out: a meta signature, or the `Ord` that holds
    /// the fields of `util/ordering`.
    pub fn is_machinery(&self, sig: Sig) -> bool {
        let model = self.instance.model();
        model.has_sig(sig)
            && (model[sig].is_meta || (model[sig].is_private && model[sig].name.ends_with("/Ord")))
    }

    /// Whether a field is the one of `util/ordering` that drawings show as `next`, without its first column.
    /// That of an enumeration is not: its order is that of its declaration, and goes without saying.
    pub fn is_ordering(&self, field: Field) -> bool {
        let model = self.instance.model();
        let is_in_enum = |atom| {
            self.sig_of(atom).and_then(|sig| model[sig].parent()).is_some_and(|parent| model[parent].is_enum)
        };
        model.has_field(field)
            && field.arity() == 3
            && !model[field].is_meta
            && self.is_machinery(model[field].owner)
            && !self.instance.field(field).tuples().flatten().any(is_in_enum)
    }
}
