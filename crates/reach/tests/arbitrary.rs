//! Scenarios as the inputs of property tests.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};
use reach::enumerate::ScenarioStrategy;
use reach::{Enumerator, Evaluator, Formula, Relational, Scenario, Spec};

fn runner(seed: u64) -> TestRunner {
    TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() })
}

/// What a test that fails where the formula holds shrinks to. Each input on the way must be a scenario.
fn shrunk(enumerator: &Enumerator, fails: &Formula, seed: u64) -> Scenario {
    let outcome = runner(seed).run(&ScenarioStrategy::new(enumerator.clone()), |scenario| {
        let mut evaluator = Evaluator::of_trace(&scenario.to_trace()).unwrap();
        assert_eq!(evaluator.first_violation(enumerator.command()), Ok(None));
        assert!(enumerator.sizes().contains(&scenario.size()));
        if evaluator.formula(fails).unwrap() { Err(TestCaseError::fail("planted")) } else { Ok(()) }
    });
    match outcome {
        Err(TestError::Fail(reason, scenario)) if reason.message() == "planted" => scenario,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_failure_shrinks_to_its_core() {
    let spec = Spec::from_text("sig N { to: set N } run { no ^to & iden } for 9").unwrap();
    let (enumerator, to) = (spec.enumerator(0).unwrap(), spec.field("to").unwrap());
    let long_path = to.join(to).join(to).join(to).some();
    for seed in 0..3 {
        let path = shrunk(&enumerator, &long_path, seed);
        assert_eq!((path.size(), path.field(to).len()), (5, 4));
    }
    let path = shrunk(&enumerator.with_sizes(7..), &long_path, 0);
    assert_eq!((path.size(), path.field(to).len()), (7, 4));
}

#[test]
fn a_list_is_mended_as_it_shrinks() {
    let text = "one sig L { head: lone N } sig N { link: lone N, key: Int } run { N in L.head.*link and no ^link & iden } for 7";
    let spec = Spec::from_text(text).unwrap();
    let [next, key] = ["link", "key"].map(|name| spec.field(name).unwrap());
    let repeats_later = Formula::some("n", spec.sig("N").unwrap(), |n| {
        n.join(key).is_in(n.join(next).join(next.closure()).join(key))
    });
    assert_eq!(shrunk(&spec.enumerator(0).unwrap(), &repeats_later, 0).size(), 3);
}

#[test]
fn a_trace_loses_atoms_and_states() {
    let spec = Spec::from_text("sig A {} var sig On in A {} run { no On } for 4 but 8 steps").unwrap();
    let on = spec.sig("On").unwrap();
    let fails = on.count().equals(3).and(on.one().after()).eventually();
    let trace = shrunk(&spec.enumerator(0).unwrap(), &fails, 0);
    assert_eq!((trace.size(), trace.length()), (3, 3));
}

#[test]
fn draws_spread_over_the_sizes_and_no_scenario_is_an_abort() {
    let spec = Spec::from_text("sig N { to: lone N } run {} for 5 run { N != N }").unwrap();
    let (strategy, sizes) = (
        |index: usize| ScenarioStrategy::new(spec.enumerator(index).unwrap()),
        RefCell::new(BTreeSet::new()),
    );
    let note = |scenario: Scenario| {
        sizes.borrow_mut().insert(scenario.size());
        Ok(())
    };
    runner(0).run(&strategy(0), note).unwrap();
    assert_eq!(*sizes.borrow(), (0..=5).collect());
    assert!(matches!(runner(0).run(&strategy(1), note), Err(TestError::Abort(_))));
}

#[test]
fn integers_shrink_towards_zero() {
    for (facts, bits, fails, least) in [
        ("", 4, "some a: A | a.w >= 3", "{3}"),
        ("", 4, "some a: A | a.w <= -3", "{-3}"),
        ("", 4, "some a: A | a.w <= -3 or a.w >= 3", "{3}"),
        ("", 8, "some a: A | a.w >= 77", "{77}"),
        ("all a: A | rem[a.w, 4] = 1", 6, "some a: A | a.w >= 7", "{9}"),
        ("v = w", 5, "some a: A | a.w >= 5", "{5}"),
        ("", 4, "some a: A | a.w = a.v and a.w > 1", "{2}"),
    ] {
        let spec = Spec::from_text(&format!("sig A {{ w, v: Int }} run {{ {facts} }} for 3 but {bits} Int"))
            .unwrap();
        let value = |scenario: &Scenario, text| {
            Evaluator::new(&scenario.to_instance()).unwrap().expr(&spec.expr(text).unwrap().term).unwrap()
        };
        for seed in 0..3 {
            let it = shrunk(&spec.enumerator(0).unwrap(), &spec.formula(fails).unwrap().term, seed);
            assert_eq!((it.size(), &*value(&it, "A.w").to_string()), (1, least), "{fails}, seed {seed}");
            assert!(value(&it, "A.v - A.w - 0").is_empty(), "{fails}: {it}");
        }
    }
}

#[test]
fn a_large_failure_shrinks_within_the_steps_that_proptest_allows() {
    let spec = Spec::from_text("sig Task { needs: set Task } run { no ^needs & iden } for 16").unwrap();
    let (strategy, needs) =
        (ScenarioStrategy::new(spec.enumerator(0).unwrap()), spec.field("needs").unwrap());
    for seed in 0..3 {
        let outcome = runner(seed).run(&strategy, |plan| {
            if plan.field(needs).len() < 12 { Ok(()) } else { Err(TestCaseError::fail("planted")) }
        });
        let Err(TestError::Fail(_, plan)) = outcome else { panic!("{outcome:?}") };
        assert_eq!((plan.size(), plan.field(needs).len()), (6, 12));
    }
}
