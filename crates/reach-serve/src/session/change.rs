//! The settings that the page can change for each command.

use reach::{Settings, Spec};
use serde::Deserialize;

/// What is left out stays as it is.
#[derive(Debug, Deserialize)]
pub(crate) struct Change {
    scope: Option<u32>,
    steps: Option<u32>,
    order: Option<Vec<String>>,
    ignore: Option<Vec<String>>,
    #[serde(rename = "where")]
    condition: Option<String>,
    but: Option<String>,
    distinct: Option<Vec<String>>,
    minimal: Option<bool>,
}

impl Change {
    pub(super) fn applied_to(self, mut settings: Settings) -> Settings {
        let typed = |text: String| Some(text).filter(|text| !text.trim().is_empty());
        settings.scope = self.scope.or(settings.scope);
        settings.steps = self.steps.map(Into::into).or(settings.steps);
        settings.order = self.order.unwrap_or(settings.order);
        settings.ignore_fixed &= self.ignore.is_none();
        settings.ignore = self.ignore.unwrap_or(settings.ignore);
        settings.conditions = self.condition.map_or(settings.conditions, |text| Vec::from_iter(typed(text)));
        settings.but = self.but.map_or(settings.but, typed);
        settings.distinct_on = self.distinct.unwrap_or(settings.distinct_on);
        settings.minimal = self.minimal.unwrap_or(settings.minimal);
        settings
    }
}

/// The settings without the signatures that an edit has taken out of the size.
pub(super) fn surviving(mut settings: Settings, spec: &Spec) -> Settings {
    for names in [&mut settings.order, &mut settings.ignore] {
        names.retain(|name| spec.sig(name.trim()).is_ok_and(|sig| spec.model()[sig].is_top_level()));
    }
    settings
}
