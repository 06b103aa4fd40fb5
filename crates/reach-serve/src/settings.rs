//! The options that the page can change for each command.

use reach::{Command, Enumerator, Sig, Spec, enumerate};
use serde::Deserialize;

/// What the user can change. Signatures go by name, so that the settings outlive an edit of the model.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct Settings {
    pub(crate) scope: Option<u32>,
    pub(crate) steps: Option<u32>,
    pub(crate) order: Option<Vec<String>>,
    pub(crate) ignore: Option<Vec<String>>,
    #[serde(rename = "where")]
    pub(crate) condition: Option<String>,
    /// Scopes of single signatures, and the bit width.
    pub(crate) but: Option<String>,
    pub(crate) distinct: Option<Vec<String>>,
    pub(crate) minimal: Option<bool>,
    /// It holds until the page says what to ignore.
    #[serde(skip)]
    pub(crate) ignores_fixed: bool,
}

impl Settings {
    pub(crate) fn or(self, other: &Self) -> Self {
        let Self { scope, steps, order, ignore, condition, but, distinct, minimal, ignores_fixed } =
            other.clone();
        Self {
            ignores_fixed: ignores_fixed && self.ignore.is_none(),
            scope: self.scope.or(scope),
            steps: self.steps.or(steps),
            order: self.order.or(order),
            ignore: self.ignore.or(ignore),
            condition: self.condition.or(condition),
            but: self.but.or(but),
            distinct: self.distinct.or(distinct),
            minimal: self.minimal.or(minimal),
        }
    }

    /// Checks the names. Those for the size must be of signatures with a part in it.
    pub(crate) fn check(&self, spec: &Spec) -> reach::Result<()> {
        self.distinct.iter().flatten().try_for_each(|name| spec.subject(name.trim()).map(drop))?;
        self.order.iter().chain(&self.ignore).flatten().try_for_each(|name| top_level(spec, name).map(drop))
    }

    /// The model with the formula and the scopes that the user has typed.
    pub(crate) fn extend(&self, spec: &Spec) -> reach::Result<Spec> {
        let typed = |text: &Option<String>| text.clone().filter(|text| !text.trim().is_empty());
        let spec = typed(&self.condition).map_or(Ok(spec.clone()), |formula| spec.with_where(&formula))?;
        let Some(scopes) = typed(&self.but) else { return Ok(spec) };
        self.scope
            .map_or(Ok(spec.clone()), |overall| spec.with_scope(&overall.to_string()))?
            .with_scope(&scopes)
    }

    /// Changes a command's scope.
    pub(crate) fn rescope(&self, spec: &Spec, mut command: Command) -> Command {
        command.scope.overall = self.scope.or(command.scope.overall);
        let steps = self.steps.filter(|_| spec.model().is_temporal(&command));
        steps.into_iter().fold(command, Command::with_steps)
    }

    /// Chooses among the scenarios.
    pub(crate) fn steer(&self, spec: &Spec, enumerator: Enumerator) -> reach::Result<Enumerator> {
        let names = self.distinct.iter().flatten();
        let subjects = names.map(|name| spec.subject(name.trim())).collect::<Result<Vec<_>, _>>()?;
        let enumerator = enumerator.with_minimal(self.minimal == Some(true));
        let enumerator = if subjects.is_empty() { enumerator } else { enumerator.with_distinct_on(subjects) };
        // Options that cannot be combined are refused now, and not in each size.
        if self.minimal == Some(true) || self.distinct.as_ref().is_some_and(|names| !names.is_empty()) {
            enumerator.stage_key(0)?;
        }
        Ok(enumerator)
    }

    /// Sets what counts towards the size, and in which order.
    pub(crate) fn measure(&self, spec: &Spec, enumerator: Enumerator) -> Enumerator {
        let fixed = enumerator.fixed().into_iter().filter(|_| self.ignores_fixed);
        let ignored = sigs(spec, self.ignore.as_ref()).into_iter().chain(fixed);
        enumerator.with_order(sigs(spec, self.order.as_ref())).with_ignored(ignored)
    }
}

fn top_level(spec: &Spec, name: &str) -> reach::Result<Sig> {
    let sig = spec.sig(name.trim())?;
    let decl = &spec.model()[sig];
    if decl.is_top_level() { Ok(sig) } else { Err(enumerate::Error::NotTopLevel(decl.name.clone()).into()) }
}

/// A signature that an edit has removed is passed over.
fn sigs(spec: &Spec, names: Option<&Vec<String>>) -> Vec<Sig> {
    names.into_iter().flatten().filter_map(|name| top_level(spec, name).ok()).collect()
}
