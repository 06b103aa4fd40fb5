//! A part of every scenario, fixed from outside the model.

mod alike;
mod digest;
mod named;
mod place;
mod statements;

pub(crate) use named::{Resolved, Setting};
pub use place::Demand;
pub(crate) use place::Placed;
pub use statements::{Part, Partial, Rule, Target};
