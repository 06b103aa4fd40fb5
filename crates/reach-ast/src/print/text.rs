//! The text being written, the variables in scope, and where parentheses go.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{legal, numbered};
use super::{PrintError, Printed, Printer};
use crate::{Term, Var, with_stack};

/// How tightly Alloy's operators bind, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Binder,
    Or,
    Iff,
    Implies,
    And,
    Until,
    Not,
    Compare,
    Shift,
    Union,
    Multiply,
    Count,
    Override,
    Intersection,
    Arrow,
    Domain,
    Range,
    Join,
    Prime,
    Prefix,
}

/// Where a term stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The loosest operator that needs no parentheses here.
    pub(super) level: Level,
    /// Whether a quantifier may stand here, since nothing follows that its body would take in.
    pub(super) is_last: bool,
}

impl Place {
    pub(super) const FREE: Self = Self { level: Level::Binder, is_last: true };
}

impl From<Level> for Place {
    fn from(level: Level) -> Self {
        Self { level, is_last: false }
    }
}

pub(super) struct Text<'a> {
    pub(super) printer: &'a Printer<'a>,
    pub(super) out: String,
    /// Whether this is a field's declaration, where the bare name of a field means `this.name`.
    pub(super) is_in_sig: bool,
    /// What to write for each variable in scope.
    pub(super) variables: FxHashMap<Var, Rc<str>>,
    /// No two variables in scope share a name, so none can capture another.
    pub(super) local_names: FxHashSet<Rc<str>>,
    /// Each variable brought into scope, with the text that it had before.
    trail: Vec<(Var, Option<Rc<str>>)>,
}

impl<'a> Text<'a> {
    pub(super) fn new(printer: &'a Printer<'a>) -> Self {
        Self {
            printer,
            out: String::new(),
            is_in_sig: false,
            variables: FxHashMap::default(),
            local_names: FxHashSet::default(),
            trail: Vec::new(),
        }
    }

    pub(super) fn write(&mut self, text: &str) -> Printed {
        self.out.push_str(text);
        if self.out.len() > Printer::MAX_LENGTH { Err(PrintError::TooLong) } else { Ok(()) }
    }

    pub(super) fn term(&mut self, term: Term<'_>, place: impl Into<Place>) -> Printed {
        let place = place.into();
        with_stack(|| match term {
            Term::Expr(expr) => self.expr(expr, place),
            Term::Int(int) => self.int(int, place),
            Term::Formula(formula) => self.formula(formula, place),
        })
    }

    /// Writes an operator of this level, in parentheses if need be. `body` learns whether it comes last.
    pub(super) fn group(
        &mut self,
        level: Level,
        place: Place,
        body: impl FnOnce(&mut Self, bool) -> Printed,
    ) -> Printed {
        if level >= place.level || level == Level::Binder && place.is_last {
            return body(self, place.is_last);
        }
        self.write("(")?;
        body(self, true)?;
        self.write(")")
    }

    /// A quantifier after the operator always gets parentheses: Alloy 6.2.0 cannot read `not all`.
    pub(super) fn prefix(
        &mut self,
        operator: &str,
        level: Level,
        operand: (Term<'_>, Level),
        place: Place,
    ) -> Printed {
        self.group(level, place, |text, _| {
            text.write(operator)?;
            text.term(operand.0, operand.1)
        })
    }

    /// Writes operands with an operator between them. `levels` are the operator's own, that of the first operand
    /// and that of the others.
    pub(super) fn infix(
        &mut self,
        operator: &str,
        levels: [Level; 3],
        operands: &[Term<'_>],
        place: Place,
    ) -> Printed {
        if let [only] = operands {
            return self.term(*only, place);
        }
        self.group(levels[0], place, |text, is_last| {
            for (position, &operand) in operands.iter().enumerate() {
                text.write(if position > 0 { operator } else { "" })?;
                // After `or` and `iff`, Alloy takes a quantifier but not a larger formula that ends in one.
                let may_be_open = matches!(levels[0], Level::Implies | Level::And)
                    || levels[0] < Level::Implies && !operand.decls().is_empty();
                let is_last = is_last && position + 1 == operands.len() && may_be_open;
                text.term(operand, Place { level: levels[1 + position.min(1)], is_last })?;
            }
            Ok(())
        })
    }

    /// Brings a variable into scope under a name of its own, and gives that name.
    pub(super) fn declare(&mut self, var: Var, name: &str) -> Rc<str> {
        let is_free =
            |name: &str| !self.printer.names.taken.contains(name) && !self.local_names.contains(name);
        let name: Rc<str> = numbered(&legal(name), self.local_names.len() + 1, is_free).into();
        self.local_names.insert(name.clone());
        self.substitute(var, name.clone());
        name
    }

    /// Brings a variable into scope, to be written as this text.
    pub(super) fn substitute(&mut self, var: Var, text: Rc<str>) {
        self.trail.push((var, self.variables.insert(var, text)));
    }

    /// Runs `body`, and then forgets the variables that it brought into scope.
    pub(super) fn scoped(&mut self, body: impl FnOnce(&mut Self) -> Printed) -> Printed {
        let outer = self.trail.len();
        body(self)?;
        for (var, shadowed) in self.trail.drain(outer..).rev() {
            let text = match shadowed {
                Some(shadowed) => self.variables.insert(var, shadowed),
                None => self.variables.remove(&var),
            };
            text.map(|name| self.local_names.remove(&name));
        }
        Ok(())
    }
}
