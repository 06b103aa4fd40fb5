//! The answers that need only an analysis.

pub(crate) mod describe;
pub(crate) mod diagnostics;
pub(crate) mod rename;
pub(crate) mod uses;
