//! The parts add up to a fresh run.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reach_ast::{Bound, Command, Model, ModelBuilder, Relational, SigDecl};
use reach_enum::{Cancel, Enumerator, Position, Scenario, Shard, StopReason, Strategy, Symmetry};
use reach_state::{Error, Origin, State};
use reach_testkit::Case;
use tempfile::{TempDir, tempdir};

/// Cases with more scenarios are cut off here.
const MOST: u64 = 400;

/// A scenario without its witnesses, which need not be the same from run to run.
fn show(scenario: Result<Scenario, impl std::fmt::Debug>) -> (u32, String) {
    let scenario = scenario.unwrap();
    let mut instance = scenario.to_instance();
    instance.bindings.retain(|binding| binding.is_parameter);
    (scenario.size(), instance.to_string())
}

fn fresh(enumerator: &Enumerator) -> Vec<(u32, String)> {
    enumerator.scenarios().map(show).collect()
}

fn open(folder: &TempDir) -> State {
    State::open(folder.path().join("state")).unwrap()
}

fn list(folder: &TempDir, enumerator: &Enumerator) -> Vec<(u32, String)> {
    let mut state = open(folder);
    let mut listing = state.list("it", enumerator).unwrap();
    let listed = listing.by_ref().map(show).collect();
    listing.save().unwrap();
    listed
}

fn count(folder: &TempDir, enumerator: &Enumerator) -> Vec<u64> {
    let report = open(folder).count("it", enumerator).unwrap().finish().unwrap();
    report.sizes.iter().map(|size| size.count).collect()
}

fn lists() -> Model {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    builder.field(node, "link", node.lone_of());
    builder.build().unwrap()
}

fn at_scope(model: &Model, scope: u32) -> Enumerator {
    Enumerator::new(model, &Command::run("any", true).with_scope(scope)).unwrap()
}

/// One call on a state.
#[derive(Clone, Debug)]
struct Call {
    lists: bool,
    scope: u32,
    symmetry: Symmetry,
    first_size: u32,
    limit: u64,
    jobs: usize,
}

