//! Finding computed values that are all compared with each other, such as counts that must differ.
//!
//! A solver that cannot count takes exponential time to see that ten different values out of ten use them all. So such
//! values are [noted](reach_sat::Cnf::note_function) as the rows of a function, as functional fields are.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use reach_sat::Var;
use rustc_hash::FxBuildHasher;

use super::{Bit, Circuit, Gate};

/// With fewer rows or values, resolution is quick enough.
const FEWEST: usize = 6;
const MOST_ROWS: usize = 1024;

/// Values, each with the bit that says it is taken. At most one is.
type Row = Vec<(usize, Bit)>;

#[derive(Default)]
pub(super) struct Differences {
    rows: IndexSet<Row, FxBuildHasher>,
    /// By row: those that it was compared with.
    rivals: Vec<BTreeSet<usize>>,
}

impl Circuit {
    /// Notes that the circuit is likely to ask for two values to differ.
    pub(super) fn note_difference(&mut self, rows: [impl ExactSizeIterator<Item = (usize, Bit)> + Clone; 2]) {
        let is_gate = |(_, bit): (usize, Bit)| !matches!(self.gate(bit.node()), Gate::Input(_) | Gate::True);
        let is_computed = rows.iter().all(|row| row.len() >= FEWEST && row.clone().any(is_gate));
        let Differences { rows: known, rivals } = &mut self.differences;
        if is_computed && known.len() < MOST_ROWS {
            let [a, b] = rows.map(|row| known.insert_full(row.collect()).0);
            rivals.resize(known.len(), BTreeSet::new());
            rivals[a].extend([a, b]);
            rivals[b].extend([a, b]);
        }
    }

    /// A function for each set of rows that were compared with each other and with no more. Its variables are new
    /// inputs, which further roots tie to the bits.
    pub(crate) fn compared_functions(&mut self, roots: &mut Vec<Bit>) -> Vec<Vec<Vec<(usize, Var)>>> {
        let Differences { rows, rivals } = std::mem::take(&mut self.differences);
        let is_clique = |&(row, set): &(usize, &BTreeSet<usize>)| {
            set.len() >= FEWEST && set.first() == Some(&row) && set.iter().all(|&other| rivals[other] == *set)
        };
        let mut tied = |&(value, bit): &(usize, Bit)| {
            let (var, input) = (Var::new(self.input_count()), self.new_input());
            roots.push(self.iff(input, bit));
            (value, var)
        };
        let cliques = rivals.iter().enumerate().filter(is_clique);
        cliques
            .map(|(_, set)| set.iter().map(|&row| rows[row].iter().map(&mut tied).collect()).collect())
            .collect()
    }
}
