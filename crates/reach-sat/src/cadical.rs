//! CaDiCaL as a [`Solver`].

use crate::{Cancel, ClauseSink, Cnf, Lit, Outcome, Solver};

/// The CaDiCaL solver. It searches alike whatever `CADICAL_*` variables the environment has.
pub struct Cadical {
    solver: cadical::Solver<Watch>,
    /// CaDiCaL aborts the process when it is asked for a value or a core that it does not have.
    last: Option<Outcome>,
}

struct Watch {
    cancel: Cancel,
    /// The clauses learnt, one for each conflict, if they are counted.
    learnt: Option<u32>,
}

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.cancel.is_cancelled()
    }

    fn max_length(&self) -> i32 {
        if self.learnt.is_some() { i32::MAX } else { -1 }
    }

    fn learn(&mut self, _: &[i32]) {
        self.learnt = self.learnt.map(|count| count.saturating_add(1));
    }
}

impl Default for Cadical {
    fn default() -> Self {
        // A new solver takes its options from the environment, and this configuration sets them back.
        Self { solver: cadical::Solver::with_config("default").unwrap_or_default(), last: None }
    }
}

impl Cadical {
    /// A solver with no clauses.
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver with the clauses of a formula; `None` if loading them is cancelled.
    pub fn load(cnf: &Cnf, cancel: &Cancel) -> Option<Self> {
        let mut solver = Self::new();
        solver.solver.reserve(cnf.variable_count() as i32);
        cnf.load_into(&mut solver, cancel).map(|()| solver)
    }

    /// Makes the next call give up after this many conflicts.
    pub fn limit_conflicts(&mut self, conflicts: u32) {
        // The only error is a name that CaDiCaL does not know.
        let _ = self.solver.set_limit("conflicts", i32::try_from(conflicts).unwrap_or(i32::MAX));
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.solver.max_variable().unsigned_abs() as usize
    }

    fn run(&mut self, assumptions: &[Lit], watch: Watch) -> Outcome {
        self.last = None;
        if watch.cancel.is_cancelled() {
            return Outcome::Unknown;
        }
        self.solver.set_callbacks(Some(watch));
        *self.last.insert(match self.solver.solve_with(assumptions.iter().map(|lit| lit.to_dimacs())) {
            Some(true) => Outcome::Satisfiable,
            Some(false) => Outcome::Unsatisfiable,
            None => Outcome::Unknown,
        })
    }
}

impl From<&Cnf> for Cadical {
    fn from(cnf: &Cnf) -> Self {
        // Nobody else holds the token, so loading finishes.
        Self::load(cnf, &Cancel::new()).unwrap_or_default()
    }
}

impl std::fmt::Debug for Cadical {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cadical").field("last", &self.last).finish_non_exhaustive()
    }
}

impl ClauseSink for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.last = None;
        self.solver.add_clause(clause.iter().map(|lit| lit.to_dimacs()));
    }
}

impl Solver for Cadical {
    fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Outcome {
        self.run(assumptions, Watch { cancel: cancel.clone(), learnt: None })
    }

    fn solve_within(&mut self, assumptions: &[Lit], most: u32, cancel: &Cancel) -> (Outcome, u32) {
        self.limit_conflicts(most);
        let outcome = self.run(assumptions, Watch { cancel: cancel.clone(), learnt: Some(0) });
        let learnt = self.solver.get_callbacks().and_then(|watch| watch.learnt).unwrap_or(0);
        (outcome, if outcome == Outcome::Unknown { most } else { learnt })
    }

    fn value(&self, lit: Lit) -> bool {
        let is_true = self.last == Some(Outcome::Satisfiable)
            && self.solver.value(lit.var().positive().to_dimacs()) == Some(true);
        is_true == lit.is_positive()
    }

    fn is_to_blame(&self, assumption: Lit) -> bool {
        self.last == Some(Outcome::Unsatisfiable) && self.solver.failed(assumption.to_dimacs())
    }
}
