//! `Spec.why`.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use reach::StopReason;

use crate::failure::Failure;
use crate::problem::Request;
use crate::values::{Message, Object, Place, make};
use crate::worker;

pub(crate) fn why<'py>(py: Python<'py>, request: &Arc<Request>) -> PyResult<Option<Object<'py>>> {
    let problem = request.load(py)?;
    let reason = worker::run(py, &request.options.cancel, move || {
        let (spec, sources) = (&problem.spec, problem.spec.document().sources());
        let Some(reason) = spec.why(&problem.enumerator).map_err(|error| problem.failure(error))? else {
            return Ok(None);
        };
        let words = Message::of(&reason.diagnostic(), sources);
        if !reason.is_minimal {
            let so_far = words.drawn.strip_prefix("note: ").unwrap_or(&words.drawn);
            return Err(Failure::stopped(StopReason::TimeLimit).leaving(so_far));
        }
        let places = Vec::from_iter(reason.constraints.iter().filter_map(|it| Place::of(it.span, sources)));
        let place = Place::of(problem.enumerator.command().span, sources);
        Ok(Some((Message { place, ..words }, places, reason.is_vacuous())))
    })?;
    let Some((Message { message, place, drawn }, places, is_vacuous)) = reason else { return Ok(None) };
    let places = PyTuple::new(py, places)?;
    make!(py, "Reason" { message: message, place: place, _drawn: drawn, constraints: places, vacuous: is_vacuous })
        .map(Some)
}
