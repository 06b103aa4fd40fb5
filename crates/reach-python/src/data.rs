//! The user's data. Dicts and lists are spelt as JSON, so that the one reader of data is the judge of their shape.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyFrozenSet, PyMapping, PySequence, PySet, PyString};
use reach::Data;

use crate::failure::{Failure, Kind};
use crate::values::{Object, Place, class};
use crate::worker::Answer;

/// Deeper than any data, whose deepest atom is in a tuple of an argument of an event of a state.
const MOST_DEPTH: usize = 12;

#[derive(Clone)]
pub(crate) enum Given {
    File(PathBuf),
    /// What messages call it, and its JSON, on one line.
    Json(String, Arc<str>),
}

impl Given {
    pub(crate) fn new(argument: &str, value: &Object<'_>) -> PyResult<Self> {
        let name = format!("<{argument}>");
        if value.is_instance(&class(value.py(), "Scenario")?)? {
            Ok(Self::Json(name, value.call_method1("__format__", ("jsonl",))?.extract::<String>()?.into()))
        } else if value.cast::<PyMapping>().is_ok() {
            let mut speller = Speller { name, json: Vec::new(), values: 0 };
            speller.value(value, 0)?;
            Ok(Self::Json(speller.name, String::from_utf8_lossy(&speller.json).into()))
        } else {
            let wrong =
                |_| PyTypeError::new_err(format!("`{argument}` must be a dict, a scenario or a path"));
            Ok(Self::File(value.extract().map_err(wrong)?))
        }
    }

    pub(crate) fn read(&self) -> Answer<Data> {
        let data = match self {
            Self::File(path) => Data::from_file(path),
            Self::Json(name, json) => Data::read(name, json.as_bytes()).map(|mut all| all.swap_remove(0)),
        };
        data.map_err(|error| self.locate(Failure::of(error, None, None)))
    }

    /// Puts a failure that is in this JSON, which the user never saw, at its place in their dicts and lists.
    pub(crate) fn locate(&self, failure: Failure) -> Failure {
        match (self, &failure.words.place) {
            (Self::Json(name, json), Some(Place { file, at: Some((_, column)), .. })) if file == name => {
                let offset = json.char_indices().nth(column - 1).map_or(json.len(), |(offset, _)| offset);
                fault(failure.kind, name, subscripts(json.as_bytes(), offset), &failure.words.message)
            }
            _ => failure,
        }
    }
}

fn fault(kind: Kind, name: &str, subscripts: String, message: &str) -> Failure {
    let mut failure = Failure::new(kind, message);
    failure.words.drawn = format!("{name}{subscripts}: {message}");
    failure.words.place = Some(Place { file: name.to_owned(), at: None, text: subscripts });
    failure
}

/// Such as `["fields"]["teams"][2]`, for the key or the value that starts at an offset.
fn subscripts(json: &[u8], offset: usize) -> String {
    enum Within<'a> {
        List(usize),
        Dict(Option<&'a [u8]>),
    }
    let (mut path, mut at) = (Vec::new(), 0);
    while at < offset || (at == offset && json.get(at) == Some(&b'"')) {
        let start = at;
        match (json[at], path.last_mut()) {
            (b'[', _) => path.push(Within::List(0)),
            (b'{', _) => path.push(Within::Dict(None)),
            (b']' | b'}', _) => drop(path.pop()),
            (b',', Some(Within::List(index))) => *index += 1,
            (b',', Some(Within::Dict(key))) => *key = None,
            (b'"', within) => {
                at += 1;
                while json[at] != b'"' {
                    at += 1 + usize::from(json[at] == b'\\');
                }
                if let Some(Within::Dict(key @ None)) = within {
                    *key = Some(&json[start..=at]);
                }
            }
            _ => {}
        }
        at += 1;
    }
    let subscript = |within: &Within<'_>| match within {
        Within::List(index) => Some(format!("[{index}]")),
        Within::Dict(key) => key.map(|key| format!("[{}]", String::from_utf8_lossy(key))),
    };
    path.iter().filter_map(subscript).collect()
}

