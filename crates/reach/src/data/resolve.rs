//! Data in the terms of a model.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::given::{Cell, Data, Says, Statement, Topic, Word};
use super::homes::{Homes, literal};
use crate::alloy::Document;
use crate::ast::{Bound, Column, Event, Multiplicity};
use crate::bounds::Target;
use crate::{Atom, DataError, Model, Occurrence, Relation, Sig, names};

type Columns = Vec<BTreeSet<Column>>;

pub(crate) struct Said {
    pub(crate) target: Target,
    pub(crate) says: Says,
    pub(crate) state: Option<u32>,
    pub(crate) tuples: Relation,
    pub(super) at: u32,
}

/// One of these predicates holds of the step from a state.
pub(crate) struct Call {
    pub(crate) state: u32,
    pub(crate) events: Rc<[Event]>,
    pub(crate) arguments: Vec<Relation>,
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", Occurrence::new(&self.events[0], self.arguments.iter().cloned()))
    }
}

pub(crate) struct Resolved<'a> {
    pub(crate) model: &'a Model,
    pub(crate) data: &'a Data,
    keeps_bare: bool,
    pub(crate) said: Vec<Said>,
    pub(crate) calls: Vec<Call>,
    pub(crate) parameters: Vec<(Arc<str>, Relation)>,
    /// Every atom of a signature, with its home, in the order of first mention.
    pub(crate) atoms: Vec<(Atom, Sig)>,
    /// The ordered signatures whose order the data tells.
    pub(super) orders: BTreeMap<Sig, Vec<Atom>>,
    /// By signature: whether the data lists all of it, whether it has a column of it, and as [`Homes::is_marked`].
    pub(crate) is_closed: Vec<bool>,
    pub(super) has_column: Vec<bool>,
    pub(super) is_marked: Vec<bool>,
}

/// What a statement's name means, with the columns of the relation or of each argument.
enum Subject {
    Target(Target, Says, Columns),
    Events(Rc<[Event]>, Vec<Columns>),
    Parameter,
}

impl<'a> Resolved<'a> {
    /// For a partial instance. `Root` stays `Root` if any atom has a name of its own, and otherwise is `Root$0`.
    pub(crate) fn partial(document: &'a Document, data: &'a Data) -> Result<Self, DataError> {
        let numbered = Self::new(document, data, false)?;
        let has_names = numbered.atoms.iter().any(|(atom, _)| atom.own_name().is_some());
        if has_names { Self::new(document, data, true) } else { Ok(numbered) }
    }

    /// With `keeps_bare`, `Root` stays `Root`, and does not become `Root$0`.
    pub(crate) fn new(
        document: &'a Document,
        original: &'a Data,
        keeps_bare: bool,
    ) -> Result<Self, DataError> {
        let model = document.model();
        #[cfg(feature = "serde")]
        let spread = original.spread(model)?;
        #[cfg(not(feature = "serde"))]
        let spread = std::borrow::Cow::Borrowed(original);
        let data: &Data = &spread;
        if data.loop_start.is_some() && data.loop_start >= data.length {
            return Err(data.fault(data.start, "`loop` must be the index of one of the `states`"));
        }
        let mut known = FxHashMap::default();
        let subjects = data.statements.iter().map(|it| subject(document, data, it, &mut known));
        let subjects = subjects.collect::<Result<Vec<_>, _>>()?;
        let mut homes = lists(model, data, &subjects);
        let mut has_column = vec![false; model.sigs().len()];
        for (statement, subject) in data.statements.iter().zip(&subjects) {
            let is_held =
                !matches!(**subject, Subject::Target(_, Says::Never | Says::Within | Says::Differs, _));
            if let Subject::Target(_, Says::Exactly, columns) = &**subject {
                for column in columns.iter().filter(|column| column.len() == 1).flatten() {
                    if let Column::Sig(sig) = column {
                        has_column[sig.index()] = true;
                    }
                }
            }
            for (row, columns) in typed_rows(statement, subject) {
                check_arity(data, statement, row, columns)?;
                for (&cell, column) in row.iter().zip(columns) {
                    if literal(&data.words[cell.word as usize], column).is_none() {
                        homes.stand(cell, column, is_held)?;
                    }
                }
            }
        }
        let atoms = homes.atoms(keeps_bare)?;
        let (said, calls, parameters, orders) = Default::default();
        let (is_closed, is_marked) = (homes.is_closed.clone(), homes.is_marked.clone());
        let mut seen = FxHashSet::default();
        let all = atoms.iter().flatten().filter(|(atom, _)| seen.insert(atom)).cloned().collect();
        let mut resolved = Self {
            model,
            data: original,
            keeps_bare,
            said,
            calls,
            parameters,
            atoms: all,
            orders,
            is_closed,
            has_column,
            is_marked,
        };
        for (statement, subject) in data.statements.iter().zip(&subjects) {
            resolved.add(data, statement, subject, &atoms);
        }
        resolved.complete_parents();
        resolved.find_orders(|sig| {
            homes.listed[sig.index()].iter().filter_map(|&it| Some(atoms[it as usize].clone()?.0)).collect()
        });
        Ok(resolved)
    }

