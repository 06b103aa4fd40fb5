//! What can happen in a step of a trace.

use std::sync::Arc;

use crate::{Decl, Expr, Formula, Relational};

/// Something that can happen in a step of a trace, such as `grant[u, r]` for some `u` and `r`.
///
/// It happens for each value of its variables that makes its formula true. That only describes a trace, and rules none out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// Several events may have one name.
    pub name: Arc<str>,
    /// The variables. Each may mention those before it, and the command's parameters.
    pub decls: Vec<Decl>,
    /// What is shown after the name.
    pub arguments: Vec<Argument>,
    /// It is read in the state that the step starts from.
    pub formula: Formula,
}

/// An argument of an [`Event`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Argument {
    /// The parameter's name.
    pub name: Arc<str>,
    /// It may mention the event's variables.
    pub value: Expr,
    /// Whether the parameter is declared to be one atom.
    pub is_atom: bool,
}

impl Event {
    /// An event whose arguments are its variables.
    pub fn new(name: impl Into<Arc<str>>, decls: Vec<Decl>, formula: Formula) -> Self {
        let argument = |decl: &Decl| {
            Argument::new(decl.name.clone(), decl.var.expr(), decl.is_first_order() && decl.var.arity() == 1)
        };
        Self { name: name.into(), arguments: decls.iter().map(argument).collect(), decls, formula }
    }
}

impl Argument {
    /// An argument with these members.
    pub fn new(name: Arc<str>, value: Expr, is_atom: bool) -> Self {
        Self { name, value, is_atom }
    }
}
