//! Tells whether a scenario of one stage, or a renaming of it, has been drawn before.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use reach_bounds::{Tuple, TupleSet};
use reach_sat::Cancel;
use reach_translate::{LeaderTest, Subject};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::random::scrambled;
use crate::{Scenario, Stage};

/// Each way keeps scenarios by a hash of their atoms' degrees.
pub(super) enum Seen {
    Leaders {
        test: Option<Box<LeaderTest>>,
        /// The projected values of the leader of each scenario so far, unless it is alone with its degrees.
        leaders: FxHashSet<Vec<u64>>,
        /// The one scenario that has these degrees, until there is another.
        alone: FxHashMap<u64, Option<Vec<u64>>>,
    },
    /// Where the renamings are too many for a leader test, scenarios are compared in pairs.
    Pairs(FxHashMap<u64, Vec<Scenario>>),
}

impl Seen {
    pub(super) fn by_leaders(test: Option<LeaderTest>) -> Self {
        Self::Leaders { test: test.map(Box::new), leaders: FxHashSet::default(), alone: FxHashMap::default() }
    }

    /// Finding a leader is dear in a large scenario, and needless while its degrees tell it from the others.
    pub(super) fn is_new(&mut self, stage: &Stage, scenario: &Scenario, cancel: &Cancel) -> bool {
        let degrees = degrees(stage, scenario);
        let is_new = match self {
            Self::Leaders { test, leaders, alone } => {
                let projected = stage.translation().layout().projection().len();
                let words = stage.catalog.pack(|var| var.index() < projected && scenario.value(var));
                let mut leader = |mut words: Vec<u64>| {
                    while !cancel.is_cancelled()
                        && test.as_mut().is_some_and(|it| it.improve(&mut words).is_some())
                    {
                    }
                    words
                };
                match alone.entry(degrees) {
                    Entry::Vacant(entry) => entry.insert(Some(words)).is_some(),
                    Entry::Occupied(mut entry) => {
                        leaders.extend(entry.get_mut().take().map(&mut leader));
                        leaders.insert(leader(words))
                    }
                }
            }
            Self::Pairs(all) => {
                let (universe, own) = (stage.bounds().universe(), projected(stage, scenario));
                let is_like = |old: &Scenario| {
                    old.loop_start() == scenario.loop_start()
                        && universe.are_isomorphic(&projected(stage, old), &own, || cancel.is_cancelled())
                };
                let rivals = all.entry(degrees).or_default();
                let is_new = !rivals.iter().any(is_like);
                rivals.extend(is_new.then(|| scenario.clone()));
                is_new
            }
        };
        is_new && !cancel.is_cancelled()
    }
}

/// The projected tuples that a scenario has chosen, each with the place of its relation in the layout, and its state.
fn chosen<'a>(
    stage: &'a Stage,
    scenario: &'a Scenario,
) -> impl Iterator<Item = (usize, Option<usize>, Tuple)> + 'a {
    let layout = stage.translation().layout();
    let places: FxHashMap<Subject, usize> = layout.relations().iter().map(|it| it.subject).zip(0..).collect();
    layout.projection().filter(|&var| scenario.value(var)).filter_map(move |var| {
        let (subject, tuple) = layout.meaning(var)?;
        Some((places[&subject], layout.state_of(var), tuple))
    })
}

/// Those tuples for each relation: first for the scenario as a whole, and then in each state.
fn projected(stage: &Stage, scenario: &Scenario) -> Vec<TupleSet> {
    let relations = stage.translation().layout().relations();
    let mut sets = vec![Vec::new(); relations.len() * (1 + scenario.length())];
    for (place, state, tuple) in chosen(stage, scenario) {
        sets[state.map_or(0, |state| state + 1) * relations.len() + place].push(tuple);
    }
    sets.into_iter().zip(relations.iter().cycle()).map(|(set, it)| TupleSet::new(it.arity, set)).collect()
}

/// A hash of how often each atom stands in each column of the projected relations. No renaming changes it.
fn degrees(stage: &Stage, scenario: &Scenario) -> u64 {
    let (relations, universe) = (stage.translation().layout().relations(), stage.bounds().universe());
    let mut of_atom = vec![0_u64; universe.atom_count()];
    for (place, state, tuple) in chosen(stage, scenario) {
        for (column, atom) in universe.packing().atoms(tuple, relations[place].arity).enumerate() {
            let place = scrambled(FxBuildHasher.hash_one((place, state, column)));
            of_atom[atom.index()] = of_atom[atom.index()].wrapping_add(place);
        }
    }
    of_atom.into_iter().map(scrambled).fold(0, u64::wrapping_add)
}
