//! The parts of the page's requests. A call reads its body once for each part that it needs.

use serde::Deserialize;

use crate::tabs::Tab;
use crate::view::download::Format;
use crate::work::slice::{Mark, Slice};

/// What a call is about.
#[derive(Deserialize)]
pub(crate) struct Place {
    pub(crate) command: String,
    pub(crate) size: Option<u32>,
    pub(crate) steps: Option<u32>,
    pub(crate) detour: Option<u64>,
    /// A scenario of the listing, unless there is an errand that has found one.
    #[serde(default)]
    pub(crate) index: u64,
    pub(crate) errand: Option<u64>,
    pub(crate) tab: Tab,
}

impl Place {
    pub(crate) fn slice(&self) -> Option<Slice> {
        Some(Slice { detour: self.detour, size: self.size?, steps: self.steps })
    }
}

#[derive(Deserialize)]
pub(crate) struct Range {
    pub(crate) from: u64,
    pub(crate) count: u64,
    pub(crate) resume: bool,
}

#[derive(Deserialize)]
pub(crate) struct Evaluate {
    pub(crate) text: String,
    /// The steps from the first state.
    #[serde(default)]
    pub(crate) time: usize,
}

#[derive(Deserialize)]
pub(crate) struct Download {
    pub(crate) format: Format,
}

#[derive(Deserialize)]
#[serde(tag = "branch", rename_all = "lowercase")]
pub(crate) enum Fork {
    Configuration,
    First,
    Onward { state: usize },
}

#[derive(Deserialize)]
pub(crate) struct Guide {
    pub(crate) marks: Vec<Mark>,
}

#[derive(Deserialize)]
pub(crate) struct Marking {
    pub(crate) reason: Option<Place>,
}
