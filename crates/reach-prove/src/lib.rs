//! A model checker for circuits. It decides whether a [`System`] has an infinite, fair path.
//!
//! ```
//! use reach_prove::{Prover, System, Verdict};
//! use reach_sat::{Backend, Cancel};
//!
//! // Two latches trade their values, and one starts out true. Are they ever both true?
//! let mut system = System::new();
//! let (a, b) = (system.latch("a"), system.latch("b"));
//! system.set_next(a, b);
//! system.set_next(b, a);
//! system.require_initially(a);
//! system.require_initially(!b);
//! let both = system.all([a, b]);
//! system.set_goal(both);
//!
//! let verdict = Prover::new(system, &Backend::default())?.advance(u64::MAX, &Cancel::new())?;
//! assert!(matches!(verdict, Some(Verdict::Proof(_))));
//! # Ok::<(), reach_prove::Error>(())
//! ```
//!
//! The method is Bradley's IC3, in the form that Eén, Mishchenko and Brayton call PDR. It first asks whether any finite
//! path meets the goal, which settles safety properties. If one does, it asks for a loop, by Biere, Artho and Schuppan's
//! reduction of liveness to safety. A lemma stands for all its images under the system's symmetries, as in Goel and
//! Sakallah's "On Symmetry and Quantification". Every proof is confirmed by a fresh solver on an encoding of its own.

mod aiger;
mod clauses;
mod error;
mod frames;
mod invariant;
mod orbit;
mod pdr;
mod proof;
mod prover;
mod reduce;
mod solver;
mod system;

pub use aiger::Property;
pub use error::Error;
pub use proof::Proof;
pub use prover::{Lasso, Prover, Verdict};
pub use system::{System, Wire};
