//! Commands and their scopes.

use std::fmt;
use std::ops::{RangeFrom, RangeInclusive};
use std::sync::Arc;

use crate::{Decl, Event, Formula, IntExpr, Model, Overflow, Sig, Span, Term};

/// Whether a command looks for examples or for counterexamples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CommandKind {
    /// Scenarios satisfy the formula.
    Run,
    /// Scenarios violate the formula.
    Check,
}

impl CommandKind {
    /// `run` or `check`.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Check => "check",
        }
    }
}

/// A question about a model, within a scope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command {
    /// The name.
    pub name: String,
    /// `run` or `check`.
    pub kind: CommandKind,
    /// Variables whose values are part of a scenario, like the parameters of a predicate that is run.
    pub parameters: Vec<Decl>,
    /// The predicate or the assertion. It may mention the parameters.
    pub formula: Formula,
    /// How large scenarios may be.
    pub scope: Scope,
    /// What becomes of integers that do not fit.
    pub overflow: Overflow,
    /// Whether the author expects a scenario.
    pub expect: Option<bool>,
    /// Strings that exist although no formula mentions them.
    pub strings: Vec<Arc<str>>,
    /// Where it is declared.
    pub span: Option<Span>,
    /// Where its scope is written, from `for` on.
    pub scope_span: Option<Span>,
    /// What narrowed it after it was written. This only describes: [`formula`](Self::formula) has them all.
    pub conditions: Vec<Condition>,
    /// Only the scenarios with the best values of these count. An earlier one weighs more than all later ones.
    pub objectives: Vec<Objective>,
    /// What its traces' steps are described by.
    pub events: Vec<Event>,
}

/// A number to make best over a command's whole scope. It is computed in the integers, whatever the bit width, and in a
/// trace it is read in the first state. It may mention the command's parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Objective {
    /// The less the better.
    Minimize(IntExpr),
    /// The more the better.
    Maximize(IntExpr),
    /// The fewest atoms and tuples are added to and removed from those that the partial instance wants to be near.
    Nearest,
}

impl Objective {
    /// The number, if it is a term.
    pub fn term(&self) -> Option<&IntExpr> {
        match self {
            Self::Minimize(term) | Self::Maximize(term) => Some(term),
            Self::Nearest => None,
        }
    }
}

/// A formula that was added to a command, and that each of its scenarios satisfies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// As it was given.
    pub text: String,
    /// It may mention the command's parameters.
    pub formula: Formula,
}

/// A scope as written. Alloy's rules supply whatever is missing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// The `N` of `for N`.
    pub overall: Option<u32>,
    /// The scopes of single signatures.
    pub sigs: Vec<SigScope>,
    /// The `N` of `N Int`.
    pub bit_width: Option<u32>,
    /// The `N` of `N seq`.
    pub sequence_length: Option<u32>,
    /// The `N` of `exactly N String`.
    pub strings: Option<u32>,
    /// The `N steps` of a temporal command.
    pub steps: Option<Steps>,
}

impl Scope {
    /// Writes out the defaults that a first scope on a signature or on `String` would switch off: 3 for the other
    /// signatures, and 4 for sequences. A scope that has switched them off already stays as it is.
    pub fn keep_defaults(&mut self) {
        if self.overall.is_none() && self.sigs.is_empty() && self.strings.is_none() {
            self.overall = Some(3);
            // Fewer bits hold sequences to less than either default.
            let four = self.bit_width.is_none_or(|bits| bits > 3).then_some(4);
            self.sequence_length = self.sequence_length.or(four);
        }
    }
}

/// `N Sig` or `exactly N Sig`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SigScope {
    /// The signature.
    pub sig: Sig,
    /// The most atoms it has.
    pub atoms: u32,
    /// Whether it has exactly that many.
    pub is_exact: bool,
    /// Where it is written.
    pub span: Option<Span>,
}

impl SigScope {
    /// `atoms sig`.
    pub fn at_most(atoms: u32, sig: Sig) -> Self {
        Self { sig, atoms, is_exact: false, span: None }
    }

    /// `exactly atoms sig`.
    pub fn exactly(atoms: u32, sig: Sig) -> Self {
        Self { is_exact: true, ..Self::at_most(atoms, sig) }
    }
}

impl Command {
    /// Asks for the scenarios that satisfy a formula, in the default scope.
    pub fn run(name: impl Into<String>, formula: impl Into<Formula>) -> Self {
        Self {
            name: name.into(),
            kind: CommandKind::Run,
            parameters: Vec::new(),
            formula: formula.into(),
            scope: Scope::default(),
            overflow: Overflow::default(),
            expect: None,
            strings: Vec::new(),
            span: None,
            scope_span: None,
            conditions: Vec::new(),
            objectives: Vec::new(),
            events: Vec::new(),
        }
    }

    /// Asks for the counterexamples to an assertion, in the default scope.
    pub fn check(name: impl Into<String>, assertion: impl Into<Formula>) -> Self {
        Self { kind: CommandKind::Check, ..Self::run(name, assertion) }
    }

