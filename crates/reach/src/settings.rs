//! The options of a command by names, as a front end takes them from its user.

use std::ops::RangeInclusive;

use crate::alloy::Document;
use crate::ast::{Objective, Steps};
use crate::data::{Resolved, Use};
use crate::{
    Command, Data, Enumerator, Formula, Model, Overflow, Partial, Preference, Result, Sig, SigScope,
    Symmetry, enumerate,
};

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
    /// A partial instance as the user's data, beside any [`partial`](Self::partial). The conditions and the goals may
    /// name its atoms.
    pub data: Option<Data>,
    /// Only the scenarios that are best by these. An earlier one weighs more than all later ones.
    pub goals: Vec<Goal>,
    /// The predicates that are the events of traces, in place of those that are found, unless there are none.
    pub events: Vec<String>,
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

/// An [objective](crate::ast::Objective), as a user gives it.
///
/// ```
/// let mut settings = reach::Settings::default();
/// settings.goals.push(reach::Goal::Maximize("#link".into()));
/// let spec = reach::Spec::from_text("sig Node { link: set Node } run { no ^link & iden } for 7")?;
/// let best = spec.with_settings(settings)?.enumerator(0)?;
/// assert_eq!(best.optimum()?.map(|optimum| optimum.values), Some(vec![21]));
/// assert_eq!(best.count()?.total(), 1);
/// # Ok::<(), reach::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Goal {
    /// An integer expression that is to be least.
    Minimize(String),
    /// One that is to be greatest.
    Maximize(String),
    /// Data from which the fewest atoms and tuples are to differ, over the relations that it gives. There may be one.
    Nearest(Data),
}

/// Settings whose data has met the model, and has become part of their partial instance.
#[derive(Debug, Default)]
pub(crate) struct Applied {
    pub(crate) settings: Settings,
    /// That the events of the data happen.
    course: Option<Formula>,
    /// The atoms of the ordered signatures that the data lists.
    orders: Vec<(Sig, u32)>,
    /// How many objectives follow the nearest data, if there is any.
    after_nearest: Option<usize>,
}

impl Applied {
    pub(crate) fn rescope(&self, model: &Model, mut command: Command) -> Command {
        let Self { settings, course, orders, after_nearest } = self;
        if let Some(course) = course {
            // It narrows as a part of the partial instance.
            command = command.with_condition("", course.clone());
            command.conditions.pop();
        }
        if let Some(later) = after_nearest {
            command.objectives.insert(command.objectives.len().saturating_sub(*later), Objective::Nearest);
        }
        command.scope.overall = settings.scope.or(command.scope.overall);
        // An ordering makes a scope exact, which would leave a shorter list no scenario.
        for &(sig, atoms) in orders {
            let scope = &mut command.scope;
            scope.keep_defaults();
            scope.sigs.retain(|it| it.sig != sig || it.is_exact);
            scope
                .sigs
                .extend(scope.sigs.iter().all(|it| it.sig != sig).then(|| SigScope::at_most(atoms, sig)));
        }
        let steps = settings.steps.filter(|_| model.is_temporal(&command));
        steps.into_iter().fold(command, Command::with_steps).with_overflow(settings.overflow)
    }
}

impl Settings {
    /// With the document that has the texts among the settings as further sources.
    pub(crate) fn apply(mut self, original: &Document) -> Result<(Document, Applied)> {
        let (data, goals) = (self.data.take(), std::mem::take(&mut self.goals));
        let nearest = Vec::from_iter(
            goals.iter().filter_map(|it| if let Goal::Nearest(data) = it { Some(data) } else { None }),
        );
        if nearest.len() > 1 {
            return Err(enumerate::Error::Incompatible("nearest data", "more nearest data").into());
        }
        // Two sources must call the atom of a `one` signature the same.
        let is_alone = self.partial.is_none() && (data.is_none() || nearest.is_empty());
        let read = |given| match &data {
            Some(_) if is_alone => Resolved::partial(original, given),
            _ => Resolved::new(original, given, is_alone),
        };
        let (fixed, near) =
            (data.as_ref().map(read).transpose()?, nearest.first().copied().map(read).transpose()?);
        for (data, how) in
            fixed.iter().map(|it| (it, Use::Fix)).chain(near.iter().map(|it| (it, Use::Approach)))
        {
            self.partial = Some(data.add_to(self.partial.unwrap_or_default(), how)?);
        }
        let mut document = Resolved::names(&Vec::from_iter(fixed.iter().chain(&near)), original);
        // The other scopes are completed from the overall one.
        let overall = self.scope.filter(|_| self.but.is_some()).map(|overall| overall.to_string());
        document = overall.iter().chain(&self.but).try_fold(document, |it, text| it.with_scope(text))?;
        document = self.conditions.iter().try_fold(document, |it, text| it.with_where(text))?;
        document = goals.iter().try_fold(document, |it, goal| match goal {
            Goal::Minimize(text) => it.with_objective(Objective::Minimize, text),
            Goal::Maximize(text) => it.with_objective(Objective::Maximize, text),
            Goal::Nearest(_) => Ok(it),
        })?;
        if !self.events.is_empty() {
            document = document.with_events(self.events.iter().map(|name| name.trim()))?;
        }
        let after_nearest = goals.iter().rev().position(|goal| matches!(goal, Goal::Nearest(_)));
        let orders = fixed.iter().chain(&near).flat_map(Resolved::order_lengths).collect();
        Ok((
            document,
            Applied {
                settings: self,
                course: fixed.and_then(|it| it.course(usize::MAX)),
                orders,
                after_nearest,
            },
        ))
    }

    pub(crate) fn notes(&self, enumerator: &Enumerator, is_verdict: bool) -> Vec<String> {
        let (mut notes, scopes, command) = (Vec::new(), enumerator.scopes(), enumerator.command());
        if let raised @ [_, ..] = scopes.raised() {
            notes.push(format!("the scope is raised to hold the data: {}", raised.join(", ")));
        }
        if enumerator.sizes().is_empty() {
            let largest = enumerator.sizes().into_inner().1;
            notes.push(format!("the scope allows no size above {largest}; --scope raises it"));
        }
        let (most, lengths) = if is_verdict && scopes.has_open_steps() {
            (Some(crate::bounds::MAX_STEPS), enumerator.verdict_lengths())
        } else {
            (scopes.max_steps(), enumerator.lengths())
        };
        match most {
            Some(steps) if lengths.is_some_and(|lengths| lengths.is_empty()) => {
                notes.push(format!("a trace has 1 to {steps} states; --steps raises that"));
            }
            None if self.steps.is_some() || self.lengths.is_some() => {
                let (keyword, name) = (command.kind.keyword(), &command.name);
                notes.push(format!("`{keyword} {name}` is not temporal, so it has no steps or lengths"));
            }
            _ => {}
        }
        notes
    }

    /// An enumerator with all that names nothing.
    pub(crate) fn steer(&self, model: &Model, command: &Command) -> Result<Enumerator> {
        let enumerator = match &self.partial {
            Some(partial) => Enumerator::within(model, command, partial)?,
            None => Enumerator::new(model, command)?,
        };
        Ok(enumerator
            .with_symmetry(self.symmetry)
            .with_preference(self.preference.unwrap_or(Preference::Lean))
            .with_minimal(self.minimal)
            .with_sizes(self.sizes.clone().unwrap_or(0..=u32::MAX))
            .with_lengths(self.lengths.clone().unwrap_or(1..=u32::MAX))
            .with_length_first(self.length_first)
            .with_any(self.any))
    }
}
