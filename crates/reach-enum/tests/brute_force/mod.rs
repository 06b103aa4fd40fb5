//! Holds every mode to brute force, on one static or temporal case. The fuzzer calls this too.

use std::collections::{BTreeMap, BTreeSet};

use reach_enum::{Enumerator, Scenario, Symmetry};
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
    let enumerator = Enumerator::new(&case.model, &case.command).unwrap();
    let place = |scenario: &Scenario| (scenario.size(), scenario.length());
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
    for is_length_first in [false, true] {
        let rank = |&(size, length): &(u32, usize)| (if is_length_first { length } else { 0 }, size, length);
        let least =
            oracle.classes.values().map(|class| (class.size, class.trace.states().len())).min_by_key(rank);
        let smallest = enumerator.clone().with_length_first(is_length_first).smallest().unwrap();
        assert_eq!(smallest.as_ref().map(place), least);
        assert!(smallest.is_none_or(|scenario| oracle.classes.contains_key(&examine(case, &scenario).0)));
    }
}
