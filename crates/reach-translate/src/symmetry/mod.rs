//! Symmetry breaking.
//!
//! Renaming the atoms within a symmetric class of the bounds maps scenarios to isomorphic scenarios, and every
//! isomorphism is such a renaming. Read a solution's projected variables as a binary number, the first variable
//! highest. The greatest solution of each class is its *leader*. The predicates rule out most solutions that are
//! no leaders, and [`LeaderTest`] rules out the rest.

mod leader;
mod numbering;
mod orbits;
mod pace;
mod plan;
mod predicates;

pub use leader::LeaderTest;
pub(crate) use numbering::Numbering;
pub(crate) use predicates::{Cutoffs, Swaps};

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
