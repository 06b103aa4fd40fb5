//! Saved progress, to resume an enumeration and to deepen it without repeats.
//!
//! ```
//! use reach_ast::{Command, ModelBuilder, Relational};
//! use reach_enum::Enumerator;
//! use reach_state::State;
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! builder.field(node, "link", node.lone_of());
//! let model = builder.build()?;
//! let at_scope = |scope| Enumerator::new(&model, &Command::run("any", true).with_scope(scope));
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("lists.state");
//! let mut state = State::open(&path)?;
//! let mut listing = state.list("any", &at_scope(2)?)?;
//! assert_eq!(listing.by_ref().count(), 9);
//! listing.save()?;
//!
//! // After the scope has grown, only size 3 is new.
//! for scenario in state.list("any", &at_scope(3)?)? {
//!     assert_eq!(scenario?.size(), 3);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Progress is kept for each size, and for traces each length, and is used only for the very same problem: the same
//! [structure](reach_ast::Model::write_structure) and the same [stage key](reach_enum::Enumerator::stage_key).
//! What has been listed also serves a count. What has only been counted is still to be listed.

mod counting;
mod error;
mod file;
mod format;
mod ledger;
mod listing;
mod state;

pub use counting::Counting;
pub use error::Error;
pub use ledger::{Origin, Reuse};
pub use listing::Listing;
pub use state::State;

/// The version of the format that this crate writes, and the latest that it reads.
pub const FORMAT_VERSION: u64 = 1;
