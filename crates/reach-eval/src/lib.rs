//! Instances of a model.

mod instance;
mod relation;

pub use instance::{Binding, Instance};
pub use relation::{Atom, Relation};
