//! The options that choose among a command's scenarios.

use clap::Args;
use reach::Subject;

use crate::failure::Failure;
use crate::problem::Problem;

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct Steering {
    /// One scenario for each class of these signatures and fields, with the top-level signatures' atoms
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub(crate) distinct_on: Vec<String>,
    /// Only scenarios from which no atoms and tuples can be taken away to leave another
    #[arg(long)]
    pub(crate) minimal: bool,
}

impl Steering {
    pub(crate) fn is_given(&self) -> bool {
        self.minimal || !self.distinct_on.is_empty()
    }

    pub(crate) fn apply(&self, mut problem: Problem) -> Result<Problem, Failure> {
        let named = self.distinct_on.iter().map(|name| problem.spec.subject(name.trim()));
        let subjects: Vec<Subject> =
            named.collect::<Result<_, _>>().map_err(|error| problem.failure(error))?;
        problem.enumerator = problem.enumerator.with_minimal(self.minimal);
        if !subjects.is_empty() {
            problem.enumerator = problem.enumerator.with_distinct_on(subjects);
        }
        Ok(problem)
    }
}
