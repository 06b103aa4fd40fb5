//! Cuts a picture down to what can be laid out and read. Whatever is cut is counted where it would have been.

use super::{Edge, Node, Picture};

const BOX_WIDTH: usize = 44;
const NOTE_WIDTH: usize = 90;
const BOX_LINES: usize = 14;
const LABEL_LINES: usize = 6;
const NOTE_LINES: usize = 12;

impl Picture {
    pub(super) fn fitted(&self, most_nodes: usize, most_edges: usize) -> Self {
        let nodes: Vec<Node> = self.nodes.iter().take(most_nodes).map(fit_node).collect();
        let edges: Vec<Edge> = (self.edges.iter())
            .filter(|edge| edge.from.max(edge.to) < nodes.len())
            .take(most_edges)
            .map(|edge| Edge { labels: fit_lines(&edge.labels, BOX_WIDTH, LABEL_LINES), ..edge.clone() })
            .collect();
        let mut notes = fit_lines(&self.notes, NOTE_WIDTH, NOTE_LINES);
        if nodes.len() < self.nodes.len() || edges.len() < self.edges.len() {
            let boxes = format!("{} of {} atoms", nodes.len(), self.nodes.len());
            let arrows = format!("{} of {} arrows", edges.len(), self.edges.len());
            notes.insert(0, format!("Too large to draw in full: showing {boxes} and {arrows}."));
        }
        Self { title: self.title.as_deref().map(|title| clip(title, NOTE_WIDTH)), nodes, edges, notes }
    }
}

fn fit_node(node: &Node) -> Node {
    let list = |items: &[String]| fit_lines(&[items.join(", ")], BOX_WIDTH, LABEL_LINES);
    Node {
        name: clip(&node.name, BOX_WIDTH),
        fill: node.fill,
        marks: list(&node.marks),
        witnesses: list(&node.witnesses),
        attributes: fit_lines(&node.attributes, BOX_WIDTH, BOX_LINES),
    }
}

/// Breaks long lines after commas, and keeps the first lines.
fn fit_lines(texts: &[String], width: usize, most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for text in texts.iter().filter(|text| !text.is_empty()) {
        let mut line = String::new();
        for piece in text.split_inclusive(", ") {
            if !line.is_empty() && line.chars().count() + piece.chars().count() > width {
                lines.push(std::mem::replace(&mut line, "    ".to_owned()));
            }
            line += piece;
        }
        lines.push(line);
    }
    if lines.len() > most_lines {
        let cut = lines.drain(most_lines - 1..).count();
        lines.push(format!("… {cut} more lines"));
    }
    lines.iter().map(|line| clip(line.trim_end(), width + width / 2)).collect()
}

fn clip(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
