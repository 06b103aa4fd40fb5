//! A lower bound on a sum, from cores: sets of its literals of which one must hold.
//!
//! This is the OLL algorithm. A core moves its least weight from each of its literals into the bound, and a counter
//! charges that weight again for each further one that holds. The heavy literals are tried first, and counters wait until
//! the other literals have no core left.
//!
//! **Invariant.** In every solution that is within the limit, the sum is the bound, plus the weights of the literals here
//! that hold, plus what the counters charge beyond those.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::encodings::Counter;
use crate::sum::Term;
use crate::{ClauseSink, Cnf, Lit, Outcome, Session, Solver, Sum};

/// A larger core is not worth a question for each of its literals.
const MOST_TRIMMED: usize = 200;
/// Weights within this factor are tried together. Among fewer literals, cores are larger and harder to find.
const STRATUM_SPAN: i64 = 8;

/// Solves under assumptions, within so many conflicts.
pub(crate) type Ask<'a> = dyn FnMut(&mut Session, &[Lit], u32) -> Outcome + 'a;

/// A core's counter, which charges its weight for each literal past the `free` ones.
#[derive(Debug)]
struct Charge {
    counter: Counter,
    weight: i64,
    free: usize,
}

#[derive(Debug)]
pub(crate) struct Cores {
    pub(crate) bound: i64,
    weights: BTreeMap<Lit, i64>,
    /// Each by its last output that has a weight.
    charges: BTreeMap<Lit, Charge>,
    /// Those that have no such output yet.
    waiting: Vec<Charge>,
    /// The least weight that is tried.
    stratum: i64,
    /// The clauses that it has given the solver.
    pub(crate) clauses: Cnf,
}

impl Cores {
    pub(crate) fn new(sum: &Sum) -> Self {
        let (weights, (charges, waiting, clauses)) =
            (sum.terms.iter().copied().collect(), Default::default());
        let mut cores = Self { bound: sum.constant, weights, charges, waiting, stratum: i64::MAX, clauses };
        cores.descend();
        cores
    }

    /// Looks for one more core among the solutions whose sum is at most a limit, which is no less than the bound.
    ///
    /// It tells whether to go on: not if the conflicts ran out, nor if the bound is the sum of a solution.
    pub(crate) fn raise(
        &mut self,
        solver: &mut Session,
        most: i64,
        [conflicts, glance]: [u32; 2],
        ask: &mut Ask<'_>,
    ) -> bool {
        self.harden(solver, most);
        let mut tried = Vec::from_iter(self.weights.iter().filter(|term| *term.1 >= self.stratum));
        tried.sort_by_key(|term| Reverse(term.1));
        let tried = Vec::from_iter(tried.into_iter().map(|(&lit, _)| !lit));
        match ask(solver, &tried, conflicts) {
            Outcome::Unknown => return false,
            Outcome::Satisfiable if self.waiting.is_empty() => return self.descend(),
            Outcome::Satisfiable => self.release(solver),
            Outcome::Unsatisfiable => {
                let core = trimmed(solver, tried, glance, ask);
                self.relax(solver, &core, most);
            }
        }
        true
    }

    /// The terms that make up the rest of the sum, in the solutions where that is at most a limit.
    pub(crate) fn rest(&mut self, solver: &mut Session, most: i64) -> Vec<Term> {
        self.release(solver);
        self.harden(solver, most);
        let (gap, mut terms) = (most - self.bound, Vec::from_iter(self.weights.clone()));
        let mut charges = std::mem::take(&mut self.charges);
        for Charge { counter, weight, free } in charges.values_mut() {
            // These outputs alone pass the limit, so the further ones need no weight.
            let counts = (*free..).take((gap / *weight) as usize + 1);
            let outputs = counts.map_while(|count| self.define(solver, |cnf| counter.above(count, cnf)));
            terms.extend(outputs.map(|lit| (lit, *weight)));
        }
        self.charges = charges;
        terms
    }

    /// Gives the solver clauses, and keeps a copy.
    pub(crate) fn define<T>(&mut self, solver: &mut Session, write: impl FnOnce(&mut Cnf) -> T) -> T {
        solver.define(|cnf| {
            let written = write(cnf);
            cnf.clauses().for_each(|clause| self.clauses.add_clause(clause));
            written
        })
    }

    /// Takes in lighter literals, and tells whether there were any.
    fn descend(&mut self) -> bool {
        let next = self.weights.values().copied().filter(|&weight| weight < self.stratum).max();
        self.stratum = next.map_or(1, |weight| (weight / STRATUM_SPAN).max(1));
        next.is_some()
    }

    /// Rules out the literals that would pass the limit by themselves.
    fn harden(&mut self, solver: &mut Session, most: i64) {
        let gap = most - self.bound;
        for (lit, _) in
            Vec::from_iter(self.weights.iter().map(|(&lit, &it)| (lit, it)).filter(|it| it.1 > gap))
        {
            self.weights.remove(&lit);
            self.charges.remove(&lit);
            self.define(solver, |cnf| cnf.add_clause(&[!lit]));
        }
    }

    fn relax(&mut self, solver: &mut Session, core: &[Lit], most: i64) {
        self.define(solver, |cnf| cnf.add_clause(core));
        let weight = core.iter().map(|lit| self.weights[lit]).min().unwrap_or(most + 1 - self.bound);
        self.bound += weight;
        for lit in core {
            let left = self.weights.remove(lit).unwrap_or(weight) - weight;
            self.weights.extend((left > 0).then_some((*lit, left)));
            self.waiting.extend(self.charges.remove(lit));
        }
        self.waiting.extend((core.len() > 1).then(|| Charge {
            counter: Counter::new(core),
            weight,
            free: 1,
        }));
    }

    /// Gives the next output of each waiting counter its weight.
    fn release(&mut self, solver: &mut Session) {
        for mut charge in std::mem::take(&mut self.waiting) {
            if let Some(lit) = self.define(solver, |cnf| charge.counter.above(charge.free, cnf)) {
                self.weights.insert(lit, charge.weight);
                self.charges.insert(lit, Charge { free: charge.free + 1, ..charge });
            }
        }
    }
}

/// The core of the assumptions that were just refuted, without those that a glance shows it can spare, the last first.
fn trimmed(solver: &mut Session, mut open: Vec<Lit>, glance: u32, ask: &mut Ask<'_>) -> Vec<Lit> {
    open.retain(|&lit| solver.is_to_blame(lit));
    let mut kept = Vec::new();
    while (2..=MOST_TRIMMED).contains(&(kept.len() + open.len()))
        && let Some(last) = open.pop()
    {
        if ask(solver, &[&kept[..], &open].concat(), glance) == Outcome::Unsatisfiable {
            open.retain(|&lit| solver.is_to_blame(lit));
        } else {
            kept.push(last);
        }
    }
    open.into_iter().chain(kept).map(|lit| !lit).collect()
}
