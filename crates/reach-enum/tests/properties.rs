//! Random small models: every mode against brute force, and every way of running against the plain loop.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reach_ast::Sig;
use reach_enum::{Enumerator, Scenario, Shard, Strategy as Method, Symmetry};
use reach_eval::Evaluator;
use reach_testkit::{Case, Key, Oracle, scenario_size};

const MODES: [Symmetry; 3] = [Symmetry::Exact, Symmetry::Alloy, Symmetry::Off];

/// `PROPTEST_CASES` asks for a longer run.
fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

fn enumerator(case: &Case) -> Enumerator {
    Enumerator::new(&case.model, &case.command).unwrap()
}

fn list(enumerator: &Enumerator) -> Vec<Scenario> {
    enumerator.scenarios().map(Result::unwrap).collect()
}

type Row = (u32, Option<Sig>, Vec<bool>);

/// What tells the scenarios of a listing apart.
fn rows(scenarios: &[Scenario]) -> Vec<Row> {
    let values = |scenario: &Scenario| {
        scenario.catalog().layout().projection().map(|var| scenario.value(var)).collect()
    };
    scenarios.iter().map(|scenario| (scenario.size(), scenario.leading_sig(), values(scenario))).collect()
}

fn sorted(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    rows
}

fn by_size(scenarios: &[Scenario]) -> BTreeMap<u32, u64> {
    scenarios.chunk_by(|a, b| a.size() == b.size()).map(|same| (same[0].size(), same.len() as u64)).collect()
}

fn keys(scenarios: &[Scenario]) -> BTreeSet<Key> {
    scenarios.iter().map(|scenario| Key::of(&scenario.to_instance())).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_mode_agrees_with_brute_force(seed: u64) {
        let case = Case::from_seed(seed);
        let oracle = Oracle::new(&case.model, &case.command).unwrap();
        for mode in MODES {
            let scenarios = list(&enumerator(&case).with_symmetry(mode));
            let mut found = BTreeMap::new();
            for scenario in &scenarios {
                let instance = scenario.to_instance();
                let violation = Evaluator::new(&instance).unwrap().first_violation_with_witnesses(&case.command).unwrap();
                prop_assert!(violation.is_none(), "{mode:?}: {violation:?} in\n{scenario}");
                prop_assert_eq!(scenario.size(), scenario_size(&instance));
                found.insert(Key::of(&instance), scenario.size());
            }
            prop_assert!(found == oracle.sizes(), "{mode:?}: {} classes, not {}", found.len(), oracle.classes.len());
            prop_assert_eq!(rows(&scenarios).into_iter().collect::<BTreeSet<_>>().len(), scenarios.len());
            match mode {
                Symmetry::Exact => prop_assert_eq!(by_size(&scenarios), oracle.classes_by_size()),
                Symmetry::Off => prop_assert_eq!(by_size(&scenarios), oracle.labellings_by_size()),
                _ => {}
            }
        }
        let smallest = enumerator(&case).smallest().unwrap();
        prop_assert_eq!(smallest.as_ref().map(Scenario::size), oracle.sizes().into_values().min());
        prop_assert!(smallest.is_none_or(|scenario| oracle.classes.contains_key(&Key::of(&scenario.to_instance()))));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn sizes_ascend_and_signatures_take_turns(seed: u64, ignores: bool) {
        let case = Case::from_seed(seed);
        let mut order = enumerator(&case).measured();
        order.reverse();
        let ignored = if ignores { order.pop() } else { None };
        let scenarios = list(&enumerator(&case).with_order(order.clone()).with_ignored(ignored));
        let mut places = Vec::new();
        for scenario in &scenarios {
            let sizes: Vec<u32> = order.iter().map(|&sig| scenario.sig(sig).len() as u32).collect();
            prop_assert_eq!(scenario.size(), sizes.iter().copied().max().unwrap_or(0));
            let leader = sizes.iter().position(|&size| size > 0 && size == scenario.size());
            prop_assert_eq!(scenario.leading_sig(), leader.map(|place| order[place]));
            places.push((scenario.size(), leader));
        }
        prop_assert!(places.is_sorted());
        let unordered = list(&enumerator(&case));
        prop_assert_eq!(scenarios.len(), unordered.len());
        prop_assert!(keys(&scenarios) == keys(&unordered));
    }

    #[test]
    fn threads_shards_and_resuming_agree_with_the_plain_loop(seed: u64, mode in 0..3_usize, shards in 2..5_u32, cut in 1..40_u64) {
        let base = enumerator(&Case::from_seed(seed)).with_symmetry(MODES[mode]);
        let listing = list(&base);
        let whole = rows(&listing);
        let plain = rows(&list(&base.clone().with_strategy(Method::Blocking)));
        prop_assert!(plain.iter().map(|row| (row.0, row.1)).eq(whole.iter().map(|row| (row.0, row.1))));
        prop_assert_eq!(sorted(plain), sorted(whole.clone()));

        let threaded = list(&base.clone().with_jobs(3));
        prop_assert!(threaded.iter().map(Scenario::values).eq(listing.iter().map(Scenario::values)));
        prop_assert_eq!(base.clone().with_jobs(2).count().unwrap().total(), whole.len() as u64);

        let shard = |index| rows(&list(&base.clone().with_shard(Shard::new(index, shards).unwrap())));
        prop_assert_eq!(sorted((0..shards).flat_map(shard).collect()), sorted(whole.clone()));

        let mut head = base.clone().with_limit(cut).scenarios();
        let mut parts: Vec<Scenario> = head.by_ref().map(Result::unwrap).collect();
        if let Some(position) = head.last_position() {
            parts.extend(list(&base.resume_after(position.to_string().parse().unwrap())));
        }
        prop_assert_eq!(rows(&parts), whole);
    }

    #[test]
    fn a_size_whose_key_survives_a_larger_scope_keeps_its_listing(seed: u64, mode in 0..3_usize) {
        let case = Case::from_seed(seed);
        let larger = case.command.clone().with_scope(case.command.scope.overall.unwrap_or(3) + 1);
        let before = enumerator(&case).with_symmetry(MODES[mode]);
        let after = Enumerator::new(&case.model, &larger).unwrap().with_symmetry(MODES[mode]);
        for size in before.sizes().filter(|&size| before.stage_key(size) == after.stage_key(size)) {
            let listing = |enumerator: &Enumerator| rows(&list(&enumerator.clone().with_sizes(size..=size)));
            prop_assert_eq!(listing(&before), listing(&after));
        }
    }
}
