//! A command's verdict, with all that qualifies it.

use std::fmt;

use crate::enumerate::{self, Progress};
use crate::words::{decided, narrowed, noun, steps, within, wrapping_note};
use crate::{CommandKind, Diagnostic, Enumerator, Optimum, Scenario, Spec, why};

/// A command's verdict: a scenario is found, there is none, or it is undecided. It displays as a phrase that names
/// everything that it is limited to.
///
/// ```
/// let spec = reach::Spec::from_text("sig Node { link: lone Node } check { no link & ~link } for 4")?;
/// let outcome = spec.decide(&spec.enumerator(0)?);
/// assert!(outcome.is_decided() && !outcome.passed());
/// assert_eq!(outcome.to_string(), "counterexample of size 1");
/// # Ok::<(), reach::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Outcome {
    enumerator: Enumerator,
    progress: Progress,
    /// Whether the search has ended by itself.
    is_final: bool,
    error: Option<enumerate::Error>,
    may_shrink: bool,
    may_be_smaller: bool,
    is_vacuous: bool,
    warnings: Vec<Diagnostic>,
}

impl Spec {
    /// The verdict on one of this model's commands. An error or a stop leaves it undecided, and is no error of this call.
    pub fn decide(&self, enumerator: &Enumerator) -> Outcome {
        Outcome::pending(self, enumerator).decide_with(|_| {})
    }
}

impl Outcome {
    /// The outcome before any search: undecided, and with the warnings that need none.
    pub fn pending(spec: &Spec, enumerator: &Enumerator) -> Self {
        let own = crate::warn::for_a_verdict(enumerator, spec.document().sources());
        Self {
            enumerator: enumerator.clone(),
            progress: Progress::default(),
            is_final: false,
            error: None,
            may_shrink: false,
            may_be_smaller: true,
            is_vacuous: false,
            warnings: [spec.document().warnings(), &own].concat(),
        }
    }

    /// Searches for the verdict. After each step forward, it tells what the outcome would be if it were stopped.
    pub fn decide_with(mut self, mut tell: impl FnMut(&Self)) -> Self {
        let enumerator = self.enumerator.clone().with_cancel(self.enumerator.start_clock());
        let decision = enumerator.decide_with(|progress| {
            self.progress = progress.clone();
            tell(&self);
        });
        let mut efforts = enumerator.efforts();
        match decision {
            Ok(decision) => {
                // Where a check checks nothing, showing that is about as hard as its own proof.
                let more = decision.conflicts.saturating_mul(2).try_into().unwrap_or(u32::MAX);
                efforts.aside = efforts.aside.saturating_add(if efforts.aside > 0 { more } else { 0 });
                (self.may_shrink, self.may_be_smaller) = (decision.may_shrink, decision.may_be_smaller);
                (self.progress.found, self.progress.optimum, self.is_final) =
                    (decision.scenario, decision.optimum, true);
            }
            Err(error) => self.error = Some(error),
        }
        if self.is_final && self.scenario().is_none() && enumerator.command().kind == CommandKind::Check {
            let mut unsure = self.clone();
            unsure.warnings.push(why::unfinished(&enumerator));
            tell(&unsure);
            let Ok(warning) = why::checks_nothing(&enumerator.with_efforts(efforts)) else { return unsure };
            self.is_vacuous = warning.is_some();
            self.warnings.extend(warning);
        }
        self
    }

    /// The smallest scenario or counterexample that was found. While an optimum is undecided, it is the best so far.
    pub fn scenario(&self) -> Option<&Scenario> {
        self.progress.found.as_ref().or(self.optimum().filter(|_| !self.is_final).map(|it| &it.scenario))
    }

    /// The best values of the objectives so far, if there are any and a scenario.
    pub fn optimum(&self) -> Option<&Optimum> {
        self.progress.optimum.as_ref()
    }

    /// Whether a scenario was found, or shown not to exist. With objectives, it must be proved to be optimal.
    pub fn is_decided(&self) -> bool {
        self.is_final || self.is_found()
    }

    /// Whether it is proved that there is no trace of any length, at the command's scope.
    pub fn is_for_every_length(&self) -> bool {
        self.is_final && !self.is_found() && self.enumerator.verdict_lengths() == Some(1..=u32::MAX)
    }

