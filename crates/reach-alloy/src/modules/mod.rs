//! Modules: finding their files, tying them together, and looking names up across them.

mod files;
mod link;
mod lookup;

pub(crate) use files::Files;
pub(crate) use link::{Unit, link};
pub(crate) use lookup::{Found, suggestion};
