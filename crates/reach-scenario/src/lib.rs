//! A [`Scenario`], and the [`Catalog`] that it is read through.
//!
//! It knows neither how scenarios are found nor any format. The feature `serde` implements `Serialize` for it, and adds
//! `Scenario::read`.

mod changes;
#[cfg(feature = "serde")]
mod read;
mod scenario;
#[cfg(feature = "serde")]
mod serialize;

pub use changes::Edit;
#[cfg(feature = "serde")]
pub use read::ReadError;
pub use scenario::{Catalog, Scenario};
