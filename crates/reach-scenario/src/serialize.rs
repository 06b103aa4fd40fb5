//! A scenario in serde's data model, in the shape of its line of JSON.

use reach_eval::{Atom, Given, Occurrence};
use reach_translate::{Relation, Subject};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Edit, Scenario};

/// A struct of `size`, `sigs`, `fields`, `parameters` and `witnesses`. The last four are maps: from a signature's
/// name to its atoms, and from any other name to its tuples. A trace has its first state there, and goes on with
/// `states`, each a struct of `sigs`, `fields` and `events`, and with `loop`, the index of the state that follows the last.
/// One that is to be near some data ends in `changes`, its [edits](Scenario::edits).
///
/// An atom is a string such as `Node$0`, an integer is a number, and a string is its text between two `"`.
impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let steps = self.events().ok();
        let state = |state: usize| State {
            events: steps.as_ref().map(|steps| steps[state].iter().map(Call::from).collect()),
            sigs: Group(self, state, |it| matches!(it, Subject::Sig(_))),
            fields: Group(self, state, |it| matches!(it, Subject::Field(_))),
        };
        let has_edits = self.catalog().has_edits();
        let members = 5 + 2 * usize::from(self.is_trace()) + usize::from(has_edits);
        let mut scenario = serializer.serialize_struct("Scenario", members)?;
        scenario.serialize_field("size", &self.size())?;
        scenario.serialize_field("sigs", &state(0).sigs)?;
        scenario.serialize_field("fields", &state(0).fields)?;
        scenario.serialize_field("parameters", &Group(self, 0, |it| matches!(it, Subject::Parameter(_))))?;
        scenario.serialize_field("witnesses", &Group(self, 0, |it| matches!(it, Subject::Witness(_))))?;
        if self.is_trace() {
            scenario.serialize_field("states", &Vec::from_iter((0..self.length()).map(state)))?;
            scenario.serialize_field("loop", &self.loop_start())?;
        }
        if has_edits {
            let change = |Edit { name, state, added, removed }| Change {
                relation: name.to_string(),
                state,
                add: rows(&added),
                remove: rows(&removed),
            };
            scenario.serialize_field("changes", &Vec::from_iter(self.edits().into_iter().map(change)))?;
        }
        scenario.end()
    }
}

#[derive(serde::Serialize)]
struct State<'a> {
    sigs: Group<'a>,
    fields: Group<'a>,
    events: Option<Vec<Call>>,
}

#[derive(serde::Serialize)]
struct Call {
    name: String,
    arguments: Vec<Argument>,
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum Argument {
    Atom(Value),
    Tuples(Vec<Vec<Value>>),
}

#[derive(serde::Serialize)]
struct Change {
    relation: String,
    state: Option<usize>,
    add: Vec<Vec<Value>>,
    remove: Vec<Vec<Value>>,
}

fn rows(value: &reach_eval::Relation) -> Vec<Vec<Value>> {
    value.tuples().map(|tuple| tuple.iter().cloned().map(Value).collect()).collect()
}

impl From<&Occurrence> for Call {
    fn from(event: &Occurrence) -> Self {
        let argument = |given: &Given| match given.atom() {
            Some(atom) => Argument::Atom(Value(atom.clone())),
            None => Argument::Tuples(rows(&given.value)),
        };
        Self { name: event.name.to_string(), arguments: event.arguments.iter().map(argument).collect() }
    }
}

/// The relations of a state whose subjects pass a test.
struct Group<'a>(&'a Scenario, usize, fn(Subject) -> bool);

impl Serialize for Group<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(scenario, state, belongs) = *self;
        let relations = scenario.catalog().listed_at(state).filter(|relation| belongs(relation.subject));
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
