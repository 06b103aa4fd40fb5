//! What a drawing of an instance shows, apart from where it goes on the page.

mod fit;
mod sketch;

use reach_eval::Instance;

use crate::Naming;

/// A drawing of an instance, which can be written as DOT and, with the feature `svg`, as SVG.
///
/// - An atom is a box in its signature's colour, marked with its subset signatures and the witnesses it is in.
/// - A tuple is an arrow from its first atom to its last, labelled `field[middle, atoms]`. A field of a `one`
///   signature with more than two columns starts at the second.
/// - Integers, strings and `one` atoms that have no fields, such as an enumeration's, are written inside the
///   box that refers to them.
/// - An ordering is a chain of dashed `next` arrows. In a crowded picture, the tuples that lead into or out
///   of it are written inside boxes too.
/// - `one` and private atoms that nothing refers to are listed in a note.
///
/// A picture that is too large to read is cut, and says what it left out.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(crate) title: Option<String>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) name: String,
    pub(crate) fill: &'static str,
    /// The subset signatures that the atom is in.
    pub(crate) marks: Vec<String>,
    pub(crate) witnesses: Vec<String>,
    pub(crate) attributes: Vec<String>,
}

/// Every tuple that leads from one node to another. At most one edge has the same `from` and `to`.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) labels: Vec<String>,
    pub(crate) ink: &'static str,
    pub(crate) is_dashed: bool,
    /// Whether the same tuples also lead back.
    pub(crate) is_mutual: bool,
}

impl Picture {
    /// Decides how to show each atom and tuple.
    pub fn new(instance: &Instance) -> Self {
        sketch::sketch(&Naming::new(instance))
    }

    /// Adds a heading.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// The picture as a Graphviz `digraph`, of at most 1,000 boxes and 3,000 arrows.
    pub fn to_dot(&self) -> String {
        crate::dot::Dot(&self.fitted(1000, 3000)).to_string()
    }

    /// The picture as an SVG document with no script, style sheet or link, of at most 80 boxes and 120 arrows.
    #[cfg(feature = "svg")]
    pub fn to_svg(&self) -> String {
        crate::svg::Svg::new(&self.fitted(80, 120)).to_string()
    }
}
