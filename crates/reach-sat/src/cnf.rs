//! Formulas in conjunctive normal form.

use std::fmt;
use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::{Cancel, Lit, Var};

/// For each argument, the values that it may take, each with the variable that says it does.
pub(crate) type Function = Vec<Vec<(usize, Var)>>;

type Objection = dyn Fn(&dyn Fn(Var) -> bool, &Cancel) -> Option<Vec<Lit>> + Send + Sync + RefUnwindSafe;

/// Clauses that are too many to write, as a test that gives one which a solution breaks.
#[derive(Clone)]
pub(crate) struct Veto(pub(crate) Arc<Objection>);

impl PartialEq for Veto {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Veto {}

impl fmt::Debug for Veto {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Veto")
    }
}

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
    pub(crate) vetoes: Vec<Veto>,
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

    /// Adds clauses that are too many to write. Given the values of a solution, the function returns one that it breaks,
    /// if any. What it returns once the token is cancelled must still be such a clause, or none.
    ///
    /// A [`Session`](crate::Session) from a [`Backend`](crate::Backend) obeys it. Any other user of the
    /// [`clauses`](Self::clauses) must ask for an [`objection`](Self::objection) to each solution.
    pub fn add_veto(
        &mut self,
        veto: impl Fn(&dyn Fn(Var) -> bool, &Cancel) -> Option<Vec<Lit>> + Send + Sync + RefUnwindSafe + 'static,
    ) {
        self.vetoes.push(Veto(Arc::new(veto)));
    }

    /// A clause of a [veto](Self::add_veto) that these values break. It may miss one once the token is cancelled.
    pub fn objection(&self, value: impl Fn(Var) -> bool, cancel: &Cancel) -> Option<Vec<Lit>> {
        self.vetoes.iter().find_map(|veto| veto.0(&value, cancel))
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
    /// Competition and as `c ind` for older ones. A formula with a [veto](Self::add_veto) is refused.
    pub fn write_dimacs(
        &self,
        projection: impl IntoIterator<Item = Var>,
        mut out: impl Write,
    ) -> io::Result<()> {
        if !self.vetoes.is_empty() {
            return Err(io::Error::other("the formula has more clauses than can be written"));
        }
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
