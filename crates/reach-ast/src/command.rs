//! Commands and their scopes.

use std::sync::Arc;

use crate::{Decl, Formula, Overflow, Sig, Span, Steps, Term};

/// Whether a command looks for examples or for counterexamples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CommandKind {
    /// Scenarios satisfy the formula.
    Run,
    /// Scenarios violate the formula.
    Check,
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
