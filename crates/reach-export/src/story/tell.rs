//! Splits a story's relations into states.
//!
//! Invariant: each tuple is in its table in every state where it holds, without the column that tells the state.

use std::collections::BTreeMap;

use reach_ast::{Field, Sig};
use reach_eval::{Atom, Relation};

use super::{Change, Role, State, Story, Table};
use crate::{Naming, Scenario, order, projection};

/// A relation through time.
struct History {
    name: String,
    role: Role,
    /// One for each state, or a single one that holds in all.
    values: Vec<Relation>,
    varies: bool,
    lost_column: Option<usize>,
}

pub(super) fn states(story: &Story) -> Vec<State> {
    let (naming, mut histories) = (story.naming(), histories(story));
    let mut states: Vec<State> = match story.projection.filter(|&sig| !naming.instance().sig(sig).is_empty())
    {
        Some(sig) => project(story, sig, &mut histories),
        None if story.is_trace => {
            let told = 0..naming.trace().states().len() + story.overrun;
            told.map(|index| blank(Some(format!("State {index}")))).collect()
        }
        None => vec![blank(None)],
    };
    let baseline = story.baseline.as_ref().map(|baseline| (baseline, baseline.states()));
    let steps = story.original.as_ref().map(Scenario::events);
    for (index, state) in states.iter_mut().enumerate() {
        match &steps {
            Some(Ok(steps)) => {
                state.events.extend(
                    story
                        .at(steps, index)
                        .iter()
                        .map(|it| it.spell(|atom| naming.label(naming.renamed(atom)))),
                );
            }
            Some(Err(error)) => state.events.push(format!("an unknown event: {error}")),
            None => {}
        }
        let table = |history: &History| {
            let before = match &baseline {
                Some((baseline, states)) => same_in(baseline, states, index, history),
                None => story.at(&history.values, index.saturating_sub(1)).clone(),
            };
            history.table(story.at(&history.values, index), &before, state.told.first())
        };
        state.tables = histories.iter().map(table).collect();
        for function in story.functions.iter().filter(|it| it.is_event) {
            let tuples =
                Vec::from_iter(story.at(&function.values, index).tuples().map(|it| spell(naming, it)));
            state
                .events
                .extend((!tuples.is_empty()).then(|| format!("${}: {}", function.name, tuples.join(", "))));
        }
    }
    states
}

fn blank(name: Option<String>) -> State {
    State { name, marks: Vec::new(), events: Vec::new(), tables: Vec::new(), told: Vec::new() }
}

/// A relation's value after as many steps of another story. A projection that has ended has none.
fn same_in(story: &Story, states: &[State], time: usize, history: &History) -> Relation {
    let looped = story.loop_start().filter(|_| time >= states.len());
    let index = looped.map_or(time, |start| start + (time - start) % (states.len() - start));
    let mut tables = states.get(index).into_iter().flat_map(|state| &state.tables);
    let table = tables.find(|table| table.name == history.name && table.lost_column == history.lost_column);
    table.into_iter().flat_map(Table::present).map(<[Atom]>::to_vec).collect()
}

fn histories(story: &Story) -> Vec<History> {
    let (states, first) = (story.naming().trace().states(), story.naming().instance());
    let (model, mut histories) = (first.model(), Vec::new());
    let mut add = |name, role, varies, values| {
        histories.push(History { name, role, values, varies, lost_column: None })
    };
    for sig in model.sigs().filter(|&sig| !order::is_machinery(model, sig)) {
        let values = states.iter().map(|state| state.sig(sig).clone()).collect();
        add(model[sig].name.clone(), Role::Sig(sig), model[sig].is_variable, values);
    }
    for field in model.fields().filter(|&field| !model[field].is_meta) {
        if let Some(sig) = order::ordered_by(model, field) {
            let steps = first.field(field).tuples().filter_map(|tuple| Some(tuple.get(1..)?.to_vec()));
            add(order::name(model, field), Role::Order(sig), false, vec![steps.collect()]);
        } else if !order::is_machinery(model, model[field].owner) {
            let values = states.iter().map(|state| state.field(field).clone()).collect();
            add(model.field_name(field), Role::Field(field), model[field].is_variable, values);
        }
    }
    for binding in &first.bindings {
        add(binding.name.to_string(), Role::Binding, false, vec![binding.value.clone()]);
    }
    for function in story.functions.iter().filter(|function| !function.is_event) {
        let varies = function.values.iter().any(|value| *value != function.values[0]);
        add(format!("${}", function.name), Role::Function, varies, function.values.clone());
    }
    histories
}

