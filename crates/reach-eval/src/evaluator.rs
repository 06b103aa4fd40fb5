//! The evaluator's public face. Each call checks its term first, so the passes behind it meet only sound ones.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use reach_ast::{Bound, Command, Event, Expr, Formula, IntExpr, Model, Overflow, Term, Var};

use crate::context::Context;
use crate::instance::DEFAULT_BIT_WIDTH;
use crate::machine::{Binder, Machine};
use crate::table::Table;
use crate::taint::Taint;
use crate::violation::{Findings, Stop};
use crate::{EvalError, Instance, Occurrence, Relation, Trace, Violation};

/// An atom in a [`Relation`] takes about as much memory as this many cells of a table.
const STEPS_PER_RESULT_ATOM: usize = 16;

/// The value of a term of any sort.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// That of an expression.
    Relation(Relation),
    /// That of an integer expression.
    Int(i64),
    /// That of a formula.
    Bool(bool),
    /// It rests on what follows a log.
    Unknown,
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Relation(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Unknown => f.write_str("unknown"),
        }
    }
}

/// Evaluates terms in one instance or trace, and checks it. An instance is the trace that never leaves it.
///
/// A term's free variables take their values from the instance's bindings and from [`bind`](Self::bind).
/// A quantifier over sets tries every subset. A string that the instance lacks is an atom outside `univ`.
/// At bit width 0, as in Alloy, the smallest integer is 0 and the largest is -1.
///
/// It keeps its own copy of the instance's values, and stays on the thread that made it.
#[derive(Debug)]
pub struct Evaluator {
    model: Model,
    overflow: Overflow,
    time: usize,
    machine: Machine,
}

impl Evaluator {
    /// The steps that one call may take by default.
    pub const DEFAULT_WORK_LIMIT: u64 = 100_000_000;

    /// Reads an instance. A witness with more columns than its variable is passed over.
    pub fn new(instance: &Instance) -> Result<Self, EvalError> {
        Self::of_lasso(std::slice::from_ref(instance), Some(0), false)
    }

