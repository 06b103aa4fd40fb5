//! A scenario state by state: what the pictures, the XML and the page's tables are made from.

mod state;
mod tell;

use std::collections::HashMap;

use reach_ast::{Expr, ExprKind, FormulaKind, Overflow, Sig, Term, TermId, with_stack};
use reach_eval::{EvalError, Evaluator, Instance, Relation, Trace};

pub use self::state::{Change, Role, State, Table};
use crate::{Naming, Scenario, Theme, order, projection};

/// Keeps a function that is hard to evaluate from holding up a listing for more than a moment.
const WORK_LIMIT: u64 = 20_000_000;

/// A scenario as it is shown: with Alloy's names for its atoms, with the values of functions, and state by state.
///
/// The states are those of a trace or, for an instance, the atoms of a signature that it is projected over. By
/// default that is an ordered signature that ends other fields, such as `Time`, if the model has one.
#[derive(Clone, Debug)]
pub struct Story {
    naming: Naming,
    is_trace: bool,
    projection: Option<Sig>,
    pub(crate) functions: Vec<Function>,
    /// The functions that have no value, each with the reason.
    pub(crate) failures: Vec<String>,
    /// The scenario, if it is a trace.
    original: Option<Scenario>,
    /// The story that changes are told against.
    baseline: Option<Box<Story>>,
    /// How many states of a trace are told after its last.
    overrun: usize,
    pub(crate) theme: Theme,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) arity: u32,
    /// Whether it speaks of the next state, and so tells what happens on the way there.
    pub(crate) is_event: bool,
    /// One for each state of the trace, and for each further lap of the loop that its past operators tell apart.
    pub(crate) values: Vec<Relation>,
}

impl From<&Instance> for Story {
    fn from(instance: &Instance) -> Self {
        Self::new(Naming::new(instance), false, projection::usual(instance.model()))
    }
}

impl From<&Trace> for Story {
    fn from(trace: &Trace) -> Self {
        Self::new(Naming::of_trace(trace), true, None)
    }
}

impl From<&Scenario> for Story {
    fn from(scenario: &Scenario) -> Self {
        let naming = Naming::of_scenario(scenario);
        if scenario.is_trace() {
            Self { original: Some(scenario.clone()), ..Self::new(naming, true, None) }
        } else {
            Self::new(naming, false, projection::usual(scenario.model()))
        }
    }
}

impl Story {
    fn new(naming: Naming, is_trace: bool, projection: Option<Sig>) -> Self {
        let (functions, failures, original, baseline, overrun, theme) = Default::default();
        Self { naming, is_trace, projection, functions, failures, original, baseline, overrun, theme }
    }

    /// Shows an expression's value in each state, as Alloy does for a function with no parameters. If it cannot be
    /// evaluated, a picture says so in its place.
    #[must_use]
    pub fn with_function(mut self, name: &str, expr: &Expr, overflow: Overflow) -> Self {
        let trace = self.naming.trace();
        let is_prime = |term| matches!(term, Term::Expr(expr) if matches!(expr.kind(), ExprKind::Prime(_)));
        let is_event = self.is_trace && Term::descendants([expr.term()]).any(is_prime);
        let (length, laps) = (trace.states().len(), past_depth(expr.term(), &mut HashMap::new()));
        let times = length + if self.is_trace { laps * (length - trace.loop_start()) } else { 0 };
        let value = |state| -> Result<Relation, EvalError> {
            Evaluator::of_trace(trace)?
                .at_state(state)
                .with_overflow(overflow)
                .with_work_limit(WORK_LIMIT / (laps as u64 + 1))
                .expr(expr)
        };
        match (0..times).map(value).collect() {
            Ok(values) => {
                self.functions.push(Function { name: name.to_owned(), arity: expr.arity(), is_event, values })
            }
            Err(error) => self.failures.push(format!("${name} has no value: {error}")),
        }
        self
    }

    /// Takes the atoms of this signature for the states; with `None`, an instance is shown whole. A trace keeps its
    /// own states.
    #[must_use]
    pub fn with_projection(self, sig: Option<Sig>) -> Self {
        let projection = sig.filter(|&sig| !self.is_trace && self.naming.instance().model().has_sig(sig));
        Self { projection, ..self }
    }

    /// Makes each state's changes those from the same state of another scenario of the model, and not from the state
    /// before. Atoms of the same name are taken to be the same.
    #[must_use]
    pub fn compared_with(mut self, baseline: Story) -> Self {
        self.naming.learn(&baseline.naming);
        Self { baseline: Some(Box::new(baseline)), ..self }
    }

    /// Tells a trace in at least this many states, by going on round its loop. It stays the same trace, with a loop that
    /// starts later. One state more than it has shows the changes of the step that closes the loop.
    #[must_use]
    pub fn unrolled(self, states: usize) -> Self {
        let overrun =
            if self.is_trace { states.saturating_sub(self.naming.trace().states().len()) } else { 0 };
        Self { overrun, ..self }
    }

    /// Sets what its pictures hide, or show in another way. The tables stay whole.
    #[must_use]
    pub fn with_theme(self, theme: Theme) -> Self {
        Self { theme, ..self }
    }

    /// The signature whose atoms are the states.
    pub fn projection(&self) -> Option<Sig> {
        self.projection
    }

    /// The names of the atoms, and the instance or trace that has them.
    pub fn naming(&self) -> &Naming {
        &self.naming
    }

    /// For a trace, the index of the state that follows the last.
    pub fn loop_start(&self) -> Option<usize> {
        self.is_trace.then(|| self.naming.trace().loop_start() + self.overrun)
    }

    /// The states in order. There is at least one, and all have the same tables.
    pub fn states(&self) -> Vec<State> {
        tell::states(self)
    }

    /// One of the values for the first times, whose last lap of the loop repeats. A single value holds at all times.
    fn at<'a, T>(&self, values: &'a [T], time: usize) -> &'a T {
        let trace = self.naming.trace();
        let (length, period) = (values.len(), (trace.states().len() - trace.loop_start()).min(values.len()));
        &values[time.checked_sub(length).map_or(time, |beyond| length - period + beyond % period)]
    }

    /// What a state shows of a value. In a projection, a relation with a column of states has its tuples of that
    /// state, without the column. Any other value is shown whole.
    pub fn in_state(&self, value: &Relation, state: usize) -> Relation {
        let moments =
            self.projection.map(|sig| order::atoms(self.naming.instance(), sig)).unwrap_or_default();
        match (tell::state_column(value, &moments), moments.get(state)) {
            (Some(column), Some(moment)) => tell::slice(value, column, moment),
            _ => value.clone(),
        }
    }
}

/// How deeply past operators nest in a term. Each can make its value settle one lap of the loop later.
fn past_depth(term: Term<'_>, known: &mut HashMap<TermId, usize>) -> usize {
    if let Some(depth) = known.get(&term.id()).copied().or((!term.is_temporal()).then_some(0)) {
        return depth;
    }
    let mut depth = 0;
    with_stack(|| term.for_each_child(|child| depth = depth.max(past_depth(child, known))));
    if let Term::Formula(formula) = term {
        depth += match formula.kind() {
            FormulaKind::UnaryTemporal(op, _) => usize::from(op.is_past()),
            FormulaKind::BinaryTemporal(op, ..) => usize::from(op.is_past()),
            _ => 0,
        };
    }
    known.insert(term.id(), depth);
    depth
}
