//! What a layout is given, and what it gives.

use std::collections::BTreeMap;

use super::measure::{self, Size};
use crate::drawing::Drawing;

/// How far a loop reaches out of its box.
pub(super) const LOOP_REACH: f64 = 26.0;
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
#[derive(Debug)]
pub(super) struct Part {
    pub(super) origin: Point,
    pub(super) size: Size,
    pub(super) nodes: Vec<PlacedNode>,
    pub(super) edges: Vec<PlacedEdge>,
}

/// The most room that each box and each arrow's label take in any frame.
pub(super) struct Shapes {
    pub(super) nodes: Vec<Size>,
    pub(super) edges: BTreeMap<(usize, usize), Size>,
    screen: Size,
}

impl Shapes {
    pub(super) fn new(drawing: &Drawing) -> Self {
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

    /// How many times too large something is for the screen.
    pub(super) fn shrinkage(&self, size: Size) -> f64 {
        (size.width / self.screen.width).max(size.height / self.screen.height)
    }

    /// What a box needs on its right for its loop.
    pub(super) fn loop_room(&self, node: usize) -> Size {
        let own = self.edges.get(&(node, node));
        own.map_or(Size::default(), |&label| Size { width: label.width + LOOP_REACH + 4.0, ..label })
    }
}

impl Part {
    /// Moves everything so that it starts at the origin, and measures it.
    pub(super) fn new(shapes: &Shapes, mut nodes: Vec<PlacedNode>, mut edges: Vec<PlacedEdge>) -> Self {
        let (mut low, mut high) = (Point { x: f64::MAX, y: f64::MAX }, Point { x: f64::MIN, y: f64::MIN });
        let mut cover = |centre: Point, size: Size, extra: f64| {
            let (half_width, half_height) = (size.width / 2.0, size.height / 2.0);
            low = Point { x: low.x.min(centre.x - half_width), y: low.y.min(centre.y - half_height) };
            high =
                Point { x: high.x.max(centre.x + half_width + extra), y: high.y.max(centre.y + half_height) };
        };
        for node in &nodes {
            let room = shapes.loop_room(node.index);
            cover(node.centre, Size { height: node.size.height.max(room.height), ..node.size }, room.width);
        }
        for edge in &edges {
            cover(edge.label, shapes.edges[&edge.ends], 0.0);
            edge.route.iter().for_each(|&point| cover(point, Size::default(), 0.0));
        }
        let routes = edges.iter_mut().flat_map(|edge| edge.route.iter_mut().chain([&mut edge.label]));
        for point in nodes.iter_mut().map(|node| &mut node.centre).chain(routes) {
            *point = Point { x: point.x - low.x, y: point.y - low.y };
        }
        Self {
            origin: Point::default(),
            size: Size { width: high.x - low.x, height: high.y - low.y },
            nodes,
            edges,
        }
    }
}
