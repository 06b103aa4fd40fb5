//! Closing in on the least value of a sum from both sides, on one solver.
//!
//! Cores raise the lower bound. Where many literals must hold they get hard or light, so they take turns with asking for
//! a better solution outright. Turns are measured in conflicts, so the outcome is the same in every run.
//!
//! **Invariant.** No clause rules out a solution whose sum is at most the upper bound.

use crate::cores::Cores;
use crate::encodings::Scale;
use crate::sum::{Term, common_factor};
use crate::{Cancel, ClauseSink, Cnf, Efforts, Lit, Outcome, Session, Solver, Sum};

/// The clauses that a bound on a sum may take in unary, for each conflict of a glance.
const MOST_CLAUSES: u64 = 10_000;
/// While it would slow the search for cores, it may take only so many for each conflict so far.
const CLAUSES_PER_CONFLICT: u64 = 4;
/// Conflicts that lead to a core earn the search for better solutions this many times fewer. All others earn it as many.
const BIAS: u64 = 4;
/// The turns that cores have to themselves.
const HEAD_START: u64 = 4;
/// The longest round, in turns.
const MOST_TURNS: u64 = 32;

/// The search for the least value of a [`Sum`] over a solver's solutions. Every call must get the same solver.
///
/// ```
/// use reach_sat::{Backend, Cancel, ClauseSink, Cnf, Efforts, Minimizer, Sum, Var};
///
/// let [a, b, c] = [0, 1, 2].map(|var| Var::new(var).positive());
/// let (mut cnf, cancel) = (Cnf::new(3), Cancel::new());
/// cnf.add_clause(&[a, b]);
/// cnf.add_clause(&[b, c]);
/// let mut solver = Backend::default().load(&cnf, &cancel).expect("nobody cancels");
///
/// let price = Sum::new(0, [(a, 1099), (b, 2599), (c, 1299)]).expect("it is small enough");
/// let mut minimizer = Minimizer::new(&price, price.value(|_| true), Efforts::default(), &cancel);
/// while !minimizer.advance(&mut solver, |_| {}) {}
/// assert_eq!(minimizer.lower(), 2398);
/// ```
#[derive(Debug)]
pub struct Minimizer {
    sum: Sum,
    cores: Cores,
    /// No solution is below the first, and none above the second is wanted.
    lower: i64,
    upper: i64,
    ceiling: Option<Ceiling>,
    /// By how much the next solution is asked to be better.
    stride: i64,
    /// The conflicts of the search for cores, and those of them up to the last core. A question counts as one more.
    spent: u64,
    useful: u64,
    /// The conflicts of the search for better solutions.
    spent_above: u64,
    efforts: Efforts,
    cancel: Cancel,
}

/// The encoding with which better solutions are asked for.
#[derive(Debug)]
struct Ceiling {
    scale: Scale,
    /// What the sum has beside the terms on the scale.
    base: i64,
    /// The gap above the cores' bound when it was made.
    gap: i64,
}

impl Minimizer {
    /// Only the solutions whose sum is at most `most` are wanted.
    pub fn new(sum: &Sum, most: i64, efforts: Efforts, cancel: &Cancel) -> Self {
        let most =
            most.clamp(sum.constant - 1, sum.constant + sum.terms.iter().map(|term| term.1).sum::<i64>());
        Self {
            sum: sum.clone(),
            cores: Cores::new(sum),
            lower: sum.constant,
            upper: most - (most - sum.constant).rem_euclid(common_factor(&sum.terms)),
            ceiling: None,
            stride: 1,
            spent: 0,
            useful: 0,
            spent_above: 0,
            efforts,
            cancel: cancel.clone(),
        }
    }

    /// No solution has a smaller sum.
    pub fn lower(&self) -> i64 {
        self.lower
    }

    /// The conflicts that its cores took, which is about what [`raise`](Self::raise) needs on a like formula.
    pub fn conflicts(&self) -> u64 {
        self.useful
    }

    /// Works for a while, and shows the solver whenever that has just found a solution below all before.
    ///
    /// It tells whether the [`lower`](Self::lower) bound has reached the best of them, or else the first limit.
    pub fn advance(&mut self, solver: &mut Session, mut found: impl FnMut(&Session)) -> bool {
        let turn = u64::from(self.efforts.turn.max(1));
        let conflicts = ((self.spent + self.spent_above) / 4).clamp(turn, turn * MOST_TURNS);
        if self.spent - self.useful + self.useful / BIAS <= self.spent_above + turn * HEAD_START {
            self.find_cores(solver, conflicts, Some(&mut found));
        } else {
            self.improve(solver, conflicts, &mut found);
        }
        self.lower >= self.upper
    }

    /// Only raises the lower bound, for about so many conflicts.
    pub fn raise(&mut self, solver: &mut Session, conflicts: u64) {
        self.find_cores(solver, conflicts, None);
    }

