//! A scenario by the names of its relations, which is how the two tools can be compared.

use std::collections::BTreeMap;
use std::fmt;

use reach_ast::Sig;
use reach_enum::Scenario;
use reach_eval::{Atom, Instance, Relation};
use reach_testkit::{Key, shortest_lasso};

type State = BTreeMap<String, Relation>;

/// A static scenario has one state.
#[derive(Clone)]
pub(super) struct Lasso {
    pub(super) size: u32,
    pub(super) states: Vec<State>,
    loop_start: usize,
}

impl Lasso {
    /// Leaves out what is private, since each tool has its own text for the util modules. Leaves out the parameters
    /// of a trace, since Alloy does not tell traces apart by them.
    pub(super) fn of_reach(scenario: &Scenario) -> Self {
        let (model, trace) = (scenario.model(), scenario.to_trace());
        let is_public = |sig: Sig| !model[sig].is_private && !model[sig].is_meta;
        let state = |instance: &Instance| {
            let sigs = model.sigs().filter(|&sig| is_public(sig));
            let sigs = sigs.map(|sig| (model[sig].name.clone(), instance.sig(sig)));
            let fields =
                model.fields().filter(|&field| is_public(model[field].owner) && !model[field].is_private);
            let fields = fields.map(|field| (model.field_name(field), instance.field(field)));
            let parameters =
                instance.bindings.iter().filter(|binding| binding.is_parameter && !scenario.is_trace());
            let parameters =
                parameters.enumerate().map(|(index, binding)| (format!("parameter {index}"), &binding.value));
            sigs.chain(fields)
                .chain(parameters)
                .map(|(name, value)| (name, with_meta_atoms_fixed(value)))
                .collect()
        };
        let states = trace.states().iter().map(state).collect();
        Self { size: scenario.size(), states, loop_start: trace.loop_start() }
    }

    /// The shortest spelling of what `describe` in the driver wrote.
    pub(super) fn of_alloy(line: &str) -> Option<Self> {
        let mut parts = line.split(';');
        let (size, loop_start) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
        let relation = |part: &str| {
            let (name, tuples) = part.split_once('=')?;
            let tuples = tuples
                .split_terminator(',')
                .map(|tuple| tuple.split(' ').map(atom).collect::<Option<Vec<_>>>());
            let value = with_meta_atoms_fixed(&tuples.collect::<Option<_>>()?);
            Some((name.trim_start_matches("this/").to_owned(), value))
        };
        let states = parts.map(|state| state.split_terminator('\t').map(relation).collect());
        let mut states: Vec<State> = states.collect::<Option<_>>()?;
        states.get(loop_start)?;
        let (length, loop_start) = shortest_lasso(&states, loop_start);
        states.truncate(length);
        Some(Self { size, states, loop_start })
    }

    pub(super) fn key(&self) -> Key {
        self.key_within(self)
    }

    /// The key of those relations that another lasso has too.
    pub(super) fn key_within(&self, other: &Self) -> Key {
        let is_shared = |(name, _): &(&String, &Relation)| other.states[0].contains_key(*name);
        let states =
            self.states.iter().map(|state| state.iter().filter(is_shared).map(|(_, value)| value).collect());
        Key::of_relations(&states.collect::<Vec<_>>(), self.loop_start)
    }
}

/// The meta signatures are left out, so their atoms, such as `A$f$0`, must not look interchangeable.
fn with_meta_atoms_fixed(relation: &Relation) -> Relation {
    let fixed = |atom: &Atom| match atom.to_string() {
        name if matches!(atom, Atom::Object { .. }) && name.matches('$').count() > 1 => {
            Atom::String(name.into())
        }
        _ => atom.clone(),
    };
    relation.tuples().map(|tuple| tuple.iter().map(fixed).collect::<Vec<_>>()).collect()
}

fn atom(text: &str) -> Option<Atom> {
    Some(match (text.strip_prefix('"'), text.rsplit_once('$')) {
        (Some(rest), _) => Atom::String(rest.strip_suffix('"')?.into()),
        (_, Some((name, number))) => Atom::object(name, number.parse().ok()?),
        _ => text.parse().map_or_else(|_| Atom::object(text, 0), Atom::Int),
    })
}

impl fmt::Display for Lasso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for state in &self.states {
            state.iter().try_for_each(|(name, value)| write!(f, "{name}={value} "))?;
            f.write_str("; ")?;
        }
        write!(f, "back to {}", self.loop_start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meta_atoms_are_told_apart() {
        let key = |atom| Lasso::of_alloy(&format!("1;0;this/A=A$0\tthis/A.f=A$0 {atom}\t")).unwrap().key();
        assert!(key("A$$0") != key("A$f$0"));
    }
}
