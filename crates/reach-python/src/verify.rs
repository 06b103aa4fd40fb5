//! `Spec.verify`.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use reach::{Relation, Verifier, Violation};

use crate::data::Given;
use crate::failure::Failure;
use crate::problem::Request;
use crate::values::{Message, Object, atom_or_relation, make, tuple};
use crate::worker;

pub(crate) fn verify<'py>(py: Python<'py>, request: &Arc<Request>, data: Given) -> PyResult<Object<'py>> {
    let warnings = Message::all(request.spec.document().warnings(), &request.spec);
    request.warn(py, warnings.into_iter().map(|warning| warning.drawn))?;
    let asked = request.clone();
    let (verification, words, drawn) = worker::run(py, &request.options.cancel, move || {
        let (spec, options) = (asked.settled()?, &asked.options);
        let explain = |error| data.locate(Failure::of(error, Some(&spec), None));
        let verifier = spec.verifier().with_open(options.open).with_cancel(options.cancel.clone());
        let verifier =
            asked.command.into_iter().try_fold(verifier, Verifier::with_command).map_err(explain)?;
        let verification = verifier.verify(&data.read()?).map_err(explain)?;
        let diagnostics = Vec::from_iter(verification.violations().iter().map(Violation::diagnostic));
        let drawn = verification.to_string();
        Ok((verification, Message::all(&diagnostics, &spec), drawn))
    })?;
    let violations = verification.violations().iter().zip(words).map(|(it, words)| violation(py, it, words));
    make!(py, "Verification" {
        conforms: verification.conforms(),
        violations: tuple(py, violations)?,
        notes: PyTuple::new(py, verification.notes())?,
        _drawn: drawn,
    })
}

fn violation<'py>(py: Python<'py>, violation: &Violation, words: Message) -> PyResult<Object<'py>> {
    let case = |bindings: &Vec<(Arc<str>, Relation)>| {
        let case = PyDict::new(py);
        for (name, value) in bindings {
            case.set_item(&**name, atom_or_relation(py, value.single(), value)?)?;
        }
        Ok(case)
    };
    make!(py, "Violation" {
        message: &violation.message,
        place: words.place,
        _drawn: words.drawn,
        state: violation.state,
        cases: tuple(py, violation.cases.iter().map(case))?,
        count: violation.count,
    })
}
