//! Lays a long chain or ring out in rows that turn at their ends. In layers it would be one narrow column.

use std::collections::BTreeMap;

use super::measure::Size;
use super::shapes::{Part, PlacedEdge, PlacedNode, Point, Shapes};

/// The length of an arrow, beside that of its label.
const REACH: f64 = 34.0;

/// The rows that fit the screen best, if the connected nodes are a chain or a ring.
pub(super) fn best(shapes: &Shapes, nodes: &[usize]) -> Option<Part> {
    let (order, is_ring) = walk(shapes, nodes)?;
    let parts = (2..=order.len().div_ceil(2)).map(|columns| in_rows(shapes, &order, is_ring, columns));
    parts.min_by(|a, b| shapes.shrinkage(a.size).total_cmp(&shapes.shrinkage(b.size)))
}

/// The nodes from one end to the other, along the arrows if they agree, and whether the last is joined to the first.
fn walk(shapes: &Shapes, nodes: &[usize]) -> Option<(Vec<usize>, bool)> {
    let mut neighbours: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &(from, to) in shapes.edges.keys().filter(|(from, _)| nodes.contains(from)) {
        if from == to || shapes.edges.contains_key(&(to, from)) {
            return None;
        }
        neighbours.entry(from).or_default().insert(0, to);
        neighbours.entry(to).or_default().push(from);
    }
    let rank =
        |&(&node, next): &(&usize, &Vec<usize>)| (next.len(), !shapes.edges.contains_key(&(node, next[0])));
    let (&start, beside) = neighbours.iter().min_by_key(rank)?;
    let mut order = vec![start];
    while let Some(&next) = neighbours[order.last()?].iter().find(|next| !order.contains(next)) {
        order.push(next);
    }
    neighbours.values().all(|next| next.len() <= 2).then_some((order, beside.len() == 2))
}

fn in_rows(shapes: &Shapes, order: &[usize], is_ring: bool, columns: usize) -> Part {
    let own = shapes.edges.iter().filter(|((from, _), _)| order.contains(from));
    let label = own.map(|(_, &size)| size).fold(Size::default(), Size::max);
    let node = order.iter().map(|&node| shapes.nodes[node]).fold(Size::default(), Size::max);
    let step = Size { width: node.width + label.width + REACH, height: node.height + label.height + REACH };
    let place = |(turn, &index): (usize, &usize)| {
        let (row, column) = (turn / columns, turn % columns);
        let column = if row % 2 == 0 { column } else { columns - 1 - column };
        let centre = Point { x: column as f64 * step.width, y: row as f64 * step.height };
        PlacedNode { index, centre, size: shapes.nodes[index] }
    };
    let nodes = Vec::from_iter(order.iter().enumerate().map(place));
    let edge = |from: &PlacedNode, to: &PlacedNode, mut route: Vec<Point>| {
        let (a, b) = (route[(route.len() - 1) / 2], route[route.len().div_ceil(2)]);
        let mut ends = (from.index, to.index);
        if !shapes.edges.contains_key(&ends) {
            ends = (to.index, from.index);
            route.reverse();
        }
        PlacedEdge { ends, route, label: Point { x: (a.x + b.x) / 2.0, y: (a.y + b.y) / 2.0 } }
    };
    let link = |pair: &[PlacedNode]| {
        edge(&pair[0], &pair[1], vec![side(&pair[0], pair[1].centre), side(&pair[1], pair[0].centre)])
    };
    let mut edges = Vec::from_iter(nodes.windows(2).map(link));
    if let ([first, .., last], true) = (&nodes[..], is_ring) {
        // The way back goes below the last row, and up a lane on the left.
        let below = Point { x: last.centre.x, y: last.centre.y + (node.height + REACH) / 2.0 };
        let x = -(node.width + label.width + REACH) / 2.0;
        let [low, high] = [below.y, first.centre.y].map(|y| Point { x, y });
        edges.push(edge(last, first, vec![side(last, below), below, low, high, side(first, high)]));
    }
    Part::new(shapes, nodes, edges)
}

/// The middle of the side of a box that faces a point in its row or its column.
fn side(node: &PlacedNode, target: Point) -> Point {
    let (Point { x, y }, Size { width, height }) = (node.centre, node.size);
    if target.y == y {
        Point { x: x + (width / 2.0).copysign(target.x - x), y }
    } else {
        Point { x, y: y + (height / 2.0).copysign(target.y - y) }
    }
}
