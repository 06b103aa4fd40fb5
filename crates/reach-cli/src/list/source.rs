//! Where listed scenarios come from.

use reach::state::Listing;
use reach::{Report, Scenario, Scenarios, State};

use crate::failure::Failure;
use crate::problem::Problem;
use crate::saved;

pub(super) enum Source<'a> {
    Fresh(Box<Scenarios>),
    Saved(Box<Listing<'a>>),
}

impl<'a> Source<'a> {
    pub(super) fn start(problem: &Problem, state: Option<&'a mut State>) -> Result<Self, Failure> {
        let Some(state) = state else { return Ok(Self::Fresh(Box::new(problem.enumerator.scenarios()))) };
        let label = problem.spec.label(problem.index).map_err(|error| problem.failure(error))?;
        let listing = state.list(&label, &problem.enumerator).map_err(|error| problem.failure(error))?;
        saved::announce(listing.reuse(), &label);
        Ok(Self::Saved(Box::new(listing)))
    }

    pub(super) fn poll(&mut self) -> reach::Result<Option<Scenario>> {
        match self {
            Self::Fresh(scenarios) => Ok(scenarios.poll()?),
            Self::Saved(listing) => Ok(listing.poll()?),
        }
    }

    pub(super) fn will_wait(&self) -> bool {
        match self {
            Self::Fresh(scenarios) => scenarios.will_wait(),
            Self::Saved(listing) => listing.will_wait(),
        }
    }

    pub(super) fn report(&self) -> &Report {
        match self {
            Self::Fresh(scenarios) => scenarios.report(),
            Self::Saved(listing) => listing.report(),
        }
    }
}
