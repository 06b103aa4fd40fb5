//! `reach.Scenario` and `reach.State`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySet, PyString, PyTuple};
use reach::export::{Picture, printable};
use reach::{Cancel, Format, Writer};

use crate::events::Steps;
use crate::problem::Problem;
use crate::table::Reading;
use crate::values::{make, relation, tuple};
use crate::{shared, worker};

/// Values for a model's signatures and fields. Of a temporal command it is a trace.
///
/// `scenario["Node"]` and `scenario["link"]` are sets of tuples. `format(scenario, "xml")` writes it, as do "text",
/// "jsonl", "dot" and "svg". Scenarios are equal by value, and their atoms are not renamed for that.
#[pyclass(frozen, mapping, module = "reach")]
pub(crate) struct Scenario(pub(crate) Reading);

#[pymethods]
impl Scenario {
    /// The number of atoms in its largest top-level signature.
    #[getter]
    fn size(&self) -> u32 {
        self.0.scenario.size()
    }

    /// Every signature, field, parameter and witness, by its full name. A trace gives its first state.
    #[getter]
    fn relations<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.relations(py, 0)
    }

    /// The states of a trace's shortest lasso, or the one state of any other scenario.
    #[getter]
    fn states<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let trace = Arc::new((self.0.clone(), OnceLock::new()));
        PyTuple::new(py, (0..self.0.scenario.length()).map(|index| State { trace: trace.clone(), index }))
    }

    /// The index of the state that follows the last, or None if it is no trace.
    #[getter]
    fn r#loop(&self) -> Option<usize> {
        self.0.scenario.is_trace().then(|| self.0.scenario.loop_start())
    }

    /// The value of each objective, if there are any and they are proved to be the best.
    #[getter]
    fn optimum<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        self.0.table.optimum.as_ref().map(|values| PyTuple::new(py, values)).transpose()
    }

    /// How it differs from the `nearest` data.
    #[getter]
    fn changes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let changes = self.0.scenario.edits().into_iter().map(|edit| {
            let (add, remove) = (relation(py, &edit.added)?, relation(py, &edit.removed)?);
            make!(py, "Change" { relation: &*edit.name, state: edit.state, add: add, remove: remove })
        });
        tuple(py, changes)
    }

    fn __getitem__<'py>(&self, name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PySet>> {
        self.0.relation(name, 0)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0.scenario == other.0.scenario
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.0.scenario.hash(&mut hasher);
        hasher.finish()
    }

    #[pyo3(signature = (form, /))]
    fn __format__(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        self.spell(py, form)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.spell(py, "text")
    }

    /// Unlike the text, it calls atoms what the relations call them.
    fn __repr__(&self) -> String {
        let lines = self.0.scenario.to_string();
        let lines = String::from_iter(lines.lines().map(|line| format!("\n  {}", printable(line))));
        format!("<Scenario of size {}{lines}>", self.size())
    }

    /// Its drawing, for a notebook.
    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        self.spell(py, "svg")
    }
}

impl Scenario {
    fn spell(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        type Spell = fn(&Problem, &reach::Scenario, &[i64]) -> reach::Result<String>;
        let spell: Spell = match form {
            // The heading has a number in a listing, which a scenario by itself does not.
            "" | "text" => {
                |_, it, _| Ok(written(Format::Text, it, &[])?.split_once('\n').unzip().1.unwrap_or("").into())
            }
            "jsonl" => |_, it, optimum| written(Format::JsonLines, it, optimum),
            "xml" => |problem, it, _| Ok(problem.spec.xml(it, problem.enumerator.command()).to_string()),
            "dot" => |problem, it, _| Ok(picture(problem, it).to_dot()),
            "svg" => |problem, it, _| Ok(picture(problem, it).to_svg()),
            _ => return Err(PyValueError::new_err("a scenario's formats are text, jsonl, xml, dot and svg")),
        };
        let Reading { scenario, table } = &self.0;
        let (problem, scenario, optimum) = (table.problem.clone(), scenario.clone(), table.optimum.clone());
        worker::run(py, &Cancel::new(), move || {
            spell(&problem, &scenario, &optimum.unwrap_or_default()).map_err(|error| problem.failure(error))
        })
    }
}

fn written(format: Format, scenario: &reach::Scenario, optimum: &[i64]) -> reach::Result<String> {
    let mut bytes = Vec::new();
    Writer::new(format, &mut bytes).with_optimum(optimum).write(scenario)?;
    Ok(String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned())
}

/// A picture does without a theme that cannot be read.
fn picture(Problem { spec, enumerator, .. }: &Problem, scenario: &reach::Scenario) -> Picture {
    Picture::of_story(
        &spec.story(scenario, enumerator.command()).with_theme(spec.theme().unwrap_or_default()),
    )
}

/// One state of a trace, with what is static. `state["Node"]` is a set of tuples.
#[pyclass(frozen, mapping, module = "reach")]
pub(crate) struct State {
    /// With the events of all its steps, once any are asked for.
    trace: Arc<(Reading, OnceLock<Steps>)>,
    index: usize,
}

#[pymethods]
impl State {
    /// Every signature, field, parameter and witness, by its full name.
    #[getter]
    fn relations<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.trace.0.relations(py, self.index)
    }

    /// What happens in the step from this state to the next.
    #[getter]
    fn events<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (Reading { scenario, table }, steps) = &*self.trace;
        shared(steps, || table.events.of(py, &table.problem, scenario))?[self.index].object(py)
    }

    fn __getitem__<'py>(&self, name: &Bound<'py, PyString>) -> PyResult<Bound<'py, PySet>> {
        self.trace.0.relation(name, self.index)
    }

    fn __repr__(&self) -> String {
        format!("<State {} of {}>", self.index, self.trace.0.scenario.length())
    }
}
