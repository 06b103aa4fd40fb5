//! Propositional satisfiability: a formula type, CaDiCaL behind a small trait, and a search that lists every
//! solution in a fixed order.
//!
//! ```
//! use reach_sat::{Cadical, Cancel, ClauseSink, Cnf, Outcome, Solver, Var};
//!
//! let (a, b) = (Var::new(0), Var::new(1));
//! let mut cnf = Cnf::new(2);
//! cnf.add_clause(&[a.positive(), b.positive()]);
//!
//! let mut solver = Cadical::from(&cnf);
//! assert_eq!(solver.solve(&[a.negative()], &Cancel::new()), Outcome::Satisfiable);
//! assert!(solver.value(b.positive()));
//! ```
//!
//! A [`Backend`] loads a formula into any such solver. [`Search`] lists all solutions without blocking clauses,
//! [`Shrinker`] makes one solution lean, and [`Minimizer`] finds the least value of a weighted [`Sum`].

mod cadical;
mod cancel;
mod cnf;
mod cores;
mod efforts;
mod encodings;
mod lit;
mod minimize;
mod pigeons;
mod search;
mod session;
mod shrink;
mod solver;
mod sum;
mod tally;

pub use crate::cadical::Cadical;
pub use cancel::Cancel;
pub use cnf::{ClauseSink, Cnf};
pub use efforts::Efforts;
pub use lit::{Lit, Var};
pub use minimize::Minimizer;
pub use search::{Assignment, Filter, KeepAll, NotASolution, Search, Step, Verdict};
pub use session::{Backend, Session};
pub use shrink::Shrinker;
pub use solver::{Outcome, Solver};
pub use sum::Sum;
pub use tally::Kind;
