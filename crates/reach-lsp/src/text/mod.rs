//! The files as the editor has them, and their analyses.

mod buffers;
mod lines;
mod model;
mod scan;
pub(crate) mod uri;
mod workspace;

pub(crate) use buffers::Buffers;
pub(crate) use model::Model;
pub(crate) use scan::models_in;
pub(crate) use workspace::Workspace;
