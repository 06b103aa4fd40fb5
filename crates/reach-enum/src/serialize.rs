//! A scenario in serde's data model.

use reach_eval::Atom;
use reach_translate::{Relation, Subject};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::Scenario;

/// A struct of `size`, `sigs`, `fields`, `parameters` and `witnesses`. The last four are maps: from a signature's
/// name to its atoms, and from any other name to its tuples.
///
/// An atom is a string such as `Node$0`, an integer is a number, and a string is its text between two `"`.
impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut scenario = serializer.serialize_struct("Scenario", 5)?;
        scenario.serialize_field("size", &self.size())?;
        scenario.serialize_field("sigs", &Group(self, |it| matches!(it, Subject::Sig(_))))?;
        scenario.serialize_field("fields", &Group(self, |it| matches!(it, Subject::Field(_))))?;
        scenario.serialize_field("parameters", &Group(self, |it| matches!(it, Subject::Parameter(_))))?;
        scenario.serialize_field("witnesses", &Group(self, |it| matches!(it, Subject::Witness(_))))?;
        scenario.end()
    }
}

/// The relations whose subjects pass a test.
struct Group<'a>(&'a Scenario, fn(Subject) -> bool);

impl Serialize for Group<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(scenario, belongs) = *self;
        let relations = scenario.catalog().listed().filter(|relation| belongs(relation.subject));
        // Some formats must know a map's length at its start.
        let entries: Vec<_> =
            relations.map(|relation| (&*relation.name, Tuples(scenario, relation))).collect();
        serializer.collect_map(entries)
    }
}

struct Tuples<'a>(&'a Scenario, &'a Relation);

impl Serialize for Tuples<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(scenario, relation) = *self;
        let tuples = relation
            .tuples(|var| scenario.value(var))
            .map(|tuple| scenario.catalog().atoms(tuple, relation.arity).map(Value));
        match relation.subject {
            Subject::Sig(_) => tuples.flatten().collect::<Vec<_>>().serialize(serializer),
            _ => tuples.map(Vec::from_iter).collect::<Vec<_>>().serialize(serializer),
        }
    }
}

struct Value(Atom);

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Atom::Int(value) => serializer.serialize_i32(*value),
            Atom::String(text) => serializer.serialize_str(&format!("\"{text}\"")),
            object => serializer.serialize_str(&object.to_string()),
        }
    }
}
