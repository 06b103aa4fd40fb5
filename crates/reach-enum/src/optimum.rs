//! The best values of a command's objectives.

use crate::{Scenario, Stage};

/// The best scenario so far, and how much better one could be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The value of each objective in the scenario.
    pub values: Vec<i64>,
    /// For each objective, a value that no scenario beats, of those that are optimal in the earlier ones. `None` until
    /// those are proved.
    pub bounds: Vec<Option<i64>>,
    /// A scenario with these values. It need not be lean, and a trace need not be its shortest lasso.
    pub scenario: Scenario,
}

impl Optimum {
    /// Whether no scenario is better.
    pub fn is_proved(&self) -> bool {
        self.bounds.iter().copied().eq(self.values.iter().copied().map(Some))
    }
}

/// A proved optimum, with what later runs take from its proof.
#[derive(Debug)]
pub(crate) struct Best {
    pub(crate) optimum: Optimum,
    /// For each objective, the least value of its sum, and the conflicts that its cores took.
    pub(crate) minima: Vec<(i64, u64)>,
    /// No optimal scenario is smaller.
    pub(crate) least_size: u32,
    /// The whole scope, with only the optimal solutions left, and the inputs of one.
    pub(crate) stage: Stage,
    pub(crate) inputs: Vec<bool>,
}
