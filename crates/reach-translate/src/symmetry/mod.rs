//! Symmetry breaking.
//!
//! Renaming the atoms within a symmetric class of the bounds maps scenarios to isomorphic scenarios, and every
//! isomorphism is such a renaming. Read a solution's projected variables as a binary number, the first variable
//! highest, with 1 for the value that the [`Preference`](crate::Preference) tries first. The greatest solution of each class is its
//! *leader*. The predicates rule out most solutions that are no leaders, and [`LeaderTest`] rules out the rest.
//!
//! A search with the same preference meets each leader before the rest of its class, so it never has to reject
//! its way to its first solution.

mod bound;
mod cells;
mod course;
mod layers;
mod leader;
mod numbering;
mod orbits;
mod pairing;
mod plan;
mod predicates;
mod quick;
mod rows;
pub(crate) mod verdict;
mod veto;
mod whole;

pub(crate) use numbering::Numbering;
pub(crate) use predicates::{Cutoffs, Swaps, swap};
pub(crate) use veto::{Values, Vetoes};
pub use whole::LeaderTest;
