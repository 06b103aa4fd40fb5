//! The user's data as the page shows it: what it breaks, and a drawing of the part around one such violation.

use std::collections::BTreeSet;
use std::ops::Range;

use reach::ast::Var;
use reach::eval::Binding;
use reach::{Atom, Evaluator, Instance, Relation, Trace, Violation};
use reach_export::{Story, printable};
use serde::{Deserialize, Serialize};

use super::drawn::{Drawn, Viewpoint};
use crate::work::judged::Judged;

/// Data with more states than this is shown some at a time.
const MOST_STATES: usize = 12;

/// Data with more atoms than a drawing takes is cut to about `NEAR`.
const MOST_ATOMS: usize = 80;
const NEAR: usize = 24;

/// The cases of a violation that are listed, and that a cut keeps.
const CASES: usize = 5;

/// The steps that finding the events of one state may take.
const WORK_LIMIT: u64 = 2_000_000;

/// What the user looks at.
#[derive(Debug, Deserialize)]
pub(crate) struct Focus {
    #[serde(default)]
    violation: usize,
    /// By default that of the violation.
    state: Option<usize>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Sight {
    violations: Vec<Broken>,
    /// How many states the data has, which is chosen, and which is the first that is drawn.
    length: usize,
    state: usize,
    first: usize,
    scenario: Option<Drawn>,
}

#[derive(Debug, Serialize)]
struct Broken {
    message: String,
    cases: Vec<String>,
    count: usize,
    /// The name of the file and the line.
    place: Option<(String, usize)>,
}

pub(crate) fn sight(judged: &Judged, focus: &Focus, viewpoint: &Viewpoint) -> Sight {
    let (violations, length) = (judged.verification.violations(), judged.states.len());
    let chosen = violations.get(focus.violation);
    let state = focus.state.or(chosen.and_then(|it| it.state)).unwrap_or(0).min(length.saturating_sub(1));
    let first = state.saturating_sub(MOST_STATES / 2).min(length.saturating_sub(MOST_STATES));
    let window = first..length.min(first + MOST_STATES);
    let broken = |violation: &Violation| {
        let sources = judged.spec.document().sources();
        let place = violation.span.and_then(|span| Some((sources.get(span.file as usize)?, span.start)));
        let binding = |(name, value): &(_, Relation)| {
            format!("{name} = {}", value.single().map_or_else(|| value.to_string(), Atom::to_string))
        };
        let case = |case: &Vec<_>| printable(&Vec::from_iter(case.iter().map(binding)).join(", "));
        Broken {
            message: printable(violation.diagnostic().message()),
            cases: violation.cases.iter().take(CASES).map(case).collect(),
            count: violation.count,
            place: place.map(|(source, start)| (source.name().to_owned(), source.location(start).line)),
        }
    };
    let scenario = draw(judged, window, chosen, viewpoint);
    Sight { violations: violations.iter().map(broken).collect(), length, state, first, scenario }
}

fn draw(
    judged: &Judged,
    window: Range<usize>,
    chosen: Option<&Violation>,
    viewpoint: &Viewpoint,
) -> Option<Drawn> {
    let (all, model) = (&judged.states, judged.spec.model());
    let (states, mut caveats) = (&all[window.clone()], Vec::new());
    let members = states.iter().flat_map(|state| model.sigs().flat_map(|sig| state.sig(sig).atoms()));
    let mut atoms = BTreeSet::from_iter(members);
    let is_partial = atoms.len() > MOST_ATOMS;
    if is_partial {
        let total = atoms.len();
        atoms = near(states, chosen, &atoms);
        let which =
            if chosen.is_some_and(|it| !it.cases.is_empty()) { ", those around the violation" } else { "" };
        caveats.push(format!("The drawing and the tables have {} of {total} atoms{which}.", atoms.len()));
    }
    let mut shown = Vec::from_iter(states.iter().map(|state| {
        let (sig, field) = (|it| Some(cut(state.sig(it), &atoms)), |it| Some(cut(state.field(it), &atoms)));
        Instance::with_values(model, sig, field)
    }));
    let violations = judged.verification.violations().iter().zip(1..);
    for (violation, number) in
        violations.filter(|(it, _)| it.state.is_none_or(|state| window.contains(&state)))
    {
        shown.first_mut()?.bindings.extend(marks(violation, number, &atoms));
    }

    if all.len() == 1 && judged.loop_start.is_some() && !model.has_variables() {
        let story = Story::from(&shown[0]).with_projection(None);
        return Some(viewpoint.tell(Drawn::of_data(caveats, is_partial), story, None));
    }
    let loop_start = judged.loop_start.filter(|_| window.len() == all.len());
    if let (Some(start), None) = (judged.loop_start, loop_start) {
        caveats.push(format!("State {} leads back to state {start}.", all.len() - 1));
    }
    let story = Story::from(&Trace::new(shown, loop_start.unwrap_or(0)).ok()?);
    let mut drawn = viewpoint.tell(Drawn::of_data(caveats, is_partial), story, loop_start.map(|_| all.len()));
    let evaluator = Evaluator::of_data(all, judged.loop_start).map(|it| it.with_work_limit(WORK_LIMIT));
    // Nothing is known of the step from the last state of a log.
    let steps = window.start..window.end.min(all.len() - usize::from(judged.loop_start.is_none()));
    let mut events =
        evaluator.and_then(|mut it| it.events(&judged.events, steps)).unwrap_or_default().into_iter();
    for (state, number) in drawn.states.iter_mut().zip(window) {
        state.name = Some(format!("State {number}"));
        state.events.extend(events.next().into_iter().flatten().map(|it| printable(&it.to_string())));
    }
    Some(drawn)
}

/// The tuples among some atoms. Each atom gets its name as one of its own, which no drawing changes.
fn cut(value: &Relation, atoms: &BTreeSet<&Atom>) -> Relation {
    let is_object = |atom: &Atom| matches!(atom, Atom::Object { .. });
    let named = |atom: &Atom| if is_object(atom) { Atom::named(atom.to_string()) } else { atom.clone() };
    let kept =
        value.tuples().filter(|tuple| tuple.iter().all(|atom| !is_object(atom) || atoms.contains(atom)));
    kept.map(|tuple| Vec::from_iter(tuple.iter().map(named))).collect()
}

/// For each variable of a violation, the values that break it.
fn marks(violation: &Violation, number: usize, atoms: &BTreeSet<&Atom>) -> Vec<Binding> {
    let values = || violation.cases.iter().flatten();
    let mark = |name| {
        let own = values().filter(|it| it.0 == name).flat_map(|(_, value)| value.tuples());
        let value = cut(&own.map(<[Atom]>::to_vec).collect(), atoms);
        let arity = value.tuples().next()?.len() as u32;
        Some(Binding::witness(Var::fresh(arity), format!("breaks {number} as {name}"), value))
    };
    BTreeSet::from_iter(values().map(|(name, _)| name.clone())).into_iter().filter_map(mark).collect()
}

/// The atoms of a violation's first cases, then what they lead to, and then what leads to them.
fn near<'a>(
    states: &'a [Instance],
    chosen: Option<&'a Violation>,
    all: &BTreeSet<&'a Atom>,
) -> BTreeSet<&'a Atom> {
    let cases = chosen.into_iter().flat_map(|it| it.cases.iter().take(CASES)).flatten();
    let seeds = cases.flat_map(|(_, value)| value.tuples().flatten()).filter(|atom| all.contains(atom));
    let mut atoms = BTreeSet::from_iter(seeds.take(NEAR));
    if atoms.is_empty() {
        atoms.extend(all.iter().take(CASES));
    }
    let model = states[0].model();
    let own =
        |state: &'a Instance| model.fields().filter(|&it| !model[it].is_meta).map(move |it| state.field(it));
    for is_forward in [true, true, false] {
        let known = atoms.clone();
        for tuple in states.iter().flat_map(own).flat_map(Relation::tuples) {
            let touches =
                if is_forward { &tuple[..1] } else { &tuple[1..] }.iter().any(|atom| known.contains(atom));
            if touches && atoms.len() < NEAR {
                atoms.extend(tuple.iter().filter(|atom| all.contains(atom)));
            }
        }
    }
    atoms
}
