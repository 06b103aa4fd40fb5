//! Any bytes give a small model whose scenarios, in every mode, are those that the evaluator finds by brute force.
//!
//! ```sh
//! cargo fuzz run -s none translation -- -len_control=0
//! ```

#![no_main]

use std::collections::{BTreeMap, BTreeSet};

use libfuzzer_sys::fuzz_target;
use reach_enum::{Enumerator, Scenario, Symmetry};
use reach_eval::Evaluator;
use reach_testkit::{Case, Key, Oracle, scenario_size};

/// Checks a scenario with the evaluator, and gives its class and its size.
fn examine(case: &Case, scenario: &Scenario) -> (Key, u32) {
    let instance = scenario.to_instance();
    let violation = Evaluator::new(&instance).unwrap().first_violation_with_witnesses(&case.command).unwrap();
    assert!(violation.is_none(), "{violation:?} in\n{scenario}");
    assert_eq!(scenario.size(), scenario_size(&instance));
    (Key::of(&instance), scenario.size())
}

fn by_size(scenarios: &[Scenario]) -> BTreeMap<u32, u64> {
    scenarios.chunk_by(|a, b| a.size() == b.size()).map(|same| (same[0].size(), same.len() as u64)).collect()
}

fuzz_target!(|bytes: &[u8]| {
    let case = Case::from_bytes(bytes);
    let oracle = Oracle::new(&case.model, &case.command).unwrap();
    let enumerator = Enumerator::new(&case.model, &case.command).unwrap();
    for mode in [Symmetry::Exact, Symmetry::Alloy, Symmetry::Off] {
        let scenarios: Vec<_> =
            enumerator.clone().with_symmetry(mode).scenarios().map(Result::unwrap).collect();
        assert!(scenarios.is_sorted_by_key(Scenario::size), "{mode:?}: the sizes do not ascend");

        let classes: BTreeMap<_, _> = scenarios.iter().map(|scenario| examine(&case, scenario)).collect();
        assert!(
            classes == oracle.sizes(),
            "{mode:?}: {} classes, not {}",
            classes.len(),
            oracle.classes.len()
        );

        let distinct: BTreeSet<_> =
            scenarios.iter().map(|scenario| (scenario.size(), scenario.values())).collect();
        assert_eq!(distinct.len(), scenarios.len(), "{mode:?}: a scenario is repeated");
        match mode {
            Symmetry::Exact => assert_eq!(by_size(&scenarios), oracle.classes_by_size()),
            Symmetry::Off => assert_eq!(by_size(&scenarios), oracle.labellings_by_size()),
            _ => {}
        }
    }
    let smallest = enumerator.smallest().unwrap().map(|scenario| examine(&case, &scenario).1);
    assert_eq!(smallest, oracle.sizes().into_values().min());
});
