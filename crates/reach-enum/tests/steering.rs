//! The options that choose among scenarios, alone and together, against brute force: on random static and temporal
//! models, and in every way of running. A formula that narrows the command is one more random goal.

mod objectives;

use std::collections::{BTreeMap, BTreeSet};

use reach_ast::{Field, Sig, Var};
use reach_enum::{Enumerator, Part, Partial, Scenario, Shard, Strategy, Symmetry};
use reach_eval::{Atom, Binding, Trace};
use reach_testkit::{Case, Dice, Key, Oracle, lies_within, projection};
use reach_translate::Subject;

/// Comparing all pairs of more classes takes too long.
const MOST_CLASSES: usize = 150;

struct Steering {
    distinct_on: Option<(Vec<Sig>, Vec<Field>)>,
    is_minimal: bool,
    /// The atoms that a partial instance names.
    named: Vec<Atom>,
}

/// One scenario of each class, with its size.
type Classes = BTreeMap<Key, (u32, Trace)>;

impl Steering {
    fn apply(&self, enumerator: Enumerator) -> Enumerator {
        let enumerator = enumerator.with_minimal(self.is_minimal);
        let Some((sigs, fields)) = &self.distinct_on else { return enumerator };
        let subjects =
            sigs.iter().map(|&sig| Subject::from(sig)).chain(fields.iter().map(|&field| field.into()));
        enumerator.with_distinct_on(subjects)
    }

    /// What a listing has each of once.
    fn key(&self, trace: &Trace) -> Key {
        self.distinct_on.as_ref().map_or_else(
            || Key::of_trace(trace),
            |(sigs, fields)| projection(trace, sigs, fields, &self.named),
        )
    }

    /// A scenario with each named atom as one more parameter, which keeps renamings from moving it.
    fn trace(&self, scenario: &Scenario) -> Trace {
        let mut states = scenario.to_trace().states().to_vec();
        let mark =
            |atom: &Atom| Binding::parameter(Var::fresh(1), "named", [atom.clone()].into_iter().collect());
        states[0].bindings.extend(self.named.iter().map(mark));
        Trace::new(states, scenario.loop_start()).unwrap()
    }

    /// The classes that a listing may show.
    fn allowed(&self, classes: &Classes) -> Classes {
        let has_smaller =
            |key, trace| classes.iter().any(|(own, it)| own != key && lies_within(&it.1, trace));
        let kept = classes.iter().filter(|(key, class)| !(self.is_minimal && has_smaller(*key, &class.1)));
        kept.map(|(key, class)| (key.clone(), class.clone())).collect()
    }
}

/// A partial instance that demands or forbids one tuple that some scenario starts with, and that tuple's atoms.
fn partial(enumerator: &Enumerator, dice: &mut Dice) -> Option<(Partial, Vec<Atom>)> {
    let (scenario, model) = (dice.any(&list(enumerator))?, enumerator.model());
    let tuples = |field| scenario.field(field).into_iter().map(move |tuple| (field, tuple));
    let (field, mut tuple) = dice.any(&model.fields().flat_map(tuples).collect::<Vec<_>>())?;
    let part = if model[field].is_variable { Part::from(field).at(0) } else { field.into() };
    let partial = if dice.one_in(3) {
        Partial::new().never(part, [&tuple[..]])
    } else {
        Partial::new().must(part, [&tuple[..]])
    };
    tuple.retain(|atom| matches!(atom, Atom::Object { .. }));
    Some((partial, tuple))
}

fn list(enumerator: &Enumerator) -> Vec<Scenario> {
    enumerator.scenarios().map(Result::unwrap).collect()
}

