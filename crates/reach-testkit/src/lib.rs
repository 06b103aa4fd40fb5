//! Random small models, and a brute-force oracle that lists their scenarios with the evaluator.
//!
//! ```
//! use reach_testkit::{Case, Key, Oracle};
//!
//! let case = Case::from_seed(7);
//! let oracle = Oracle::new(&case.model, &case.command)?;
//! for (key, class) in &oracle.classes {
//!     assert_eq!(*key, Key::of(&class.example));
//! }
//! # Ok::<(), reach_eval::EvalError>(())
//! ```
//!
//! An enumerator is right when the [`Key`] and the size of its scenarios make up [`Oracle::sizes`].

mod candidates;
mod generate;
mod key;
mod layout;
mod oracle;

pub use generate::Case;
pub use key::Key;
pub use oracle::{Class, Oracle, scenario_size};
