//! Relational models: signatures, fields, formulas and commands, with no Alloy text.
//!
//! ```
//! use reach_ast::{Command, Formula, ModelBuilder, Relational};
//!
//! let mut builder = ModelBuilder::new();
//! let node = builder.sig("Node");
//! let link = builder.field(node, "link", node.lone_of());
//! builder.fact(Formula::all("n", node, |n| !n.is_in(n.join(link.closure()))));
//! let model = builder.build()?;
//!
//! let command = Command::run("branching", link.join(node).some()).with_scope(4);
//! model.check_command(&command)?;
//! # Ok::<(), reach_ast::ModelError>(())
//! ```
//!
//! [`Expr`], [`IntExpr`] and [`Formula`] are distinct types, so a term of the wrong sort cannot be written.
//! They are immutable, cheap to clone and share their sub-terms. Building one never fails: arities and
//! variables are checked once, by [`ModelBuilder::build`] and [`Model::check_command`].

mod builder;
mod check;
mod columns;
mod command;
mod event;
mod handle;
mod model;
mod order;
mod print;
mod structure;
mod term;

pub use builder::ModelBuilder;
pub use check::{ModelError, ModelErrorKind};
pub use columns::Column;
pub use command::{Command, CommandKind, Condition, Objective, Scope, SigScope, Steps};
pub use event::{Argument, Event};
pub use handle::{Field, Sig};
pub use model::{FieldDecl, Model, SigDecl, SigKind};
pub use order::Order;
pub use print::{PrintError, Printer, is_unprintable};
pub use term::{
    Arrow, BinaryTemporal, Bound, Cardinality, Decl, Expr, ExprKind, Formula, FormulaKind, IntComparison,
    IntExpr, IntKind, IntOp, Multiplicity, Overflow, Quantifier, Relational, SetOp, Span, Term, TermId,
    UnaryTemporal, Var, with_stack,
};
