//! Random small models, and a brute-force oracle that lists their scenarios with the evaluator.
//!
//! ```
//! use reach_testkit::{Case, Key, Oracle};
//!
//! let case = Case::from_seed(7);
//! let oracle = Oracle::new(&case.model, &case.command)?;
//! for (key, class) in &oracle.classes {
//!     assert_eq!(*key, Key::of_trace(&class.trace));
//! }
//! # Ok::<(), reach_eval::EvalError>(())
//! ```
//!
//! An enumerator is right when the [`Key`] and the size of its scenarios make up [`Oracle::sizes`].
//!
//! For traces of every length, [`least_trace_size`] searches the explicit states, and [`Case::system_from_seed`] makes
//! transition systems to ask it about.
//!
//! The differential test, which writes its models as text, shares the [`Dice`], the keys and [`shortest_lasso`].

mod candidates;
mod dice;
mod explicit;
mod generate;
mod key;
mod lassos;
mod layout;
mod oracle;
mod steering;
mod wide;

pub use dice::Dice;
pub use explicit::{Undecided, least_trace_size};
pub use generate::Case;
pub use key::Key;
pub use lassos::shortest_lasso;
pub use oracle::{Class, Oracle, trace_size};
pub use steering::{lies_within, projection};
pub use wide::wide_model;
