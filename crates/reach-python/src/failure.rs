//! Errors on their way from any thread to Python's exceptions.

use std::fmt::Display;

use pyo3::prelude::*;
use reach::bounds::BoundsErrorKind;
use reach::translate::TranslateErrorKind;
use reach::{Command, DataError, Error, Spec, StopReason, Style, enumerate};

use crate::values::{Message, Place, class};

/// Each has its class in Python.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Model,
    Data,
    Option,
    Limit,
    TimeLimit,
    Fault,
}

#[derive(Clone)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    pub(crate) words: Box<Message>,
}

impl Failure {
    /// One that has no place.
    pub(crate) fn new(kind: Kind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, words: Box::new(Message { drawn: message.clone(), message, place: None }) }
    }

    pub(crate) fn stopped(reason: StopReason) -> Self {
        Self::new(if reason == StopReason::TimeLimit { Kind::TimeLimit } else { Kind::Fault }, reason)
    }

    /// Fails unless a run has ended with all that it was asked for.
    pub(crate) fn unless_whole(reason: StopReason) -> Result<(), Self> {
        if matches!(reason, StopReason::Exhausted | StopReason::Limit) {
            Ok(())
        } else {
            Err(Self::stopped(reason))
        }
    }

    pub(crate) fn of(error: impl Into<Error>, spec: Option<&Spec>, command: Option<&Command>) -> Self {
        let error = error.into();
        let kind = kind(&error);
        let words = match (&error, spec) {
            (Error::Enumerate(enumerate::Error::Stopped(reason)), _) => return Self::stopped(*reason),
            (Error::Read(error), _) => {
                Message { drawn: error.render(Style::Plain), ..Message::of(error.first(), error.sources()) }
            }
            (Error::Data(error), _) => of_data(error),
            (_, Some(spec)) if matches!(kind, Kind::Model | Kind::Limit) => {
                Message::of(&spec.diagnose(&error, command), spec.document().sources())
            }
            _ => return Self::new(kind, error),
        };
        Self { kind, words: Box::new(words) }
    }

    pub(crate) fn is_limit(&self) -> bool {
        matches!(self.kind, Kind::Limit | Kind::TimeLimit)
    }

    /// Adds what a limit means for the answer.
    pub(crate) fn leaving(mut self, consequence: impl Display) -> Self {
        if self.is_limit() {
            self.words.drawn += &format!("\nnote: {consequence}");
        }
        self
    }

    pub(crate) fn exception(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        let name = match self.kind {
            Kind::Model => "ModelError",
            Kind::Data => "DataError",
            Kind::Option => "OptionError",
            Kind::Limit => "LimitError",
            Kind::TimeLimit => "TimeLimitError",
            Kind::Fault => "Error",
        };
        let Message { message, place, drawn } = *self.words;
        class(py, name)?.call1((drawn, message, place))
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| failure.exception(py).map_or_else(|error| error, Self::from_value))
    }
}

fn kind(error: &Error) -> Kind {
    use enumerate::Error::*;
    match error {
        _ if error.is_limit() => Kind::Limit,
        Error::Enumerate(TooLong { .. }) => Kind::Limit,
        Error::Data(_) | Error::State(_) => Kind::Data,
        Error::Enumerate(Translate(error))
            if matches!(error.kind, TranslateErrorKind::Bounds(BoundsErrorKind::BadPartial(_))) =>
        {
            Kind::Data
        }
        Error::Name(_) | Error::Enumerate(NotTopLevel(_) | BadShard(_) | CannotResume | Incompatible(..)) => {
            Kind::Option
        }
        Error::Enumerate(Unconfirmed) | Error::Io(_) => Kind::Fault,
        _ => Kind::Model,
    }
}

fn of_data(error: &DataError) -> Message {
    let at = error.place.map(|at| (at.line, at.column));
    let place = error.file.clone().map(|file| Place { file, at, text: String::new() });
    Message { message: error.message.clone(), place, drawn: error.to_string() }
}
