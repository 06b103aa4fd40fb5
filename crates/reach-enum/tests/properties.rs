//! Random small models, static and temporal: every mode against brute force, and every way of running against the
//! plain loop.

mod brute_force;
mod every_length;

use std::collections::BTreeSet;

use brute_force::{MODES, assert_agreement};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reach_ast::Sig;
use reach_enum::{Enumerator, Scenario, Shard, Strategy as Method};
use reach_testkit::{Case, Key};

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

fn case(seed: u64, is_temporal: bool) -> Case {
    if is_temporal { Case::temporal_from_seed(seed) } else { Case::from_seed(seed) }
}

fn enumerator(case: &Case) -> Enumerator {
    Enumerator::new(&case.model, &case.command).unwrap()
}

fn list(enumerator: &Enumerator) -> Vec<Scenario> {
    enumerator.scenarios().map(Result::unwrap).collect()
}

type Row = ((u32, usize), Option<Sig>, Vec<bool>);

/// What tells the scenarios of a listing apart.
fn rows(scenarios: &[Scenario]) -> Vec<Row> {
    let values = |scenario: &Scenario| {
        scenario.catalog().layout().projection().map(|var| scenario.value(var)).collect()
    };
    scenarios
        .iter()
        .map(|scenario| ((scenario.size(), scenario.length()), scenario.leading_sig(), values(scenario)))
        .collect()
}

fn sorted(mut rows: Vec<Row>) -> Vec<Row> {
    rows.sort();
    rows
}

fn keys(scenarios: &[Scenario]) -> BTreeSet<Key> {
    scenarios.iter().map(|scenario| Key::of_trace(&scenario.to_trace())).collect()
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn every_mode_agrees_with_brute_force(seed: u64) {
        assert_agreement(&Case::from_seed(seed));
    }

    #[test]
    fn traces_agree_with_brute_force(seed: u64) {
        assert_agreement(&Case::temporal_from_seed(seed));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn sizes_and_lengths_ascend_and_signatures_take_turns(seed: u64, is_temporal: bool, ignores: bool) {
        let case = case(seed, is_temporal);
        let mut order = enumerator(&case).measured();
        order.reverse();
        let ignored = if ignores { order.pop() } else { None };
        let scenarios = list(&enumerator(&case).with_order(order.clone()).with_ignored(ignored));
        let mut places = Vec::new();
        for scenario in &scenarios {
            let trace = scenario.to_trace();
            let ever = |sig| trace.states().iter().flat_map(|state| state.sig(sig).atoms()).collect::<BTreeSet<_>>();
            let sizes: Vec<u32> = order.iter().map(|&sig| ever(sig).len() as u32).collect();
            prop_assert_eq!(scenario.size(), sizes.iter().copied().max().unwrap_or(0));
            let leader = sizes.iter().position(|&size| size > 0 && size == scenario.size());
            prop_assert_eq!(scenario.leading_sig(), leader.map(|place| order[place]));
            places.push((scenario.size(), scenario.length(), leader));
        }
        prop_assert!(places.is_sorted());
        let unordered = list(&enumerator(&case));
        prop_assert_eq!(scenarios.len(), unordered.len());
        prop_assert!(keys(&scenarios) == keys(&unordered));
    }

    #[test]
    fn threads_shards_and_resuming_agree_with_the_plain_loop(seed: u64, is_temporal: bool, mode in 0..3_usize, shards in 2..5_u32, cut in 1..40_u64) {
        let base = enumerator(&case(seed, is_temporal)).with_symmetry(MODES[mode]);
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
    fn a_length_keeps_its_listing_under_more_steps(seed: u64, mode in 0..3_usize) {
        let case = Case::temporal_from_seed(seed);
        let steps = case.model.max_steps(&case.command).unwrap();
        let longer = Enumerator::new(&case.model, &case.command.clone().with_steps(steps + 2)).unwrap();
        let [before, after] = [enumerator(&case), longer.with_lengths(..=steps)].map(|it| it.with_symmetry(MODES[mode]));
        prop_assert_eq!(rows(&list(&before)), rows(&list(&after)));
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
