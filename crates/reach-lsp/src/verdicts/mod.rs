//! The verdicts above the commands, and what the user does from there.
//!
//! A verdict belongs to a round, and a round to the exact texts that it has read. Once the analysis has other texts, the
//! round is dropped, which stops its searches and makes their late reports count for nothing.

mod lenses;
mod pages;
mod round;
mod search;
mod verdict;

pub(crate) use lenses::{DECIDE, SHOW, WHY, actions, annotate, lenses};
pub(crate) use pages::Pages;
pub(crate) use round::Rounds;
pub(crate) use search::{Finding, Report};
