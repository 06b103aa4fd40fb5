//! `Spec.count`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use reach::{Report, State};

use crate::failure::Failure;
use crate::problem::{Problem, Request};
use crate::values::{Object, class};
use crate::worker::{self, Answer};

pub(crate) fn count<'py>(py: Python<'py>, request: &Arc<Request>) -> PyResult<Object<'py>> {
    let (problem, state) = (request.load(py)?, request.options.state.clone());
    let (optimum, (report, note)) = worker::run(py, &request.options.cancel, move || {
        Ok((problem.optimize()?, report(&problem, state.as_deref())?))
    })?;
    request.warn(py, note)?;
    let partial = |failure: Failure| failure.leaving(format!("there are at least {}", report.total()));
    report.stop_reason.map_or(Ok(()), Failure::unless_whole).map_err(partial)?;

    let count = class(py, "Count")?.call1((report.total(),))?;
    count.setattr("sizes", BTreeMap::from_iter(report.sizes.iter().map(|it| (it.size, it.count))))?;
    count.setattr("complete", report.is_complete())?;
    count.setattr("optimum", optimum.map(|values| PyTuple::new(py, values)).transpose()?)?;
    Ok(count)
}

/// With it comes any note on what the state could not be used for.
fn report(problem: &Problem, state: Option<&Path>) -> Answer<(Report, Option<String>)> {
    let Some(path) = state else {
        return Ok((problem.enumerator.count().map_err(|error| problem.failure(error))?, None));
    };
    let (explain, label) = (|error| problem.failure(error), problem.label()?);
    let mut state = State::open(path).map_err(explain)?;
    let counting = state.count(&label, &problem.enumerator).map_err(explain)?;
    let note = counting.reuse().note(&label);
    Ok((counting.finish().map_err(explain)?, note))
}
