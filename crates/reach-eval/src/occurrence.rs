//! The events of a step.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use reach_ast::{Argument, Decl, Event};

use crate::context::Context;
use crate::error::Evaluated;
use crate::machine::{Binder, Machine};
use crate::{Atom, Relation};

/// An [`Event`] that happens, with the values of its arguments. It displays as `grant[ann, payer]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The event's name.
    pub name: Arc<str>,
    /// Its arguments, in order.
    pub arguments: Vec<Given>,
}

/// The value of an argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Given {
    /// The parameter's name.
    pub name: Arc<str>,
    /// The value.
    pub value: Relation,
    is_atom: bool,
}

impl Given {
    /// The atom, unless the parameter may be a set or is given one.
    pub fn atom(&self) -> Option<&Atom> {
        self.value.single().filter(|_| self.is_atom)
    }
}

impl Occurrence {
    /// An event with a value for each argument.
    pub fn new(event: &Event, values: impl IntoIterator<Item = Relation>) -> Self {
        let given = |(it, value): (&Argument, _)| Given { name: it.name.clone(), value, is_atom: it.is_atom };
        Self { name: event.name.clone(), arguments: event.arguments.iter().zip(values).map(given).collect() }
    }

    /// As it displays, with other words for the atoms.
    pub fn spell(&self, word: impl Fn(&Atom) -> String) -> String {
        let tuple = |tuple: &[Atom]| Vec::from_iter(tuple.iter().map(&word)).join("->");
        let argument = |given: &Given| match given.atom() {
            Some(atom) => word(atom),
            None => format!("{{{}}}", Vec::from_iter(given.value.tuples().map(tuple)).join(", ")),
        };
        match Vec::from_iter(self.arguments.iter().map(argument)) {
            arguments if arguments.is_empty() => self.name.to_string(),
            arguments => format!("{}[{}]", self.name, arguments.join(", ")),
        }
    }
}

impl fmt::Display for Occurrence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(Atom::to_string))
    }
}

impl Machine {
    /// Adds the occurrences for each value of the variables that are left.
    pub(crate) fn occurrences(
        &mut self,
        event: &Event,
        decls: &[Decl],
        found: &mut BTreeSet<Occurrence>,
    ) -> Evaluated<()> {
        if let Some((decl, rest)) = decls.split_first() {
            let domain = self.expr(decl.bound.expr())?.value;
            let each = |machine: &mut Self, value| {
                machine
                    .with_variable(decl.var, value, Binder::Other, |it| it.occurrences(event, rest, found))?;
                Ok(false)
            };
            return self.search(&decl.bound, &domain, each).map(drop);
        }
        // In a log it must hold whatever follows.
        if self.formula(&event.formula, Context { wanted: !self.lasso.is_log(), ..Context::FRESH })? {
            let value = |argument: &Argument| {
                self.expr(&argument.value).and_then(|it| self.atoms.relation(&it.value))
            };
            found.insert(Occurrence::new(
                event,
                event.arguments.iter().map(value).collect::<Evaluated<Vec<_>>>()?,
            ));
        }
        Ok(())
    }
}
