//! How long each kind of work goes on.

/// Budgets in conflicts, which are the same on every machine.
///
/// They change which of the right answers is given, how soon, and whether a side question is settled. Tests lower them to
/// take small formulas down the paths of hard ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Efforts {
    /// For an attempt that has a fallback, such as a random draw.
    pub glance: u32,
    /// For one turn of a search or a solver. A question that takes more is hard, and gets help.
    pub turn: u32,
    /// For each step that makes a verdict's scenario lean.
    pub lean: u32,
    /// For a question that only qualifies an answer, such as whether a check checks anything. After a hard verdict
    /// that one gets more, unless this is 0.
    pub aside: u32,
}

impl Default for Efforts {
    fn default() -> Self {
        Self { glance: 200, turn: 1000, lean: 5000, aside: 10_000 }
    }
}

impl Efforts {
    /// The same for everything.
    pub fn uniform(conflicts: u32) -> Self {
        Self { glance: conflicts, turn: conflicts, lean: conflicts, aside: conflicts }
    }
}
