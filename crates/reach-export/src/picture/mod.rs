//! Pictures of instances and traces.

mod cast;
mod omit;
mod sketch;

use reach_eval::Instance;

use self::cast::Cast;
use crate::drawing::Drawing;
use crate::{Change, Story};

/// With more arrows than this, those to and from ordered atoms become lines in boxes. An ordering is mostly of
/// states, and then reads as a chain of boxes that each describe one.
const CROWD: usize = 16;

/// A drawing of an instance or a trace, which can be written as DOT and, with the feature `svg`, as SVG.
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
/// A [`Story`] of several states is drawn once for each, with the atoms in the same places and the changes marked.
/// Its orderings are notes, and ordered atoms that have no fields are written inside boxes.
///
/// A story's [theme](Story::with_theme) changes these choices. A picture says what that hides, and what is cut because it is
/// too large to read.
#[derive(Clone, Debug)]
pub struct Picture(Drawing);

impl Picture {
    /// Decides how to show each atom and tuple of an instance, as its default [`Story`] has them.
    pub fn new(instance: &Instance) -> Self {
        Self::of_story(&instance.into())
    }

    /// Decides how to show each atom and tuple.
    pub fn of_story(story: &Story) -> Self {
        let mut states = story.states();
        let omitted = [omit::large_functions(story, &mut states), omit::hidden(story, &mut states)];
        let cast = Cast::new(story, &states);
        let mut drawing = sketch::sketch(story, &states, &cast);
        if drawing.pairs().len() > CROWD
            && let Some(cast) = cast.with_chains(&states)
        {
            drawing = sketch::sketch(story, &states, &cast);
        }
        let remarks = omitted.iter().flatten().chain(&story.failures);
        drawing.notes.extend(remarks.map(|remark| crate::drawing::Line::prose(remark, Change::Kept)));
        Self(drawing)
    }

    /// Adds a heading.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self(Drawing { title: Some(title.into()), ..self.0 })
    }

    /// The picture as a Graphviz `digraph`, of at most 1,000 boxes and 3,000 arrows for each state.
    pub fn to_dot(&self) -> String {
        crate::dot::digraph(&self.0.fitted(1000, 3000))
    }

    /// The picture as an SVG document with no script, style sheet or link, of at most 80 boxes and 120 arrows for
    /// each state.
    #[cfg(feature = "svg")]
    pub fn to_svg(&self) -> String {
        crate::svg::Svg::new(&self.0).whole()
    }

    /// An SVG document for each state, with no heading. They are all of one size.
    #[cfg(feature = "svg")]
    pub fn states_to_svg(&self) -> Vec<String> {
        crate::svg::Svg::new(&self.0).states()
    }
}
