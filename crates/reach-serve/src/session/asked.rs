//! The question in force, beside the one that the file asks.

use reach::bounds::Scopes;
use reach::export::printable;
use reach::{Enumerator, Goal, Overflow, Settings, Spec};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Asked {
    /// The scopes and all else that the settings add.
    text: String,
    /// Whether it leaves out scenarios of the command as it is written, so that a pass says less.
    narrowed: bool,
    /// Whether it differs from that in any way.
    changed: bool,
}

impl Asked {
    /// `plain` has no settings, and `searched` is what a verdict covers.
    pub(super) fn new(
        plain: &Spec,
        index: usize,
        settings: &Settings,
        enumerator: &Enumerator,
        searched: String,
    ) -> Self {
        let written = plain.command(index).ok().and_then(|it| Scopes::derive(plain.model(), &it).ok());
        let (now, forbids) = (enumerator.scopes(), settings.overflow == Overflow::Forbid);
        let narrowed = forbids
            || !reach::narrowing(enumerator).is_empty()
            || written.iter().any(|written| !covers(now, written));

        let goal = |goal: &Goal| match goal {
            Goal::Minimize(text) => format!("least `{}`", printable(text)),
            Goal::Maximize(text) => format!("greatest `{}`", printable(text)),
            _ => "nearest to the data".to_owned(),
        };
        let distinct = format!("distinct on {}", printable(&settings.distinct_on.join(", ")));
        let options = [
            (forbids, "without overflow".to_owned()),
            (!settings.distinct_on.is_empty(), distinct),
            (settings.minimal, "minimal ones only".to_owned()),
        ];
        let options =
            options.into_iter().filter(|it| it.0).map(|it| it.1).chain(settings.goals.iter().map(goal));
        let parts = Vec::from_iter([searched].into_iter().chain(options));
        let changed = narrowed || parts.len() > 1 || written.is_none_or(|written| !covers(&written, now));
        Self { text: parts.join("; "), narrowed, changed }
    }
}

/// Whether some scopes allow all that others do.
fn covers(wide: &Scopes, narrow: &Scopes) -> bool {
    let steps = |of: &Scopes| of.max_steps().map(|most| if of.has_open_steps() { u32::MAX } else { most });
    let allows = |sig| match (wide.of(sig), narrow.of(sig)) {
        (Some(wide), Some(narrow)) if wide.is_exact => narrow.is_exact && wide.atoms == narrow.atoms,
        (Some(wide), Some(narrow)) => wide.atoms >= narrow.atoms,
        _ => true,
    };
    wide.model().sigs().all(allows)
        && wide.bit_width() >= narrow.bit_width()
        && wide.sequence_length() >= narrow.sequence_length()
        && wide.strings().len() >= narrow.strings().len()
        && steps(wide) >= steps(narrow)
}
