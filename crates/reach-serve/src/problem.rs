//! One command of one version of the model.

use reach::{Enumerator, Spec, Style};

/// What work on a command needs, so that it can go on without holding the session.
#[derive(Clone)]
pub(crate) struct Problem {
    /// What the spans in the enumerator's errors point into.
    pub(crate) spec: Spec,
    pub(crate) enumerator: Enumerator,
}

impl Problem {
    /// The same with other options.
    pub(crate) fn with(&self, change: impl FnOnce(Enumerator) -> Enumerator) -> Self {
        Self { spec: self.spec.clone(), enumerator: change(self.enumerator.clone()) }
    }

    /// An error, with the source line at fault.
    pub(crate) fn render(&self, error: impl Into<reach::Error>) -> String {
        let diagnostic = self.spec.diagnose(&error.into(), Some(self.enumerator.command()));
        diagnostic.render(self.spec.document().sources(), Style::Plain)
    }
}
