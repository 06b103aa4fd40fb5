//! Keyword arguments, under the names of the command line's options.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyRange, PyString, PyTuple};
use reach::ast::Steps;
use reach::{Cancel, Goal, Overflow, Preference, Settings, Shard, Strategy, Symmetry};

use crate::data::Given;
use crate::failure::{Failure, Kind};
use crate::values::Object;

/// Asking the system takes as long as a small check.
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, Into::into));

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Call {
    Scenarios,
    Count,
    Sample,
    Strategy,
    Check,
    Why,
    Verify,
}

impl Call {
    fn name(self) -> &'static str {
        match self {
            Self::Scenarios => "Spec.scenarios",
            Self::Count => "Spec.count",
            Self::Sample => "Spec.sample",
            Self::Strategy => "strategies.scenarios",
            Self::Check => "Spec.check",
            Self::Why => "Spec.why",
            Self::Verify => "Spec.verify",
        }
    }
}

#[derive(Clone)]
pub(crate) enum Aim {
    Term(Goal),
    Nearest(Given),
}

#[derive(Clone, Default)]
pub(crate) struct Options {
    /// Without the data and the goals, which are still to be read.
    pub(crate) settings: Settings,
    pub(crate) partial: Option<Given>,
    /// In the order of the arguments.
    pub(crate) aims: Vec<Aim>,
    /// It has the time limit, which runs from the call.
    pub(crate) cancel: Cancel,
    jobs: Option<usize>,
    pub(crate) deny_warnings: bool,
    pub(crate) no_warnings: bool,
    pub(crate) limit: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) shard: Option<Shard>,
    pub(crate) state: Option<PathBuf>,
    pub(crate) strategy: Strategy,
    pub(crate) invariant: bool,
    pub(crate) open: bool,
}

