//! The one way from a formula to a solver.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::cnf::Veto;
use crate::pigeons::Lessons;
use crate::{Cadical, Cancel, ClauseSink, Cnf, Efforts, Lit, Outcome, Solver, Var};

/// What a solution that is vetoed costs, in conflicts.
const VETO_COST: u32 = 10;

type NewSolver = dyn Fn() -> Box<dyn Solver + Send> + Send + Sync;

/// Which solver to use, and with what efforts. The default is CaDiCaL.
#[derive(Clone, Default)]
#[must_use]
pub struct Backend {
    efforts: Efforts,
    new_solver: Option<Arc<NewSolver>>,
}

// A panic in the function can break nothing but what it has captured.
impl UnwindSafe for Backend {}
impl RefUnwindSafe for Backend {}

impl Backend {
    /// Uses the solvers that a function makes, each with no clauses.
    pub fn with_solver<S: Solver + Send + 'static>(
        self,
        new: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        Self { new_solver: Some(Arc::new(move || Box::new(new()))), ..self }
    }

    /// Sets the efforts. A turn has at least one conflict.
    pub fn with_efforts(self, efforts: Efforts) -> Self {
        Self { efforts: Efforts { turn: efforts.turn.max(1), ..efforts }, ..self }
    }

    /// The efforts.
    pub fn efforts(&self) -> Efforts {
        self.efforts
    }

    /// A solver with the clauses of a formula; `None` if loading them is cancelled.
    pub fn load(&self, cnf: &Cnf, cancel: &Cancel) -> Option<Session> {
        let solver: Box<dyn Solver + Send> = match &self.new_solver {
            None => Box::new(Cadical::load(cnf, cancel)?),
            Some(new) => {
                let mut solver = new();
                cnf.load_into(&mut *solver, cancel)?;
                solver
            }
        };
        let (lessons, vetoes) = (Lessons::new(cnf, self.efforts), cnf.vetoes.clone());
        Some(Session { solver, variables: cnf.variable_count(), lessons, vetoes })
    }
}

/// A [`Solver`] at work on one formula. Once that turns out hard, it gets counters for the formula's
/// [functions](Cnf::note_function). It gives no solution that a [veto](Cnf::add_veto) rules out.
///
/// The counters take variables, so a clause with new ones must come through [`define`](Self::define).
pub struct Session {
    solver: Box<dyn Solver + Send>,
    pub(crate) variables: usize,
    lessons: Option<Lessons>,
    vetoes: Vec<Veto>,
}

impl Session {
    /// Adds the clauses and the variables that a function writes.
    pub fn define<T>(&mut self, write: impl FnOnce(&mut Cnf) -> T) -> T {
        let mut more = Cnf::new(self.variables);
        let written = write(&mut more);
        more.clauses().for_each(|clause| self.solver.add_clause(clause));
        self.variables = more.variable_count();
        self.vetoes.append(&mut more.vetoes);
        written
    }

    /// The first variables of the solution just found.
    pub fn values(&self, variables: usize) -> Vec<bool> {
        (0..variables).map(|var| self.value(Var::new(var).positive())).collect()
    }

    /// As [`solve_within`](Solver::solve_within), without the vetoes.
    fn solve_clauses(&mut self, assumptions: &[Lit], conflicts: u32, cancel: &Cancel) -> (Outcome, u32) {
        let Some(lessons) = &mut self.lessons else {
            return self.solver.solve_within(assumptions, conflicts, cancel);
        };
        let mut left = conflicts;
        loop {
            if lessons.due_in == 0 {
                lessons.teach(&mut *self.solver, &mut self.variables, cancel);
            }
            let (outcome, spent) = self.solver.solve_within(assumptions, left.min(lessons.due_in), cancel);
            (left, lessons.due_in) = (left.saturating_sub(spent), lessons.due_in.saturating_sub(spent));
            if outcome != Outcome::Unknown || left == 0 || cancel.is_cancelled() {
                return (outcome, conflicts - left);
            }
        }
    }
}

impl From<Cadical> for Session {
    fn from(solver: Cadical) -> Self {
        Self {
            variables: solver.variable_count(),
            solver: Box::new(solver),
            lessons: None,
            vetoes: Vec::new(),
        }
    }
}

impl ClauseSink for Session {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.solver.add_clause(clause);
    }
}

impl Solver for Session {
    fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Outcome {
        loop {
            match self.solve_within(assumptions, u32::MAX, cancel).0 {
                Outcome::Unknown if !cancel.is_cancelled() => {}
                outcome => return outcome,
            }
        }
    }

    fn solve_within(&mut self, assumptions: &[Lit], conflicts: u32, cancel: &Cancel) -> (Outcome, u32) {
        let mut left = conflicts;
        loop {
            let (outcome, spent) = self.solve_clauses(assumptions, left, cancel);
            left = left.saturating_sub(spent);
            if outcome != Outcome::Satisfiable || self.vetoes.is_empty() {
                return (outcome, spent.max(conflicts - left));
            }
            let value = |var: Var| self.solver.value(var.positive());
            match self.vetoes.iter().find_map(|veto| veto.0(&value, cancel)) {
                Some(clause) => self.solver.add_clause(&clause),
                None if cancel.is_cancelled() => {}
                None => return (outcome, conflicts - left),
            }
            left = left.saturating_sub(VETO_COST);
            if left == 0 || cancel.is_cancelled() {
                return (Outcome::Unknown, conflicts - left);
            }
        }
    }

    fn value(&self, lit: Lit) -> bool {
        self.solver.value(lit)
    }

    fn is_to_blame(&self, assumption: Lit) -> bool {
        self.solver.is_to_blame(assumption)
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Backend").field("efforts", &self.efforts).finish_non_exhaustive()
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("variables", &self.variables).finish_non_exhaustive()
    }
}
