//! Why progress cannot be read or saved.

use std::io;
use std::path::PathBuf;

use crate::FORMAT_VERSION;

/// Why progress cannot be read or saved. The file is as it was before the failing call.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is damaged, or never was a state.
    #[error("the state {} is damaged, or is no state: {reason}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A later Reach wrote the file.
    #[error("the state {} has the newer version {version}; this Reach reads version {FORMAT_VERSION}", path.display())]
    Newer {
        /// The file.
        path: PathBuf,
        /// The version of its format.
        version: u64,
    },
    /// Another [`State`](crate::State), in this process or another, holds the file.
    #[error("the state {} is locked: another process is using it", path.display())]
    Locked {
        /// The file.
        path: PathBuf,
    },
    /// The system refuses to read or write the file.
    #[error("cannot use the state {}: {error}", path.display())]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        error: io::Error,
    },
    /// The enumeration itself fails.
    #[error(transparent)]
    Enumerate(#[from] reach_enum::Error),
}
