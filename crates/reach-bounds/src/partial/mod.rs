//! A part of every scenario, fixed from outside the model.

mod alike;
mod digest;
mod named;
mod place;
mod statements;

pub(crate) use named::Setting;
pub use place::Demand;
pub(crate) use place::{Placed, Resolved};
pub use statements::{Part, Partial, Rule, Target};