    /// The states of a trace that was found, if there is no [scenario](Self::scenario) only because it is too long to hold.
    pub fn too_long(&self) -> Option<u32> {
        let Some(enumerate::Error::TooLong { length, .. }) = self.error else { return None };
        self.scenario().is_none().then_some(length)
    }

    /// The scopes, steps and narrowing that the verdict is about, worded as by [`searched`](crate::searched).
    pub fn searched(&self) -> String {
        decided(&self.enumerator)
    }

    /// Whether a scenario or counterexample is known to exist, even if it is too long to hold.
    pub fn is_found(&self) -> bool {
        self.progress.found.is_some() || self.too_long().is_some()
    }

    /// Whether it is decided as the command expects. Without an `expect`, a `check` expects no counterexample and a
    /// `run` expects nothing.
    pub fn passed(&self) -> bool {
        let command = self.enumerator.command();
        let expected = command.expect.or((command.kind == CommandKind::Check).then_some(false));
        self.is_decided() && expected.is_none_or(|expected| expected == self.is_found())
    }

    /// Whether it passed and yet shows nothing: a `check` that checks nothing, or a `run` that has no scenario and does
    /// not expect that.
    pub fn is_hollow(&self) -> bool {
        let command = self.enumerator.command();
        let is_empty_run = command.kind == CommandKind::Run && command.expect.is_none() && !self.is_found();
        self.passed() && (self.is_vacuous || is_empty_run)
    }

    /// What ended the search early: a stop, a limit, or a fault of the command.
    pub fn error(&self) -> Option<&enumerate::Error> {
        self.error.as_ref()
    }

    /// The size and the length up to which there is no scenario, as far as an undecided search got.
    pub fn cleared(&self) -> Option<enumerate::Extent> {
        self.progress.cleared.filter(|_| !self.is_decided())
    }

    /// Whether there is a scenario, and its size and length are not proved to be the least.
    pub fn may_be_smaller(&self) -> bool {
        self.may_be_smaller && self.progress.found.is_some()
    }

    /// Whether the effort to make the scenario lean ran out.
    pub fn may_shrink(&self) -> bool {
        self.may_shrink && !self.may_be_smaller
    }

    /// In words, that the scenario [may be smaller](Self::may_be_smaller) or [may shrink](Self::may_shrink).
    pub fn caveat(&self) -> Option<&'static str> {
        let leaner = self.may_shrink().then_some("a leaner one may exist: the effort to find it ran out");
        self.may_be_smaller().then_some("a smaller one may exist").or(leaner)
    }

    /// A note if the scenario rests on integers that wrap around.
    pub fn note(&self) -> Option<&'static str> {
        wrapping_note(self.scenario()?, self.enumerator.command())
    }

    /// The warnings of the model, of the command at its scope, and of the verdict. Advice on listings is left out.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (enumerator, noun) = (&self.enumerator, noun(self.enumerator.command()));
        match (self.scenario(), self.cleared()) {
            (Some(found), _) => {
                write!(f, "{noun} of size {}", found.size())?;
                if let Some(most) = enumerator.scopes().max_steps() {
                    write!(f, " and length {}", found.length())?;
                    if !enumerator.scopes().has_open_steps() {
                        write!(f, ", within {}", steps(most))?;
                    }
                }
                self.optimum().iter().try_for_each(|optimum| write!(f, ", {optimum}"))?;
                f.write_str(&narrowed(enumerator))?;
                if !self.is_decided() {
                    return Ok(());
                }
            }
            _ if self.is_final => {
                write!(f, "no {noun} {}", self.searched())?;
                self.optimum().iter().try_for_each(|optimum| write!(f, ", of those with the {optimum}"))?;
            }
            _ if self.is_found() => {
                let length = self.too_long().unwrap_or_default();
                write!(f, "{noun} too long to show, of {length} states{}", narrowed(enumerator))?;
            }
            (None, cleared) => {
                match cleared {
                    Some(cleared) => write!(f, "cleared up to size {}", cleared.size)?,
                    None => f.write_str("no size is cleared")?,
                }
                let length = cleared.and_then(|it| it.length).map(|length| format!(" and length {length}"));
                return write!(
                    f,
                    "{}, {}{}",
                    length.unwrap_or_default(),
                    within(enumerator),
                    narrowed(enumerator)
                );
            }
        }
        match enumerator.command().expect {
            Some(_) if self.passed() => f.write_str(", as expected"),
            Some(expect) => write!(f, ", against `expect {}`", u8::from(expect)),
            None => Ok(()),
        }
    }
}
