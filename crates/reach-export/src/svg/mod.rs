//! A drawing as SVG. It uses no IDs and no style sheet, so any number can sit in one page.

mod layers;
mod layout;
mod measure;
mod paint;
mod shapes;
mod snake;

use self::measure::{LINE_HEIGHT, NAME_HEIGHT, Size, TEXT_SIZE};
use self::paint::{Anchor, TEXT};
use self::shapes::{Part, Point};
use crate::Change;
use crate::colour::NEUTRAL;
use crate::drawing::{Document, Drawing, Frame, Line};

const MARGIN: f64 = 12.0;
const MOST_NODES: usize = 80;
const MOST_EDGES: usize = 120;
/// How much wider than high a sheet of states should be.
const SHEET_SHAPE: f64 = 1.6;

pub(crate) struct Svg {
    drawing: Drawing,
    parts: Vec<Part>,
    graph: Size,
    /// The room for the notes of any one frame.
    notes: Size,
    /// The room for both.
    size: Size,
}

impl Svg {
    pub(crate) fn new(drawing: &Drawing) -> Self {
        let drawing = drawing.fitted(MOST_NODES, MOST_EDGES);
        let (parts, graph) = layout::layout(&drawing);
        let notes =
            drawing.frames.iter().map(|frame| measure::lines(&frame.notes)).fold(Size::default(), Size::max);
        Self { drawing, parts, graph, notes, size: stacked(graph, notes) }
    }

    /// A document for each frame.
    pub(crate) fn states(&self) -> Vec<String> {
        let state = |frame| {
            document(None, self.size, self.graph, &self.drawing.notes, |f| self.write_frame(f, frame))
        };
        self.drawing.frames.iter().map(state).collect()
    }

    /// One document with all frames, in rows.
    pub(crate) fn whole(&self) -> String {
        let Drawing { title, frames, loop_start, notes } = &self.drawing;
        let (title, inner) = (title.as_deref(), self.size);
        if frames[0].heading.is_none() {
            return document(title, inner, self.graph, notes, |f| self.write_frame(f, &frames[0]));
        }
        let headings = frames.iter().flat_map(|frame| frame.heading.as_deref()).map(measure::bold_width);
        let width = headings.fold(inner.width, f64::max) + 3.0 * MARGIN;
        let cell = Size { width, height: inner.height + NAME_HEIGHT + 2.0 * MARGIN };
        let columns = (SHEET_SHAPE * frames.len() as f64 * cell.height / cell.width).sqrt().ceil() as usize;
        let rows = frames.len().div_ceil(columns);
        let columns = frames.len().div_ceil(rows);
        let size = Size { width: columns as f64 * cell.width, height: rows as f64 * cell.height };

        let ending =
            loop_start.map(|start| Line::new(format!("Then back to state {start}, for ever."), Change::Kept));
        let notes: Vec<Line> = ending.into_iter().chain(notes.iter().cloned()).collect();
        document(title, size, size, &notes, |f| {
            for (index, frame) in frames.iter().enumerate() {
                let (x, top) =
                    (((index % columns) as f64 + 0.5) * cell.width, (index / columns) as f64 * cell.height);
                let border = Size { width: cell.width - MARGIN, height: cell.height - MARGIN };
                let centre = Point { x, y: top + border.height / 2.0 };
                paint::rect(f, centre, border, &format!(r#"rx="7" fill="none" stroke="{NEUTRAL}""#));
                paint::name(f, frame.heading.as_deref().unwrap_or_default(), Point { x, y: top }, TEXT, "");
                shifted(f, Point { x: x - inner.width / 2.0, y: top + NAME_HEIGHT }, |f| {
                    self.write_frame(f, frame)
                });
            }
        })
    }

    fn write_frame(&self, f: &mut Document, frame: &Frame) {
        let (whole, edge) = (self.size, |ends| frame.edges.iter().find(|edge| (edge.from, edge.to) == ends));
        for part in &self.parts {
            let origin =
                Point { x: (whole.width - self.graph.width) / 2.0 + part.origin.x, y: part.origin.y };
            shifted(f, origin, |f| {
                let edges = || part.edges.iter().filter_map(|placed| Some((edge(placed.ends)?, placed)));
                for (edge, placed) in edges() {
                    paint::of_edge(f, frame, edge, |f| paint::arrow(f, edge, &placed.route));
                }
                for (edge, placed) in edges() {
                    paint::of_edge(f, frame, edge, |f| paint::label(f, edge, placed.label));
                }
                for placed in &part.nodes {
                    paint::node(f, &frame.nodes[placed.index], placed);
                    if let Some(edge) = edge((placed.index, placed.index)) {
                        paint::of_edge(f, frame, edge, |f| paint::self_loop(f, edge, placed));
                    }
                }
            });
        }
        let corner = Point { x: (whole.width - self.notes.width) / 2.0, y: whole.height - self.notes.height };
        write_notes(f, &frame.notes, corner, TEXT)
    }
}

/// A title, a body of this size, and notes. A thumbnail needs only the `core` at the top of the body.
fn document(
    title: Option<&str>,
    size: Size,
    core: Size,
    notes: &[Line],
    body: impl Fn(&mut Document),
) -> String {
    let (note_size, top) = (measure::lines(notes), MARGIN + title.map_or(0.0, |_| NAME_HEIGHT));
    let inner = stacked(size, note_size);
    let width = inner.width.max(title.map_or(0.0, measure::bold_width)) + 2.0 * MARGIN;
    let height = top + inner.height + MARGIN;
    let mut f = Document::default();
    write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" "#);
    write!(f, r#"viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" "#);
    let (left, rim) = ((width - size.width) / 2.0, MARGIN / 2.0);
    write!(f, r#"data-body="{:.0} {:.0} "#, (width - core.width) / 2.0 - rim, top - rim);
    write!(f, r#"{:.0} {:.0}" "#, core.width + MARGIN, core.height + MARGIN);
    writeln!(f, r#"font-size="{TEXT_SIZE}" text-anchor="middle">"#);
    writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#);
    if let Some(title) = title {
        paint::name(&mut f, title, Point { x: width / 2.0, y: MARGIN }, TEXT, "");
    }
    shifted(&mut f, Point { x: left, y: top }, body);
    let corner = Point { x: (width - note_size.width) / 2.0, y: height - MARGIN - note_size.height };
    write_notes(&mut f, notes, corner, NEUTRAL);
    writeln!(f, "</svg>");
    f.0
}

fn write_notes(f: &mut Document, notes: &[Line], corner: Point, colour: &str) {
    writeln!(f, r#"<g class="notes">"#);
    paint::lines(f, notes, corner, colour, Anchor::Start);
    writeln!(f, "</g>")
}

/// The room for one thing above another.
fn stacked(upper: Size, lower: Size) -> Size {
    let gap = if upper.height > 0.0 && lower.height > 0.0 { LINE_HEIGHT } else { 0.0 };
    Size { width: upper.width.max(lower.width), height: upper.height + gap + lower.height }
}

fn shifted(f: &mut Document, by: Point, body: impl Fn(&mut Document)) {
    writeln!(f, r#"<g transform="translate({by})">"#);
    body(f);
    writeln!(f, "</g>")
}
