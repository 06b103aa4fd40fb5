//! Listing every solution, without blocking clauses.
//!
//! **Invariant.** The search always decides the lowest unassigned input, and tries its preferred value first. A
//! lean search decides a count before them, digit by unary digit. A decision level is *open* while its other
//! branch is still to come, and *closed* otherwise. The solutions not yet listed are exactly those under the current
//! trail and those under the other branch of an open level.
//!
//! Every learnt clause holds in every wanted solution, because a closed level counts as a decision. So learning,
//! forgetting and asking CaDiCaL only skip branches without any, and a backjump stops at the last closed level,
//! above which nothing has been listed. The order of the solutions therefore depends only on the formula and the
//! preferred values: it descends, reading the decided variables as one binary number with 1 for a preferred value.
//! Memory is the trail and a bounded set of learnt clauses.

mod assignment;
mod draw;
mod filter;
mod formula;
mod learn;
mod moves;
mod oracle;
mod probe;
mod propagate;
mod simplify;
mod trail;

use std::sync::Arc;

pub use assignment::Assignment;
pub use filter::{Filter, KeepAll, Verdict};

use self::assignment::Gathered;
use self::formula::Formula;
use self::learn::Learner;
use self::oracle::Oracle;
use self::propagate::Clauses;
use self::trail::Trail;
use crate::{Backend, Cancel, Cnf, Kind, Lit, Var};

/// Lists the solutions of a formula in descending order of its inputs, in constant memory.
///
/// The *inputs* are the formula's first variables. Once they all have values, unit propagation must reach a
/// conflict unless the formula can be satisfied, as it does in a Tseitin encoding. If you know of no such prefix,
/// make every variable an input.
///
/// ```
/// use reach_sat::{Cancel, ClauseSink, Cnf, KeepAll, Search, Step, Var};
///
/// let (a, b) = (Var::new(0), Var::new(1));
/// let mut cnf = Cnf::new(2);
/// cnf.add_clause(&[a.positive(), b.positive()]);
///
/// let (mut search, mut found) = (Search::new(&cnf, &[], 2), Vec::new());
/// loop {
///     match search.step(&mut KeepAll, &Cancel::new()) {
///         Step::Solution => found.push([a, b].map(|var| search.assignment().is_true(var))),
///         Step::Exhausted => break,
///         _ => {}
///     }
/// }
/// assert_eq!(found, [[true, true], [true, false], [false, true]]);
/// ```
#[derive(Debug)]
pub struct Search {
    formula: Arc<Formula>,
    clauses: Clauses,
    trail: Trail,
    learner: Learner,
    oracle: Oracle,
    projection: usize,
    /// The value to try first, for the first inputs.
    preferred: Arc<[bool]>,
    /// No input below this one is unassigned.
    cursor: usize,
    /// The filter sees the assignment when the cursor reaches this input.
    due: usize,
    /// By the filter, since the last solution.
    rejections: u64,
    state: State,
    is_refuted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Searching,
    AtSolution,
    Stalled,
    Exhausted,
}

/// Why [`Search::step`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// [`Search::assignment`] is the next solution.
    Solution,
    /// Nothing yet. The caller may look at the clock or at its cancellation token, and call again.
    Paused,
    /// Nothing yet, and the next call hands a hard part to CaDiCaL, so it may take long.
    Stalled,
    /// No solution is left.
    Exhausted,
}

/// The values given to [`Search::skip_past`] contradict the formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the assignment is no solution of the formula")]
pub struct NotASolution;

impl Search {
    /// A search for the solutions of `cnf` in which the `given` literals hold.
    pub fn new(cnf: &Cnf, given: &[Lit], inputs: usize) -> Self {
        Self::over(Arc::new(Formula::new(cnf, given, inputs, None)), inputs, Backend::default())
    }

    /// As [`new`](Self::new), but in *ascending* order: first of how many `counted` things are present, and then of
    /// the inputs. The things' variables must be projected inputs.
    pub fn lean(cnf: &Cnf, given: &[Lit], inputs: usize, counted: &[Kind]) -> Self {
        Self::over(Arc::new(Formula::new(cnf, given, inputs, Some(counted))), inputs, Backend::default())
    }

    /// Hands the hard parts to this backend's solver, after its turn.
    #[must_use]
    pub fn with_backend(self, backend: &Backend) -> Self {
        Self { oracle: Oracle::new(&self.formula.cnf, backend.clone()), ..self }
    }

    fn over(formula: Arc<Formula>, projection: usize, backend: Backend) -> Self {
        let cnf = &formula.cnf;
        let (clauses, trail, holds) = Clauses::load(cnf);
        Self {
            learner: Learner::new(cnf),
            oracle: Oracle::new(cnf, backend),
            state: if holds { State::Searching } else { State::Exhausted },
            preferred: Arc::default(),
            cursor: 0,
            due: 0,
            rejections: 0,
            formula,
            clauses,
            trail,
            projection,
            is_refuted: !holds,
        }
    }

    /// Lists only the first of the solutions that agree on this many inputs.
    pub fn project(&mut self, inputs: usize) {
        self.projection = inputs.min(self.formula.inputs);
    }

    /// Starts again, and from now on tries these values of the first inputs before the others.
    ///
    /// A lean search starts from their count, goes up, and takes the lower counts last.
    pub fn prefer(&mut self, values: Arc<[bool]>) {
        self.preferred = values;
        self.restart(&[]);
    }

