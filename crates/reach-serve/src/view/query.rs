//! Evaluates an Alloy expression in a scenario, or in the user's data.

use std::collections::BTreeSet;

use reach::alloy::{Query, Style};
use reach::ast::Var;
use reach::eval::{Atom, EvalError, Evaluator, Relation, Value};
use reach::{Cancel, Instance, Overflow};
use reach_export::{Change, Naming, Story, printable};
use serde::Serialize;

use super::tables::Table;
use crate::problem::Problem;
use crate::work::judged::Judged;

/// Keeps a careless expression to about a second and 300 MiB.
const WORK_LIMIT: u64 = 20_000_000;

/// Data may be far larger than a scenario.
const DATA_TIME: std::time::Duration = std::time::Duration::from_secs(20);

#[derive(Debug, Serialize)]
pub(crate) struct Answer {
    #[serde(flatten)]
    value: Shown,
    /// What it is the value in, and what else a reader should know.
    notes: Vec<String>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Shown {
    Table(Table),
    Text(String),
    Error(String),
}

impl Answer {
    fn new(naming: &Naming, text: &str, value: &Value, notes: Vec<String>) -> Self {
        let value = match value {
            Value::Relation(it) => {
                Shown::Table(Table::new(naming, text, it.tuples().map(|it| (it, Change::Kept))))
            }
            Value::Unknown => Shown::Text("unknown: it rests on what follows the log".to_owned()),
            value => Shown::Text(value.to_string()),
        };
        Self { value, notes }
    }

    fn error(message: String) -> Self {
        Self { value: Shown::Error(message), notes: Vec::new() }
    }
}

/// The text may name the scenario's atoms and witnesses. `time` counts the steps from the first state of a trace. A
/// projection has no part in it, and integers do not wrap.
pub(crate) fn evaluate(problem: &Problem, story: &Story, time: usize, text: &str) -> Answer {
    let (document, naming) = (problem.spec.document(), story.naming());
    let (trace, instance, model) = (naming.trace(), naming.instance(), naming.instance().model());
    let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
    let members = |sig| trace.states().iter().flat_map(move |state| state.sig(sig).atoms());
    let atoms: BTreeSet<&Atom> = top_level.flat_map(members).collect();
    // The document knows those that have names of their own.
    let atoms = atoms.into_iter().filter(|atom| atom.own_name().is_none());
    let atoms = atoms.map(|atom| (atom.to_string(), Var::fresh(1), Relation::from_iter([atom.clone()])));
    let witnesses = instance.bindings.iter();
    let witnesses = witnesses.map(|it| (it.name.to_string(), Var::fresh(it.var.arity()), it.value.clone()));
    let known: Vec<(String, Var, Relation)> = atoms.chain(witnesses).collect();

    let sig_of = |value: &Relation| {
        let holds = |atom: &Atom, sig| members(sig).any(|member| member == atom);
        let specific = naming.sig_of(value.atoms().next()?)?;
        model.lineage(specific).find(|&sig| value.atoms().all(|atom| holds(atom, sig)))
    };
    let names: Vec<_> = known.iter().map(|(name, var, value)| (name.as_str(), *var, sig_of(value))).collect();
    let query = match document.parse_query(text, &names) {
        Ok(query) => query,
        Err(error) => return Answer::error(error.render(Style::Plain)),
    };

    let value_in = |evaluator: Result<Evaluator, EvalError>| -> Result<Value, EvalError> {
        let mut evaluator = evaluator?.at_state(time).with_work_limit(WORK_LIMIT);
        known.iter().try_for_each(|(_, var, value)| evaluator.bind(*var, value))?;
        Ok(match &query {
            Query::Expr(expr) => Value::Relation(evaluator.expr(expr)?),
            Query::Int(int) => Value::Int(evaluator.int(int)?.into()),
            Query::Formula(formula) => Value::Bool(evaluator.formula(formula)?),
        })
    };
    let value = match value_in(Evaluator::of_data(trace.states(), Some(trace.loop_start()))) {
        Ok(value) => value,
        Err(error) => return Answer::error(printable(&error.to_string())),
    };
    let place =
        story.projection().map(|sig| format!("in the whole scenario, and not at one {}", model[sig].name));
    let (overflow, bits) = (problem.enumerator.command().overflow, instance.arithmetic_width);
    let wrapped =
        value_in(Evaluator::of_trace(trace)).ok().filter(|wrapped| *wrapped != value).map(|it| match it {
            _ if overflow == Overflow::Forbid => {
                format!("in the model, whose integers have {bits} bits, this overflows")
            }
            Value::Relation(_) => {
                format!("in the model, whose integers wrap at {bits} bits, this has another value")
            }
            wrapped => format!("in the model, whose integers wrap at {bits} bits, this is {wrapped}"),
        });
    Answer::new(naming, text, &value, place.into_iter().chain(wrapped).collect())
}

/// What `reach eval` gives, `time` steps after the start.
pub(crate) fn evaluate_data(judged: &Judged, time: usize, text: &str) -> Answer {
    let verifier = judged.verifier.clone().with_cancel(Cancel::new().child(Some(DATA_TIME)));
    let parsed = match verifier.evaluate(&judged.data, text) {
        Ok(parsed) => parsed,
        Err(reach::Error::Read(error)) => return Answer::error(error.render(Style::Plain)),
        Err(error) => return Answer::error(printable(&error.to_string())),
    };
    let (length, start) = (parsed.term.len(), judged.loop_start.unwrap_or(0));
    let state =
        time.checked_sub(length).map_or(time, |beyond| start + beyond % length.saturating_sub(start).max(1));
    let lap = if state == time { "" } else { ", the first time round" };
    let place = (length > 1).then(|| format!("in state {state}{lap}"));
    let open = judged.verification.completion().map(|_| "in the data as it is given".to_owned());
    let notes = place.into_iter().chain(open).chain(parsed.warnings.iter().map(|it| it.message().to_owned()));
    let naming = Naming::new(&Instance::new(judged.spec.model()));
    Answer::new(&naming, text, parsed.term.get(state).unwrap_or(&Value::Unknown), notes.collect())
}
