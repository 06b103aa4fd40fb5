//! The evaluator's public face. Each call checks its term first, so the passes behind it meet only sound ones.

use reach_ast::{Bound, Command, Expr, Formula, IntExpr, Model, Overflow, Term, Var};

use crate::context::Context;
use crate::error::Budget;
use crate::machine::{Binder, Machine};
use crate::table::Table;
use crate::violation::Stop;
use crate::{EvalError, Instance, Relation, Trace, Violation};

/// An atom in a [`Relation`] takes about as much memory as this many cells of a table.
const STEPS_PER_RESULT_ATOM: usize = 16;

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
        Self::of_lasso(std::slice::from_ref(instance), 0)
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
        Self::of_lasso(trace.states(), trace.loop_start())
    }

    fn of_lasso(states: &[Instance], loop_start: usize) -> Result<Self, EvalError> {
        let (instance, mut machine) =
            (&states[0], Machine::new(states, loop_start, Self::DEFAULT_WORK_LIMIT)?);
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
        self.machine.budget = Budget::new(steps);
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
        Ok(self.begin(int.term())?.int(int)?.value)
    }

    /// Whether a formula holds.
    pub fn formula(&mut self, formula: &Formula) -> Result<bool, EvalError> {
        self.begin(formula.term())?.formula(formula, Context::FRESH)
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
    /// fields are checked in every state. It does not check scopes or steps, and makes no use of witnesses.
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
        match self.machine.check(&self.model, command, uses_witnesses) {
            Ok(()) => Ok(None),
            Err(Stop::Violated(violation)) => Ok(Some(violation)),
            Err(Stop::Failed(error)) => Err(error),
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
    Ok(machine.atoms.relation(table))
}
