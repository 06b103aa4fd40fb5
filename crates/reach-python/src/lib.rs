//! The extension module `reach._reach`, behind the feature `python`.
//!
//! It turns keyword arguments into `Settings` and answers into Python's values, and knows no rule about models or
//! verdicts. The classes of plain values and the exceptions are in the package around it.
#![cfg(feature = "python")]

mod check;
mod count;
mod data;
mod events;
mod failure;
mod listing;
mod options;
mod problem;
mod scenario;
mod spec;
mod table;
mod values;
mod verify;
mod why;
mod worker;

use std::ffi::OsString;
use std::io::{self, Write};
use std::panic;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use pyo3::prelude::*;

/// The status of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the command line, and gives its exit status. The process must then exit.
#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| panic::catch_unwind(|| reach_cli::run(arguments)));
    let _ = io::stdout().flush();
    status.unwrap_or(PANICKED)
}

#[pymodule]
fn _reach(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<spec::Spec>()?;
    module.add_class::<listing::Scenarios>()?;
    module.add_class::<scenario::Scenario>()?;
    module.add_class::<scenario::State>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}

/// A panic under the lock has been reported to the call that met it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the value outside the cell's lock: that can run the collector, and so any Python code.
fn shared<T>(cell: &OnceLock<T>, make: impl FnOnce() -> PyResult<T>) -> PyResult<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
