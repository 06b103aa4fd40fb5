//! One command of one version of the model.

use reach::{Command, CommandKind, Enumerator, Settings, Spec, Style, alloy};

/// What work on a command needs, so that it can go on without holding the session.
#[derive(Clone)]
pub(crate) struct Problem {
    /// What the spans in the enumerator's errors point into.
    pub(crate) spec: Spec,
    pub(crate) enumerator: Enumerator,
    pub(crate) choices: Vec<Choice>,
}

/// A setting that lists only some of the scenarios, and so can leave a size empty that has some.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    /// What those are called.
    adjective: &'static str,
    /// What each of the others does.
    pub(crate) cause: &'static str,
}

impl Problem {
    pub(crate) fn new(spec: Spec, enumerator: Enumerator, settings: &Settings) -> Self {
        let choices = [
            (!settings.distinct_on.is_empty(), "distinct", "looks like one that is listed elsewhere"),
            (settings.minimal, "minimal", "holds a smaller one"),
            (!settings.goals.is_empty(), "optimal", "is worse than the optimum"),
        ];
        let choices =
            choices.into_iter().filter(|it| it.0).map(|(_, adjective, cause)| Choice { adjective, cause });
        Self { spec, enumerator, choices: choices.collect() }
    }

    /// The same with other options.
    pub(crate) fn with(&self, change: impl FnOnce(Enumerator) -> Enumerator) -> Self {
        Self { enumerator: change(self.enumerator.clone()), ..self.clone() }
    }

    pub(crate) fn noun(&self) -> &'static str {
        if self.enumerator.command().kind == CommandKind::Run { "scenario" } else { "counterexample" }
    }

    /// What is listed, as in `minimal scenario`.
    pub(crate) fn chosen_noun(&self) -> String {
        Vec::from_iter(self.choices.iter().map(|it| it.adjective).chain([self.noun()])).join(" ")
    }

    /// An error, with the source line at fault.
    pub(crate) fn render(&self, error: impl Into<reach::Error>) -> String {
        let diagnostic = self.spec.diagnose(&error.into(), Some(self.enumerator.command()));
        diagnostic.render(self.spec.document().sources(), Style::Plain)
    }
}

/// An error with the sources that it points into.
pub(crate) fn placed(spec: &Spec, error: &reach::Error, command: Option<&Command>) -> alloy::Error {
    match error {
        reach::Error::Read(error) => error.clone(),
        error => alloy::Error::new(spec.diagnose(error, command), spec.document().sources()),
    }
}
