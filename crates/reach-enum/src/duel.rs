//! Deciding one hard formula, with the same answer on any number of threads.
//!
//! Symmetry breaking shortens a refutation, but it can hide the solutions of a hard formula. So such a formula goes
//! to two solvers, one with the predicates and one without, in rounds that are measured in conflicts. Further threads
//! try to refute it piece by piece.
//!
//! **Invariant.** A solution is that of the first round that has any, and in it of the solver without predicates, if
//! it has one. A refutation is the same answer whoever finds it.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use reach_sat::{Cadical, Cancel, ClauseSink, Lit, Outcome, Solver, Var};

use crate::error::STOPPED;
use crate::{Error, Stage, lock};

/// The conflicts of the first turn. A formula that takes more is hard.
pub(crate) const FIRST_TURN: u32 = 3000;
/// The solver with the predicates has this many conflicts for each one that the other has.
const BIAS: u32 = 3;
const PIECES_PER_THREAD: usize = 4;
/// Each thread has a solver of its own.
const MOST_THREADS: usize = 16;

/// The threads of this process that are deciding a command. They count against each other's jobs.
static DECIDING: AtomicUsize = AtomicUsize::new(0);

/// Counts its thread as deciding for as long as it lives.
pub(crate) struct Busy(());

impl Busy {
    pub(crate) fn new() -> Self {
        DECIDING.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        DECIDING.fetch_sub(1, Ordering::Relaxed);
    }
}

/// A solver at work on one stage's formula.
pub(crate) struct Attempt {
    pub(crate) stage: Stage,
    /// Whether smaller scenarios are ruled out.
    pub(crate) is_exact: bool,
    pub(crate) has_predicates: bool,
    pub(crate) solver: Cadical,
}

fn load(stage: &Stage, is_exact: bool, cancel: &Cancel) -> Option<Cadical> {
    let mut solver = Cadical::load(stage.translation().cnf(), cancel)?;
    if is_exact && stage.size() > 0 {
        solver.add_clause(&stage.is_full);
    }
    Some(solver)
}

fn take_turn(solver: &mut Cadical, conflicts: u32, cancel: &Cancel) -> Outcome {
    solver.limit_conflicts(conflicts);
    solver.solve(&[], cancel)
}

impl Attempt {
    pub(crate) fn new(
        stage: Stage,
        is_exact: bool,
        has_predicates: bool,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        Ok(Self { solver: load(&stage, is_exact, cancel).ok_or(STOPPED)?, stage, is_exact, has_predicates })
    }

    pub(crate) fn take_turn(&mut self, conflicts: u32, cancel: &Cancel) -> Result<Outcome, Error> {
        match take_turn(&mut self.solver, conflicts, cancel) {
            Outcome::Unknown if cancel.is_cancelled() => Err(STOPPED),
            outcome => Ok(outcome),
        }
    }

    /// The attempt that has just found a solution, or `None` if there is none. `plain` has no predicates.
    pub(crate) fn settle(
        mut self,
        mut plain: Option<Self>,
        jobs: usize,
        cancel: &Cancel,
    ) -> Result<Option<Self>, Error> {
        let mut helpers: Vec<Option<Cadical>> = (1..jobs.min(MOST_THREADS)).map(|_| None).collect();
        let pieces = Pieces::new(&self.stage, self.is_exact, helpers.len());
        let mut conflicts = FIRST_TURN;
        loop {
            // `round` ends when the answer is known, and `spare` when the solver with predicates has had its turn.
            let round = cancel.child(None);
            let (spare, waiting) = (round.child(None), Mutex::new(plain.as_mut()));
            let plain_outcome = Mutex::new(Outcome::Unknown);
            let run_plain = || {
                let Some(plain) = lock(&waiting).take() else { return };
                let outcome = take_turn(&mut plain.solver, conflicts, &round);
                *lock(&plain_outcome) = outcome;
                if outcome != Outcome::Unknown {
                    round.cancel();
                }
            };
            let outcome = thread::scope(|scope| {
                let mut has_help = false;
                for helper in helpers.iter_mut().take(jobs.saturating_sub(DECIDING.load(Ordering::Relaxed))) {
                    let work = || {
                        run_plain();
                        if pieces.refute(helper, &spare) {
                            round.cancel();
                        }
                    };
                    has_help |= thread::Builder::new().spawn_scoped(scope, work).is_ok();
                }
                if !has_help {
                    run_plain();
                }
                let outcome = take_turn(&mut self.solver, conflicts.saturating_mul(BIAS), &round);
                if outcome == Outcome::Unsatisfiable {
                    round.cancel()
                } else {
                    spare.cancel()
                }
                outcome
            });
            let plain_outcome = *lock(&plain_outcome);
            match (plain_outcome, outcome) {
                _ if pieces.are_refuted() => return Ok(None),
                (Outcome::Unsatisfiable, _) | (_, Outcome::Unsatisfiable) => return Ok(None),
                (Outcome::Satisfiable, _) => return Ok(plain),
                _ if cancel.is_cancelled() => return Err(STOPPED),
                (_, Outcome::Satisfiable) => return Ok(Some(self)),
                _ => conflicts = conflicts.saturating_mul(2),
            }
        }
    }
}

/// A formula cut up by the values of its most used variables.
struct Pieces<'a> {
    stage: &'a Stage,
    is_exact: bool,
    /// Those that nobody is working on, and the number not yet refuted.
    left: Mutex<(Vec<Vec<Lit>>, usize)>,
}

impl<'a> Pieces<'a> {
    fn new(stage: &'a Stage, is_exact: bool, threads: usize) -> Self {
        let mut uses = vec![[0_u64; 2]; stage.translation().layout().primary_count()];
        for lit in stage.translation().cnf().clauses().flatten() {
            uses.get_mut(lit.var().index())
                .into_iter()
                .for_each(|uses| uses[usize::from(lit.is_positive())] += 1);
        }
        let mut vars: Vec<usize> = (0..uses.len()).collect();
        vars.sort_by_key(|&var| Reverse(uses[var][0] * uses[var][1]));
        vars.truncate((PIECES_PER_THREAD * threads).next_power_of_two().ilog2() as usize);
        let piece = |bits: usize| {
            Vec::from_iter(
                vars.iter().enumerate().map(|(at, &var)| Var::new(var).with_value(bits >> at & 1 == 1)),
            )
        };
        Self {
            stage,
            is_exact,
            left: Mutex::new(((0..1 << vars.len()).map(piece).collect(), 1 << vars.len())),
        }
    }

    fn are_refuted(&self) -> bool {
        lock(&self.left).1 == 0
    }

    /// Works until it is cancelled or no piece is free, and tells whether all are refuted.
    fn refute(&self, solver: &mut Option<Cadical>, cancel: &Cancel) -> bool {
        while let Some(piece) = (!cancel.is_cancelled()).then(|| lock(&self.left).0.pop()).flatten() {
            if solver.is_none() {
                *solver = load(self.stage, self.is_exact, cancel);
            }
            match solver.as_mut().map_or(Outcome::Unknown, |solver| solver.solve(&piece, cancel)) {
                Outcome::Unsatisfiable => lock(&self.left).1 -= 1,
                Outcome::Unknown => lock(&self.left).0.push(piece),
                Outcome::Satisfiable => lock(&self.left).0.clear(),
            }
        }
        self.are_refuted()
    }
}