prop_compose! {
    fn call()(
        lists in any::<bool>(),
        scope in 1..4_u32,
        symmetry in prop::sample::select(vec![Symmetry::Exact, Symmetry::Exact, Symmetry::Alloy, Symmetry::Off]),
        first_size in prop::sample::select(vec![0, 0, 0, 2]),
        limit in prop::sample::select(vec![0, 1, 2, 3, 7, 30, MOST]),
        jobs in 1..3_usize,
    ) -> Call {
        Call { lists, scope, symmetry, first_size, limit, jobs }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Whatever came before, a call gives the next scenarios of a fresh run, and a count gives a fresh run's.
    #[test]
    fn any_calls_add_up(seed in any::<u64>(), calls in prop::collection::vec(call(), 2..9)) {
        let (case, folder) = (Case::from_seed(seed), tempdir().unwrap());
        let mut listed: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for call in calls {
            let Ok(whole) = Enumerator::new(&case.model, &case.command.clone().with_scope(call.scope)) else {
                continue;
            };
            let whole = whole.with_symmetry(call.symmetry).with_sizes(call.first_size..);
            let Some(expected) = whole.clone().with_limit(MOST).count().ok().filter(|it| it.is_complete()) else {
                continue;
            };
            let limited = whole.clone().with_limit(call.limit).with_jobs(call.jobs);
            if !call.lists {
                count(&folder, &limited);
                if call.limit > 2 {
                    let counts: Vec<u64> = expected.sizes.iter().map(|size| size.count).collect();
                    prop_assert_eq!(count(&folder, &whole), counts);
                }
                continue;
            }
            let key = |size| whole.stage_key(size).unwrap();
            let mut rest = fresh(&whole);
            for size in whole.sizes() {
                let earlier = listed.get(&key(size)).map_or(&[][..], Vec::as_slice);
                let start = rest.partition_point(|(smaller, _)| *smaller < size);
                let skipped: Vec<String> = rest.drain(start..start + earlier.len()).map(|it| it.1).collect();
                prop_assert_eq!(&skipped, earlier);
            }
            rest.truncate(call.limit as usize);
            prop_assert_eq!(&list(&folder, &limited), &rest);
            rest.into_iter().for_each(|(size, text)| listed.entry(key(size)).or_default().push(text));
        }
    }
}

#[test]
fn a_scope_that_grows_shrinks_and_grows_again_repeats_nothing() {
    let (model, folder) = (lists(), tempdir().unwrap());
    let parts = [2, 3, 1, 3, 4].map(|scope| list(&folder, &at_scope(&model, scope)));
    assert_eq!(parts.each_ref().map(Vec::len), [9, 16, 0, 0, 45]);
    assert_eq!(parts.concat(), fresh(&at_scope(&model, 4)));
}

#[test]
fn a_count_reuses_a_listing_but_not_the_reverse() {
    let (model, folder) = (lists(), tempdir().unwrap());
    assert_eq!(count(&folder, &at_scope(&model, 2)), [1, 2, 6]);
    assert_eq!(list(&folder, &at_scope(&model, 3)).len(), 25);

    let mut state = open(&folder);
    let mut counting = state.count("it", &at_scope(&model, 4)).unwrap();
    while counting.advance().unwrap() {}
    assert_eq!(counting.reuse().reused_sizes, [0, 1, 2, 3]);
    assert_eq!((counting.reuse().earlier, counting.report().total()), (25, 70));
}

#[test]
fn a_limit_is_on_new_scenarios() {
    let (model, folder) = (lists(), tempdir().unwrap());
    let four = at_scope(&model, 3).with_limit(4);
    assert_eq!([(); 3].map(|()| count(&folder, &four)), [vec![1, 2, 1], vec![1, 2, 5], vec![1, 2, 6, 3]]);
}

#[test]
fn a_scope_that_changes_the_smaller_sizes_is_not_reused() {
    let mut builder = ModelBuilder::new();
    let item = builder.sig("Item");
    let holder = builder.sig(SigDecl::new("Holder").one());
    builder.field(holder, "items", Bound::sequence(item.set_of()));
    let (model, folder) = (builder.build().unwrap(), tempdir().unwrap());

    // With one item, a sequence is its length, which the scope bounds.
    assert_eq!(count(&folder, &at_scope(&model, 2))[1], 1 + 3);
    let changed = open(&folder).count("it", &at_scope(&model, 3)).unwrap().reuse().changed_sizes.clone();
    assert_eq!(changed, [1, 2]);
    assert_eq!(count(&folder, &at_scope(&model, 3))[1], 1 + 4);
}

#[test]
fn shards_and_commands_keep_their_own_progress() {
    let (model, folder) = (lists(), tempdir().unwrap());
    let shard = |index| at_scope(&model, 4).with_shard(Shard::new(index, 2).unwrap());
    assert_eq!(list(&folder, &shard(0)).len() + list(&folder, &shard(1)).len(), 70);

    let mut state = open(&folder);
    let other = state.count("other", &at_scope(&model, 1)).unwrap();
    assert_eq!(other.reuse().origin, Origin::NewCommand);
    other.finish().unwrap();
    assert_eq!(state.list("it", &shard(0)).unwrap().count(), 0);
}

#[test]
fn a_changed_formula_starts_afresh() {
    let (model, folder) = (lists(), tempdir().unwrap());
    list(&folder, &at_scope(&model, 2));
    let link = model.field_named("Node.link").unwrap();
    let changed = Enumerator::new(&model, &Command::run("any", link.some()).with_scope(2)).unwrap();
    assert_eq!(open(&folder).list("it", &changed).unwrap().reuse().origin, Origin::Changed);
    assert_eq!(list(&folder, &changed), fresh(&changed));
}

#[test]
fn only_a_save_makes_progress_and_undo_takes_it_back() {
    let (all, folder) = (at_scope(&lists(), 3), tempdir().unwrap());
    let mut state = open(&folder);
    let mut listing = state.list("it", &all).unwrap();
    listing.nth(4);
    listing.save().unwrap();
    listing.nth(9);
    drop(listing);
    // Nor does a later save by another run carry the unsaved scenarios with it.
    state.count("it", &all).unwrap().finish().unwrap();

    let mut listing = state.list("it", &all).unwrap();
    assert_eq!(listing.by_ref().count(), 20);
    listing.save().unwrap();
    listing.undo().unwrap();
    drop(state);
    assert_eq!(list(&folder, &all), fresh(&all)[5..]);
}

#[test]
fn a_cancelled_run_says_so() {
    let (folder, cancel) = (tempdir().unwrap(), Cancel::new());
    cancel.cancel();
    let report = open(&folder).count("it", &at_scope(&lists(), 3).with_cancel(cancel)).unwrap().finish();
    assert_eq!(report.unwrap().stop_reason, Some(StopReason::Cancelled));
}

#[test]
fn runs_with_no_fixed_prefix_are_refused() {
    let (all, folder) = (at_scope(&lists(), 3), tempdir().unwrap());
    let position: Position = "1:0:10".parse().unwrap();
    for enumerator in [all.clone().with_strategy(Strategy::Blocking), all.resume_after(position)] {
        assert!(matches!(open(&folder).list("it", &enumerator), Err(Error::Enumerate(_))));
    }
}
