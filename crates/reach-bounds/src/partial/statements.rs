//! What a partial instance says.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Field, Sig};
use reach_eval::{Atom, Instance, Relation, Trace};

/// A signature or a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Target {
    /// A signature, its extensions' atoms included.
    Sig(Sig),
    /// A field, its owner in the first column.
    Field(Field),
}

/// A signature or a field at some times. It converts from either, and then stands for all times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Part {
    /// The relation.
    pub target: Target,
    /// The first time, in steps from the start of a trace.
    pub first: u32,
    /// The steps from each time to the next, if there is more than one.
    pub period: Option<u32>,
}

impl From<Target> for Part {
    fn from(target: Target) -> Self {
        Self { target, first: 0, period: Some(1) }
    }
}

impl From<Sig> for Part {
    fn from(sig: Sig) -> Self {
        Target::Sig(sig).into()
    }
}

impl From<Field> for Part {
    fn from(field: Field) -> Self {
        Target::Field(field).into()
    }
}

impl Part {
    /// Only in this state. A trace that is shorter goes round its loop to get there.
    #[must_use]
    pub fn at(self, state: u32) -> Self {
        Self { first: state, period: None, ..self }
    }

    /// In this state of a lasso of `length` states that goes back to `loop_start`, each time that it comes.
    #[must_use]
    pub fn on_lasso(self, state: u32, length: u32, loop_start: u32) -> Self {
        Self {
            first: state,
            period: (loop_start..length).contains(&state).then(|| length - loop_start),
            ..self
        }
    }

    pub(super) fn is_always(self) -> bool {
        self == self.target.into()
    }
}

/// What is asked of a relation, given some tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Rule {
    /// It holds them all.
    Must,
    /// It holds none of them.
    Never,
    /// It holds no others.
    Within,
    /// It is not just these, nor what any renaming that keeps the bounds makes of them.
    Differs,
    /// It is a signature, and holds each of them at some time.
    Sometime,
}

/// Named atoms, and the tuples that relations must, may or must not hold.
///
/// An atom such as `Node$2` is named after any signature that is no subset. Naming one anywhere but in
/// [`differs`](Self::differs) says that it exists and is in that signature, and scenarios keep the name. A signature has
/// other atoms too, as far as its scope allows, unless [`within`](Self::within) closes it. The atoms of
/// `util/ordering` are numbered in their order.
///
/// Two scenarios are isomorphic if a renaming that keeps the partial instance maps one to the other.
///
/// ```
/// use reach_ast::{Command, ModelBuilder, Relational};
/// use reach_bounds::{Bounds, Partial, Scopes};
/// use reach_eval::Atom;
///
/// let mut builder = ModelBuilder::new();
/// let node = builder.sig("Node");
/// let link = builder.field(node, "link", node.set_of());
/// let [a, b] = [0, 1].map(|number| Atom::object("Node", number));
/// let partial = Partial::new().must(link, [[a.clone(), b.clone()]]).never(link, [[b, a]]);
///
/// let scopes = Scopes::derive_within(&builder.build()?, &Command::run("any", true), &partial)?;
/// let bounds = Bounds::whole(&scopes)?;
/// assert_eq!((bounds.field(link).lower.len(), bounds.field(link).upper.len()), (1, 8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Partial {
    pub(super) rules: BTreeMap<(Part, Rule), Relation>,
    /// Of each list, some part must have another value.
    pub(super) changes: BTreeSet<Vec<(Part, Relation)>>,
}

fn relation(tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>) -> Relation {
    tuples.into_iter().map(Into::into).collect()
}

impl Partial {
    /// One that says nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The relation holds these tuples.
    pub fn must(self, part: impl Into<Part>, tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>) -> Self {
        self.with(part.into(), Rule::Must, relation(tuples))
    }

    /// The relation holds none of these tuples.
    pub fn never(
        self,
        part: impl Into<Part>,
        tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>,
    ) -> Self {
        self.with(part.into(), Rule::Never, relation(tuples))
    }

    /// The relation may hold these tuples, and no others.
    pub fn within(
        self,
        part: impl Into<Part>,
        tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>,
    ) -> Self {
        self.with(part.into(), Rule::Within, relation(tuples))
    }

    /// The relation holds these tuples, and no others.
    pub fn exactly(
        self,
        part: impl Into<Part>,
        tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>,
    ) -> Self {
        let (part, tuples) = (part.into(), relation(tuples));
        self.with(part, Rule::Must, tuples.clone()).with(part, Rule::Within, tuples)
    }

    /// The relation is not just these tuples, under any renaming that keeps the rest of the partial instance.
    pub fn differs(
        mut self,
        part: impl Into<Part>,
        tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>,
    ) -> Self {
        self.changes.insert(vec![(part.into(), relation(tuples))]);
        self
    }

    /// The relation is [`exactly`](Self::exactly) as in a scenario, an instance or a trace.
    ///
    /// At all times means as it is at each time. For any other part it is as at the part's first time.
    pub fn keep(self, source: impl Into<Trace>, part: impl Into<Part>) -> Self {
        let values = values(&source.into(), part.into());
        values.into_iter().fold(self, |partial, (part, value)| partial.exactly(part, value.tuples()))
    }

    /// The relation [`differs`](Self::differs), at some time, from what [`keep`](Self::keep) would keep.
    pub fn change(mut self, source: impl Into<Trace>, part: impl Into<Part>) -> Self {
        self.changes.insert(values(&source.into(), part.into()));
        self
    }

    pub(super) fn with(mut self, part: Part, rule: Rule, tuples: Relation) -> Self {
        let merged = match self.rules.remove(&(part, rule)) {
            None => tuples,
            Some(old) if rule == Rule::Within => {
                relation(old.tuples().filter(|tuple| tuples.contains(tuple)))
            }
            Some(mut old) => {
                tuples.tuples().for_each(|tuple| _ = old.insert(tuple.to_vec()));
                old
            }
        };
        self.rules.insert((part, rule), merged);
        self
    }
}

fn values(trace: &Trace, part: Part) -> Vec<(Part, Relation)> {
    let read = |state: &Instance| match part.target {
        Target::Sig(sig) => state.sig(sig).clone(),
        Target::Field(field) => state.field(field).clone(),
    };
    let all: Vec<Relation> = trace.states().iter().map(read).collect();
    if !part.is_always() || all.iter().all(|value| *value == all[0]) {
        return vec![(part, read(trace.state(part.first as usize)))];
    }
    let (length, loop_start) = (all.len() as u32, trace.loop_start() as u32);
    (0..).zip(all).map(|(state, value)| (part.on_lasso(state, length, loop_start), value)).collect()
}
