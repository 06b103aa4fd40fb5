//! A part of every scenario, fixed from outside the model.

mod alike;
mod digest;
mod mistakes;
mod named;
mod place;
mod recall;
mod statements;
mod types;

pub(crate) use named::{Atoms, Presence, Setting};
pub use place::Demand;
pub(crate) use place::{Placed, Resolved};
pub use statements::{Part, Partial, Rule, Target};
