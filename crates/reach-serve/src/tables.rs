//! A scenario as tables, with the names and colours of its drawing.

use reach_ast::Sig;
use reach_eval::{Atom, Relation};
use reach_export::Naming;
use serde::Serialize;

/// The most tuples of one relation that are sent.
const MOST_ROWS: usize = 500;

#[derive(Debug, Serialize)]
pub(crate) struct Tables {
    sigs: Vec<Table>,
    fields: Vec<Table>,
    witnesses: Vec<Table>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Table {
    name: String,
    rows: Vec<Vec<Chip>>,
    count: usize,
}

/// An atom or a signature.
#[derive(Debug, Serialize)]
pub(crate) struct Chip {
    text: String,
    colour: Option<&'static str>,
}

impl Tables {
    pub(crate) fn new(naming: &Naming) -> Self {
        let (instance, model) = (naming.instance(), naming.instance().model());
        // The row of a parent already names the atom of a `one` extension.
        let is_implied = |sig: Sig| {
            let is_namesake = |atom| naming.label(atom) == model[sig].name;
            let is_single = model[sig].multiplicity == reach_ast::Multiplicity::One;
            model[sig].parent().is_some() && (is_single || instance.sig(sig).atoms().any(is_namesake))
        };
        let sigs = model.sigs().filter(|&sig| !naming.is_machinery(sig) && !is_implied(sig));
        let fields = model.fields().filter(|&field| !naming.is_machinery(model[field].owner));
        let bindings = instance.bindings.iter();
        Self {
            sigs: sigs.map(|sig| Table::new(naming, &model[sig].name, instance.sig(sig))).collect(),
            fields: fields
                .map(|field| Table::new(naming, &model.field_name(field), instance.field(field)))
                .collect(),
            witnesses: bindings.map(|binding| Table::new(naming, &binding.name, &binding.value)).collect(),
        }
    }
}

impl Table {
    pub(crate) fn new(naming: &Naming, name: &str, relation: &Relation) -> Self {
        let chip = |atom: &Atom| Chip {
            text: naming.label(atom),
            colour: naming.sig_of(atom).map(|sig| naming.colour(sig)),
        };
        let rows = relation.tuples().take(MOST_ROWS).map(|tuple| tuple.iter().map(chip).collect());
        Self { name: name.to_owned(), rows: rows.collect(), count: relation.len() }
    }
}

impl Chip {
    pub(crate) fn of_sig(naming: &Naming, sig: Sig) -> Self {
        Self { text: naming.instance().model()[sig].name.clone(), colour: Some(naming.colour(sig)) }
    }
}
