//! Alloy's scope rules, and the universe and bounds of each size.
//!
//! [`Scopes`] settles what a command leaves unsaid. [`Bounds`] then says which tuples each signature and field
//! must and may hold, for the whole scope or for one size. With [`Scopes::settled`], they also hold what the
//! facts settle. A [`Partial`] instance narrows them from outside the model.
//!
//! ```
//! use reach_ast::{Command, ModelBuilder, Relational};
//! use reach_bounds::{Bounds, Scopes};
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! let link = builder.field(node, "link", node.lone_of());
//! let scopes = Scopes::derive(&builder.build()?, &Command::run("any", true).with_scope(5))?;
//!
//! assert_eq!(Bounds::whole(&scopes)?.field(link).upper.len(), 25);
//! let stage = Bounds::of_size(&scopes, 2, &[node])?.expect("no signature needs more than two atoms");
//! assert_eq!(stage.field(link).upper.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod approximate;
mod bounds;
mod build;
mod derive;
mod error;
mod lassos;
mod lazy;
mod order;
mod partial;
mod rise;
mod scopes;
mod settle;
mod shape;
mod tuples;
mod universe;
mod within;

pub use bounds::{Bounds, TupleRange};
pub use derive::EffectiveScope;
pub use error::{BoundsError, BoundsErrorKind, MAX_BIT_WIDTH, MAX_RENAMINGS, MAX_STEPS, MAX_TUPLES};
pub use lassos::Lassos;
pub use partial::{Demand, Part, Partial, Rule, Target};
pub use scopes::Scopes;
pub use tuples::{Atom, Packing, Tuple, TupleSet};
pub use universe::{AtomKind, Class, Universe};
