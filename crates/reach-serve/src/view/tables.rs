//! A state as tables, with the names and colours of its drawing.

use reach::ast::{Multiplicity, Sig};
use reach::eval::Atom;
use reach_export::{Change, Naming, Role, State, printable};
use serde::Serialize;

/// The most tuples of one relation that are sent.
const MOST_ROWS: usize = 500;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Tables {
    /// All that can differ between states, whatever its kind.
    varying: Vec<Table>,
    sigs: Vec<Table>,
    fields: Vec<Table>,
    witnesses: Vec<Table>,
    functions: Vec<Table>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Table {
    name: String,
    rows: Vec<Row>,
    /// The tuples that it has in this state, and how many of those are not sent.
    count: usize,
    omitted: usize,
    /// Whether every tuple starts with the atom of a `one` signature.
    owned: bool,
    /// Whether it and its tuples can be marked to keep or to change, or its tuples only to keep.
    markable: &'static str,
}

#[derive(Debug, Serialize)]
struct Row {
    atoms: Vec<Chip>,
    change: &'static str,
}

/// An atom or a signature.
#[derive(Debug, Serialize)]
pub(crate) struct Chip {
    text: String,
    colour: Option<&'static str>,
}

impl Tables {
    pub(crate) fn new(naming: &Naming, state: &State) -> Self {
        let (model, mut tables) = (naming.instance().model(), Self::default());
        for table in &state.tables {
            // The row of a parent already names the atom of a `one` extension.
            let is_implied = |sig: Sig| {
                let is_namesake = |(row, _): &(Vec<Atom>, _)| naming.label(&row[0]) == model[sig].name;
                let is_single = model[sig].multiplicity == Multiplicity::One;
                model[sig].parent().is_some() && (is_single || table.rows.iter().any(is_namesake))
            };
            let group = match table.role {
                _ if table.varies => &mut tables.varying,
                Role::Sig(sig) if is_implied(sig) => continue,
                Role::Sig(_) => &mut tables.sigs,
                Role::Binding => &mut tables.witnesses,
                Role::Function => &mut tables.functions,
                _ => &mut tables.fields,
            };
            let owned = matches!(table.role, Role::Field(field) if model[model[field].owner].multiplicity == Multiplicity::One);
            let markable = match table.role {
                // Any atom that a mark names is there.
                Role::Sig(sig) if model[sig].superset().is_none() && !table.varies => "keep",
                Role::Sig(_) | Role::Field(_) => "yes",
                _ => "no",
            };
            group.push(Table {
                owned,
                markable,
                ..Table::new(naming, &table.name, table.rows.iter().map(|(row, change)| (&row[..], *change)))
            });
        }
        tables
    }
}

impl Table {
    pub(crate) fn new<'a>(
        naming: &Naming,
        name: &str,
        rows: impl Iterator<Item = (&'a [Atom], Change)> + Clone,
    ) -> Self {
        let chip = |atom: &Atom| Chip {
            text: printable(&naming.label(atom)),
            colour: naming.sig_of(atom).map(|sig| naming.colour(sig)),
        };
        let row = |(atoms, change): (&[Atom], _)| Row {
            atoms: atoms.iter().map(chip).collect(),
            change: match change {
                Change::Kept => "kept",
                Change::Added => "added",
                Change::Removed => "removed",
            },
        };
        let present =
            |skipped| rows.clone().skip(skipped).filter(|&(_, change)| change != Change::Removed).count();
        let (count, omitted) = (present(0), present(MOST_ROWS));
        Self {
            name: printable(name),
            rows: rows.take(MOST_ROWS).map(row).collect(),
            count,
            omitted,
            owned: false,
            markable: "no",
        }
    }
}

impl Chip {
    pub(crate) fn of_sig(naming: &Naming, sig: Sig) -> Self {
        Self { text: naming.instance().model()[sig].name.clone(), colour: Some(naming.colour(sig)) }
    }
}
