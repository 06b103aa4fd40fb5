//! Symmetry breaking.
//!
//! Renaming the atoms within a symmetric class of the bounds maps scenarios to isomorphic scenarios, and every
//! isomorphism is such a renaming. Read a solution's projected variables as a binary number, the first variable
//! highest, with 1 for the value that the [`Preference`] tries first. The greatest solution of each class is its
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
mod whole;

pub(crate) use numbering::Numbering;
pub(crate) use predicates::{Cutoffs, Swaps};
pub use whole::LeaderTest;

/// Which of the isomorphic scenarios are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// One scenario of each isomorphism class: renaming atoms, integers and strings aside.
    #[default]
    Exact,
    /// What Kodkod's partial symmetry breaking leaves, witnesses counted: the scenarios that Alloy lists.
    Alloy,
    /// Every labelling within the bounds.
    Off,
}

/// Which scenarios come first within a phase. In [`Symmetry::Exact`] it also picks the one of each class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preference {
    /// Fewer atoms before more, and absent tuples before present ones: the order of
    /// [`Search::lean`](reach_sat::Search::lean).
    Lean,
    /// Present atoms and tuples before absent ones: the order of [`Search::new`](reach_sat::Search::new).
    Full,
}
