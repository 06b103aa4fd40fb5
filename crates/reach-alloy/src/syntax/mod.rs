//! From text to a syntax tree, which lives in an arena.
//!
//! One grammar serves Alloy 5 and 6. They differ in the lexer: in Alloy 5, the words of time are names, and `'` is
//! part of a name.

mod command;
mod decl;
mod expr;
mod lexer;
mod ops;
mod paragraph;
mod parser;
mod recovery;
mod token;
mod tree;

pub(crate) use lexer::{word_around, words};
pub(crate) use ops::{BinaryOp, Binder, Comparison, Constant, ListOp, UnaryOp};
pub(crate) use parser::Parser;
pub(crate) use token::{Dialect, is_temporal_word};
pub(crate) use tree::*;
