//! From text to a syntax tree, which lives in an arena.
//!
//! One grammar serves Alloy 5 and 6. The words that Alloy 6 reserved are names here, and `'` is part of a name.
//! Alloy 6 lets nobody declare such a name, so a file that it accepts and that uses one cannot get past both
//! the parser and name resolution; whichever stops it reports a temporal model.

mod command;
mod expr;
mod lexer;
mod ops;
mod paragraph;
mod parser;
mod token;
mod tree;

pub(crate) use ops::{BinaryOp, Binder, Comparison, Constant, ListOp, UnaryOp};
pub(crate) use parser::{parse_file, parse_macro, parse_query};
pub(crate) use token::is_temporal_word;
pub(crate) use tree::*;
