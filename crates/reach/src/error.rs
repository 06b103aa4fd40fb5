//! One error type for all the crates.

use std::fmt;

use crate::alloy::DiagnosticKind;
use crate::{alloy, ast, bounds, enumerate, eval, translate};

/// A result with Reach's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Anything that can go wrong from loading a model to writing its scenarios. The error of every lower crate
/// converts to it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Alloy text cannot be read.
    #[error(transparent)]
    Read(#[from] alloy::Error),
    /// A command, a signature or a field is not in the model.
    #[error(transparent)]
    Name(#[from] NameError),
    /// A model built in Rust does not fit together.
    #[error(transparent)]
    Model(#[from] ast::ModelError),
    /// A command has no bounds or no translation, or its run fails.
    #[error(transparent)]
    Enumerate(#[from] enumerate::Error),
    /// The user's data cannot be read, or does not fit the model.
    #[error(transparent)]
    Data(#[from] DataError),
    /// A term cannot be evaluated.
    #[error(transparent)]
    Eval(#[from] eval::EvalError),
    /// A scenario does not have the shape of the type that it is read into.
    #[cfg(feature = "serde")]
    #[error(transparent)]
    Shape(#[from] crate::export::ReadError),
    /// Saved progress cannot be read or written.
    #[cfg(feature = "state")]
    #[error(transparent)]
    State(crate::state::Error),
    /// A proof cannot be put as an [invariant](crate::Spec::invariant), for this reason.
    #[error("no invariant can be shown: {0}")]
    NoInvariant(&'static str),
    /// A solver has filled in open data, but with values that the evaluator refuses. That can be where a constraint has
    /// the future inside an expression, or goes through all integers.
    #[error("the solver cannot decide whether this open data conforms: give more of it")]
    Undecided,
    /// Output cannot be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    /// Whether the model may be sound, but is past a limit on its size.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::Read(error) => error.first().kind() == DiagnosticKind::Limit,
            Self::Enumerate(error) => error.is_limit(),
            Self::Data(error) => error.is_limit,
            Self::Eval(error) => error.is_limit(),
            Self::Undecided => true,
            _ => false,
        }
    }
}

#[cfg(feature = "state")]
impl From<crate::state::Error> for Error {
    fn from(error: crate::state::Error) -> Self {
        match error {
            crate::state::Error::Enumerate(error) => Self::Enumerate(error),
            error => Self::State(error),
        }
    }
}

impl From<bounds::BoundsError> for Error {
    fn from(error: bounds::BoundsError) -> Self {
        Self::Enumerate(error.into())
    }
}

impl From<translate::TranslateError> for Error {
    fn from(error: translate::TranslateError) -> Self {
        Self::Enumerate(error.into())
    }
}

/// What is wrong with [data](crate::Data). It displays after its file and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct DataError {
    /// The file, if the data is from one.
    pub file: Option<String>,
    /// The place, if the data is from a text.
    pub place: Option<alloy::Location>,
    /// The cause.
    pub message: String,
    pub(crate) name: Option<Box<NameError>>,
    pub(crate) is_limit: bool,
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = Vec::from_iter(self.file.iter().cloned().chain(self.place.map(|it| it.to_string())));
        write!(f, "{}{}{}", place.join(":"), if place.is_empty() { "" } else { ": " }, self.message)
    }
}

/// A name that picks out nothing in the model, or more than one thing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct NameError {
    /// `command`, `signature` or `field`.
    pub kind: &'static str,
    /// The name that was asked for.
    pub name: String,
    /// What may have been meant: a close name, or all that share this one.
    pub suggestions: Vec<String>,
}

impl fmt::Display for NameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot find the {} `{}`", self.kind, self.name)?;
        match &self.suggestions[..] {
            [] => Ok(()),
            names => write!(f, "; did you mean `{}`?", names.join("` or `")),
        }
    }
}
