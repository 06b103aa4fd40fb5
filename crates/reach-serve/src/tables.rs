//! A scenario as tables, with the names and colours of its drawing.

use reach::ast::{Field, Multiplicity, Sig};
use reach::eval::{Atom, Relation};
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
            let is_single = model[sig].multiplicity == Multiplicity::One;
            model[sig].parent().is_some() && (is_single || instance.sig(sig).atoms().any(is_namesake))
        };
        let sigs = model.sigs().filter(|&sig| !naming.is_machinery(sig) && !is_implied(sig));
        let field_table = |field: Field| {
            let (owner, value) = (model[field].owner, instance.field(field));
            if naming.is_ordering(field) {
                let steps = value.tuples().map(|tuple| tuple[1..].to_vec()).collect();
                let module = model[owner].name.trim_end_matches("/Ord");
                return Some(Table::new(naming, &format!("{module}/next"), &steps));
            }
            (!naming.is_machinery(owner)).then(|| Table::new(naming, &model.field_name(field), value))
        };
        let bindings = instance.bindings.iter();
        Self {
            sigs: sigs.map(|sig| Table::new(naming, &model[sig].name, instance.sig(sig))).collect(),
            fields: model.fields().filter_map(field_table).collect(),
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
