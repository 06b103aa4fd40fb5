//! Lays a connected part out in layers, by dagre.
//!
//! Dagre is given only edges between different nodes: a box with a loop is handed over widened by the loop's room on
//! its right, and arrows are cut back to the box afterwards.

use std::collections::BTreeMap;

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::measure::Size;
use super::shapes::{Part, PlacedEdge, PlacedNode, Point, Shapes};

/// So many leaves are a crowd.
const FAN: usize = 6;

type Ends = (usize, usize);

/// With a `stagger`, the layers stand close, and the leaves of a crowded node are spread over that many.
pub(super) fn layered(shapes: &Shapes, nodes: &[usize], rankdir: RankDir, stagger: Option<usize>) -> Part {
    let name = |node: usize| format!("n{node:04}");
    // Dagre reverses edges to break cycles, and only a multigraph keeps such an edge apart from its opposite.
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: false });
    for &node in nodes {
        let (size, room) = (shapes.nodes[node], shapes.loop_room(node));
        let (width, height) = (size.width + room.width, size.height.max(room.height));
        graph.set_node(name(node), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    let edges = shapes.edges.iter().filter(|((from, to), _)| from != to && nodes.contains(from));
    let depths = depths(edges.clone().map(|(&ends, _)| ends), stagger.unwrap_or(1));
    for (&(from, to), &Size { width, height }) in edges.clone() {
        let minlen = depths.get(&(from, to)).map_or(1, |&depth| depth as _);
        let label = EdgeLabel { width, height, minlen, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(name(from), name(to), Some(label), None);
    }
    // The further it is from a tree, the further apart the layers stand, so that arrows cross at clear angles.
    let extra_edges = (edges.clone().count() + 1).saturating_sub(nodes.len());
    let (ranksep, nodesep, edgesep) = if stagger.is_some() { (30.0, 10.0, 6.0) } else { (46.0, 26.0, 14.0) };
    let ranksep = (ranksep + 8.0 * extra_edges as f64).min(100.0);
    let options = LayoutOptions {
        rankdir,
        ranksep,
        nodesep,
        edgesep,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut graph, Some(options));

    let point = |x: Option<f64>, y: Option<f64>| Point { x: x.unwrap_or(0.0), y: y.unwrap_or(0.0) };
    let placed = |index: usize| {
        let mut centre = graph.node(&name(index)).map_or(Point::default(), |node| point(node.x, node.y));
        centre.x -= shapes.loop_room(index).width / 2.0;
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
    Part::new(shapes, nodes.iter().map(|&node| placed(node)).collect(), edges.collect())
}

/// How many layers the edge of each leaf spans, where a node has many leaves.
fn depths(edges: impl Iterator<Item = Ends> + Clone, stagger: usize) -> BTreeMap<Ends, usize> {
    let (mut degrees, mut fans) = (BTreeMap::<usize, usize>::new(), BTreeMap::<_, Vec<Ends>>::new());
    edges.clone().flat_map(<[usize; 2]>::from).for_each(|node| *degrees.entry(node).or_default() += 1);
    for (from, to) in edges.filter(|(from, to)| degrees[from] == 1 || degrees[to] == 1) {
        fans.entry(if degrees[&from] == 1 { (to, true) } else { (from, false) })
            .or_default()
            .push((from, to));
    }
    let crowded = fans.into_values().filter(|fan| fan.len() >= FAN);
    crowded.flat_map(|fan| fan.into_iter().zip((1..=stagger).cycle())).collect()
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