    /// The inputs of some solution that CaDiCaL finds: `Some(None)` if there is none, `None` if cancelled.
    ///
    /// In a hard formula, finding any solution can be far easier than proving which is the first. To
    /// [`prefer`](Self::prefer) such a solution makes it the first.
    pub fn any_solution(&mut self, cancel: &Cancel) -> Option<Option<Vec<bool>>> {
        let solution = self.oracle.any_solution(&self.formula, cancel)?;
        self.is_refuted |= solution.is_none();
        Some(solution)
    }

    /// Something that makes searches of the same formula, projection and order, for other threads.
    pub fn factory(&self) -> impl Fn() -> Search + Send + Sync + use<> {
        let (formula, projection, preferred, backend) =
            (self.formula.clone(), self.projection, self.preferred.clone(), self.oracle.backend.clone());
        move || Self {
            preferred: preferred.clone(),
            ..Self::over(formula.clone(), projection, backend.clone())
        }
    }

    /// The current values. After [`Step::Solution`], every input has one.
    #[inline]
    pub fn assignment(&self) -> Assignment<'_> {
        self.trail.assignment()
    }

    /// Searches for a short while.
    pub fn step(&mut self, filter: &mut impl Filter, cancel: &Cancel) -> Step {
        match self.state {
            State::Searching | State::Exhausted => {}
            State::AtSolution => self.leave_solution(),
            State::Stalled => self.consult(cancel),
        }
        let mut dead_ends = 0;
        while self.descend(&mut dead_ends) {
            if self.cursor >= self.due && !self.passes(filter) {
                dead_ends += 1;
                self.reject(filter);
            } else if self.cursor < self.formula.inputs {
                self.decide(self.first_choice(Var::new(self.cursor)), true);
            } else {
                let last = self.trail.levels().last().map_or(0, |level| level.cursor);
                self.trail.gather_below(last, Gathered::keep_trues);
                self.oracle.note_solution(self.trail.depth());
                (self.state, self.rejections) = (State::AtSolution, 0);
                break;
            }
        }
        match self.state {
            State::Searching => Step::Paused,
            State::AtSolution => Step::Solution,
            State::Stalled => Step::Stalled,
            State::Exhausted => Step::Exhausted,
        }
    }

    /// Starts again, on the solutions in which these literals hold. What has been learnt stays.
    ///
    /// A literal whose variable is not in the formula leaves no solution.
    pub fn restart(&mut self, cube: &[Lit]) {
        let shared =
            self.trail.levels().iter().zip(cube).take_while(|(level, lit)| level.decision == **lit).count();
        // The last level may have ended in a conflict, so it is always made again.
        let kept = shared.min(self.trail.depth().saturating_sub(1));
        self.backtrack(kept);
        self.trail.close_all();
        (self.cursor, self.due) = (0, 0);
        let is_known = |lit: &Lit| lit.var().index() < self.formula.cnf.variable_count();
        let holds = self.learner.reassert(&mut self.trail, kept)
            && !self.is_refuted
            && cube.iter().all(is_known)
            && self.settle()
            && cube.iter().all(|&lit| self.follow(lit, false));
        self.oracle.note_restart(self.trail.depth());
        self.state = if holds { State::Searching } else { State::Exhausted };
    }

    /// Starts again, just after the solution whose projected inputs have these values.
    pub fn skip_past(&mut self, value: impl Fn(Var) -> bool) -> Result<(), NotASolution> {
        self.restart(&[]);
        let tally = &self.formula.tally;
        let digits: Vec<_> = tally.spell(tally.count(&value)).zip(self.first_count()).collect();
        let holds = self.state == State::Searching
            && digits.into_iter().all(|(digit, first)| self.follow(digit, digit == first))
            && (0..self.projection).map(Var::new).all(|var| {
                self.cursor = var.index();
                let lit = var.with_value(value(var));
                self.follow(lit, lit == self.first_choice(var))
            });
        self.state = if holds { State::AtSolution } else { State::Exhausted };
        holds.then_some(()).ok_or(NotASolution)
    }

    /// Gives up the rest of the search as disjoint cubes for [`restart`](Self::restart), in listing order.
    ///
    /// This is possible only straight after [`Step::Solution`]; otherwise the search goes on as it was.
    pub fn split(&mut self) -> Option<Vec<Vec<Lit>>> {
        self.cubes().map(Iterator::collect)
    }

    /// As [`split`](Self::split), but makes each cube when it is asked for. Together they are quadratic in the inputs.
    pub fn cubes(&mut self) -> Option<impl Iterator<Item = Vec<Lit>> + Send + use<>> {
        if self.state != State::AtSolution {
            return None;
        }
        self.state = State::Exhausted;
        let levels = self.trail.levels();
        let mut decisions = Vec::from_iter(levels.iter().map(|level| level.decision));
        let is_open =
            Vec::from_iter(levels.iter().map(|level| level.is_open && level.cursor < self.projection));
        Some(std::iter::from_fn(move || {
            decisions.truncate(is_open[..decisions.len()].iter().rposition(|&is_open| is_open)? + 1);
            let other = !decisions.pop()?;
            Some([&decisions[..], &[other]].concat())
        }))
    }
}
