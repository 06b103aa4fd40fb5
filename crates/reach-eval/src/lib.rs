//! Instances and traces of a model, and an evaluator that works on them directly, with no circuit and no solver.
//!
//! ```
//! use reach_ast::{Command, ModelBuilder, Relational};
//! use reach_eval::{Atom, Evaluator, Instance, ViolationKind};
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! let link = builder.field(node, "link", node.lone_of());
//! let model = builder.build()?;
//!
//! let [a, b] = [0, 1].map(|number| Atom::object("Node", number));
//! let mut instance = Instance::new(&model);
//! instance.set_sig(node, [a.clone(), b.clone()].into_iter().collect());
//! instance.set_field(link, [vec![a, b]].into_iter().collect());
//!
//! let mut evaluator = Evaluator::new(&instance)?;
//! assert_eq!(evaluator.expr(&node.join(link))?.to_string(), "{Node$1}");
//! assert_eq!(evaluator.int(&link.count())?, 1);
//!
//! let violation = evaluator.first_violation(&Command::run("unlinked", link.no()))?;
//! assert_eq!(violation.map(|violation| violation.kind), Some(ViolationKind::Goal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod atoms;
mod blame;
mod bound;
mod check;
mod context;
mod declarations;
mod define;
mod error;
mod evaluator;
mod expr;
mod formula;
mod instance;
mod lasso;
mod machine;
mod occurrence;
mod probe;
mod relation;
mod table;
mod taint;
mod temporal;
mod trace;
mod traits;
mod violation;

pub use error::EvalError;
pub use evaluator::{Evaluator, Value};
pub use instance::{Binding, Instance};
pub use occurrence::{Given, Occurrence};
pub use relation::{Atom, Relation};
pub use trace::Trace;
pub use violation::{Violation, ViolationKind};
