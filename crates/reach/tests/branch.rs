//! Branches, held to the listing.

use std::collections::BTreeSet;

use reach::enumerate::Branch;
use reach::{Enumerator, Evaluator, Scenario, Spec, Symmetry};

/// Every trace that asking again and again gives.
fn siblings(enumerator: &Enumerator, from: &Scenario, at: Branch) -> Vec<Scenario> {
    let mut seen = vec![from.clone()];
    while let Some(found) = enumerator.branch(&seen, at).unwrap() {
        let violation = Evaluator::of_trace(&found.to_trace()).unwrap().first_violation(enumerator.command());
        assert_eq!((violation, found.size()), (Ok(None), from.size()));
        seen.push(found);
    }
    seen
}

fn states(trace: &Scenario, count: usize) -> Vec<String> {
    (0..count).map(|state| trace.instance_at(state).to_string()).collect()
}

#[test]
fn each_configuration_and_first_state_comes_once_up_to_renaming() {
    let spec = Spec::from_text("sig P { to: set P } var sig Lit in P {} run {} for 3 but 2 steps").unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    let first = |size| enumerator.clone().with_sizes(size..=size).smallest().unwrap().unwrap();
    // The binary relations on 2 and 3 unlabelled points, and the subsets of 3 that nothing tells apart.
    assert_eq!(
        [2, 3].map(|size| siblings(&enumerator, &first(size), Branch::Configuration).len()),
        [10, 104]
    );
    let starts = siblings(&enumerator, &first(3), Branch::FirstState);
    let lit: BTreeSet<usize> = starts.iter().map(|it| it.sig(spec.sig("Lit").unwrap()).len()).collect();
    assert_eq!((starts.len(), lit), (4, [0, 1, 2, 3].into()));
}

#[test]
fn the_ways_on_are_those_of_the_listing() {
    let spec = Spec::from_text(
        "enum Colour { Red, Green, Blue } one sig Lamp { var shows: Colour }
         run { always (Lamp.shows = Blue implies Lamp.shows' != Red) } for 3 steps",
    );
    let enumerator = spec.unwrap().enumerator(0).unwrap().with_symmetry(Symmetry::Off);
    let all: Vec<Scenario> = enumerator.scenarios().map(Result::unwrap).collect();
    assert!(all.len() > 20);
    for from in all.iter().step_by(3) {
        for state in 0..=from.length() {
            let alike = all.iter().filter(|other| states(other, state + 1) == states(from, state + 1));
            let expected: BTreeSet<_> = alike.map(|other| states(other, state + 2)).collect();
            let found = siblings(&enumerator, from, Branch::After(state));
            assert_eq!(found.len(), expected.len());
            assert_eq!(found.iter().map(|it| states(it, state + 2)).collect::<BTreeSet<_>>(), expected);
            assert!(found[1..].is_sorted_by_key(Scenario::length));
        }
    }
}

#[test]
fn a_way_on_grows_only_when_its_size_has_no_more() {
    let spec = Spec::from_text("var sig Coin {} run { no Coin } for 2 but 2 steps").unwrap();
    let enumerator = spec.enumerator(0).unwrap();
    let mut seen = vec![enumerator.smallest().unwrap().unwrap()];
    assert!(enumerator.branch(&seen, Branch::After(0)).unwrap().is_none());
    assert!(enumerator.branch_or_grow(&seen, Branch::Configuration).unwrap().is_none());
    while let Some(found) = enumerator.branch_or_grow(&seen, Branch::After(0)).unwrap() {
        seen.push(found);
    }
    let coins =
        |trace: &Scenario| [0, 1].map(|it| trace.instance_at(it).sig(spec.sig("Coin").unwrap()).len());
    assert_eq!(Vec::from_iter(seen.iter().map(coins)), [[0, 0], [0, 1], [0, 2]]);
}

#[test]
fn a_static_command_has_no_branch() {
    let enumerator = Spec::from_text("sig A {} run { some A }").unwrap().enumerator(0).unwrap();
    let seen = [enumerator.smallest().unwrap().unwrap()];
    assert!(enumerator.branch(&seen, Branch::Configuration).unwrap().is_none());
}