    /// Reads a trace. Terms are evaluated in its first state, or in the one that [`at_state`](Self::at_state) names.
    ///
    /// ```
    /// use reach_ast::{ModelBuilder, Relational, SigDecl};
    /// use reach_eval::{Atom, Evaluator, Instance, Trace};
    ///
    /// let mut builder = ModelBuilder::new();
    /// let lit = builder.sig(SigDecl::new("Lit").variable());
    /// let off = Instance::new(&builder.build()?);
    /// let mut on = off.clone();
    /// on.set_sig(lit, [Atom::object("Lit", 0)].into_iter().collect());
    /// let blinking = Trace::new(vec![off, on], 0)?;
    ///
    /// let mut evaluator = Evaluator::of_trace(&blinking)?;
    /// assert!(evaluator.formula(&lit.some().eventually().always())?);
    /// assert!(!evaluator.formula(&lit.some().once())?);
    /// assert!(evaluator.at_state(2).formula(&lit.no().and(lit.some().once()))?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_trace(trace: &Trace) -> Result<Self, EvalError> {
        Self::of_lasso(trace.states(), Some(trace.loop_start()), false)
    }

    /// Reads states that are the whole world: integers do not wrap, and there is no limit on work. Without a loop they
    /// are a finite log, in which a formula is false only if it is false whatever follows. A quantifier over sets tries the
    /// witnesses of its arity first.
    ///
    /// Every integer is in `Int`. Only a term that goes through them all, such as `all i: Int`, keeps to the bit width:
    /// see [`has_listed_ints`](Self::has_listed_ints).
    pub fn of_data(states: &[Instance], loop_start: Option<usize>) -> Result<Self, EvalError> {
        match loop_start.unwrap_or(0) {
            loop_start if loop_start >= states.len() => {
                Err(EvalError::Loop { states: states.len(), loop_start })
            }
            _ => Self::of_lasso(states, loop_start, true),
        }
    }

    fn of_lasso(states: &[Instance], loop_start: Option<usize>, is_data: bool) -> Result<Self, EvalError> {
        let (instance, mut machine) = (&states[0], Machine::new(states, loop_start, is_data)?);
        machine.budget.limit = if is_data { u64::MAX } else { Self::DEFAULT_WORK_LIMIT };
        // Backwards, so that a variable with several bindings stands for the first.
        for binding in instance.bindings.iter().rev() {
            let arity = binding.var.arity();
            if !binding.is_parameter && binding.value.tuples().any(|tuple| tuple.len() > arity as usize) {
                continue;
            }
            let value = machine.atoms.table(&binding.value, arity)?;
            if !binding.is_parameter {
                machine.witnesses.push((binding.var, value.clone()));
            }
            machine.assign(binding.var, value, Binder::Every);
        }
        Ok(Self { model: instance.model().clone(), overflow: Overflow::Wrap, time: 0, machine })
    }

    /// Sets the steps that each call may take before it fails with [`EvalError::WorkLimit`].
    ///
    /// A step is one term visited, or one atom of one tuple read or written. Time and memory grow about in
    /// proportion to the steps, and a step keeps at most about 16 bytes.
    #[must_use]
    pub fn with_work_limit(mut self, steps: u64) -> Self {
        self.machine.budget.limit = steps;
        self
    }

    /// Makes each call fail with [`EvalError::Stopped`] soon after a function starts to return `true`.
    #[must_use]
    pub fn with_stop(mut self, stop: impl Fn() -> bool + UnwindSafe + RefUnwindSafe + 'static) -> Self {
        self.machine.budget.stop = Some(Box::new(stop));
        self
    }

    /// Sets how formulas treat integers that do not fit. By default they wrap. A check follows its command.
    #[must_use]
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }

    /// Evaluates terms this many steps after the start. Past the last state, the steps go round the loop, and past
    /// operators see them all. A check always starts at the first state.
    #[must_use]
    pub fn at_state(self, time: usize) -> Self {
        Self { time, ..self }
    }

    /// Gives a variable a value, in place of any that it had.
    pub fn bind(&mut self, var: Var, value: &Relation) -> Result<(), EvalError> {
        let value = self.machine.atoms.table(value, var.arity())?;
        self.machine.assign(var, value, Binder::Every);
        Ok(())
    }

    /// The value of an expression.
    pub fn expr(&mut self, expr: &Expr) -> Result<Relation, EvalError> {
        let table = self.begin(expr.term())?.expr(expr)?.value;
        export(&mut self.machine, &table)
    }

    /// The value of an integer expression, wrapped to the arithmetic width.
    pub fn int(&mut self, int: &IntExpr) -> Result<i32, EvalError> {
        self.begin(int.term())?.int(int)?.value.try_into().map_err(|_| EvalError::IntLimit(i32::BITS))
    }

    /// Whether a formula holds.
    pub fn formula(&mut self, formula: &Formula) -> Result<bool, EvalError> {
        self.begin(formula.term())?.formula(formula, Context::FRESH)
    }

    /// The value of a term in each state.
    pub fn history(&mut self, term: Term<'_>) -> Result<Vec<Value>, EvalError> {
        let machine = self.begin(term)?;
        let value = |machine: &mut Machine| {
            let mut taint = Taint::Clean;
            let value = match term {
                Term::Expr(expr) => {
                    machine.read(expr, &mut taint).and_then(|it| export(machine, &it)).map(Value::Relation)?
                }
                Term::Int(int) => Value::Int(machine.int(int)?.note(&mut taint)),
                Term::Formula(formula) => Value::Bool(machine.condition(formula)?.note(&mut taint)),
            };
            Ok(if taint == Taint::Clean { value } else { Value::Unknown })
        };
        (0..machine.lasso.states.len()).map(|time| machine.at(time, value)).collect()
    }

    /// What happens in the step from each of some states, in ascending order. Each step has the whole limit on work.
    pub fn events(
        &mut self,
        events: &[Event],
        states: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<Vec<Occurrence>>, EvalError> {
        let declared: Vec<Var> = self.machine.variables.keys().copied().collect();
        events.iter().try_for_each(|event| self.model.check_event(event, &declared))?;
        self.machine.restart(self.overflow);
        let step = |time| {
            let mut found = BTreeSet::new();
            self.machine.budget.refill();
            self.machine.at(time, |it| {
                events.iter().try_for_each(|event| it.occurrences(event, &event.decls, &mut found))
            })?;
            Ok(Vec::from_iter(found))
        };
        states.into_iter().map(step).collect()
    }

    /// Gives values to those of these signatures and fields that a declaration or a fact defines, as in `f = a + b`,
    /// `all x: A | x.f = x.g.h` or `no f`, or that can hold nothing. It returns the others.
    pub fn define(&mut self, mut open: Vec<Expr>) -> Result<Vec<Expr>, EvalError> {
        open.iter().try_for_each(|relation| self.model.check_term(relation.term(), &[]))?;
        self.machine.restart(self.overflow);
        self.machine.define(&self.model, &mut open).map(|()| open)
    }

    /// Every declaration and every conjunct of a fact that is broken, with its first state and its cases.
    ///
    /// Each claim is a further formula, and the time at which it must hold. Of those after the start, only the ones at
    /// the first time that fails are told.
    pub fn violations(&mut self, claims: &[(usize, Formula)]) -> Result<Vec<Violation>, EvalError> {
        claims.iter().try_for_each(|(_, claim)| self.begin(claim.term()).map(drop))?;
        self.machine.restart(self.overflow);
        self.machine.findings = Findings { wants_all: true, violations: Vec::new() };
        if let Err(Stop::Failed(error)) = self.machine.check_declarations(&self.model) {
            return Err(error);
        }
        self.machine.blame_all(&self.model, claims)?;
        Ok(std::mem::take(&mut self.machine.findings).violations)
    }

    /// Whether any answer so far has gone through all of `Int` or `seq/Int`, or read the bit width in another way.
    pub fn has_listed_ints(&self) -> bool {
        self.machine.has_listed_ints
    }

    /// Every value within a bound.
    pub fn values(&mut self, bound: &Bound) -> Result<Vec<Relation>, EvalError> {
        let mut values = Vec::new();
        let whole = self.begin(bound.expr().term())?.expr(bound.expr())?.value;
        self.machine.search(bound, &whole, |machine, value| {
            values.push(export(machine, &value)?);
            Ok(false)
        })?;
        Ok(values)
    }

    /// The first constraint that keeps the instance from being a scenario of the command, if there is one.
    ///
    /// It checks the signatures, the fields, the parameters, the facts and the goal, in that order. Signatures and
    /// fields are checked in every state. It does not check scopes or steps, and makes no use of witnesses. An instance
    /// that has the default bit width takes the command's, if its integers fit.
    pub fn first_violation(&mut self, command: &Command) -> Result<Option<Violation>, EvalError> {
        self.check(command, command.overflow, false)
    }

    /// Like [`first_violation`](Self::first_violation), but the instance's witnesses must do the work.
    ///
    /// An effectively existential variable that has witnesses ranges over those alone, except below a universal
    /// quantifier, an `iff`, a condition, a comprehension or a temporal operator. So this is the stricter check,
    /// and it spares a quantifier over sets its search.
    pub fn first_violation_with_witnesses(
        &mut self,
        command: &Command,
    ) -> Result<Option<Violation>, EvalError> {
        self.check(command, command.overflow, true)
    }

    /// Whether this is a scenario of the command, with its witnesses, only while integers wrap: it is none under
    /// [`Overflow::Forbid`]. Never so if the command forbids overflow, or has no arithmetic.
    pub fn rests_on_wrapping(&mut self, command: &Command) -> Result<bool, EvalError> {
        let mut terms = Term::descendants(self.model.terms().chain(command.terms()));
        let can_wrap = command.overflow == Overflow::Wrap && terms.any(|term| matches!(term, Term::Int(_)));
        drop(terms);
        Ok(can_wrap
            && self.check(command, Overflow::Forbid, true)?.is_some()
            && self.check(command, Overflow::Wrap, true)?.is_none())
    }

    fn check(
        &mut self,
        command: &Command,
        overflow: Overflow,
        uses_witnesses: bool,
    ) -> Result<Option<Violation>, EvalError> {
        self.model.check_command(command)?;
        self.machine.restart(overflow);
        self.machine.findings = Findings::default();
        let own = (self.machine.atoms.half, self.machine.arithmetic_width);
        let asked =
            command.scope.bit_width.filter(|bits| own.1 == DEFAULT_BIT_WIDTH && (1..=30).contains(bits));
        if let Some(bits) = asked.filter(|bits| self.machine.atoms.most_bits <= *bits) {
            (self.machine.atoms.half, self.machine.arithmetic_width) = (1 << (bits - 1), bits);
        }
        let checked = self.machine.check(&self.model, command, uses_witnesses);
        (self.machine.atoms.half, self.machine.arithmetic_width) = own;
        match checked {
            Err(Stop::Failed(error)) => Err(error),
            _ => Ok(self.machine.findings.violations.pop()),
        }
    }

    fn begin(&mut self, term: Term<'_>) -> Result<&mut Machine, EvalError> {
        let declared: Vec<Var> = self.machine.variables.keys().copied().collect();
        self.model.check_term(term, &declared)?;
        self.machine.restart(self.overflow);
        self.machine.now = self.time;
        Ok(&mut self.machine)
    }
}

fn export(machine: &mut Machine, table: &Table) -> Result<Relation, EvalError> {
    machine.budget.spend(table.cells().len().saturating_mul(STEPS_PER_RESULT_ATOM))?;
    machine.atoms.relation(table)
}
