//! Boxes, arrows and text as SVG elements. What has changed is on a bright ground: bold if it is new, and struck
//! out if it is gone.

use std::fmt;

use super::measure::{self, LINE_HEIGHT, NAME_HEIGHT, NAME_SIZE, PADDING, Size};
use super::shapes::{LOOP_REACH, PlacedNode, Point};
use crate::Change;
use crate::colour::{HIGHLIGHT, NEUTRAL, WITNESS};
use crate::drawing::{Document, Edge, Frame, Line, Node};
use crate::escape::{Markup, drawable};

pub(super) const TEXT: &str = "#1b2128";
const ABSENT: &str = "#b9c0c8";
const STRUCK: &str = r#" class="removed" text-decoration="line-through""#;

/// Where the lines of a text stand to its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

pub(super) fn name(f: &mut Document, name: &str, top: Point, ink: &str, style: &str) {
    let (x, y) = (top.x, top.y + NAME_HEIGHT / 2.0 + 5.0);
    write!(
        f,
        r#"<text x="{x:.1}" y="{y:.1}" fill="{ink}" font-size="{NAME_SIZE}" font-weight="bold"{style}>"#
    );
    writeln!(f, "{}</text>", Markup(&drawable(name)))
}

pub(super) fn lines(f: &mut Document, lines: &[Line], top: Point, ink: &str, anchor: Anchor) {
    for (row, line) in lines.iter().enumerate() {
        let (x, y, width) = (top.x, top.y + row as f64 * LINE_HEIGHT, measure::line_width(line));
        if line.has_changed() {
            let left = x - 3.0 - if anchor == Anchor::Middle { width / 2.0 } else { 0.0 };
            let (corner, span) = (Point { x: left, y }, width + 6.0);
            writeln!(f, r#"<path d="M{corner}h{span:.1}v{LINE_HEIGHT}h-{span:.1}z" fill="{HIGHLIGHT}"/>"#);
        }
        let (y, style) =
            (y + 0.76 * LINE_HEIGHT, if anchor == Anchor::Start { r#" text-anchor="start""# } else { "" });
        write!(f, r#"<text x="{x:.1}" y="{y:.1}" fill="{ink}" xml:space="preserve"{style}>"#);
        for (text, change) in &line.0 {
            let text = Markup(&drawable(text)).to_string();
            match change {
                Change::Kept => write!(f, "{text}"),
                Change::Added => write!(f, r#"<tspan class="added" font-weight="bold">{text}</tspan>"#),
                Change::Removed => write!(f, r#"<tspan fill="{WITNESS}"{STRUCK}>{text}</tspan>"#),
            }
        }
        writeln!(f, "</text>");
    }
}

pub(super) fn rect(f: &mut Document, centre: Point, size: Size, style: &str) {
    let Size { width, height } = size;
    let (x, y) = (centre.x - width / 2.0, centre.y - height / 2.0);
    writeln!(f, r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#)
}

pub(super) fn node(f: &mut Document, node: &Node, placed: &PlacedNode) {
    let PlacedNode { centre, size, .. } = *placed;
    let (text, name_style) = match node.presence {
        None => (ABSENT, r#" class="absent""#),
        Some(Change::Removed) => (WITNESS, STRUCK),
        Some(Change::Added) => (TEXT, r#" class="added""#),
        Some(Change::Kept) => (TEXT, ""),
    };
    let role = if node.witnesses.is_empty() { "" } else { r#" data-witness="""# };
    writeln!(f, r#"<g class="atom" data-atom="{}"{role}>"#, Markup(&node.atom));
    if node.presence.is_some_and(|change| change != Change::Kept) {
        rect(f, centre, size, &format!(r#"rx="7" fill="none" stroke="{HIGHLIGHT}" stroke-width="10""#));
    }
    if let None | Some(Change::Removed) = node.presence {
        rect(f, centre, size, &format!(r#"rx="7" fill="white" stroke="{text}" stroke-dasharray="3 3""#));
    } else {
        let (fill, (ink, weight)) =
            (node.fill, if node.witnesses.is_empty() { (NEUTRAL, 1) } else { (WITNESS, 2) });
        rect(f, centre, size, &format!(r#"rx="7" fill="{fill}" stroke="{ink}" stroke-width="{weight}""#));
    }
    let (left, top) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
    name(f, &node.name, Point { x: centre.x, y: top }, text, name_style);
    let mut y = top + NAME_HEIGHT - 5.0;
    lines(f, &node.witnesses, Point { x: centre.x, y }, WITNESS, Anchor::Middle);
    y += measure::lines(&node.witnesses).height;
    if !node.marks.is_empty() {
        writeln!(f, r#"<g font-style="italic">"#);
        lines(f, &node.marks, Point { x: centre.x, y }, TEXT, Anchor::Middle);
        writeln!(f, "</g>");
        y += measure::lines(&node.marks).height;
    }
    if !node.attributes.is_empty() {
        let rule = Point { x: left, y: y + 4.0 };
        writeln!(f, r#"<path d="M{rule}h{:.1}" stroke="{NEUTRAL}" stroke-width="0.5"/>"#, size.width);
        lines(f, &node.attributes, Point { x: left + PADDING, y: y + PADDING - 1.0 }, TEXT, Anchor::Start);
    }
    writeln!(f, "</g>")
}

/// Groups what belongs to an edge under the names of its atoms.
pub(super) fn of_edge(f: &mut Document, frame: &Frame, edge: &Edge, body: impl Fn(&mut Document)) {
    let [from, to] = [edge.from, edge.to].map(|end| Markup(&frame.nodes[end].atom));
    writeln!(f, r#"<g data-from="{from}" data-to="{to}">"#);
    body(f);
    writeln!(f, "</g>")
}

pub(super) fn label(f: &mut Document, edge: &Edge, centre: Point) {
    let size = measure::lines(&edge.labels);
    rect(f, centre, size, r#"rx="3" fill="white" fill-opacity="0.9""#);
    lines(f, &edge.labels, Point { x: centre.x, y: centre.y - size.height / 2.0 }, edge.ink, Anchor::Middle)
}

pub(super) fn self_loop(f: &mut Document, edge: &Edge, node: &PlacedNode) {
    let at =
        |dx: f64, dy: f64| Point { x: node.centre.x + node.size.width / 2.0 + dx, y: node.centre.y + dy };
    arrow(f, edge, &[at(0.0, -7.0), at(LOOP_REACH, -15.0), at(LOOP_REACH, 15.0), at(0.0, 7.0)]);
    label(f, edge, at(LOOP_REACH + 4.0 + measure::lines(&edge.labels).width / 2.0, 0.0))
}

/// Follows the route with its corners rounded.
pub(super) fn arrow(f: &mut Document, edge: &Edge, route: &[Point]) {
    let ([first, second, ..], [.., before_last, last]) = (route, route) else { return };
    let mut path = format!("M{first}");
    for corner in route.windows(3) {
        let (from, to) = (towards(corner[1], corner[0], 22.0), towards(corner[1], corner[2], 22.0));
        path += &format!("L{from}Q{} {to}", corner[1]);
    }
    path += &format!("L{}", towards(*last, *before_last, 3.0));
    let dashes = if edge.is_dashed { "5 3" } else { "none" };
    let (ink, weight, dashes) = match edge.change() {
        Change::Kept => (edge.ink, 1.4, dashes),
        Change::Added => (edge.ink, 2.6, dashes),
        Change::Removed => (ABSENT, 1.4, "2 3"),
    };
    if edge.change() == Change::Added {
        writeln!(f, r#"<path d="{path}" fill="none" stroke="{HIGHLIGHT}" stroke-width="9"/>"#);
    }
    write!(f, r#"<path class="arrow" d="{path}" fill="none" "#);
    writeln!(f, r#"stroke="{ink}" stroke-width="{weight}" stroke-dasharray="{dashes}"/>"#);
    if edge.is_mutual {
        head(f, *first, *second, ink);
    }
    head(f, *last, *before_last, ink)
}

/// The point at a distance along the way from one point to another, and no further than half way.
fn towards(from: Point, to: Point, distance: f64) -> Point {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let share = (distance / dx.hypot(dy)).min(0.5);
    Point { x: from.x + dx * share, y: from.y + dy * share }
}

fn head(f: &mut Document, tip: Point, tail: Point, ink: &str) {
    let angle = (tail.y - tip.y).atan2(tail.x - tip.x);
    let barb =
        |turn: f64| Point { x: tip.x + 10.0 * (angle + turn).cos(), y: tip.y + 10.0 * (angle + turn).sin() };
    writeln!(f, r#"<path d="M{tip}L{}L{}Z" fill="{ink}"/>"#, barb(0.38), barb(-0.38))
}