fn assert_agreement(base: Enumerator, classes: &Classes, steering: &Steering, dice: &mut Dice) {
    let (enumerator, allowed) = (steering.apply(base), steering.allowed(classes));
    let mut expected: BTreeMap<Key, (u32, usize)> = BTreeMap::new();
    for (size, trace) in allowed.values() {
        let place = (*size, trace.states().len());
        expected.entry(steering.key(trace)).and_modify(|least| *least = place.min(*least)).or_insert(place);
    }
    let rows = |scenarios: &[Scenario]| -> Vec<(Key, (u32, usize))> {
        let row = |scenario: &Scenario| {
            let trace = steering.trace(scenario);
            assert!(allowed.contains_key(&Key::of_trace(&trace)), "it may not be listed:\n{scenario}");
            (steering.key(&trace), (scenario.size(), scenario.length()))
        };
        scenarios.iter().map(row).collect()
    };
    let assert_whole = |how: &str, scenarios: &[Scenario]| {
        assert_eq!(scenarios.len(), expected.len(), "{how}");
        assert!(BTreeMap::from_iter(rows(scenarios)) == expected, "{how}");
    };

    let listing = list(&enumerator);
    assert_whole("listed", &listing);
    assert!(rows(&listing).is_sorted_by_key(|row| row.1));
    assert_whole("by blocking clauses", &list(&enumerator.clone().with_strategy(Strategy::Blocking)));
    assert!(list(&enumerator.clone().with_jobs(3)) == listing, "on threads");
    assert_eq!(enumerator.clone().with_jobs(2).count().unwrap().total(), listing.len() as u64);
    let shard = |index| list(&enumerator.clone().with_shard(Shard::new(index, 3).unwrap()));
    assert_whole("in shards", &(0..3).flat_map(shard).collect::<Vec<_>>());

    let mut head = enumerator.clone().with_limit(1 + dice.below(listing.len()) as u64).scenarios();
    let mut parts: Vec<Scenario> = head.by_ref().map(Result::unwrap).collect();
    if let Some(position) = head.last_position() {
        parts.extend(list(&enumerator.clone().resume_after(position.to_string().parse().unwrap())));
    }
    assert!(rows(&parts) == rows(&listing), "resumed");

    let labellings = rows(&list(&enumerator.clone().with_symmetry(Symmetry::Off)));
    assert!(
        labellings.iter().map(|row| &row.0).collect::<BTreeSet<_>>().into_iter().eq(expected.keys()),
        "labelled"
    );

    let seed = dice.below(1000) as u64;
    let draw = |jobs| -> Vec<Scenario> {
        enumerator.clone().with_jobs(jobs).samples(seed).map(Result::unwrap).collect()
    };
    let samples = draw(1);
    assert_whole("sampled", &samples);
    assert!(draw(2) == samples, "sampled on threads");

    let smallest = enumerator.smallest().unwrap();
    assert_eq!(
        rows(smallest.as_slice()).first().map(|row| row.1),
        expected.values().min().copied(),
        "the smallest"
    );
}

/// Each seed tries one mix of the options. `PROPTEST_CASES` asks for a longer run.
fn try_seeds(draw: fn(u64) -> Case) {
    let seeds = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(20);
    let mut tried = 0;
    for seed in 0..seeds {
        let (Case { model, command, .. }, mut dice) = (draw(seed), Dice::from_seed(seed));
        let oracle = Oracle::new(&model, &command).unwrap();
        if oracle.classes.len() > MOST_CLASSES {
            continue;
        }
        // Renamings keep the atoms of exact signatures and of orders in place, so those are always asked for.
        let mut enumerator = Enumerator::new(&model, &command).unwrap();
        let is_fixed = |sig| enumerator.scopes().of(sig).is_some_and(|scope| scope.is_exact);
        let sigs = model.sigs().filter(|&sig| dice.one_in(3) || is_fixed(sig)).collect();
        let asked = (
            sigs,
            model
                .fields()
                .filter(|&field| dice.one_in(2) || model[model[field].owner].name == "Ord")
                .collect(),
        );
        let (projects, is_minimal) = dice.pick(&[
            (true, false),
            (true, false),
            (false, true),
            (false, true),
            (true, true),
            (false, false),
        ]);
        let is_refused = projects && is_minimal && model.is_temporal(&command);
        let mut steering = Steering { distinct_on: projects.then_some(asked), is_minimal, named: Vec::new() };
        let mut classes: Classes =
            oracle.classes.into_iter().map(|(key, it)| (key, (it.size, it.trace))).collect();
        if let Some((partial, named)) = partial(&enumerator, &mut dice).filter(|_| dice.one_in(2)) {
            // What a partial instance lists on its own is held to brute force in `partial.rs`.
            (enumerator, steering.named) = (enumerator.with_partial(&partial).unwrap(), named);
            let traces = list(&enumerator).into_iter().map(|it| (it.size(), steering.trace(&it)));
            classes = traces.map(|class| (Key::of_trace(&class.1), class)).collect();
            println!("{partial:?}");
        }
        println!("seed {seed}: distinct on {:?}, minimal: {is_minimal}", steering.distinct_on);
        if is_refused {
            assert!(matches!(steering.apply(enumerator).count(), Err(reach_enum::Error::Incompatible(..))));
        } else {
            assert_agreement(enumerator, &classes, &steering, &mut dice);
            tried += 1;
        }
    }
    assert!(tried > seeds / 3, "only {tried}");
}

#[test]
fn static_scenarios() {
    try_seeds(Case::from_seed);
}

#[test]
fn traces() {
    try_seeds(Case::temporal_from_seed);
}
