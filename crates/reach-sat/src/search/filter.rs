//! The caller's say in which solutions are listed.

use super::assignment::Assignment;
use crate::Lit;

/// What a [`Filter`] makes of all the solutions that extend an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// None is wanted.
    Reject,
    /// All are wanted.
    Accept,
    /// Too early to say: ask again once this many inputs have values. A complete assignment is kept.
    AskAgainAt(usize),
}

/// Cuts unwanted branches out of a [`Search`](crate::Search).
pub trait Filter {
    /// Judges an assignment in which the first `assigned` inputs, and perhaps others, have values.
    ///
    /// `due` is what the last [`Verdict::AskAgainAt`] on this branch asked for, or 0 at its start.
    fn judge(&mut self, assignment: Assignment<'_>, due: usize, assigned: usize) -> Verdict;

    /// Why the assignment just judged was rejected: a clause over the inputs that it makes false, and that every
    /// wanted solution satisfies.
    ///
    /// The search asks when it meets several rejections in a row, and learns the clause for good. So give one only if
    /// every filter that this search will meet agrees with it.
    fn explain(&mut self, _: Assignment<'_>) -> Option<Vec<Lit>> {
        None
    }

    /// Whether the rejection just made was so dear that the search should ask for its explanation at once.
    fn is_worth_explaining(&self) -> bool {
        false
    }
}

/// The filter that wants every solution.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeepAll;

impl Filter for KeepAll {
    fn judge(&mut self, _: Assignment<'_>, _: usize, _: usize) -> Verdict {
        Verdict::Accept
    }
}
