//! From a call's arguments to an enumerator, with the warnings on the way.

use std::collections::HashSet;
use std::sync::Arc;

use pyo3::prelude::*;
use reach::{Diagnostic, Enumerator, Goal, Outcome, Spec};

use crate::data::Given;
use crate::failure::{Failure, Kind};
use crate::options::{Aim, Call, Options};
use crate::values::{Message, class};
use crate::worker::{self, Answer};

/// A call's arguments, with nothing of Python's left in them.
pub(crate) struct Request {
    pub(crate) call: Call,
    /// Without the settings.
    pub(crate) spec: Spec,
    pub(crate) command: Option<usize>,
    pub(crate) options: Options,
}

/// One command, ready to run.
pub(crate) struct Problem {
    pub(crate) spec: Spec,
    pub(crate) index: usize,
    pub(crate) enumerator: Enumerator,
}

impl Request {
    /// The model with the settings, whose data it reads.
    pub(crate) fn settled(&self) -> Answer<Spec> {
        let Options { settings, partial, aims, .. } = &self.options;
        let goal = |aim: &Aim| match aim {
            Aim::Term(goal) => Ok(goal.clone()),
            Aim::Nearest(given) => given.read().map(Goal::Nearest),
        };
        let mut settings = settings.clone();
        settings.data = partial.as_ref().map(Given::read).transpose()?;
        settings.goals = aims.iter().map(goal).collect::<Answer<_>>()?;
        self.spec.with_settings(settings).map_err(|error| {
            let nearest =
                aims.iter().filter_map(|aim| if let Aim::Nearest(it) = aim { Some(it) } else { None });
            let failure = Failure::of(error, Some(&self.spec), None);
            partial.iter().chain(nearest).fold(failure, |failure, given| given.locate(failure))
        })
    }

    pub(crate) fn prepare(&self, spec: &Spec, index: usize) -> Answer<Problem> {
        let explain = |error| Failure::of(error, Some(spec), spec.command(index).ok().as_ref());
        let Options { cancel, limit, shard, strategy, .. } = &self.options;
        let enumerator = spec.enumerator(index).map_err(explain)?.with_cancel(cancel.clone());
        let enumerator = enumerator.with_jobs(self.options.jobs(self.call)).with_strategy(*strategy);
        let enumerator = limit.iter().copied().fold(enumerator, Enumerator::with_limit);
        let enumerator = shard.iter().copied().fold(enumerator, Enumerator::with_shard);
        Ok(Problem { spec: spec.clone(), index, enumerator })
    }

    /// Prepares the chosen command, or else the first, and issues its warnings.
    pub(crate) fn load(self: &Arc<Self>, py: Python<'_>) -> PyResult<Arc<Problem>> {
        let request = self.clone();
        let (problem, texts) = worker::run(py, &self.options.cancel, move || {
            let problem = request.prepare(&request.settled()?, request.command.unwrap_or(0))?;
            let Problem { spec, enumerator, .. } = &problem;
            let warnings = match request.call {
                Call::Why => Outcome::pending(spec, enumerator).warnings().to_vec(),
                _ => [spec.document().warnings(), &spec.warnings(enumerator)].concat(),
            };
            request.admit(spec, &warnings)?;
            let drawn = Message::all(&warnings, spec).into_iter().map(|warning| warning.drawn);
            let texts = Vec::from_iter(drawn.chain(spec.notes(enumerator, false)));
            Ok((problem, texts))
        })?;
        self.warn(py, texts)?;
        Ok(Arc::new(problem))
    }

    /// Fails with the first warning, if they are denied.
    pub(crate) fn admit(&self, spec: &Spec, warnings: &[Diagnostic]) -> Answer<()> {
        let Some(first) = warnings.first().filter(|_| self.options.deny_warnings) else { return Ok(()) };
        let mut words = Message::of(first, spec.document().sources());
        words.drawn += "\nnote: deny_warnings makes this an error";
        Err(Failure { kind: Kind::Model, words: Box::new(words) })
    }

    /// Issues each text once, for the commands of one model tend to earn the same.
    pub(crate) fn warn(&self, py: Python<'_>, texts: impl IntoIterator<Item = String>) -> PyResult<()> {
        let mut told = HashSet::new();
        for text in texts.into_iter().filter(|text| !self.options.no_warnings && told.insert(text.clone())) {
            let text = text.strip_prefix("warning: ").unwrap_or(&text);
            py.import("warnings")?.call_method1("warn", (text, class(py, "ModelWarning")?))?;
        }
        Ok(())
    }
}

impl Problem {
    pub(crate) fn failure(&self, error: impl Into<reach::Error>) -> Failure {
        Failure::of(error, Some(&self.spec), Some(self.enumerator.command()))
    }

    /// Proves the optimum, if there are objectives. A stop tells the best so far.
    pub(crate) fn optimize(&self) -> Answer<Option<Vec<i64>>> {
        let mut best = String::from("no scenario was found so far");
        let optimum = self.enumerator.optimum_with(|so_far| best = so_far.to_string());
        Ok(optimum.map_err(|error| self.failure(error).leaving(best))?.map(|optimum| optimum.values))
    }

    /// What saved progress calls the command.
    pub(crate) fn label(&self) -> Answer<String> {
        self.spec.label(self.index).map_err(|error| self.failure(error))
    }
}
