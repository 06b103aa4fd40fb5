//! The events of the traces of one catalog.
//!
//! The evaluator reads the first few traces. Where more are asked about, a circuit pays for its making.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use reach::translate::{Sighting, Watcher};
use reach::{Cancel, Occurrence, Scenario};

use crate::problem::Problem;
use crate::values::{atom_or_relation, class, tuple};
use crate::{lock, shared, worker};

const EVALUATED: usize = 8;
/// The most steps that are kept for later traces.
const MOST_STEPS: usize = 1 << 14;

/// What happens in each step of a trace.
pub(crate) type Steps = Vec<Arc<Step>>;

#[derive(Default)]
pub(crate) struct Step {
    events: Vec<Occurrence>,
    object: OnceLock<Py<PyTuple>>,
}

impl Step {
    fn new(events: Vec<Occurrence>) -> Arc<Self> {
        Arc::new(Self { events, object: OnceLock::new() })
    }

    pub(crate) fn object<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let event = |event: &Occurrence| {
            let arguments = event.arguments.iter().map(|it| atom_or_relation(py, it.atom(), &it.value));
            class(py, "Event")?.call1((&*event.name, tuple(py, arguments)?))
        };
        let make = || tuple(py, self.events.iter().map(event));
        // Whoever gets a set may change it.
        if self.events.iter().flat_map(|event| &event.arguments).any(|it| it.atom().is_none()) {
            return make();
        }
        Ok(shared(&self.object, || make().map(Bound::unbind))?.bind(py).clone())
    }
}

#[derive(Default)]
pub(crate) struct Events {
    asked: AtomicUsize,
    /// Some events have no circuit.
    circuit: OnceLock<Option<Mutex<Circuit>>>,
}

struct Circuit {
    watcher: Watcher,
    /// Of the latest trace, since the watcher tells only of those that may differ.
    latest: Steps,
    known: HashMap<Vec<Sighting>, Arc<Step>>,
}

impl Events {
    pub(crate) fn of(&self, py: Python<'_>, problem: &Arc<Problem>, trace: &Scenario) -> PyResult<Steps> {
        let (catalog, blank) = (trace.catalog(), || vec![Arc::default(); trace.length()]);
        if problem.enumerator.command().events.is_empty() || !trace.is_trace() {
            return Ok(blank());
        }
        let make = || {
            let catalog = catalog.clone();
            let watcher =
                worker::run(py, &Cancel::new(), move || Ok(Watcher::new(catalog.bounds(), catalog.layout())));
            Ok(watcher?
                .map(|watcher| Mutex::new(Circuit { watcher, latest: blank(), known: HashMap::new() })))
        };
        if self.asked.fetch_add(1, Ordering::Relaxed) >= EVALUATED
            && let Some(circuit) = shared(&self.circuit, make)?
        {
            let Circuit { watcher, latest, known } = &mut *lock(circuit);
            if known.len() > MOST_STEPS {
                known.clear();
            }
            watcher.watch(trace.values(), |state, seen| {
                let step = known.entry(seen).or_insert_with_key(|seen| Step::new(catalog.occurrences(seen)));
                latest[state] = step.clone();
            });
            return Ok(latest.clone());
        }
        let (problem, trace) = (problem.clone(), trace.clone());
        worker::run(py, &Cancel::new(), move || {
            Ok(trace.events().map_err(|error| problem.failure(error))?.into_iter().map(Step::new).collect())
        })
    }
}
