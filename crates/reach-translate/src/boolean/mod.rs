//! Circuits, and the relations and integers that are built from their bits. Nothing here knows the AST's terms.

mod circuit;
mod integer;
mod linear;
mod matrix;
mod tseitin;
mod twins;
pub(crate) mod word;

pub(crate) use circuit::{Bit, Circuit, Gate};
pub(crate) use integer::Integer;
pub(crate) use linear::Linear;
pub(crate) use matrix::{Algebra, Matrix};
pub(crate) use tseitin::to_cnf;
pub(crate) use twins::Twins;
