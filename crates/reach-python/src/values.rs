//! Rust's values as Python's.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PySet, PyTuple};
use reach::alloy::Source;
use reach::ast::Span;
use reach::{Atom, Diagnostic, Relation, Spec, Style};

pub(crate) type Object<'py> = Bound<'py, PyAny>;

/// A class of the package.
pub(crate) fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    static PACKAGE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    PACKAGE.get_or_try_init(py, || py.import("reach").map(Bound::unbind))?.bind(py).getattr(name)
}

/// Calls a class of the package with keyword arguments.
macro_rules! make {
    ($py:expr, $class:literal { $($key:ident: $value:expr),* $(,)? }) => {{
        let members = pyo3::types::PyDict::new($py);
        $(members.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        $crate::values::class($py, $class)?.call((), Some(&members))
    }};
}
pub(crate) use make;

#[derive(Clone)]
pub(crate) struct Place {
    pub(crate) file: String,
    /// The line and the column.
    pub(crate) at: Option<(usize, usize)>,
    pub(crate) text: String,
}

impl Place {
    pub(crate) fn of(span: Option<Span>, sources: &[Source]) -> Option<Self> {
        let Span { file, start, end, .. } = span?;
        let source = sources.get(file as usize)?;
        let (at, text) = (source.location(start), source.text().get(start as usize..end as usize)?);
        Some(Self { file: source.name().to_owned(), at: Some((at.line, at.column)), text: text.to_owned() })
    }
}

impl<'py> IntoPyObject<'py> for Place {
    type Target = PyAny;
    type Output = Object<'py>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (line, column) = self.at.unzip();
        make!(py, "Place" { file: self.file, line: line, column: column, text: self.text })
    }
}

#[derive(Clone)]
pub(crate) struct Message {
    pub(crate) message: String,
    pub(crate) place: Option<Place>,
    pub(crate) drawn: String,
}

impl Message {
    pub(crate) fn of(diagnostic: &Diagnostic, sources: &[Source]) -> Self {
        let (place, drawn) =
            (Place::of(diagnostic.span(), sources), diagnostic.render(sources, Style::Plain));
        Self { message: diagnostic.message().to_owned(), place, drawn }
    }

    pub(crate) fn all(diagnostics: &[Diagnostic], spec: &Spec) -> Vec<Self> {
        diagnostics.iter().map(|it| Self::of(it, spec.document().sources())).collect()
    }

    pub(crate) fn object(self, py: Python<'_>) -> PyResult<Object<'_>> {
        make!(py, "Message" { message: self.message, place: self.place, _drawn: self.drawn })
    }
}

pub(crate) fn command<'py>(py: Python<'py>, spec: &Spec, index: usize) -> PyResult<Object<'py>> {
    let info = &spec.document().commands()[index];
    make!(py, "Command" { index: index, kind: info.kind.keyword(), name: &info.name })
}

pub(crate) fn tuple<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = PyResult<T>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.into_iter().collect::<PyResult<Vec<_>>>()?)
}

/// As JSON lines spell it, so that it goes back in as data.
pub(crate) fn atom<'py>(py: Python<'py>, atom: &Atom) -> PyResult<Object<'py>> {
    match atom {
        Atom::Int(value) => value.into_bound_py_any(py),
        Atom::String(text) => format!("\"{text}\"").into_bound_py_any(py),
        object => object.to_string().into_bound_py_any(py),
    }
}

pub(crate) fn relation<'py>(py: Python<'py>, value: &Relation) -> PyResult<Object<'py>> {
    let set = PySet::empty(py)?;
    value.tuples().try_for_each(|row| set.add(tuple(py, row.iter().map(|it| atom(py, it)))?))?;
    Ok(set.into_any())
}

/// The atom, if there is one to stand for the value.
pub(crate) fn atom_or_relation<'py>(
    py: Python<'py>,
    single: Option<&Atom>,
    value: &Relation,
) -> PyResult<Object<'py>> {
    single.map_or_else(|| relation(py, value), |it| atom(py, it))
}