struct Speller {
    name: String,
    json: Vec<u8>,
    values: u32,
}

impl Speller {
    fn refuse(&self, kind: Kind, message: &str) -> PyErr {
        fault(kind, &self.name, subscripts(&self.json, self.json.len()), message).into()
    }

    fn value(&mut self, value: &Object<'_>, depth: usize) -> PyResult<()> {
        self.values = self.values.wrapping_add(1);
        if self.values.is_multiple_of(1 << 12) {
            value.py().check_signals()?;
        }
        let is_bytes = || value.is_instance_of::<PyBytes>() || value.is_instance_of::<PyByteArray>();
        if self.json.len() > Data::MAX_BYTES {
            Err(self.refuse(
                Kind::Limit,
                &format!("as JSON it is past the limit of {} MiB", Data::MAX_BYTES >> 20),
            ))
        } else if depth > MOST_DEPTH {
            Err(self.refuse(Kind::Data, "this is nested deeper than any data, or contains itself"))
        } else if value.is_instance_of::<PyString>() {
            self.text(value)
        } else if value.is_none() {
            Ok(write!(self.json, "null")?)
        } else if value.cast::<PySequence>().is_ok() && !is_bytes() {
            self.list(value, depth).map(drop)
        } else if value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>() {
            self.set(value, depth)
        } else if let Ok(dict) = value.cast::<PyMapping>() {
            self.dict(dict, depth)
        } else if value.hasattr("__index__")? && !value.is_instance_of::<PyBool>() {
            let number = value.extract::<i64>();
            let number = number.map_err(|_| self.refuse(Kind::Limit, "this is no integer of 32 bits"))?;
            Ok(write!(self.json, "{number}")?)
        } else {
            let class = value.get_type().name()?;
            Err(self.refuse(Kind::Data, &format!("a `{class}` is no data: an atom is a `str` or an `int`")))
        }
    }

    fn text(&mut self, value: &Object<'_>) -> PyResult<()> {
        let text = value.cast::<PyString>().map_err(|_| self.refuse(Kind::Data, "a key must be a `str`"))?;
        let text =
            text.to_str().map_err(|_| self.refuse(Kind::Data, "a text has half of a surrogate pair"))?;
        Ok(serde_json::to_writer(&mut self.json, text).map_err(std::io::Error::from)?)
    }

    /// Gives the place of each item.
    fn list(&mut self, items: &Object<'_>, depth: usize) -> PyResult<Vec<std::ops::Range<usize>>> {
        let mut places = Vec::new();
        self.json.push(b'[');
        for item in items.try_iter()? {
            self.json.extend(places.last().map(|_| b','));
            let start = self.json.len();
            self.value(&item?, depth + 1)?;
            places.push(start..self.json.len());
        }
        self.json.push(b']');
        Ok(places)
    }

    /// A set's own order changes from run to run. Shorter texts come first, so that `Node$2` is before `Node$10`.
    fn set(&mut self, items: &Object<'_>, depth: usize) -> PyResult<()> {
        let start = self.json.len() + 1;
        let mut sorted = Vec::from_iter(self.list(items, depth)?.into_iter().map(|place| &self.json[place]));
        sorted.sort_unstable_by_key(|&item| (item.len(), item));
        let sorted = sorted.join(&b',');
        self.json[start..start + sorted.len()].copy_from_slice(&sorted);
        Ok(())
    }

    fn dict(&mut self, dict: &Bound<'_, PyMapping>, depth: usize) -> PyResult<()> {
        self.json.push(b'{');
        for (index, entry) in dict.items()?.iter().enumerate() {
            let (key, value): (Object<'_>, Object<'_>) = entry.extract()?;
            self.json.extend((index > 0).then_some(b','));
            self.text(&key)?;
            self.json.push(b':');
            self.value(&value, depth + 1)?;
        }
        self.json.push(b'}');
        Ok(())
    }
}