    fn add(&mut self, data: &Data, statement: &Statement, subject: &Subject, atoms: &[Option<(Atom, Sig)>]) {
        let any = BTreeSet::from([Column::Univ]);
        let atom = |cell: &Cell, column| {
            let (word, own) = (&data.words[cell.word as usize], atoms[cell.word as usize].as_ref());
            literal(word, column).or_else(|| own.map(|(atom, _)| atom.clone())).unwrap_or_else(
                || match word {
                    Word::Text(text) => Atom::named(text.clone()),
                    Word::Int(value) => Atom::Int(*value),
                },
            )
        };
        let mut tuples = typed_rows(statement, subject).map(|(row, columns)| {
            Vec::from_iter(row.iter().zip(columns).map(|(cell, column)| atom(cell, column)))
        });
        match (subject, &statement.topic) {
            (&Subject::Target(target, says, _), _) => {
                self.said.push(Said {
                    target,
                    says,
                    state: statement.state,
                    tuples: tuples.collect(),
                    at: statement.at,
                });
            }
            (Subject::Events(events, _), Topic::Event(ends)) => {
                let counts = ends.iter().zip([0].iter().chain(ends)).map(|(end, start)| end - start);
                let arguments = counts.map(|count| tuples.by_ref().take(count).collect()).collect();
                self.calls.push(Call {
                    state: statement.state.unwrap_or(0),
                    events: events.clone(),
                    arguments,
                });
            }
            _ => {
                let tuples =
                    statement.rows().map(|row| Vec::from_iter(row.iter().map(|cell| atom(cell, &any))));
                self.parameters.push((statement.name.clone(), tuples.collect()));
            }
        }
    }

    /// The atom of a static `one` signature, as the data calls it or else by the signature's name.
    pub(crate) fn singles(&self) -> BTreeMap<Sig, Atom> {
        let model = self.model;
        let is_single = |&sig: &Sig| {
            model[sig].multiplicity == Multiplicity::One
                && model[sig].superset().is_none()
                && !model[sig].is_variable
        };
        let mut singles = BTreeMap::new();
        for (atom, home) in &self.atoms {
            model
                .lineage(*home)
                .filter(is_single)
                .for_each(|sig| _ = singles.entry(sig).or_insert_with(|| atom.clone()));
        }
        let taken = FxHashSet::from_iter(self.atoms.iter().filter_map(|(atom, _)| atom.own_name()));
        for sig in model.sigs().rev().filter(is_single) {
            let name = model[sig].name.as_str();
            let own = if self.keeps_bare
                && !model[sig].is_private
                && !model[sig].is_meta
                && !taken.contains(name)
            {
                Atom::named(name)
            } else {
                Atom::object(name, 0)
            };
            let atom = singles.entry(sig).or_insert(own).clone();
            model
                .lineage(sig)
                .filter(is_single)
                .for_each(|above| _ = singles.entry(above).or_insert_with(|| atom.clone()));
        }
        singles
    }

    /// A list in the user's own names need not have the atoms of `one` extensions.
    fn complete_parents(&mut self) {
        let (model, singles) = (self.model, self.singles());
        for Said { target, says, tuples, .. } in &mut self.said {
            if let (Target::Sig(parent), Says::Exactly) = (*target, *says)
                && !model.extensions(parent).is_empty()
                && tuples.atoms().any(|atom| atom.own_name().is_some())
            {
                let below =
                    singles.iter().filter(|(sig, _)| model.lineage(**sig).skip(1).any(|it| it == parent));
                for (&sig, atom) in below {
                    tuples.insert(vec![atom.clone()]);
                    self.atoms
                        .extend((!self.atoms.iter().any(|it| it.0 == *atom)).then(|| (atom.clone(), sig)));
                }
            }
        }
    }

    /// An order is that of its steps, if they are given, and else that of a list with names of the user's own.
    fn find_orders(&mut self, listed: impl Fn(Sig) -> Vec<Atom>) {
        for (sig, _, next) in self.model.orderings().into_iter().filter(|&(sig, ..)| !self.model[sig].is_enum)
        {
            let (mut order, mut seen) = (listed(sig), FxHashSet::default());
            let steps =
                self.said.iter().find(|it| it.target == Target::Field(next) && it.says == Says::Exactly);
            if let Some(Said { tuples, .. }) = steps.filter(|it| !it.tuples.is_empty()) {
                let after = FxHashMap::from_iter(tuples.tuples().map(|step| (&step[1], &step[2])));
                let later = FxHashSet::from_iter(after.values().copied());
                let first = tuples.tuples().map(|step| &step[1]).find(|atom| !later.contains(atom));
                order = std::iter::successors(first, |atom| after.get(atom).copied())
                    .take(after.len() + 1)
                    .cloned()
                    .collect();
            } else if order.iter().all(|atom| atom.own_name().is_none()) {
                continue;
            }
            order.retain(|atom| seen.insert(atom.clone()));
            self.orders.insert(sig, order);
        }
    }
}

