//! Cuts a drawing down to what can be laid out and read. Whatever is cut is counted where it would have been.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::{COMMA, Drawing, Line, Node};
use crate::Change;

const BOX_WIDTH: usize = 44;
const NOTE_WIDTH: usize = 90;
const BOX_LINES: usize = 14;
const LABEL_LINES: usize = 6;
const NOTE_LINES: usize = 12;

impl Drawing {
    /// Every frame keeps the same atoms and pairs of atoms.
    pub(crate) fn fitted(&self, most_nodes: usize, most_edges: usize) -> Self {
        let (all_nodes, all_pairs) = (self.frames[0].nodes.len(), self.pairs());
        let kept = self.foremost(most_nodes, &all_pairs);
        let (nodes, place) = (kept.len(), |node: usize| kept.binary_search(&node).ok());
        let placed = |&(from, to): &(usize, usize)| Some(((from, to), place(from).zip(place(to))?));
        let pairs = BTreeMap::from_iter(all_pairs.iter().filter_map(placed).take(most_edges));
        let mut frames = self.frames.clone();
        for frame in &mut frames {
            frame.heading = frame.heading.as_deref().map(|heading| clip(heading, NOTE_WIDTH));
            frame.nodes = kept.iter().map(|&node| fit_node(&frame.nodes[node])).collect();
            frame.edges.retain(|edge| pairs.contains_key(&(edge.from, edge.to)));
            for edge in &mut frame.edges {
                (edge.from, edge.to) = pairs[&(edge.from, edge.to)];
                edge.labels = fit_lines(&edge.labels, BOX_WIDTH, LABEL_LINES);
            }
            frame.notes = fit_lines(&frame.notes, NOTE_WIDTH, NOTE_LINES);
        }
        let mut notes = fit_lines(&self.notes, NOTE_WIDTH, NOTE_LINES);
        if nodes < all_nodes || pairs.len() < all_pairs.len() {
            let shown =
                format!("{nodes} of {all_nodes} atoms and {} of {} arrows", pairs.len(), all_pairs.len());
            notes.insert(0, Line::new(format!("Too large to draw in full: showing {shown}."), Change::Kept));
        }
        let title = self.title.as_deref().map(|title| clip(title, NOTE_WIDTH));
        Self { title, frames, loop_start: self.loop_start, notes }
    }

    /// So many nodes, in ascending order: the witnesses, and then those with most edges.
    fn foremost(&self, count: usize, pairs: &BTreeSet<(usize, usize)>) -> Vec<usize> {
        let mut degrees = vec![0_usize; self.frames[0].nodes.len()];
        pairs.iter().flat_map(|&(from, to)| [from, to]).for_each(|node| degrees[node] += 1);
        let is_plain = |node: usize| self.frames.iter().all(|frame| frame.nodes[node].witnesses.is_empty());
        let mut nodes = Vec::from_iter(0..degrees.len());
        nodes.sort_by_cached_key(|&node| (is_plain(node), Reverse(degrees[node])));
        nodes.truncate(count);
        nodes.sort_unstable();
        nodes
    }

    /// The nodes that an edge joins in any frame.
    pub(crate) fn pairs(&self) -> BTreeSet<(usize, usize)> {
        self.frames.iter().flat_map(|frame| &frame.edges).map(|edge| (edge.from, edge.to)).collect()
    }
}

fn fit_node(node: &Node) -> Node {
    let list = |items: &[Line]| {
        fit_lines(&[Line::list("", items.iter().flat_map(|item| item.0.clone()))], BOX_WIDTH, LABEL_LINES)
    };
    Node {
        name: clip(&node.name, BOX_WIDTH),
        atom: node.atom.clone(),
        marks: list(&node.marks),
        witnesses: list(&node.witnesses),
        attributes: fit_lines(&node.attributes, BOX_WIDTH, BOX_LINES),
        ..*node
    }
}

/// Breaks long lines after commas, and keeps the first lines.
fn fit_lines(texts: &[Line], width: usize, most_lines: usize) -> Vec<Line> {
    let length =
        |pieces: &[(String, Change)]| pieces.iter().map(|(text, _)| text.chars().count()).sum::<usize>();
    let mut lines = Vec::new();
    for text in texts.iter().filter(|text| !text.0.is_empty()) {
        let mut line = Line::default();
        for pieces in text.0.split_inclusive(|(text, _)| text == COMMA) {
            if !line.0.is_empty() && length(&line.0) + length(pieces) > width {
                lines.push(std::mem::replace(&mut line, Line::new("    ", Change::Kept)));
            }
            line.0.extend(pieces.iter().map(|(text, change)| (clip(text, width + width / 2), *change)));
        }
        lines.push(line);
    }
    if lines.len() > most_lines {
        let cut: Vec<Line> = lines.drain(most_lines - 1..).collect();
        let change = if cut.iter().any(Line::has_changed) { Change::Added } else { Change::Kept };
        lines.push(Line::new(format!("… {} more lines", cut.len()), change));
    }
    lines
}

fn clip(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
