//! The events of the traces of one catalog.
//!
//! The evaluator reads the first few traces. Where more are asked about, a circuit pays for its making.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::prelude::*;
use reach::translate::Watcher;
use reach::{Cancel, Occurrence, Scenario};

use crate::problem::Problem;
use crate::{lock, shared, worker};

const EVALUATED: usize = 8;

/// What happens in each step of a trace.
pub(crate) type Steps = Vec<Arc<[Occurrence]>>;

#[derive(Default)]
pub(crate) struct Events {
    asked: AtomicUsize,
    /// With the steps of the latest trace, since it tells only of those that differ. Some events have no circuit.
    watcher: OnceLock<Option<Mutex<(Watcher, Steps)>>>,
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
            Ok(watcher?.map(|watcher| Mutex::new((watcher, blank()))))
        };
        if self.asked.fetch_add(1, Ordering::Relaxed) >= EVALUATED
            && let Some(watcher) = shared(&self.watcher, make)?
        {
            let (watcher, steps) = &mut *lock(watcher);
            watcher.watch(trace.values(), |state, seen| steps[state] = catalog.occurrences(&seen).into());
            return Ok(steps.clone());
        }
        let (problem, trace) = (problem.clone(), trace.clone());
        worker::run(py, &Cancel::new(), move || {
            Ok(trace.events().map_err(|error| problem.failure(error))?.into_iter().map(Arc::from).collect())
        })
    }
}
