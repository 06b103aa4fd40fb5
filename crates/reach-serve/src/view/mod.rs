//! Scenarios and sources as the page shows them, and what the user does in those views.

pub(crate) mod data;
pub(crate) mod download;
pub(crate) mod drawn;
pub(crate) mod guide;
pub(crate) mod marked;
pub(crate) mod query;
mod tables;
mod tangle;
