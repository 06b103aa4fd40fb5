//! Evaluates an Alloy expression in one state of a scenario.

use std::collections::BTreeSet;

use reach::alloy::{Query, Style};
use reach::ast::Var;
use reach::eval::{Atom, EvalError, Evaluator, Relation};
use reach_export::{Change, Story, printable};
use serde::Serialize;

use super::tables::Table;
use crate::problem::Problem;

/// Keeps a careless expression to about a second and 300 MiB.
const WORK_LIMIT: u64 = 20_000_000;

#[derive(Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Value {
    Table(Table),
    Text(String),
    Error(String),
}

/// The text may name the scenario's atoms and witnesses. `time` counts the steps from the first state.
pub(crate) fn evaluate(problem: &Problem, story: &Story, time: usize, text: &str) -> Value {
    let (document, naming) = (problem.spec.document(), story.naming());
    let (instance, model) = (naming.instance(), naming.instance().model());
    let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
    let members = |sig| naming.trace().states().iter().flat_map(move |state| state.sig(sig).atoms());
    let atoms: BTreeSet<&Atom> = top_level.flat_map(members).collect();
    let atoms =
        atoms.into_iter().map(|atom| (atom.to_string(), Var::fresh(1), Relation::from_iter([atom.clone()])));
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
        Err(error) => return Value::Error(error.render(Style::Plain)),
    };

    let value = || -> Result<Value, EvalError> {
        let mut evaluator = Evaluator::of_trace(naming.trace())?
            .at_state(time)
            .with_overflow(problem.enumerator.command().overflow)
            .with_work_limit(WORK_LIMIT);
        known.iter().try_for_each(|(_, var, value)| evaluator.bind(*var, value))?;
        Ok(match &query {
            Query::Expr(expr) => {
                let value = story.in_state(&evaluator.expr(expr)?, time);
                Value::Table(Table::new(naming, text, value.tuples().map(|tuple| (tuple, Change::Kept))))
            }
            Query::Int(int) => Value::Text(evaluator.int(int)?.to_string()),
            Query::Formula(formula) => Value::Text(evaluator.formula(formula)?.to_string()),
        })
    };
    value().unwrap_or_else(|error| Value::Error(printable(&error.to_string())))
}
