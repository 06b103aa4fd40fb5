//! What a partial instance says.

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Field, Model, Sig};
use reach_eval::{Atom, Relation};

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
    /// It may hold any tuples, and its distance from these is measured.
    Near,
    /// It is a signature, and holds any of them only if it holds all its other atoms, each at some time.
    Spare,
}

/// Named atoms, and the tuples that relations must, may or must not hold.
///
/// An atom such as `Node$2` is named after any signature that is no subset, and [`naming`](Self::naming) tells that
/// signature for an atom such as `ann`. Mentioning one anywhere but in [`differs`](Self::differs) and
/// [`near`](Self::near) says that it exists and is in that signature, and scenarios keep the name. A signature has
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
    /// In the order given.
    pub(super) namings: Vec<(Atom, Sig)>,
    /// The atoms with names of their own that were taken from scenarios: the most specific signature that held each, and
    /// its place in each order of the facts.
    pub(super) recalled: BTreeMap<Atom, (Sig, BTreeMap<Sig, u32>)>,
    pub(crate) states: u32,
}

fn relation(tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>) -> Relation {
    tuples.into_iter().map(Into::into).collect()
}

impl Partial {
    /// One that says nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// These atoms with [names of their own](Atom::named) belong to a signature that is no subset, as `Node$2` does by its
    /// name. If it is ordered, this is their order. The first such statement about an atom counts. A numbered atom keeps
    /// its own signature, and becomes one that formulas can [name](reach_ast::Expr::atom).
    ///
    /// It does not say that they exist. It is not needed for the atoms that an unordered signature [`must`](Self::must)
    /// hold, nor for those that are [kept](Self::keep) from a scenario.
    pub fn naming(mut self, sig: Sig, atoms: impl IntoIterator<Item = Atom>) -> Self {
        let objects = atoms.into_iter().filter(|atom| matches!(atom, Atom::Object { .. }));
        self.namings.extend(objects.map(|atom| (atom, sig)));
        self
    }

    /// A temporal command's steps rise, if need be, to allow traces of this many states.
    pub fn lasting(self, states: u32) -> Self {
        Self { states: self.states.max(states), ..self }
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

    /// [`Objective::Nearest`](reach_ast::Objective::Nearest) counts the tuples that the relation has beside these, and
    /// those of these that it lacks. It rules nothing out.
    ///
    /// An atom that only this mentions need not exist, and may be in any extension that has no exact scope. A signature
    /// has further atoms only if it has all of those.
    pub fn near(self, part: impl Into<Part>, tuples: impl IntoIterator<Item = impl Into<Vec<Atom>>>) -> Self {
        self.with(part.into(), Rule::Near, relation(tuples))
    }

    /// All that it says of relations.
    pub(crate) fn statements(&self) -> impl Iterator<Item = (Part, Rule, &Relation)> + Clone {
        let changed = self.changes.iter().flatten().map(|(part, tuples)| (*part, Rule::Differs, tuples));
        self.rules.iter().map(|(&(part, rule), tuples)| (part, rule, tuples)).chain(changed)
    }

    /// Whether it says anything of a top-level signature, of its extensions or of their atoms.
    pub(crate) fn speaks_of(&self, model: &Model, top: Sig) -> bool {
        let is_within = |sig: Sig| model.lineage(sig).last() == Some(top);
        let is_named = |atom: &Atom| match atom {
            Atom::Object { name, .. } if atom.own_name().is_none() => {
                model.sig_named(name).is_some_and(is_within)
            }
            _ => self.recalled.get(atom).is_some_and(|it| is_within(it.0)),
        };
        self.namings.iter().any(|it| is_within(it.1))
            || self.statements().any(|(part, _, tuples)| {
                matches!(part.target, Target::Sig(sig) if is_within(sig))
                    || tuples.tuples().flatten().any(is_named)
            })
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
