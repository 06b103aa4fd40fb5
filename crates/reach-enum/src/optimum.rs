//! The best values of a command's objectives.

use std::fmt;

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

/// Writes `optimum 2 then 95`, or `best so far 80, and none is better than 70`.
impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |values: &mut dyn Iterator<Item = &i64>| {
            Vec::from_iter(values.map(i64::to_string)).join(" then ")
        };
        match (spell(&mut self.values.iter()), spell(&mut self.bounds.iter().flatten())) {
            (values, _) if self.is_proved() => write!(f, "optimum {values}"),
            (values, bounds) if bounds.is_empty() => {
                write!(f, "best so far {values}, and no bound is proved")
            }
            (values, bounds) => write!(f, "best so far {values}, and none is better than {bounds}"),
        }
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
