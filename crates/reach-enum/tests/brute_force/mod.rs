//! Holds every mode to brute force, on one static or temporal case. The fuzzer calls this too.

use std::collections::{BTreeMap, BTreeSet};

use reach_enum::{Decision, Efforts, Enumerator, Scenario, Symmetry};
use reach_eval::Evaluator;
use reach_testkit::{Case, Key, Oracle, trace_size};

pub(crate) const MODES: [Symmetry; 3] = [Symmetry::Exact, Symmetry::Alloy, Symmetry::Off];

/// Checks a scenario with the evaluator, and gives its class and its size.
fn examine(case: &Case, scenario: &Scenario) -> (Key, u32) {
    let trace = scenario.to_trace();
    let violation =
        Evaluator::of_trace(&trace).unwrap().first_violation_with_witnesses(&case.command).unwrap();
    assert!(violation.is_none(), "{violation:?} in\n{trace}");
    assert_eq!(scenario.size(), trace_size(&trace));
    (Key::of_trace(&trace), scenario.size())
}

fn by_size(scenarios: &[Scenario]) -> BTreeMap<u32, u64> {
    scenarios.chunk_by(|a, b| a.size() == b.size()).map(|same| (same[0].size(), same.len() as u64)).collect()
}

pub(crate) fn assert_agreement(case: &Case) {
    let oracle = Oracle::new(&case.model, &case.command).unwrap();
    // With tiny efforts, small models go the ways of hard ones.
    for efforts in [Efforts::default(), Efforts::uniform(1)] {
        let enumerator = Enumerator::new(&case.model, &case.command).unwrap().with_efforts(efforts);
        assert_listings(case, &oracle, &enumerator);
        assert_verdicts(case, &oracle, &enumerator);
    }
}

fn place(scenario: &Scenario) -> (u32, usize) {
    (scenario.size(), scenario.length())
}

fn assert_listings(case: &Case, oracle: &Oracle, enumerator: &Enumerator) {
    for mode in MODES {
        let scenarios: Vec<_> =
            enumerator.clone().with_symmetry(mode).scenarios().map(Result::unwrap).collect();
        assert!(scenarios.is_sorted_by_key(place), "{mode:?}: the sizes and lengths do not ascend");

        let classes: BTreeMap<_, _> = scenarios.iter().map(|scenario| examine(case, scenario)).collect();
        assert!(
            classes == oracle.sizes(),
            "{mode:?}: {} classes, not {}",
            classes.len(),
            oracle.classes.len()
        );

        let values = |scenario: &Scenario| -> Vec<bool> {
            scenario.catalog().layout().projection().map(|var| scenario.value(var)).collect()
        };
        let distinct: BTreeSet<_> =
            scenarios.iter().map(|scenario| (place(scenario), values(scenario))).collect();
        assert_eq!(distinct.len(), scenarios.len(), "{mode:?}: a scenario is repeated");
        match mode {
            Symmetry::Exact => assert_eq!(by_size(&scenarios), oracle.classes_by_size()),
            Symmetry::Off => assert_eq!(by_size(&scenarios), oracle.labellings_by_size()),
            _ => {}
        }
    }
}

fn assert_verdicts(case: &Case, oracle: &Oracle, whole: &Enumerator) {
    let places = || oracle.classes.values().map(|class| (class.size, class.trace.states().len()));
    let is_real = |scenario: &Scenario| {
        let class = oracle.classes.get(&examine(case, scenario).0);
        class.is_some_and(|class| class.trace.states().len() == scenario.length())
    };
    for (is_length_first, size, length) in [(false, 0, 1), (true, 0, 1), (false, 2, 1), (true, 1, 2)] {
        let length = if whole.lengths().is_some() { length } else { 1 };
        let enumerator =
            whole.clone().with_length_first(is_length_first).with_sizes(size..).with_lengths(length..);
        let rank = |&(size, length): &(u32, usize)| (if is_length_first { length } else { 0 }, size, length);
        let asked = || places().filter(|place| place.0 >= size && place.1 >= length as usize);
        let smallest = enumerator.decide_with(|progress| {
            let is_cleared = |place: (u32, usize)| {
                progress
                    .cleared
                    .is_some_and(|it| place.0 <= it.size && place.1 <= it.length.unwrap_or(1) as usize)
            };
            assert!(!asked().any(is_cleared), "{:?}", progress.cleared);
            progress.found.iter().for_each(|found| drop(examine(case, found)));
        });
        let Decision { scenario: smallest, conflicts, .. } = smallest.unwrap();
        assert_eq!(smallest.as_ref().map(place), asked().min_by_key(rank));
        assert!(smallest.iter().all(is_real));
        let threaded = enumerator.with_jobs(3).decide().unwrap();
        assert_eq!((threaded.scenario, threaded.conflicts), (smallest, conflicts), "the threads matter");
    }
    let any = whole.clone().with_any(true).decide().unwrap();
    assert_eq!(any.scenario.as_ref().map(is_real), places().next().map(|_| true));
    assert!(any.may_be_smaller || any.scenario.as_ref().map(place) == places().min());
}
