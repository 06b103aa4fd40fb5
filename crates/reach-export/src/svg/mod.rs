//! A picture as SVG. It uses no IDs and no style sheet, so any number can sit in one page.

mod layout;
mod measure;

use std::fmt::{self, Formatter};

use self::layout::{LOOP_REACH, Part, PlacedEdge, PlacedNode, Point};
use self::measure::{LINE_HEIGHT, NAME_HEIGHT, NAME_SIZE, PADDING, Size, TEXT_SIZE};
use crate::Picture;
use crate::colour::{NEUTRAL, WITNESS};
use crate::escape::Markup;
use crate::picture::{Edge, Node};

const MARGIN: f64 = 12.0;
const TEXT: &str = "#1b2128";

pub(crate) struct Svg<'a> {
    picture: &'a Picture,
    parts: Vec<Part>,
    graph: Size,
}

impl<'a> Svg<'a> {
    pub(crate) fn new(picture: &'a Picture) -> Self {
        let (parts, graph) = layout::layout(picture);
        Self { picture, parts, graph }
    }

    fn write_part(&self, f: &mut Formatter<'_>, part: &Part) -> fmt::Result {
        let Picture { nodes, edges, .. } = self.picture;
        for placed in &part.edges {
            write_arrow(f, &edges[placed.index], &placed.route)?;
        }
        for PlacedEdge { index, label, .. } in &part.edges {
            write_label(f, &edges[*index], *label)?;
        }
        for placed in &part.nodes {
            write_node(f, &nodes[placed.index], placed)?;
            if let Some(edge) = edges.iter().find(|edge| edge.from == placed.index && edge.to == edge.from) {
                write_loop(f, edge, placed)?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Picture { title, notes, .. } = self.picture;
        let (note_size, title_width) =
            (measure::lines(notes), title.as_deref().map_or(0.0, measure::bold_width));
        let inner_width = self.graph.width.max(note_size.width).max(title_width);
        let top = MARGIN + if title.is_some() { NAME_HEIGHT } else { 0.0 };
        let gap = if notes.is_empty() || self.parts.is_empty() { 0.0 } else { LINE_HEIGHT };
        let notes_top = top + self.graph.height + gap;
        let (width, height) = (inner_width + 2.0 * MARGIN, notes_top + note_size.height + MARGIN);

        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" "#)?;
        write!(f, r#"viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" "#)?;
        writeln!(f, r#"font-size="{TEXT_SIZE}" text-anchor="middle">"#)?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        if let Some(title) = title {
            write_name(f, title, Point { x: width / 2.0, y: MARGIN })?;
        }
        let left = (width - self.graph.width) / 2.0;
        for part in &self.parts {
            let origin = Point { x: left + part.origin.x, y: top + part.origin.y };
            writeln!(f, r#"<g transform="translate({origin})">"#)?;
            self.write_part(f, part)?;
            writeln!(f, "</g>")?;
        }
        let corner = Point { x: (width - note_size.width) / 2.0, y: notes_top };
        write_lines(f, notes, corner, NEUTRAL, r#" text-anchor="start""#)?;
        writeln!(f, "</svg>")
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

fn write_name(f: &mut Formatter<'_>, name: &str, top: Point) -> fmt::Result {
    let (x, y) = (top.x, top.y + NAME_HEIGHT / 2.0 + 5.0);
    write!(f, r#"<text x="{x:.1}" y="{y:.1}" fill="{TEXT}" font-size="{NAME_SIZE}" font-weight="bold">"#)?;
    writeln!(f, "{}</text>", Markup(name))
}

fn write_lines(f: &mut Formatter<'_>, lines: &[String], top: Point, ink: &str, style: &str) -> fmt::Result {
    lines.iter().enumerate().try_for_each(|(row, line)| {
        let (x, y) = (top.x, top.y + (row as f64 + 0.76) * LINE_HEIGHT);
        writeln!(
            f,
            r#"<text x="{x:.1}" y="{y:.1}" fill="{ink}" xml:space="preserve"{style}>{}</text>"#,
            Markup(line)
        )
    })
}

fn write_rect(f: &mut Formatter<'_>, centre: Point, size: Size, style: fmt::Arguments<'_>) -> fmt::Result {
    let Size { width, height } = size;
    let (x, y) = (centre.x - width / 2.0, centre.y - height / 2.0);
    writeln!(f, r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#)
}

fn write_node(f: &mut Formatter<'_>, node: &Node, placed: &PlacedNode) -> fmt::Result {
    let PlacedNode { centre, size, .. } = *placed;
    let (ink, weight) = if node.witnesses.is_empty() { (NEUTRAL, 1) } else { (WITNESS, 2) };
    writeln!(f, r#"<g class="atom">"#)?;
    let fill = node.fill;
    write_rect(
        f,
        centre,
        size,
        format_args!(r#"rx="7" fill="{fill}" stroke="{ink}" stroke-width="{weight}""#),
    )?;
    let (left, top) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
    write_name(f, &node.name, Point { x: centre.x, y: top })?;
    let mut y = top + NAME_HEIGHT - 5.0;
    for (lines, ink, style) in
        [(&node.marks, TEXT, r#" font-style="italic""#), (&node.witnesses, WITNESS, "")]
    {
        write_lines(f, lines, Point { x: centre.x, y }, ink, style)?;
        y += measure::lines(lines).height;
    }
    if !node.attributes.is_empty() {
        let rule = Point { x: left, y: y + 4.0 };
        writeln!(f, r#"<path d="M{rule}h{:.1}" stroke="{NEUTRAL}" stroke-width="0.5"/>"#, size.width)?;
        let corner = Point { x: left + PADDING, y: y + PADDING - 1.0 };
        write_lines(f, &node.attributes, corner, TEXT, r#" text-anchor="start""#)?;
    }
    writeln!(f, "</g>")
}

fn write_label(f: &mut Formatter<'_>, edge: &Edge, centre: Point) -> fmt::Result {
    let size = measure::lines(&edge.labels);
    write_rect(f, centre, size, format_args!(r#"rx="3" fill="white" fill-opacity="0.9""#))?;
    write_lines(f, &edge.labels, Point { x: centre.x, y: centre.y - size.height / 2.0 }, edge.ink, "")
}

fn write_loop(f: &mut Formatter<'_>, edge: &Edge, node: &PlacedNode) -> fmt::Result {
    let at =
        |dx: f64, dy: f64| Point { x: node.centre.x + node.size.width / 2.0 + dx, y: node.centre.y + dy };
    write_arrow(f, edge, &[at(0.0, -7.0), at(LOOP_REACH, -15.0), at(LOOP_REACH, 15.0), at(0.0, 7.0)])?;
    write_label(f, edge, at(LOOP_REACH + 4.0 + measure::lines(&edge.labels).width / 2.0, 0.0))
}

/// Follows the route with its corners rounded.
fn write_arrow(f: &mut Formatter<'_>, edge: &Edge, route: &[Point]) -> fmt::Result {
    let ([first, second, ..], [.., before_last, last]) = (route, route) else { return Ok(()) };
    write!(f, r#"<path class="arrow" d="M{first}"#)?;
    for corner in route.windows(3) {
        let (from, to) = (towards(corner[1], corner[0], 22.0), towards(corner[1], corner[2], 22.0));
        write!(f, "L{from}Q{} {to}", corner[1])?;
    }
    let (end, dashes) = (towards(*last, *before_last, 3.0), if edge.is_dashed { "5 3" } else { "none" });
    writeln!(
        f,
        r#"L{end}" fill="none" stroke="{}" stroke-width="1.4" stroke-dasharray="{dashes}"/>"#,
        edge.ink
    )?;
    if edge.is_mutual {
        write_head(f, *first, *second, edge.ink)?;
    }
    write_head(f, *last, *before_last, edge.ink)
}

/// The point at a distance along the way from one point to another, and no further than half way.
fn towards(from: Point, to: Point, distance: f64) -> Point {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let share = (distance / dx.hypot(dy)).min(0.5);
    Point { x: from.x + dx * share, y: from.y + dy * share }
}

fn write_head(f: &mut Formatter<'_>, tip: Point, tail: Point, ink: &str) -> fmt::Result {
    let angle = (tail.y - tip.y).atan2(tail.x - tip.x);
    let barb =
        |turn: f64| Point { x: tip.x + 10.0 * (angle + turn).cos(), y: tip.y + 10.0 * (angle + turn).sin() };
    writeln!(f, r#"<path d="M{tip}L{}L{}Z" fill="{ink}"/>"#, barb(0.38), barb(-0.38))
}
