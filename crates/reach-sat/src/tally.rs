//! Counting in unary how many of some things are present, with Batcher's odd-even merge sort.
//!
//! **Invariant.** Every gate is tied to its operands in both directions, so the clauses rule out no assignment of
//! the things, and unit propagation finds the count once they have values.

use crate::{ClauseSink, Cnf, Lit, Var};

/// The things of one kind, each present when any of its variables is true.
///
/// Each kind is counted by itself before the sum, so that what is learnt about its number holds beside any others.
pub type Kind = Vec<Vec<Var>>;

/// Some things, each present when any of its variables is true, and their count.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    things: Vec<Vec<Var>>,
    /// At index `n`: more than `n` things are present.
    pub(crate) above: Vec<Lit>,
}

impl Tally {
    /// Adds the counter to a formula.
    pub(crate) fn new(cnf: &mut Cnf, kinds: &[Kind]) -> Self {
        let above = total(cnf, kinds);
        above.windows(2).for_each(|pair| cnf.add_clause(&[pair[0], !pair[1]]));
        Self { things: kinds.concat(), above }
    }

    pub(crate) fn count(&self, value: impl Fn(Var) -> bool) -> usize {
        self.things.iter().filter(|vars| vars.iter().any(|&var| value(var))).count()
    }

    /// The literals that say that the count is this one.
    pub(crate) fn spell(&self, count: usize) -> impl Iterator<Item = Lit> {
        self.above.iter().enumerate().map(move |(n, &lit)| if n < count { lit } else { !lit })
    }
}

fn total(cnf: &mut Cnf, kinds: &[Kind]) -> Vec<Lit> {
    if kinds.len() < 2 {
        let present = kinds.iter().flatten().map(|vars| cnf.any(vars.iter().map(|var| var.positive())));
        let present: Vec<Lit> = present.collect();
        return sorted(cnf, &present);
    }
    let (left, right) = kinds.split_at(kinds.len() / 2);
    let (left, right) = (total(cnf, left), total(cnf, right));
    merged(cnf, &left, &right)
}

/// The true ones first.
pub(crate) fn sorted(cnf: &mut Cnf, lits: &[Lit]) -> Vec<Lit> {
    if lits.len() < 2 {
        return lits.to_vec();
    }
    let (left, right) = lits.split_at(lits.len() / 2);
    let (left, right) = (sorted(cnf, left), sorted(cnf, right));
    merged(cnf, &left, &right)
}

fn merged(cnf: &mut Cnf, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let ordered = |cnf: &mut Cnf, a: Lit, b: Lit| [cnf.any([a, b]), !cnf.any([!a, !b])];
    match (a, b) {
        ([], only) | (only, []) => only.to_vec(),
        (&[a], &[b]) => ordered(cnf, a, b).to_vec(),
        _ => {
            let half = |lits: &[Lit], from| lits.iter().copied().skip(from).step_by(2).collect::<Vec<_>>();
            let even = merged(cnf, &half(a, 0), &half(b, 0));
            let odd = merged(cnf, &half(a, 1), &half(b, 1));
            let mut all = vec![even[0]];
            even[1..].iter().zip(&odd).for_each(|(&a, &b)| all.extend(ordered(cnf, a, b)));
            all.extend(even.get(odd.len() + 1).or(odd.get(even.len() - 1)));
            all
        }
    }
}
