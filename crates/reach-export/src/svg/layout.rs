//! Places boxes and routes arrows, once for all frames of a drawing.
//!
//! Each connected part is laid out by dagre and the parts are packed in rows, since dagre would put them all
//! in one. It is given only edges between different nodes: a box with a loop is handed over widened by the
//! loop's room on its right, and arrows are cut back to the box afterwards.

use std::collections::BTreeMap;

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::measure::{self, Size};
use crate::drawing::Drawing;

/// How far a loop reaches out of its box.
pub(super) const LOOP_REACH: f64 = 26.0;
const GAP: f64 = 26.0;
/// The space that a drawing is expected to be seen in.
const SCREEN: Size = Size { width: 720.0, height: 620.0 };
/// The same for one state of several, which shares the screen with the others.
const SCREEN_OF_STATE: Size = Size { width: 800.0, height: 300.0 };

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

#[derive(Debug)]
pub(super) struct PlacedNode {
    pub(super) index: usize,
    pub(super) centre: Point,
    pub(super) size: Size,
}

#[derive(Debug)]
pub(super) struct PlacedEdge {
    pub(super) ends: (usize, usize),
    /// From the border of one box to the border of the other.
    pub(super) route: Vec<Point>,
    pub(super) label: Point,
}

/// A connected part, in coordinates of its own.
#[derive(Debug, Default)]
pub(super) struct Part {
    pub(super) origin: Point,
    pub(super) size: Size,
    pub(super) nodes: Vec<PlacedNode>,
    pub(super) edges: Vec<PlacedEdge>,
}

/// The most room that each box and each arrow's label take in any frame.
struct Shapes {
    nodes: Vec<Size>,
    edges: BTreeMap<(usize, usize), Size>,
    screen: Size,
}

impl Shapes {
    fn new(drawing: &Drawing) -> Self {
        let (mut nodes, mut edges) = (vec![Size::default(); drawing.frames[0].nodes.len()], BTreeMap::new());
        for frame in &drawing.frames {
            nodes.iter_mut().zip(&frame.nodes).for_each(|(size, node)| *size = size.max(measure::node(node)));
            for edge in &frame.edges {
                let size: &mut Size = edges.entry((edge.from, edge.to)).or_default();
                *size = size.max(measure::lines(&edge.labels));
            }
        }
        Self { nodes, edges, screen: if drawing.frames.len() > 1 { SCREEN_OF_STATE } else { SCREEN } }
    }
}

/// The parts, largest first, and the room that they take together.
pub(super) fn layout(drawing: &Drawing) -> (Vec<Part>, Size) {
    let shapes = &Shapes::new(drawing);
    let mut parts: Vec<Part> = components(shapes).iter().map(|nodes| best_layout(shapes, nodes)).collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.nodes.len()));

    let widest = parts.iter().map(|part| part.size.width).fold(0.0, f64::max);
    let widths = (0..40).map(|step| widest * 1.1_f64.powi(step) + GAP);
    let trials = widths.map(|width| (width, pack(&mut parts, width).shrinkage(shapes.screen)));
    let (best, _) = trials.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let whole = pack(&mut parts, best);
    (parts, whole)
}

/// Sets the parts' origins, in rows. Small parts are stacked in columns beside a tall one.
fn pack(parts: &mut [Part], row_width: f64) -> Size {
    let (mut whole, mut row_top, mut column_right, mut next) = (Size::default(), 0.0, 0.0, Point::default());
    for (index, part) in parts.iter_mut().enumerate() {
        if index > 0 && next.y + part.size.height > whole.height {
            next = Point { x: column_right + GAP, y: row_top };
        }
        if next.x + part.size.width > row_width {
            (row_top, column_right) = (whole.height + GAP, 0.0);
            next = Point { x: 0.0, y: row_top };
        }
        part.origin = next;
        column_right = f64::max(column_right, next.x + part.size.width);
        whole = whole.max(Size { width: column_right, height: next.y + part.size.height });
        next.y += part.size.height + GAP;
    }
    whole
}

fn components(shapes: &Shapes) -> Vec<Vec<usize>> {
    let mut leaders: Vec<usize> = (0..shapes.nodes.len()).collect();
    for &(from, to) in shapes.edges.keys() {
        let (a, b) = (leaders[from], leaders[to]);
        leaders.iter_mut().filter(|leader| **leader == a.max(b)).for_each(|leader| *leader = a.min(b));
    }
    let mut components = vec![Vec::new(); leaders.len()];
    leaders.iter().enumerate().for_each(|(node, &leader)| components[leader].push(node));
    components.retain(|nodes| !nodes.is_empty());
    components
}

/// Top to bottom, unless left to right can be shown a good deal larger.
fn best_layout(shapes: &Shapes, nodes: &[usize]) -> Part {
    let shrinkage = |part: &Part| part.size.shrinkage(shapes.screen);
    let down = layered(shapes, nodes, RankDir::TB);
    let across = (shrinkage(&down) > 1.2).then(|| layered(shapes, nodes, RankDir::LR));
    across.filter(|across| shrinkage(across) * 1.2 < shrinkage(&down)).unwrap_or(down)
}

