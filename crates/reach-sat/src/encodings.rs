//! Upper bounds on counts and on weighted sums, as clauses. The encodings are RustSAT's, and each bound adds only the
//! clauses that it needs.
//!
//! **Invariant.** Every assignment of the summed literals can be extended to the clauses. Once they all have values, unit
//! propagation reaches a conflict exactly when a bound that is asserted is passed.

use std::collections::{BTreeMap, VecDeque};

use rustsat::OutOfMemory;
use rustsat::encodings::card::{self, Totalizer};
use rustsat::encodings::pb::{self, DynamicPolyWatchdog};
use rustsat::instances::{self, BasicVarManager, ManageVars};
use rustsat::types;

use crate::sum::{Term, common_factor};
use crate::{ClauseSink, Cnf, Lit, Var};

/// How many of some literals hold.
#[derive(Debug)]
pub(crate) struct Counter(Totalizer);

impl Counter {
    pub(crate) fn new(lits: &[Lit]) -> Self {
        Self(lits.iter().map(|&lit| theirs(lit)).collect())
    }

    /// A literal that holds if more than so many do. `None` if there are no more.
    pub(crate) fn above(&mut self, count: usize, cnf: &mut Cnf) -> Option<Lit> {
        use card::{BoundUpper, BoundUpperIncremental};
        write(cnf, |clauses, vars| self.0.encode_ub_change(count..=count, clauses, vars));
        self.0.enforce_ub(count).expect("the bound has just been encoded").first().map(|&lit| !ours(lit))
    }
}

/// A weighted sum, as Paxian, Reimer and Becker's dynamic polynomial watchdog.
#[derive(Debug)]
pub(crate) struct Scale {
    watchdog: DynamicPolyWatchdog,
    unit: i64,
    /// If the terms are added up in binary first, the clauses that they would take otherwise.
    pub(crate) forgone: Option<u64>,
}

impl Scale {
    /// For bounds up to `most`. If that would take more than so many clauses, the terms are added up in binary first.
    pub(crate) fn new(terms: &[Term], most: i64, clauses: u64, cnf: &mut Cnf) -> Self {
        let (unit, forgone) =
            (common_factor(terms), Some(Self::cost(terms, most)).filter(|&it| it > clauses));
        let terms = Vec::from_iter(terms.iter().map(|&(lit, weight)| (lit, weight / unit)));
        let terms = if forgone.is_some() { in_binary(&terms, cnf) } else { terms };
        Self {
            watchdog: terms.iter().map(|&(lit, weight)| (theirs(lit), weight as usize)).collect(),
            unit,
            forgone,
        }
    }

    /// About how many clauses the watchdog takes: it counts in unary for each binary place of the weights.
    pub(crate) fn cost(terms: &[Term], most: i64) -> u64 {
        let (unit, mut count) = (common_factor(terms), 0);
        let of_place = |place| {
            count = count / 2 + terms.iter().filter(|term| (term.1 / unit) >> place & 1 == 1).count() as u64;
            count * count.min(((most / unit) >> place) as u64 + 1)
        };
        (0..i64::BITS).map(of_place).sum()
    }

    /// The literals that keep the sum to a number, which is not negative.
    pub(crate) fn at_most(&mut self, most: i64, cnf: &mut Cnf) -> Vec<Lit> {
        use pb::{BoundUpper, BoundUpperIncremental};
        let most = (most / self.unit) as usize;
        write(cnf, |clauses, vars| self.watchdog.encode_ub_change(most..=most, clauses, vars));
        self.watchdog
            .enforce_ub(most)
            .expect("the bound has just been encoded")
            .into_iter()
            .map(ours)
            .collect()
    }
}

/// The same sum with at most one term for each binary place. RustSAT's adder would take memory in proportion to the bound.
fn in_binary(terms: &[Term], cnf: &mut Cnf) -> Vec<Term> {
    let (mut places, mut column) = (BTreeMap::new(), VecDeque::new());
    for place in 0..terms.iter().map(|term| term.1).sum::<i64>().checked_ilog2().map_or(0, |top| top + 1) {
        column.extend(terms.iter().filter(|term| term.1 >> place & 1 == 1).map(|term| term.0));
        let mut carries = VecDeque::new();
        while column.len() > 1 {
            let added = Vec::from_iter(column.drain(..column.len().min(3)));
            let (digit, carry) = (cnf.new_var(), cnf.new_var());
            for set in 0..1_u32 << added.len() {
                let unless =
                    added.iter().enumerate().map(|(at, &lit)| if set >> at & 1 == 1 { !lit } else { lit });
                let unless = Vec::from_iter(unless);
                cnf.add_clause(&[&unless[..], &[digit.with_value(set.count_ones() % 2 == 1)]].concat());
                cnf.add_clause(&[&unless[..], &[carry.with_value(set.count_ones() > 1)]].concat());
            }
            column.push_back(digit.positive());
            carries.push_back(carry.positive());
        }
        // A term that is alone in several places is the digit of each.
        column.into_iter().for_each(|digit| *places.entry(digit).or_default() += 1 << place);
        column = carries;
    }
    places.into_iter().collect()
}

fn write(
    cnf: &mut Cnf,
    encode: impl FnOnce(&mut instances::Cnf, &mut BasicVarManager) -> Result<(), OutOfMemory>,
) {
    let mut vars = BasicVarManager::from_next_free(types::Var::new(cnf.variable_count() as u32));
    let mut clauses = instances::Cnf::new();
    encode(&mut clauses, &mut vars).expect("the clauses fit in memory");
    while cnf.variable_count() < vars.n_used() as usize {
        cnf.new_var();
    }
    clauses.into_iter().for_each(|clause| cnf.add_clause(&Vec::from_iter(clause.into_iter().map(ours))));
}

fn theirs(lit: Lit) -> types::Lit {
    types::Lit::new(lit.var().index() as u32, !lit.is_positive())
}

fn ours(lit: types::Lit) -> Lit {
    Var::new(lit.vidx()).with_value(lit.is_pos())
}
