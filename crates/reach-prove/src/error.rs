//! Why there is no verdict.

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system was given a wire of another system, something else for a latch, or a symmetry that is no permutation.
    #[error("the system was built from a wire or a symmetry that does not fit it")]
    Malformed,
    /// The check of a proof failed. A symmetry that the system does not have can cause that.
    #[error("the check of the proof failed, so nothing is proved")]
    Refused,
    /// The caller asked to stop.
    #[error("the proof was cancelled")]
    Cancelled,
}