fn layered(shapes: &Shapes, nodes: &[usize], rankdir: RankDir) -> Part {
    let name = |node: usize| format!("n{node:04}");
    // Dagre reverses edges to break cycles, and only a multigraph keeps such an edge apart from its opposite.
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for &node in nodes {
        let (size, room) = (shapes.nodes[node], loop_room(shapes, node));
        let (width, height) = (size.width + room.width, size.height.max(room.height));
        graph.set_node(name(node), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    let edges = shapes.edges.iter().filter(|((from, to), _)| from != to && nodes.contains(from));
    for (&(from, to), &Size { width, height }) in edges.clone() {
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(name(from), name(to), Some(label), None);
    }
    // The further it is from a tree, the further apart the layers stand, so that arrows cross at clear angles.
    let extra_edges = (edges.clone().count() + 1).saturating_sub(nodes.len());
    let ranksep = (46.0 + 8.0 * extra_edges as f64).min(100.0);
    let options = LayoutOptions {
        rankdir,
        ranksep,
        nodesep: GAP,
        edgesep: 14.0,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    let point = |x: Option<f64>, y: Option<f64>| Point { x: x.unwrap_or(0.0), y: y.unwrap_or(0.0) };
    let placed = |index: usize| {
        let mut centre = graph.node(&name(index)).map_or(Point::default(), |node| point(node.x, node.y));
        centre.x -= loop_room(shapes, index).width / 2.0;
        PlacedNode { index, centre, size: shapes.nodes[index] }
    };
    let edges = edges.filter_map(|(&(from, to), &size)| {
        let routed = graph.edge(&name(from), &name(to), None)?;
        let mut route: Vec<Point> = routed.points.iter().map(|at| Point { x: at.x, y: at.y }).collect();
        let last = route.len().checked_sub(1).filter(|&last| last >= 2)?;
        route[0] = placed(from).border_towards(route[1], rankdir);
        route[last] = placed(to).border_towards(route[last - 1], rankdir);
        let label = point(routed.x, routed.y);
        straighten(&mut route, label, size, rankdir);
        Some(PlacedEdge { ends: (from, to), route, label })
    });
    let nodes = nodes.iter().map(|&node| placed(node)).collect();
    let mut part = Part { nodes, edges: edges.collect(), ..Part::default() };
    part.trim(shapes);
    part
}

fn loop_room(shapes: &Shapes, node: usize) -> Size {
    let own = shapes.edges.get(&(node, node));
    own.map_or(Size::default(), |&label| Size { width: label.width + LOOP_REACH + 4.0, ..label })
}

/// Makes a route run straight through its label, so that it turns only when clear of the labels beside it.
fn straighten(route: &mut Vec<Point>, label: Point, size: Size, rankdir: RankDir) {
    let is_label = |at: &Point| (at.x - label.x).abs() < 1.0 && (at.y - label.y).abs() < 1.0;
    let Some(place) = route.iter().position(is_label).filter(|&place| place > 0) else { return };
    let (dx, dy) = match rankdir {
        RankDir::LR => ((size.width / 2.0 + 4.0).copysign(label.x - route[place - 1].x), 0.0),
        _ => (0.0, (size.height / 2.0 + 4.0).copysign(label.y - route[place - 1].y)),
    };
    route.splice(
        place..=place,
        [-1.0, 1.0].map(|side| Point { x: label.x + side * dx, y: label.y + side * dy }),
    );
}

impl Size {
    /// How many times too large it is for the screen.
    fn shrinkage(self, screen: Self) -> f64 {
        (self.width / screen.width).max(self.height / screen.height)
    }
}

impl PlacedNode {
    /// A point on the side that faces the target's layer. Targets further aside get points further aside, so
    /// that arrows neither cross nor share a head.
    fn border_towards(&self, target: Point, rankdir: RankDir) -> Point {
        let (dx, dy) = (target.x - self.centre.x, target.y - self.centre.y);
        let aside = |offset: f64, side: f64| (side / 2.0 - 3.0) * offset / (offset.abs() + side / 2.0 + 10.0);
        let Size { width, height } = self.size;
        let (x, y) = match rankdir {
            RankDir::LR => ((width / 2.0).copysign(dx), aside(dy, height)),
            _ => (aside(dx, width), (height / 2.0).copysign(dy)),
        };
        Point { x: self.centre.x + x, y: self.centre.y + y }
    }
}

impl Part {
    /// Moves everything so that it starts at the origin, and measures it.
    fn trim(&mut self, shapes: &Shapes) {
        let (mut low, mut high) = (Point { x: f64::MAX, y: f64::MAX }, Point { x: f64::MIN, y: f64::MIN });
        let mut cover = |centre: Point, size: Size, extra: f64| {
            let (half_width, half_height) = (size.width / 2.0, size.height / 2.0);
            low = Point { x: low.x.min(centre.x - half_width), y: low.y.min(centre.y - half_height) };
            high =
                Point { x: high.x.max(centre.x + half_width + extra), y: high.y.max(centre.y + half_height) };
        };
        for node in &self.nodes {
            let room = loop_room(shapes, node.index);
            cover(node.centre, Size { height: node.size.height.max(room.height), ..node.size }, room.width);
        }
        for edge in &self.edges {
            cover(edge.label, shapes.edges[&edge.ends], 0.0);
            edge.route.iter().for_each(|&point| cover(point, Size::default(), 0.0));
        }
        let routes = self.edges.iter_mut().flat_map(|edge| edge.route.iter_mut().chain([&mut edge.label]));
        for point in self.nodes.iter_mut().map(|node| &mut node.centre).chain(routes) {
            *point = Point { x: point.x - low.x, y: point.y - low.y };
        }
        self.size = Size { width: high.x - low.x, height: high.y - low.y };
    }
}
