//! The user's choices of what a picture shows.

use std::collections::BTreeMap;

use reach_ast::{Model, Sig};

/// How a [`Picture`](crate::Picture) shows signatures and relations, by the [names of their tables](crate::Table::name).
/// A name that a story lacks has no effect, and an extension that is not named looks as its parent does.
///
/// ```
/// use reach_export::{Look, Theme};
///
/// let theme = Theme::default().with("Node.id", Look::Line).with("Message", Look::Hidden);
/// assert_eq!((theme.look("Node.id"), theme.look("Node")), (Some(Look::Line), None));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Theme(BTreeMap<String, Look>);

/// How one signature or relation is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Look {
    /// As with no theme.
    Usual,
    /// A signature's atoms have boxes only if an arrow touches them.
    Connected,
    /// A relation's tuples are lines in the boxes that they start at. A signature's atoms have no boxes, and are
    /// written in those that refer to them.
    Line,
    /// Not at all. A signature takes along the arrows from and to its atoms, and a subset only its mark.
    Hidden,
}

impl Theme {
    /// Sets one look, in place of any earlier one.
    pub fn with(mut self, name: impl Into<String>, look: Look) -> Self {
        self.0.insert(name.into(), look);
        self
    }

    /// The look that is set for just this name.
    pub fn look(&self, name: &str) -> Option<Look> {
        self.0.get(name).copied()
    }

    pub(crate) fn of_sig(&self, model: &Model, sig: Sig) -> Look {
        model.lineage(sig).find_map(|it| self.look(&model[it].name)).unwrap_or(Look::Usual)
    }
}