impl Options {
    pub(crate) fn read(call: Call, arguments: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut options = Self::default();
        for entry in arguments.map(PyDictMethods::items).into_iter().flatten() {
            let (name, value): (String, Object<'_>) = entry.extract()?;
            if !options.take(call, &Argument { name: &name, value })? {
                let call = call.name();
                return Err(PyTypeError::new_err(format!(
                    "{call}() got an unexpected keyword argument '{name}'"
                )));
            }
        }
        let Settings { any, length_first, scope, .. } = options.settings;
        let clash = if any && length_first {
            "`any` cannot be combined with `length_first`"
        } else if options.deny_warnings && options.no_warnings {
            "`deny_warnings` cannot be combined with `no_warnings`"
        } else if call == Call::Verify && scope.is_some() && !options.open {
            "`scope` needs `open`: other data has no scope"
        } else {
            return Ok(options);
        };
        Err(Failure::new(Kind::Option, clash).into())
    }

    /// More than one thread would search far ahead of an iterator's reader, who has not asked for that.
    pub(crate) fn jobs(&self, call: Call) -> usize {
        self.jobs.unwrap_or_else(|| if call == Call::Scenarios { 1 } else { *CORES })
    }

    /// Tells whether the call has such an option.
    fn take(&mut self, call: Call, it: &Argument<'_>) -> PyResult<bool> {
        let lists = matches!(call, Call::Scenarios | Call::Count);
        let steers = lists || matches!(call, Call::Sample | Call::Strategy);
        let (checks, settings) = (call == Call::Check, &mut self.settings);
        match it.name {
            "scope" => settings.scope = it.unless_none(|it| it.number(0))?,
            "but" => settings.but = it.unless_none(Argument::text)?,
            "timeout" => self.cancel = Cancel::new().child(it.unless_none(Argument::seconds)?),
            "no_warnings" => self.no_warnings = it.flag()?,
            "open" if call == Call::Verify => self.open = it.flag()?,
            _ if call == Call::Verify => return Ok(false),
            "where" => settings.conditions = it.texts()?,
            "steps" => settings.steps = it.unless_none(Argument::steps)?,
            "events" => settings.events = it.names()?,
            "symmetry" => {
                let modes = [("exact", Symmetry::Exact), ("alloy", Symmetry::Alloy), ("off", Symmetry::Off)];
                settings.symmetry = it.choice(&modes)?;
            }
            "ignore" => settings.ignore = it.names()?,
            "ignore_fixed" => settings.ignore_fixed = it.flag()?,
            "prefer" => {
                settings.preference =
                    Some(it.choice(&[("lean", Preference::Lean), ("full", Preference::Full)])?);
            }
            "order" => settings.order = it.names()?,
            "overflow" => {
                settings.overflow = it.choice(&[("wrap", Overflow::Wrap), ("forbid", Overflow::Forbid)])?
            }
            "deny_warnings" => self.deny_warnings = it.flag()?,
            "size" => settings.sizes = it.unless_none(Argument::range)?,
            "length" => settings.lengths = it.unless_none(Argument::range)?,
            "partial" => self.partial = it.unless_none(Argument::data)?,
            "jobs" => self.jobs = it.unless_none(|it| it.number(1))?,
            _ if call == Call::Why => return Ok(false),
            "minimize" => self.aims.extend(it.texts()?.into_iter().map(Goal::Minimize).map(Aim::Term)),
            "maximize" => self.aims.extend(it.texts()?.into_iter().map(Goal::Maximize).map(Aim::Term)),
            "nearest" => self.aims.extend(it.unless_none(Argument::data)?.map(Aim::Nearest)),
            "distinct_on" if steers => settings.distinct_on = it.names()?,
            "minimal" if steers => settings.minimal = it.flag()?,
            "limit" if lists => self.limit = it.unless_none(|it| it.number(0))?,
            "shard" if lists => self.shard = it.unless_none(Argument::shard)?,
            "state" if lists => self.state = it.unless_none(|it| it.extract("a path"))?,
            "strategy" if lists => {
                self.strategy =
                    it.choice(&[("search", Strategy::Search), ("blocking", Strategy::Blocking)])?;
            }
            "limit" if call == Call::Sample => self.limit = Some(it.number(0)?),
            "seed" if call == Call::Sample => self.seed = it.number(0)?,
            "any" if checks => settings.any = it.flag()?,
            "length_first" if checks => settings.length_first = it.flag()?,
            "invariant" if checks => self.invariant = it.flag()?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// A value of the wrong type is a `TypeError`, and any other that will not do an `OptionError`.
pub(crate) struct Argument<'a> {
    pub(crate) name: &'a str,
    pub(crate) value: Object<'a>,
}

impl<'a> Argument<'a> {
    pub(crate) fn mistyped(&self, wanted: &str) -> PyErr {
        let class = self.value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
        PyTypeError::new_err(format!("`{}` must be {wanted}, not `{class}`", self.name))
    }

    fn refuse(&self, wanted: &str) -> PyErr {
        Failure::new(Kind::Option, format!("`{}` must be {wanted}", self.name)).into()
    }

    fn part(&self, value: Object<'a>) -> Self {
        Self { name: self.name, value }
    }

    fn extract<T: FromPyObjectOwned<'a>>(&self, wanted: &str) -> PyResult<T> {
        self.value.extract().map_err(|_| self.mistyped(wanted))
    }

    fn unless_none<T>(&self, read: impl FnOnce(&Self) -> PyResult<T>) -> PyResult<Option<T>> {
        (!self.value.is_none()).then(|| read(self)).transpose()
    }

    fn flag(&self) -> PyResult<bool> {
        self.extract("True or False")
    }

    pub(crate) fn is_integer(&self) -> PyResult<bool> {
        Ok(!self.value.is_instance_of::<PyBool>() && self.value.hasattr("__index__")?)
    }

    pub(crate) fn number<T: TryFrom<u64>>(&self, least: u64) -> PyResult<T> {
        if !self.is_integer()? {
            return Err(self.mistyped("an integer"));
        }
        let number = self.value.extract::<u64>().ok().filter(|&number| number >= least);
        let wanted = || format!("at least {least}, and fit {} bits", 8 * size_of::<T>());
        number.and_then(|number| number.try_into().ok()).ok_or_else(|| self.refuse(&wanted()))
    }

    fn seconds(&self) -> PyResult<Duration> {
        let wanted = "a number of seconds, such as 30 or 0.5";
        match self.extract::<f64>(wanted)? {
            _ if self.value.is_instance_of::<PyBool>() => Err(self.mistyped(wanted)),
            seconds if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            _ => Err(self.refuse(wanted)),
        }
    }

    pub(crate) fn text(&self) -> PyResult<String> {
        let text = self.value.cast::<PyString>().map_err(|_| self.mistyped("a `str`"))?;
        Ok(text.to_str().map_err(|_| self.refuse("a text with no half of a surrogate pair"))?.to_owned())
    }

    fn texts(&self) -> PyResult<Vec<String>> {
        if self.value.is_none() || self.value.is_instance_of::<PyString>() {
            return Ok(Vec::from_iter(self.unless_none(Self::text)?));
        }
        // Any other sequence could claim more items than there is memory for.
        if !self.value.is_instance_of::<PyList>() && !self.value.is_instance_of::<PyTuple>() {
            return Err(self.mistyped("a `str`, or a list or tuple of them"));
        }
        self.value.try_iter()?.map(|item| self.part(item?).text()).collect()
    }

    fn names(&self) -> PyResult<Vec<String>> {
        Ok(self.texts()?.iter().flat_map(|text| text.split(',')).map(str::to_owned).collect())
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> PyResult<T> {
        let text = self.text()?;
        let wanted = || Vec::from_iter(choices.iter().map(|(name, _)| format!("\"{name}\""))).join(" or ");
        choices.iter().find(|(name, _)| *name == text).map(|it| it.1).ok_or_else(|| self.refuse(&wanted()))
    }

    fn steps(&self) -> PyResult<Steps> {
        if !self.value.is_instance_of::<PyString>() {
            return self.number::<u32>(1).map(Steps::from);
        }
        let wanted = || self.refuse("the most states, or \"1..\" for every length");
        (self.text()? == "1..").then(|| Steps::from(1..)).ok_or_else(wanted)
    }

    fn range(&self) -> PyResult<RangeInclusive<u32>> {
        if !self.value.is_instance_of::<PyRange>() {
            let only = self
                .is_integer()?
                .then(|| self.number(0))
                .ok_or_else(|| self.mistyped("an integer or a range"))??;
            return Ok(only..=only);
        }
        if !self.value.is_truthy()? || self.value.getattr("step")?.ne(1)? {
            return Err(self.refuse("a range that is not empty and has a step of 1"));
        }
        let last = self.value.get_item(-1)?.extract().unwrap_or(u32::MAX);
        Ok(self.part(self.value.get_item(0)?).number(0)?..=last)
    }

    fn shard(&self) -> PyResult<Shard> {
        let (index, count) = self.extract("a pair, such as (0, 8)")?;
        let shard = Shard::new(self.part(index).number(0)?, self.part(count).number(0)?);
        shard.map_err(|_| self.refuse("(I, N), with I from 0 to N - 1"))
    }

    fn data(&self) -> PyResult<Given> {
        Given::new(self.name, &self.value)
    }
}
