//! Scenarios as the inputs of a property test.

mod shrink;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use self::shrink::{Reductions, bulk};
use crate::{Enumerator, Scenario};

/// So many of the listing's first scenarios are tried before a failure is cut down bit by bit.
const FIRST: u64 = 32;

/// A [proptest] strategy that draws an enumerator's scenarios as [`samples`](Enumerator::samples) does.
///
/// A failure shrinks to other scenarios of the same enumerator: first to the start of its listing, and then by taking
/// away atoms, states and tuples, by moving integers towards 0, and by mending the rest. A test aborts if there is no
/// scenario to draw.
#[derive(Clone, Debug)]
pub struct ScenarioStrategy(Enumerator);

impl ScenarioStrategy {
    /// Draws with this enumerator's options.
    pub fn new(enumerator: Enumerator) -> Self {
        Self(enumerator)
    }
}

impl Strategy for ScenarioStrategy {
    type Tree = ScenarioTree;
    type Value = Scenario;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = proptest::num::u64::ANY.new_tree(runner)?.current();
        let drawn = self.0.samples(seed).next().ok_or("the command has no scenario")?;
        let failing = drawn.map_err(|error| error.to_string())?;
        Ok(ScenarioTree { options: self.0.clone(), failing, trial: None, first: None, reductions: None })
    }
}

/// A drawn scenario, as it shrinks.
pub struct ScenarioTree {
    options: Enumerator,
    /// The smallest that is known to fail.
    failing: Scenario,
    trial: Option<Scenario>,
    /// What is left to try of the listing's start.
    first: Option<std::vec::IntoIter<Scenario>>,
    reductions: Option<Reductions>,
}

impl ScenarioTree {
    /// An error only ends the shrinking: proptest has no way to report it.
    fn next_trial(&mut self) -> Option<Scenario> {
        let listed =
            || Vec::from_iter(self.options.clone().with_limit(FIRST).scenarios().flatten()).into_iter();
        let most = bulk(&self.failing);
        if let Some(early) = self.first.get_or_insert_with(listed).find(|early| bulk(early) < most) {
            return Some(early);
        }
        if self.reductions.is_none() {
            self.reductions = Reductions::new(&self.options, &self.failing).ok();
        }
        self.reductions.as_mut()?.next().ok()?
    }
}

impl ValueTree for ScenarioTree {
    type Value = Scenario;

    fn current(&self) -> Scenario {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.trial.take() {
            self.reductions.iter_mut().for_each(|reductions| reductions.go_on_from(&failing));
            self.failing = failing;
        }
        self.trial = self.next_trial();
        self.trial.is_some()
    }

    /// After the last trial it goes back to the failing scenario, so that other inputs of the test go on shrinking.
    fn complicate(&mut self) -> bool {
        let was_trial = self.trial.is_some();
        self.trial = if was_trial { self.next_trial() } else { None };
        was_trial
    }
}

impl std::fmt::Debug for ScenarioTree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("ScenarioTree").field(&self.current()).finish()
    }
}
