//! `reach.Spec`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};
use reach::Cancel;
use reach::alloy::{self, Document, Loader, Reader};

use crate::data::Given;
use crate::failure::{Failure, Kind};
use crate::listing::{self, Scenarios};
use crate::options::{Argument, Call, Options};
use crate::problem::Request;
use crate::scenario::Scenario;
use crate::values::{self, Object, class};
use crate::{check, count, verify, why, worker};

/// An Alloy model. It never changes, and any number of threads may ask it at once.
///
/// Each call takes a command by its name, by its index or from `commands`, and the command line's options as keyword
/// arguments: `scope=5, where="some Node", timeout=60`.
#[pyclass(frozen, module = "reach")]
pub(crate) struct Spec(reach::Spec);

#[pymethods]
impl Spec {
    /// Reads an Alloy or Markdown file, and the modules that it opens.
    #[staticmethod]
    #[pyo3(signature = (path, *, unroll = None))]
    fn from_file(py: Python<'_>, path: PathBuf, unroll: Option<Object<'_>>) -> PyResult<Self> {
        Self::read(py, unroll, move |reader| reader.read_file(path))
    }

    /// Reads a model that opens only built-in modules. It touches no file.
    #[staticmethod]
    #[pyo3(signature = (text, *, unroll = None))]
    fn from_text(py: Python<'_>, text: &Bound<'_, PyString>, unroll: Option<Object<'_>>) -> PyResult<Self> {
        let refused = |_| Failure::new(Kind::Model, "the text has half of a surrogate pair");
        let text = text.to_str().map_err(refused)?.to_owned();
        Self::read(py, unroll, move |reader| {
            reader.with_loader(NoFiles).read_bytes("<text>", text.as_bytes())
        })
    }

    /// The commands, in order. There is at least one.
    #[getter]
    fn commands<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        values::tuple(py, (0..self.0.document().commands().len()).map(|it| values::command(py, &self.0, it)))
    }

    /// A command's scenarios, smallest first, which are searched for as they are asked for.
    #[pyo3(signature = (command = None, **options))]
    fn scenarios(
        &self,
        py: Python<'_>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Scenarios> {
        Scenarios::start(py, self.request(Call::Scenarios, command, options)?)
    }

    /// The number of a command's scenarios.
    #[pyo3(signature = (command = None, **options))]
    fn count<'py>(
        &self,
        py: Python<'py>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Object<'py>> {
        count::count(py, &self.request(Call::Count, command, options)?)
    }

    /// Distinct scenarios at random, spread over the sizes: `limit` of them, by default 10, or all if there are fewer.
    #[pyo3(signature = (command = None, **options))]
    fn sample(
        &self,
        py: Python<'_>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Vec<Scenario>> {
        listing::sample(py, &self.request(Call::Sample, command, options)?)
    }

    /// A command's verdict, or with no command the verdicts of all. Either is true only if it has passed.
    #[pyo3(signature = (command = None, **options))]
    fn check<'py>(
        &self,
        py: Python<'py>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Object<'py>> {
        check::check(py, &self.request(Call::Check, command, options)?)
    }

    /// Why a command has no scenario, or None if it has one.
    #[pyo3(signature = (command = None, **options))]
    fn why<'py>(
        &self,
        py: Python<'py>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Option<Object<'py>>> {
        why::why(py, &self.request(Call::Why, command, options)?)
    }

    /// Holds a dict, a scenario or a file to the model, and to a command if one is given.
    #[pyo3(signature = (data, command = None, **options))]
    fn verify<'py>(
        &self,
        data: &Object<'py>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Object<'py>> {
        verify::verify(data.py(), &self.request(Call::Verify, command, options)?, Given::new("data", data)?)
    }

    /// The sizes that have a scenario, for `reach.strategies`.
    #[pyo3(signature = (command = None, **options))]
    fn _sizes(
        &self,
        py: Python<'_>,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Vec<u32>> {
        listing::sizes(py, &self.request(Call::Strategy, command, options)?)
    }

    fn __repr__(&self) -> String {
        format!("<Spec {}>", self.0.document().sources().first().map_or("", |source| source.name()))
    }
}

impl Spec {
    fn read(
        py: Python<'_>,
        unroll: Option<Object<'_>>,
        read: impl FnOnce(Reader) -> Result<Document, alloy::Error> + Send + 'static,
    ) -> PyResult<Self> {
        let unroll = unroll.map(|value| Argument { name: "unroll", value }.number(0)).transpose()?;
        worker::run(py, &Cancel::new(), move || {
            let document = read(unroll.into_iter().fold(Reader::new(), Reader::with_unroll));
            Ok(Self(document.map_err(|error| Failure::of(error, None, None))?.into()))
        })
    }

    fn request(
        &self,
        call: Call,
        command: Option<Object<'_>>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Arc<Request>> {
        let options = Options::read(call, options)?;
        let command = command.map(|value| self.index(&Argument { name: "command", value })).transpose()?;
        Ok(Arc::new(Request { call, spec: self.0.clone(), command, options }))
    }

    fn index(&self, command: &Argument<'_>) -> PyResult<usize> {
        let (value, py) = (&command.value, command.value.py());
        let index = if value.is_instance_of::<PyString>() {
            self.0.command_index(&*command.text()?)
        } else if command.is_integer()? {
            self.0.command_index(command.number::<usize>(0)?)
        } else if value.is_instance(&class(py, "Command")?)? {
            let index = value.getattr("index")?.extract::<usize>()?;
            if index >= self.0.document().commands().len()
                || value.ne(values::command(py, &self.0, index)?)?
            {
                return Err(
                    Failure::new(Kind::Option, format!("`{value}` is a command of another model")).into()
                );
            }
            Ok(index)
        } else {
            return Err(command.mistyped("a name, an index or one of `commands`"));
        };
        Ok(index.map_err(|error| Failure::of(error, None, None))?)
    }
}

struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &Path) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }
}
