//! One command's verdict, in the words of `reach check`.

use reach::ast::{Span, is_unprintable};
use reach::{Diagnostic, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Passed,
    Failed,
    Undecided,
}

#[derive(Clone)]
pub(crate) struct Verdict {
    pub(super) mark: Mark,
    finding: String,
    pub(super) has_scenario: bool,
    /// Whether there is proved to be none.
    pub(super) has_reason: bool,
    /// What the text alone does not show.
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// A command of the root.
pub(crate) struct Entry {
    pub(super) span: Option<Span>,
    /// Its name, or its index if an earlier command has that name.
    pub(super) key: String,
    pub(super) verdict: Option<Verdict>,
}

impl Verdict {
    pub(super) fn undecided(cause: &str, diagnostics: Vec<Diagnostic>) -> Self {
        let finding = cause.to_owned();
        Self { mark: Mark::Undecided, finding, has_scenario: false, has_reason: false, diagnostics }
    }

    /// The warnings that `pending` lacks are about the verdict, such as that it checks nothing, so they are part of it.
    pub(super) fn of(outcome: &Outcome, pending: &Outcome) -> Self {
        let (mark, mut finding) = match outcome.error() {
            _ if outcome.passed() => (Mark::Passed, outcome.to_string()),
            _ if outcome.is_decided() => (Mark::Failed, outcome.to_string()),
            Some(error) => (Mark::Undecided, format!("{error}; {outcome}")),
            None => (Mark::Undecided, outcome.to_string()),
        };
        finding.extend(outcome.caveat().map(|caveat| format!(" ({caveat})")));
        let warnings = outcome.warnings().iter().filter(|warning| !pending.warnings().contains(warning));
        finding.extend(warnings.map(|warning| format!("; warning: {warning}")));
        finding.extend(outcome.note().map(|note| format!("; note: {note}")));
        Self {
            mark,
            finding,
            has_scenario: outcome.scenario().is_some(),
            has_reason: outcome.is_decided() && !outcome.is_found(),
            diagnostics: outcome.warnings().to_vec(),
        }
    }

    pub(super) fn title(&self) -> String {
        let mark = match self.mark {
            Mark::Passed => "ok",
            Mark::Failed => "FAILED",
            Mark::Undecided => "UNDECIDED",
        };
        format!("{mark}: {}", self.finding.replace(is_unprintable, " "))
    }
}
