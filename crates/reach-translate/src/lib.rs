//! From a command and its bounds to CNF.
//!
//! ```
//! use reach_ast::{Command, ModelBuilder, Relational};
//! use reach_bounds::{Bounds, Scopes};
//! use reach_sat::{Cadical, Cancel, Outcome, Solver};
//! use reach_translate::{Subject, Symmetry, Translator};
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! let link = builder.field(node, "link", node.lone_of());
//! let command = Command::run("linked", link.one());
//! let scopes = Scopes::derive(&builder.build()?, &command)?;
//!
//! let translator = Translator::new(&scopes, &command, Symmetry::Off)?;
//! let translation = translator.translate(&Bounds::whole(&scopes)?, &Cancel::new())?;
//! let mut solver = Cadical::from(translation.cnf());
//! assert_eq!(solver.solve(&[], &Cancel::new()), Outcome::Satisfiable);
//!
//! let links = translation.layout().relation(Subject::Field(link)).expect("every field has a relation");
//! assert_eq!(links.tuples(|var| solver.value(var.positive())).count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The passes, in order: skolemization turns the outermost existential quantifiers into relations; each tuple
//! that the bounds leave open gets a primary variable; every term becomes a sparse matrix, an integer or a bit of
//! one shared circuit; symmetry-breaking predicates join the circuit; and the circuit is written as clauses.
//!
//! A temporal command goes through the same passes. Each state has its own variables for whatever can change, and a
//! few more choose the loop. For traces of every length, one step is translated instead, into a [`Machine`].

mod boolean;
mod encode;
mod error;
mod lasso;
mod latches;
mod layout;
mod machine;
mod mode;
mod monitors;
mod multiplicity;
mod projection;
mod skolem;
mod symmetry;
mod translator;
mod unknowns;
mod watcher;

pub use error::{Limits, TranslateError, TranslateErrorKind};
pub use layout::{Entry, Layout, Presence, Relation, Subject};
pub use machine::{Invariant, Machine};
pub use mode::{Aim, Preference, Symmetry};
pub use symmetry::LeaderTest;
pub use translator::{Translation, Translator};
pub use watcher::{Sighting, Watcher};
