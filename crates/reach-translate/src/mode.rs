//! What a translation is for.

use reach_sat::Lit;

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

/// What a translation is for when one solution is all that is wanted. Its atoms then have the lowest numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// To show that there is none: much symmetry is broken.
    Refute,
    /// To find one: little symmetry is broken, since that can hide the solutions of a hard formula.
    Find,
    /// To look through all in which these literals of the primary variables hold.
    Within(Vec<Lit>),
}