/// Makes a state of each atom of the signature, and spreads the histories over them.
fn project(story: &Story, sig: Sig, histories: &mut [History]) -> Vec<State> {
    let (naming, instance) = (story.naming(), story.naming().instance());
    let (model, atoms) = (instance.model(), order::atoms(instance, sig));
    let places: BTreeMap<&Atom, usize> = atoms.iter().copied().zip(0..).collect();
    let state = |&atom: &&Atom| State {
        marks: marks(histories, atom, story),
        told: vec![atom.clone()],
        ..blank(Some(naming.label(atom)))
    };
    let mut states: Vec<State> = atoms.iter().map(state).collect();

    let dating = |field: Field| projection::dating_field(model, model[field].owner, sig);
    for field in model.fields().filter(|&field| dating(field) == Some(field)) {
        for tuple in instance.field(field).tuples() {
            let [event, moment] = tuple else { continue };
            let Some(&place) = places.get(moment) else { continue };
            let next = atoms.get(place + 1).copied();
            states[place].events.push(describe(story, histories, event, Role::Field(field), next));
            states[place].told.push(event.clone());
        }
    }

    for history in histories {
        let whole = &history.values[0];
        let column = match history.role {
            Role::Field(field) if dating(field).is_none() => {
                projection::column(model, field, sig).filter(|&column| holds_only(whole, column, &atoms))
            }
            Role::Binding | Role::Function => state_column(whole, &atoms),
            _ => None,
        };
        let Some(column) = column else { continue };
        let values = atoms.iter().map(|moment| slice(whole, column, moment)).collect();
        (history.values, history.varies, history.lost_column) = (values, true, Some(column));
    }
    states
}

fn holds_only(value: &Relation, column: usize, atoms: &[&Atom]) -> bool {
    value.tuples().all(|tuple| tuple.get(column).is_some_and(|atom| atoms.contains(&atom)))
}

/// The column that tells the states of a value that has no declaration. A set has none.
pub(super) fn state_column(value: &Relation, moments: &[&Atom]) -> Option<usize> {
    let arity = value.tuples().next().map(<[Atom]>::len).filter(|&arity| arity > 1)?;
    projection::choose(&(0..arity).map(|column| holds_only(value, column, moments)).collect::<Vec<_>>())
}

/// The tuples that have an atom in a column, without that column.
pub(super) fn slice(value: &Relation, column: usize, moment: &Atom) -> Relation {
    let own = value.tuples().filter(|tuple| tuple.get(column) == Some(moment));
    own.map(|tuple| [&tuple[..column], &tuple[column + 1..]].concat()).collect()
}

/// The sets that an atom is in, other than those that its name tells.
fn marks(histories: &[History], atom: &Atom, story: &Story) -> Vec<String> {
    let is_mark = |history: &&History| match history.role {
        Role::Sig(sig) if story.naming().instance().model()[sig].superset().is_none() => false,
        _ => history.values[0].contains(std::slice::from_ref(atom)),
    };
    histories.iter().filter(is_mark).map(|history| history.name.clone()).collect()
}

/// `Checkin$0 (guest: Guest$0, room: Room$1)`: an atom with its marks, and its fields but the one that dates
/// it and those that only name the next state.
fn describe(story: &Story, histories: &[History], event: &Atom, except: Role, next: Option<&Atom>) -> String {
    let (naming, mut parts) = (story.naming(), marks(histories, event, story));
    for history in histories.iter().filter(|history| history.role != except) {
        let Role::Field(field) = history.role else { continue };
        let own =
            history.values[0].tuples().filter_map(|tuple| tuple.strip_prefix(std::slice::from_ref(event)));
        let values: Vec<String> = own.map(|rest| spell(naming, rest)).collect();
        if !values.is_empty() && next.is_none_or(|next| values != [naming.label(next)]) {
            parts.push(format!("{}: {}", naming.instance().model()[field].name, values.join(" + ")));
        }
    }
    let name = naming.label(event);
    if parts.is_empty() { name } else { format!("{name} ({})", parts.join(", ")) }
}

fn spell(naming: &Naming, tuple: &[Atom]) -> String {
    tuple.iter().map(|atom| naming.label(atom)).collect::<Vec<_>>().join("->")
}

impl History {
    fn table(&self, now: &Relation, before: &Relation, moment: Option<&Atom>) -> Table {
        let mut rows: BTreeMap<&[Atom], Change> =
            before.tuples().map(|tuple| (tuple, Change::Removed)).collect();
        for tuple in now.tuples() {
            rows.insert(tuple, if before.contains(tuple) { Change::Kept } else { Change::Added });
        }
        let rows = rows.into_iter().map(|(tuple, change)| (tuple.to_vec(), change)).collect();
        Table {
            name: self.name.clone(),
            role: self.role,
            varies: self.varies,
            rows,
            lost_column: self.lost_column,
            moment: self.lost_column.and(moment).cloned(),
        }
    }
}
