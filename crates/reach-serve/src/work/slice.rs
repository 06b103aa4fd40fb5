//! Which of a command's scenarios a run lists.

use reach::{Enumerator, Scenario};
use serde::{Deserialize, Serialize};

/// A size, or one length of it, or else a detour that started there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Slice {
    pub(crate) detour: Option<u64>,
    pub(crate) size: u32,
    /// One length of traces; `None` for all.
    pub(crate) steps: Option<u32>,
}

impl Slice {
    pub(crate) fn of(self, whole: Enumerator) -> Enumerator {
        let of_size = whole.with_sizes(self.size..=self.size);
        self.steps.into_iter().fold(of_size, |of_size, steps| of_size.with_lengths(steps..=steps))
    }
}

/// A run that the user has asked for, beside those of the sizes.
pub(crate) enum Detour {
    /// Scenarios drawn at random, from every size or from one slice.
    Samples { is_whole: bool },
    /// The scenarios that keep and change what is marked in this one.
    Guided(Scenario, Vec<Mark>),
}

/// A tuple or a whole relation, as the page shows it, to keep or to change.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Mark {
    pub(crate) state: usize,
    /// What the page calls that state, if the mark is of it alone.
    moment: Option<String>,
    pub(crate) table: String,
    pub(crate) atoms: Option<Vec<String>>,
    pub(crate) keep: bool,
}

impl Detour {
    /// What the page calls it.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Samples { is_whole: true } => "samples",
            Self::Samples { is_whole: false } => "samples of size",
            Self::Guided(..) => "guided",
        }
    }
}
