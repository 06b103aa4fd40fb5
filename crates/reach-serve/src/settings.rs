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
    /// It holds until the page says what to ignore.
    #[serde(skip)]
    pub(crate) ignores_fixed: bool,
}

impl Settings {
    pub(crate) fn or(self, other: &Self) -> Self {
        let Self { scope, steps, order, ignore, ignores_fixed } = other.clone();
        Self {
            ignores_fixed: ignores_fixed && self.ignore.is_none(),
            scope: self.scope.or(scope),
            steps: self.steps.or(steps),
            order: self.order.or(order),
            ignore: self.ignore.or(ignore),
        }
    }

    /// Checks that each name is that of a signature with a part in the size.
    pub(crate) fn check(&self, spec: &Spec) -> reach::Result<()> {
        self.order.iter().chain(&self.ignore).flatten().try_for_each(|name| top_level(spec, name).map(drop))
    }

    /// Changes a command's scope.
    pub(crate) fn rescope(&self, spec: &Spec, mut command: Command) -> Command {
        command.scope.overall = self.scope.or(command.scope.overall);
        let steps = self.steps.filter(|_| spec.model().is_temporal(&command));
        steps.into_iter().fold(command, Command::with_steps)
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
