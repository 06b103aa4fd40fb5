//! The options of a command by names, as a front end takes them from its user.

use std::ops::RangeInclusive;

use crate::alloy::Document;
use crate::ast::Steps;
use crate::{Command, Enumerator, Model, Overflow, Partial, Preference, Result, Symmetry};

/// What a user can change about the commands of a [`Spec`](crate::Spec). The default changes nothing.
///
/// ```
/// let mut settings = reach::Settings::default();
/// settings.scope = Some(2);
/// settings.conditions.push("some link".into());
/// let spec = reach::Spec::from_text("sig Node { link: lone Node } run {}")?.with_settings(settings)?;
/// assert_eq!(spec.enumerator(0)?.count()?.total(), 6);
/// # Ok::<(), reach::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The `N` of `for N`. The `but` parts stay.
    pub scope: Option<u32>,
    /// Single scopes and the bit width, as in `exactly 2 Node, 5 Int`.
    pub but: Option<String>,
    /// The steps of each temporal command.
    pub steps: Option<Steps>,
    /// Formulas to add, as by [`Spec::with_where`](crate::Spec::with_where).
    pub conditions: Vec<String>,
    /// What becomes of integers that do not fit.
    pub overflow: Overflow,
    /// See [`Enumerator::with_partial`].
    pub partial: Option<Partial>,
    /// See [`Enumerator::with_symmetry`].
    pub symmetry: Symmetry,
    /// See [`Enumerator::with_preference`].
    pub preference: Option<Preference>,
    /// The signatures for [`Enumerator::with_ignored`].
    pub ignore: Vec<String>,
    /// Whether the [signatures of fixed size](Enumerator::fixed) are ignored too.
    pub ignore_fixed: bool,
    /// The signatures for [`Enumerator::with_order`].
    pub order: Vec<String>,
    /// The signatures and fields for [`Enumerator::with_distinct_on`], unless there are none.
    pub distinct_on: Vec<String>,
    /// See [`Enumerator::with_minimal`].
    pub minimal: bool,
    /// See [`Enumerator::with_sizes`].
    pub sizes: Option<RangeInclusive<u32>>,
    /// See [`Enumerator::with_lengths`].
    pub lengths: Option<RangeInclusive<u32>>,
    /// See [`Enumerator::with_length_first`].
    pub length_first: bool,
    /// See [`Enumerator::with_any`].
    pub any: bool,
}

impl Settings {
    /// The document with the texts among the settings as further sources.
    pub(crate) fn amend(&self, document: &Document) -> Result<Document> {
        // The other scopes are completed from the overall one.
        let overall = self.scope.filter(|_| self.but.is_some()).map(|overall| overall.to_string());
        let scoped =
            overall.iter().chain(&self.but).try_fold(document.clone(), |it, text| it.with_scope(text))?;
        Ok(self.conditions.iter().try_fold(scoped, |it, text| it.with_where(text))?)
    }

    pub(crate) fn rescope(&self, model: &Model, mut command: Command) -> Command {
        command.scope.overall = self.scope.or(command.scope.overall);
        let steps = self.steps.filter(|_| model.is_temporal(&command));
        steps.into_iter().fold(command, Command::with_steps).with_overflow(self.overflow)
    }

    /// Applies all that names nothing.
    pub(crate) fn steer(&self, enumerator: Enumerator) -> Result<Enumerator> {
        Ok(self
            .partial
            .iter()
            .try_fold(enumerator, Enumerator::with_partial)?
            .with_symmetry(self.symmetry)
            .with_preference(self.preference.unwrap_or(Preference::Lean))
            .with_minimal(self.minimal)
            .with_sizes(self.sizes.clone().unwrap_or(0..=u32::MAX))
            .with_lengths(self.lengths.clone().unwrap_or(1..=u32::MAX))
            .with_length_first(self.length_first)
            .with_any(self.any))
    }
}
