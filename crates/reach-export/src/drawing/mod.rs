//! What a picture shows, apart from where it goes on the page.

mod fit;

use std::fmt::{self, Write};

use crate::Change;

/// Invariant: there is a frame, and every frame has a node for the same atoms, in the same order.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(crate) title: Option<String>,
    pub(crate) frames: Vec<Frame>,
    /// The frame that follows the last.
    pub(crate) loop_start: Option<usize>,
    /// The notes that hold in every frame.
    pub(crate) notes: Vec<Line>,
}

/// One state.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) heading: Option<String>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) notes: Vec<Line>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(crate) name: String,
    /// The name in full, as a table has it.
    pub(crate) atom: String,
    pub(crate) fill: &'static str,
    /// `None` if the atom is neither in this state nor in the one before.
    pub(crate) presence: Option<Change>,
    /// The sets that the atom is in.
    pub(crate) marks: Vec<Line>,
    pub(crate) witnesses: Vec<Line>,
    pub(crate) attributes: Vec<Line>,
}

/// Every tuple that leads from one node to another. At most one edge of a frame has the same `from` and `to`.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) labels: Vec<Line>,
    pub(crate) ink: &'static str,
    pub(crate) is_dashed: bool,
    /// Whether the same tuples also lead back.
    pub(crate) is_mutual: bool,
}

/// A line of text, in pieces that may have changed. It may be broken after a piece that is a comma.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line(pub(crate) Vec<(String, Change)>);

const COMMA: &str = ", ";

impl Line {
    pub(crate) fn new(text: impl Into<String>, change: Change) -> Self {
        Self(vec![(text.into(), change)])
    }

    /// Text that may be broken at its commas.
    pub(crate) fn prose(text: &str, change: Change) -> Self {
        Self::list("", text.split(COMMA).map(|piece| (piece.to_owned(), change)))
    }

    /// The start, and then the items with commas between them.
    pub(crate) fn list(start: &str, items: impl IntoIterator<Item = (String, Change)>) -> Self {
        let separated = items.into_iter().flat_map(|item| [(COMMA.to_owned(), Change::Kept), item]).skip(1);
        let start = (!start.is_empty()).then(|| (start.to_owned(), Change::Kept));
        Self(start.into_iter().chain(separated).collect())
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = Change> {
        self.0.iter().map(|&(_, change)| change)
    }

    pub(crate) fn has_changed(&self) -> bool {
        self.changes().any(|change| change != Change::Kept)
    }
}

/// Writes `+` before a piece that is new, and `−` before one that is gone.
impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(text, change)| match change {
            Change::Kept => f.write_str(text),
            Change::Added => write!(f, "+{text}"),
            Change::Removed => write!(f, "−{text}"),
        })
    }
}

impl Edge {
    /// It is gone if all its tuples are, and new if any is.
    pub(crate) fn change(&self) -> Change {
        let changes = || self.labels.iter().flat_map(Line::changes);
        if changes().all(|change| change == Change::Removed) {
            Change::Removed
        } else if changes().any(|change| change == Change::Added) {
            Change::Added
        } else {
            Change::Kept
        }
    }
}

/// The DOT or SVG of a drawing, in the making. `write!` works on it, and cannot fail.
#[derive(Default)]
pub(crate) struct Document(pub(crate) String);

impl Document {
    pub(crate) fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let _ = self.0.write_fmt(text);
    }
}
