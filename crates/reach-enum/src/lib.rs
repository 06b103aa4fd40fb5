//! A command's scenarios, smallest first and each exactly once.
//!
//! ```
//! use reach_ast::{Command, Expr, ModelBuilder, Relational};
//! use reach_enum::Enumerator;
//!
//! let mut builder = ModelBuilder::new();
//! let vertex = builder.sig("Vertex");
//! let edge = builder.field(vertex, "edge", vertex.set_of());
//! let simple = edge.equals(edge.transpose()).and(edge.intersection(Expr::iden()).no());
//! let graphs = Enumerator::new(&builder.build()?, &Command::run("simple", simple).with_scope(4))?;
//!
//! let counts: Vec<u64> = graphs.count()?.sizes.iter().map(|size| size.count).collect();
//! assert_eq!(counts, [1, 1, 2, 4, 11]);
//!
//! for scenario in graphs.with_sizes(3..=3).scenarios() {
//!     assert_eq!(scenario?.sig(vertex).len(), 3);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A scenario's *size* is the number of atoms in its largest top-level signature. Each size is a [`Stage`], with
//! a translation of its own. A stage has one [`Phase`] for each signature that can be that large, which lists the
//! scenarios where it is and no earlier signature is. `list/algorithm.rs` has these loops, the paper's Algorithm 1.
//!
//! A temporal command's scenarios are traces. Each has a *length*, the states of its shortest lasso, and there is a
//! stage for each size and length.

#[cfg(feature = "proptest")]
mod arbitrary;
mod error;
mod list;
mod optimum;
mod options;
mod random;
mod sample;
mod solve;
mod stage;
mod threads;
mod verdict;

#[cfg(feature = "proptest")]
pub use arbitrary::{ScenarioStrategy, ScenarioTree};
pub use error::{Error, StopReason};
pub use list::{Counter, LengthReport, Report, Scenarios, SizeReport};
pub use optimum::Optimum;
pub use options::{Enumerator, Position, Shard, Strategy};
pub use reach_bounds::{Part, Partial};
pub use reach_sat::{Cancel, Efforts};
pub use reach_scenario::{Catalog, Scenario};
pub use reach_translate::{Limits, Preference, Subject, Symmetry};
pub use sample::Samples;
pub use solve::{Answer, Extent, Inquiry};
pub use stage::{Phase, Stage};
pub use threads::Threads;
pub use verdict::{Branch, Decision, Progress};

/// A thread that panics passes its panic on, so a poisoned lock has nothing to add.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
