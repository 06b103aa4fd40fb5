//! What listings, verdicts, samples and reasons all stand on.
//!
//! A `Plan` translates a command's stages and loads their solvers; nothing else does. An `Inquiry` asks whether there
//! is any scenario: by a `bounded` race of `lane`s along a `ladder` of regions and, for traces of every length, by the
//! prover's `ascent` of that ladder. `Dominance` asks whether one can be left out. With objectives, `optimize` first holds
//! the plan to their best values.

mod ascent;
mod bounded;
mod dominance;
mod inquiry;
mod ladder;
mod lane;
mod optimize;
mod plan;
mod system;

pub use self::bounded::Answer;
pub(crate) use self::dominance::Dominance;
pub use self::inquiry::Inquiry;
pub(crate) use self::ladder::{Region, shortest_lasso};
pub(crate) use self::lane::Lane;
pub use self::plan::Extent;
pub(crate) use self::plan::Plan;
use crate::{Enumerator, Error, Stage};

impl Enumerator {
    /// The translation of one size, or `None` if the scopes alone show that it has no scenario.
    ///
    /// For traces it is that of the longest of the [lengths](Self::with_lengths) asked for. No formula says that a
    /// scenario is minimal, or that a trace is the shortest of those that are alike, so those options are refused.
    pub fn stage(&self, size: u32) -> Result<Option<Stage>, Error> {
        self.check_unfiltered("a stage's formula")?;
        if self.is_minimal || self.distinct_on.is_some() && self.lengths().is_some() {
            let option = if self.is_minimal { "minimal" } else { "distinct-on over traces" };
            return Err(Error::Incompatible("a stage's formula", option));
        }
        self.at_once(|cancel| {
            Plan::new(self, cancel)?.optimal().and_then(|plan| plan.stage(plan.longest(size)))
        })
    }

    /// Describes all that the scope and the options contribute to one size.
    ///
    /// Two enumerators of one model and formula that give the same key list the same scenarios of that size, in
    /// the same order. So after a scope has grown, only the sizes whose key has changed are new work.
    ///
    /// For traces it describes one length, as [`stage`](Self::stage) does, and does not depend on the steps.
    pub fn stage_key(&self, size: u32) -> Result<String, Error> {
        self.check_unfiltered("saved progress")?;
        self.at_once(|cancel| {
            Plan::new(self, cancel)?.optimal().and_then(|plan| plan.key(plan.longest(size)))
        })
    }
}