    /// Rules out the solutions above the best that was shown, or else above the first limit.
    ///
    /// It returns the clauses that do the same for a copy of the solver's formula. They keep what the cores have shown, and
    /// unit propagation settles them once the sum's literals have values.
    pub fn finish(mut self, solver: &mut Session) -> Cnf {
        if self.lower > self.upper {
            self.cores.define(solver, |cnf| cnf.add_clause(&[]));
            return self.cores.clauses;
        }
        let ((terms, base), clauses) = (self.terms(solver), self.most_clauses());
        let Self { sum, mut cores, upper, .. } = self;
        let mut limit = |terms: &[Term], gap: i64| {
            let (heavy, light): (Vec<Term>, Vec<Term>) = terms.iter().partition(|term| term.1 > gap);
            cores.define(solver, |cnf| {
                let mut scale = Scale::new(&light, gap, clauses, cnf);
                let within = scale.at_most(gap, cnf);
                heavy.iter().map(|term| !term.0).chain(within).for_each(|lit| cnf.add_clause(&[lit]));
                scale.forgone
            })
        };
        // Nothing makes a counter's output false, and an adder waits for all its operands.
        if limit(&terms, upper - base).is_some() && terms != sum.terms {
            limit(&sum.terms, upper - sum.constant);
        }
        cores.clauses
    }

    /// With `found`, solutions lower the upper bound.
    fn find_cores(
        &mut self,
        solver: &mut Session,
        conflicts: u64,
        mut found: Option<&mut dyn FnMut(&Session)>,
    ) {
        let end = self.spent.saturating_add(conflicts);
        while self.spent < end && self.lower + i64::from(found.is_some()) <= self.upper {
            let Self { sum, cores, upper, spent, cancel, .. } = self;
            let (most, left) = (*upper, u32::try_from(end - *spent).unwrap_or(u32::MAX));
            let mut ask = |solver: &mut Session, assumptions: &[Lit], conflicts| {
                let (outcome, conflicts) = solver.solve_within(assumptions, conflicts, cancel);
                *spent += u64::from(conflicts) + 1;
                if let Some(found) = found.as_mut().filter(|_| outcome == Outcome::Satisfiable) {
                    note(sum, solver, upper, found);
                }
                outcome
            };
            let goes_on = cores.raise(solver, most, [left, self.efforts.glance], &mut ask);
            if self.cores.bound > self.lower {
                (self.lower, self.useful) = (self.cores.bound, self.spent);
            }
            if !goes_on {
                break;
            }
        }
    }

    /// Asks for better solutions, in strides that grow while there are any.
    fn improve(&mut self, solver: &mut Session, conflicts: u64, found: &mut dyn FnMut(&Session)) {
        let (end, unit) = (self.spent_above + conflicts, common_factor(&self.sum.terms));
        while self.spent_above < end && self.lower < self.upper {
            let most = self.upper - unit * self.stride.min((self.upper - self.lower) / unit / 2).max(1);
            let Ceiling { scale, base, .. } = self.ceiling(solver);
            let within = solver.define(|cnf| scale.at_most(most - *base, cnf));
            let left = u32::try_from(end - self.spent_above).unwrap_or(u32::MAX);
            let (outcome, spent) = solver.solve_within(&within, left, &self.cancel);
            self.spent_above += u64::from(spent) + 1;
            self.stride = if outcome == Outcome::Satisfiable { self.stride.saturating_mul(2) } else { 1 };
            match outcome {
                Outcome::Satisfiable => note(&self.sum, solver, &mut self.upper, found),
                Outcome::Unsatisfiable => self.lower = most + unit,
                Outcome::Unknown => break,
            }
        }
    }

    /// It is made again once it can be much smaller, or in unary.
    fn ceiling(&mut self, solver: &mut Session) -> &mut Ceiling {
        let gap = self.upper - self.cores.bound;
        let clauses = self.most_clauses().min(CLAUSES_PER_CONFLICT * (self.spent + self.spent_above));
        let is_apt =
            |it: &Ceiling| gap > it.gap / 2 && it.scale.forgone.is_none_or(|needed| needed > clauses);
        let ceiling = self.ceiling.take().filter(is_apt).unwrap_or_else(|| {
            let (terms, base) = self.terms(solver);
            let scale = solver.define(|cnf| Scale::new(&terms, self.upper - base, clauses, cnf));
            Ceiling { scale, base, gap }
        });
        self.ceiling.insert(ceiling)
    }

    /// The sum as terms and a constant: as the cores have left it, unless they have made it much dearer to encode.
    fn terms(&mut self, solver: &mut Session) -> (Vec<Term>, i64) {
        let (rest, Sum { terms, constant }) = (self.cores.rest(solver, self.upper), &self.sum);
        if Scale::cost(&rest, self.upper - self.cores.bound) <= 2 * Scale::cost(terms, self.upper - constant)
        {
            (rest, self.cores.bound)
        } else {
            (terms.clone(), *constant)
        }
    }

    fn most_clauses(&self) -> u64 {
        MOST_CLAUSES * u64::from(self.efforts.glance)
    }
}

/// Books the solution that the solver has just found.
fn note(sum: &Sum, solver: &Session, upper: &mut i64, found: &mut dyn FnMut(&Session)) {
    let value = sum.value(|lit| solver.value(lit));
    if value < *upper {
        *upper = value;
        found(solver);
    }
}
