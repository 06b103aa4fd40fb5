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
