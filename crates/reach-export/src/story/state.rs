//! One state of a story.

use reach_ast::{Field, Sig};
use reach_eval::Atom;

/// Every relation's value in one state, beside its value in the state before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct State {
    /// `State 0` in a trace, and the atom in a projection. An instance that is shown whole has none.
    pub name: Option<String>,
    /// In a projection, the parameters, witnesses and subset signatures that hold its atom.
    pub marks: Vec<String>,
    /// A line for each event that starts here. In a projection that is an atom whose first field of the kind
    /// `one Time` is this state, and in a trace it is one of the command's events, or the value of a function that has a prime.
    pub events: Vec<String>,
    /// The signatures, the fields, the parameters and witnesses, and the other functions, without machinery.
    pub tables: Vec<Table>,
    /// The atoms that the name and the events stand for.
    pub(crate) told: Vec<Atom>,
}

/// A relation in one state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// `Node`, `Node.link`, `ordering/next`, `$step_from` or `$function`.
    pub name: String,
    /// What it is the value of.
    pub role: Role,
    /// Whether it can differ between states: it is `var`, or has lost a column to the projection, or is a function
    /// whose value changes.
    pub varies: bool,
    /// The tuples of this state and those that the state before had, ascending.
    pub rows: Vec<(Vec<Atom>, Change)>,
    pub(crate) lost_column: Option<usize>,
    /// The atom that was in that column.
    pub(crate) moment: Option<Atom>,
}

impl Table {
    /// The tuple of the relation that a row stands for. In a projection it has the state's atom too.
    pub fn tuple(&self, row: &[Atom]) -> Vec<Atom> {
        let mut tuple = row.to_vec();
        if let (Some(column), Some(moment)) = (self.lost_column, &self.moment) {
            tuple.insert(column.min(row.len()), moment.clone());
        }
        tuple
    }

    /// The tuples of this state.
    pub(crate) fn present(&self) -> impl Iterator<Item = &[Atom]> {
        self.rows.iter().filter(|(_, change)| *change != Change::Removed).map(|(row, _)| &row[..])
    }
}

/// What a [`Table`] is the value of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// A signature.
    Sig(Sig),
    /// A field.
    Field(Field),
    /// The `next` that `util/ordering` gives a signature.
    Order(Sig),
    /// A parameter or a witness.
    Binding,
    /// A function with no parameters.
    Function,
}

/// How a state differs from the one before, or from that of [another scenario](crate::Story::compared_with). With
/// neither, everything is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Change {
    /// It is in both.
    #[default]
    Kept,
    /// It is new.
    Added,
    /// It is gone.
    Removed,
}
