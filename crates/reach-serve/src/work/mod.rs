//! Searches, each on a thread of its own: the `run` of a `slice` of the scenarios, or an `errand` for one answer.

pub(crate) mod errand;
pub(crate) mod findings;
pub(crate) mod judged;
pub(crate) mod run;
pub(crate) mod slice;
mod window;