/// Reads all lists of signatures.
fn lists<'a>(model: &'a Model, data: &'a Data, subjects: &[Rc<Subject>]) -> Homes<'a> {
    let (mut homes, mut states) = (Homes::new(model, data), BTreeSet::new());
    for (statement, subject) in data.statements.iter().zip(subjects) {
        match **subject {
            Subject::Target(Target::Sig(sig), says, ref columns) if model[sig].superset().is_none() => {
                let is_object =
                    |cell: &&Cell| literal(&data.words[cell.word as usize], &columns[0]).is_none();
                statement.cells.iter().filter(is_object).for_each(|&cell| homes.list(sig, says, cell));
                states.extend(
                    matches!(says, Says::Exactly | Says::Within)
                        .then_some((sig, statement.state.unwrap_or(0))),
                );
            }
            Subject::Target(Target::Field(field), Says::Exactly, _) => {
                homes.is_marked[model[field].owner.index()] |=
                    matches!(model[field].bound, Bound::Of(Multiplicity::One | Multiplicity::Some, _));
            }
            _ => {}
        }
    }
    for sig in model.sigs() {
        let needed = if model[sig].is_variable { data.length.unwrap_or(1).max(1) } else { 1 };
        homes.is_closed[sig.index()] = states.range((sig, 0)..=(sig, u32::MAX)).count() >= needed as usize;
    }
    homes
}

/// Statements of one name and one shape share their subject.
fn subject<'a>(
    document: &Document,
    data: &Data,
    statement: &'a Statement,
    known: &mut FxHashMap<(&'a str, u8, Option<Says>, usize), Rc<Subject>>,
) -> Result<Rc<Subject>, DataError> {
    let (model, name) = (document.model(), &*statement.name);
    let key = match &statement.topic {
        Topic::Sig(says) => (name, 0, Some(*says), 0),
        Topic::Field(says) => (name, 1, Some(*says), 0),
        Topic::Event(ends) => (name, 2, None, ends.len()),
        _ => return Ok(Rc::new(Subject::Parameter)),
    };
    if let Some(subject) = known.get(&key) {
        return Ok(subject.clone());
    }
    let subject = if let Some(says) = key.2 {
        let target = if key.1 == 0 {
            names::sig(model, name).map(Target::Sig)
        } else {
            names::field(model, name).map(Target::Field)
        };
        let target = target.map_err(|error| data.misnamed(statement.at, error))?;
        Subject::Target(target, says, model.columns(&names::expr(target)))
    } else {
        let mut events = document.events_named(name).map_err(|error| {
            data.fault(
                statement.at,
                Vec::from_iter(
                    [error.first().message()].into_iter().chain(error.first().help().iter().map(|it| &**it)),
                )
                .join("; "),
            )
        })?;
        let wanted = events[0].decls.len();
        events.retain(|event| event.decls.len() == key.3);
        let columns =
            |event: &Event| Vec::from_iter(event.decls.iter().map(|decl| model.columns(decl.bound.expr())));
        let Some(mut merged) = events.first().map(columns) else {
            return Err(data.fault(statement.at, format!("`{name}` takes {wanted} arguments, not {}", key.3)));
        };
        events.retain(|event| columns(event).iter().map(Vec::len).eq(merged.iter().map(Vec::len)));
        for other in events.iter().map(columns) {
            merged
                .iter_mut()
                .flatten()
                .zip(other.into_iter().flatten())
                .for_each(|(column, more)| column.extend(more));
        }
        Subject::Events(events.into(), merged)
    };
    Ok(known.entry(key).or_insert(Rc::new(subject)).clone())
}

fn typed_rows<'a>(
    statement: &'a Statement,
    subject: &'a Subject,
) -> impl Iterator<Item = (&'a [Cell], &'a Columns)> {
    statement.rows().enumerate().filter_map(move |(index, row)| match (subject, &statement.topic) {
        (Subject::Target(_, _, columns), _) => Some((row, columns)),
        (Subject::Events(_, arguments), Topic::Event(ends)) => {
            Some((row, &arguments[ends.partition_point(|&end| end <= index)]))
        }
        _ => None,
    })
}

fn check_arity(data: &Data, statement: &Statement, row: &[Cell], columns: &Columns) -> Result<(), DataError> {
    if row.len() == columns.len() {
        return Ok(());
    }
    let has_arrow =
        |cell: &Cell| matches!(&data.words[cell.word as usize], Word::Text(text) if text.contains("->"));
    let advice = match &statement.topic {
        _ if row.iter().any(has_arrow) => ": a tuple is a list, as in [\"a\", \"b\"]",
        Topic::Field(_) if row.len() + 1 == columns.len() => ": the owner comes first",
        _ => "",
    };
    let message =
        format!("`{}` takes tuples of {} atoms, not {}{advice}", statement.name, columns.len(), row.len());
    Err(data.fault(row.first().map_or(statement.at, |cell| cell.at), message))
}
