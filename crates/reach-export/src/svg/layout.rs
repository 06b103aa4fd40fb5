//! Places boxes and routes arrows, once for all frames of a drawing.
//!
//! Each connected part gets the layout in which it can be shown largest, and the parts are packed in rows.

use dagre::RankDir;

use super::layers::layered;
use super::measure::Size;
use super::shapes::{Part, Point, Shapes};
use super::snake;
use crate::drawing::Drawing;

const GAP: f64 = 26.0;
/// How much larger is a good deal.
const WORTH: f64 = 1.2;

/// The parts, largest first, and the room that they take together.
pub(super) fn layout(drawing: &Drawing) -> (Vec<Part>, Size) {
    let shapes = &Shapes::new(drawing);
    let mut parts: Vec<Part> = components(shapes).iter().map(|nodes| best_layout(shapes, nodes)).collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.nodes.len()));

    let widest = parts.iter().map(|part| part.size.width).fold(0.0, f64::max);
    let widths = (0..40).map(|step| widest * 1.1_f64.powi(step) + GAP);
    let trials = widths.map(|width| (width, shapes.shrinkage(pack(&mut parts, width))));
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

/// Top to bottom, unless another way can be shown a good deal larger.
fn best_layout(shapes: &Shapes, nodes: &[usize]) -> Part {
    let shrinkage = |part: &Part| shapes.shrinkage(part.size);
    let ways = [(RankDir::LR, None), (RankDir::TB, Some(3)), (RankDir::LR, Some(2))];
    // Arrows that cross need their room.
    let is_sparse = shapes.edges.keys().filter(|(from, _)| nodes.contains(from)).count() <= nodes.len() + 2;
    let ways = ways.into_iter().filter(|(_, stagger)| is_sparse || stagger.is_none());
    let mut others = std::iter::once_with(|| snake::best(shapes, nodes))
        .flatten()
        .chain(ways.map(|(rankdir, stagger)| layered(shapes, nodes, rankdir, stagger)));
    let mut best = layered(shapes, nodes, RankDir::TB, None);
    while shrinkage(&best) > WORTH
        && let Some(other) = others.next()
    {
        if shrinkage(&other) * WORTH < shrinkage(&best) {
            best = other;
        }
    }
    best
}
