//! CaDiCaL as a [`Solver`].

use crate::{Cancel, ClauseSink, Cnf, Lit, Outcome, Solver};

/// The CaDiCaL solver.
#[derive(Default)]
pub struct Cadical {
    solver: cadical::Solver<Watch>,
    /// CaDiCaL aborts the process when it is asked for a value or a core that it does not have.
    last: Option<Outcome>,
}

struct Watch(Cancel);

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.0.is_cancelled()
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
        for (index, clause) in cnf.clauses().enumerate() {
            if index % 4096 == 4095 && cancel.is_cancelled() {
                return None;
            }
            solver.add_clause(clause);
        }
        Some(solver)
    }

    /// Makes the next call give up after this many conflicts.
    pub fn limit_conflicts(&mut self, conflicts: u32) {
        // The only error is a name that CaDiCaL does not know.
        let _ = self.solver.set_limit("conflicts", i32::try_from(conflicts).unwrap_or(i32::MAX));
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
        self.last = None;
        if cancel.is_cancelled() {
            return Outcome::Unknown;
        }
        self.solver.set_callbacks(Some(Watch(cancel.clone())));
        *self.last.insert(match self.solver.solve_with(assumptions.iter().map(|lit| lit.to_dimacs())) {
            Some(true) => Outcome::Satisfiable,
            Some(false) => Outcome::Unsatisfiable,
            None => Outcome::Unknown,
        })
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
