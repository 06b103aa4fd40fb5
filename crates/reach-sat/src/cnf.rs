//! Formulas in conjunctive normal form.

use std::io::{self, Write};

use crate::{Cancel, Lit, Var};

/// For each argument, the values that it may take, each with the variable that says it does.
pub(crate) type Function = Vec<Vec<(usize, Var)>>;

/// Anything that takes clauses: a formula or a solver.
pub trait ClauseSink {
    /// Adds a disjunction. An empty one is false.
    fn add_clause(&mut self, clause: &[Lit]);
}

/// A conjunction of clauses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cnf {
    variables: usize,
    lits: Vec<Lit>,
    ends: Vec<usize>,
    pub(crate) functions: Vec<Function>,
}

impl Cnf {
    /// No clauses, over this many variables. A clause that mentions a later variable adds it.
    pub fn new(variables: usize) -> Self {
        Self { variables, ..Self::default() }
    }

    /// Adds a variable.
    pub fn new_var(&mut self) -> Var {
        self.variables += 1;
        Var::new(self.variables - 1)
    }

    /// A literal that holds exactly when any of these does. Unless there is just one, it is a new variable.
    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let mut clause: Vec<Lit> = lits.into_iter().collect();
        if let [only] = clause[..] {
            return only;
        }
        let gate = self.new_var().positive();
        clause.iter().for_each(|&lit| self.add_clause(&[!lit, gate]));
        clause.push(!gate);
        self.add_clause(&clause);
        gate
    }

    /// Notes a function that the clauses describe: each row lists values with an input for each, and the clauses
    /// allow at most one of a row's inputs to be true.
    ///
    /// It adds no clause. A [`Session`](crate::Session) that is stuck uses it to count arguments against values.
    pub fn note_function(&mut self, rows: Vec<Vec<(usize, Var)>>) {
        // With fewer rows or values, resolution is quick enough.
        const FEWEST: usize = 6;
        const MOST_VARIABLES: usize = 4096;
        let is_wide = rows.len() >= FEWEST && rows.iter().any(|row| row.len() >= FEWEST);
        if is_wide && rows.iter().map(Vec::len).sum::<usize>() <= MOST_VARIABLES {
            self.functions.push(rows);
        }
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The clauses in the order they were added.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = &[Lit]> + ExactSizeIterator + Clone {
        self.ends.iter().enumerate().map(|(index, &end)| {
            let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            &self.lits[start..end]
        })
    }

    /// `None` if it is cancelled.
    pub(crate) fn load_into(&self, sink: &mut (impl ClauseSink + ?Sized), cancel: &Cancel) -> Option<()> {
        let mut clauses = self.clauses().enumerate();
        clauses.try_for_each(|(at, clause)| {
            (at % 4096 < 4095 || !cancel.is_cancelled()).then(|| sink.add_clause(clause))
        })
    }

    /// Writes the formula as DIMACS.
    ///
    /// The projection variables are named twice, as `c p show` for the counters of the Model Counting
    /// Competition and as `c ind` for older ones.
    pub fn write_dimacs(
        &self,
        projection: impl IntoIterator<Item = Var>,
        mut out: impl Write,
    ) -> io::Result<()> {
        let shown: String = projection.into_iter().map(|var| format!("{} ", var.positive())).collect();
        writeln!(
            out,
            "p cnf {} {}\nc t pmc\nc p show {shown}0\nc ind {shown}0",
            self.variables,
            self.ends.len()
        )?;
        self.clauses().try_for_each(|clause| {
            clause.iter().try_for_each(|lit| write!(out, "{lit} "))?;
            writeln!(out, "0")
        })
    }
}

impl ClauseSink for Cnf {
    #[inline]
    fn add_clause(&mut self, clause: &[Lit]) {
        self.variables = clause.iter().map(|lit| lit.var().index() + 1).fold(self.variables, usize::max);
        self.lits.extend_from_slice(clause);
        self.ends.push(self.lits.len());
    }
}
