//! The Python objects that the scenarios of one catalog share.
//!
//! Each tuple is made once, when a scenario first holds it, so reading a relation only fills a set.

use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySet, PyString, PyTuple};
use reach::export::Catalog;
use reach::translate;

use crate::events::Events;
use crate::problem::Problem;
use crate::shared;
use crate::values::{self, atom};

pub(crate) struct Table {
    pub(crate) problem: Arc<Problem>,
    pub(crate) optimum: Option<Vec<i64>>,
    pub(crate) events: Events,
    catalog: Arc<Catalog>,
    /// By state, and then by listed relation.
    columns: Box<[OnceLock<Box<[Column]>>]>,
    /// The place among the listed relations of each name that has been asked for.
    places: OnceLock<Py<PyDict>>,
}

#[derive(Default)]
struct Column {
    name: OnceLock<Py<PyString>>,
    /// By entry.
    tuples: OnceLock<Box<[OnceLock<Py<PyTuple>>]>>,
}

fn blank<T: Default>(count: usize) -> Box<[T]> {
    std::iter::repeat_with(T::default).take(count).collect()
}

/// A scenario, with the table of its catalog.
#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) scenario: reach::Scenario,
    pub(crate) table: Arc<Table>,
}

impl Reading {
    fn listed(&self, state: usize) -> impl Iterator<Item = (&translate::Relation, &Column)> {
        let Table { catalog, columns, .. } = &*self.table;
        catalog.listed_at(state).zip(columns[state].get_or_init(|| blank(catalog.listed().count())))
    }

    fn set<'py>(
        &self,
        py: Python<'py>,
        (relation, column): (&translate::Relation, &Column),
    ) -> PyResult<Bound<'py, PySet>> {
        let (set, cells) = (PySet::empty(py)?, column.tuples.get_or_init(|| blank(relation.entries.len())));
        for (entry, cell) in relation.entries.iter().zip(cells) {
            if entry.presence.holds(|var| self.scenario.value(var)) {
                set.add(shared(cell, || {
                    let atoms = self.table.catalog.atoms(entry.tuple, relation.arity);
                    values::tuple(py, atoms.map(|it| atom(py, &it))).map(Bound::unbind)
                })?)?;
            }
        }
        Ok(set)
    }

    pub(crate) fn relations<'py>(&self, py: Python<'py>, state: usize) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for (relation, column) in self.listed(state) {
            let name = shared(&column.name, || Ok(PyString::new(py, &relation.name).unbind()))?;
            all.set_item(name, self.set(py, (relation, column))?)?;
        }
        Ok(all)
    }

    pub(crate) fn relation<'py>(
        &self,
        name: &Bound<'py, PyString>,
        state: usize,
    ) -> PyResult<Bound<'py, PySet>> {
        let py = name.py();
        let places = shared(&self.table.places, || Ok(PyDict::new(py).unbind()))?.bind(py);
        let place = match places.get_item(name)? {
            Some(place) => place.extract()?,
            None => {
                let place = self.table.find(&name.to_string_lossy()).map_err(PyKeyError::new_err)?;
                places.set_item(name, place)?;
                place
            }
        };
        self.set(py, self.listed(state).nth(place).expect("every state lists the same relations"))
    }
}

impl Table {
    /// A name is that of a listed relation, or else what the model takes for a signature or a field.
    fn find(&self, name: &str) -> Result<usize, String> {
        if let Some(place) = self.catalog.listed().position(|relation| *relation.name == *name) {
            return Ok(place);
        }
        let subject = self.problem.spec.subject(name).map_err(|error| error.to_string())?;
        let place = self.catalog.listed().position(|relation| relation.subject == subject);
        place.ok_or_else(|| format!("`{name}` describes the model, and is in no scenario"))
    }
}

/// The tables of one run.
pub(crate) struct Shelf {
    problem: Arc<Problem>,
    pub(crate) optimum: Option<Vec<i64>>,
    /// The latest, since a listing never returns to a catalog.
    table: Option<Arc<Table>>,
}

impl Shelf {
    pub(crate) fn new(problem: Arc<Problem>, optimum: Option<Vec<i64>>) -> Self {
        Self { problem, optimum, table: None }
    }

    pub(crate) fn wrap(&mut self, scenario: reach::Scenario) -> Reading {
        self.table.take_if(|table| !Arc::ptr_eq(&table.catalog, scenario.catalog()));
        let table = self.table.get_or_insert_with(|| {
            Arc::new(Table {
                problem: self.problem.clone(),
                optimum: self.optimum.clone(),
                events: Events::default(),
                catalog: scenario.catalog().clone(),
                columns: blank(scenario.length()),
                places: OnceLock::new(),
            })
        });
        Reading { scenario, table: table.clone() }
    }
}