    /// Sets the `N` of `for N`. The other parts of the scope stay.
    #[must_use]
    pub fn with_scope(mut self, overall: u32) -> Self {
        self.scope.overall = Some(overall);
        self
    }

    /// Adds the scope of one signature.
    #[must_use]
    pub fn but(mut self, scope: SigScope) -> Self {
        self.scope.sigs.push(scope);
        self
    }

    /// Sets the number of bits in an integer.
    #[must_use]
    pub fn with_bit_width(mut self, bits: u32) -> Self {
        self.scope.bit_width = Some(bits);
        self
    }

    /// Sets how many states a temporal command's traces have: `5`, `2..=5` or `1..`.
    #[must_use]
    pub fn with_steps(mut self, steps: impl Into<Steps>) -> Self {
        self.scope.steps = Some(steps.into());
        self
    }

    /// Sets what becomes of integers that do not fit.
    #[must_use]
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }

    /// Adds a variable whose value is part of each scenario.
    #[must_use]
    pub fn with_parameter(mut self, parameter: Decl) -> Self {
        self.parameters.push(parameter);
        self
    }

    /// Keeps only the scenarios, or the counterexamples, in which a formula holds. `text` is what reports call it.
    ///
    /// The formula of a `run` becomes `old and formula`, and that of a `check` becomes `formula implies old`.
    #[must_use]
    pub fn with_condition(mut self, text: impl Into<String>, formula: Formula) -> Self {
        self.formula = match (self.kind, self.formula.span()) {
            (CommandKind::Run, _) => self.formula.and(&formula),
            (CommandKind::Check, Some(span)) => formula.implies(&self.formula).at(span),
            (CommandKind::Check, None) => formula.implies(&self.formula),
        };
        self.conditions.push(Condition { text: text.into(), formula });
        self
    }

    /// Adds an objective, which weighs less than the earlier ones.
    #[must_use]
    pub fn with_objective(mut self, objective: Objective) -> Self {
        self.objectives.push(objective);
        self
    }

    /// What a scenario satisfies besides the facts: the formula of a `run`, or the negated one of a `check`.
    pub fn goal(&self) -> Formula {
        match self.kind {
            CommandKind::Run => self.formula.clone(),
            CommandKind::Check => !self.formula.clone(),
        }
    }

    /// The parameters' bounds and the formula, without their sub-terms.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.parameters.iter().map(|decl| decl.bound.expr().term()).chain([self.formula.term()])
    }
}

/// How many states a command's lassos have, as written.
///
/// It converts from `n` (`n steps`), from `m..=n` (`m..n steps`) and from `1..` (`1.. steps`). Any trace can be
/// spelt longer, so only [`max`](Self::max) bears on the scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Steps {
    /// The fewest states, at least 1.
    pub min: u32,
    /// The most states. `None` if there is no bound.
    pub max: Option<u32>,
    /// Where it is written.
    pub span: Option<Span>,
}

impl Steps {
    /// The most states that are searched when a command gives no bound.
    pub const DEFAULT_MAX: u32 = 10;

    /// `exactly states steps`.
    pub fn exactly(states: u32) -> Self {
        (states..=states).into()
    }

    pub(crate) fn is_well_formed(self) -> bool {
        self.max.map_or(self.min == 1, |max| (1..=max).contains(&self.min))
    }
}

impl From<u32> for Steps {
    fn from(max: u32) -> Self {
        (1..=max).into()
    }
}

impl From<RangeInclusive<u32>> for Steps {
    fn from(range: RangeInclusive<u32>) -> Self {
        Self { min: *range.start(), max: Some(*range.end()), span: None }
    }
}

impl From<RangeFrom<u32>> for Steps {
    fn from(range: RangeFrom<u32>) -> Self {
        Self { min: range.start, max: None, span: None }
    }
}

/// As in a command's scope: `5 steps`, `2..5 steps` or `1.. steps`.
impl fmt::Display for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (1, Some(max)) => write!(f, "{max} steps"),
            (min, Some(max)) => write!(f, "{min}..{max} steps"),
            (min, None) => write!(f, "{min}.. steps"),
        }
    }
}

impl Model {
    /// Whether a command's scenarios are traces: something is `var`, or the model or the command has a prime or a
    /// temporal operator.
    pub fn is_temporal(&self, command: &Command) -> bool {
        self.has_variables() || self.terms().chain(command.terms()).any(Term::is_temporal)
    }

    /// The most states that are searched for a command: its own bound, or else [`Steps::DEFAULT_MAX`]. `None` if it
    /// is not [temporal](Self::is_temporal).
    pub fn max_steps(&self, command: &Command) -> Option<u32> {
        let written = command.scope.steps.and_then(|steps| steps.max);
        self.is_temporal(command).then(|| written.unwrap_or(Steps::DEFAULT_MAX))
    }
}
