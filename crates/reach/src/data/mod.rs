//! The one way in for the user's data.
//!
//! The readers, `json` and `xml`, only note what is `given` and where, and so does the builder. With a model at hand,
//! `values` spreads Rust's values over its relations, and `resolve` finds the relations and, by `homes`, each atom's
//! signature. From that comes a `partial` instance, or the whole `world` for the evaluator.

#[cfg(feature = "serde")]
mod files;
mod given;
mod homes;
#[cfg(feature = "serde")]
mod json;
mod partial;
mod resolve;
#[cfg(feature = "serde")]
mod values;
mod world;
#[cfg(feature = "serde")]
pub(crate) mod xml;

pub use self::given::Data;
#[cfg(feature = "serde")]
pub(crate) use self::given::File;
pub(crate) use self::partial::{Use, applied};
pub(crate) use self::resolve::Resolved;
pub(crate) use self::world::World;
