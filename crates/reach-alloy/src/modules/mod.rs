//! Modules: finding their files, tying them together, and looking names up across them.

mod dialect;
mod files;
mod link;
mod lookup;

pub(crate) use dialect::{Linked, link_model};
pub(crate) use link::{Unit, ensure_distinct};
pub(crate) use lookup::{Found, advice, closest};
