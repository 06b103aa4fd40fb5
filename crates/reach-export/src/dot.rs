//! A drawing in Graphviz's DOT language. A model's text appears only inside quoted labels.

use crate::Change;
use crate::colour::{NEUTRAL, WITNESS};
use crate::drawing::{Document, Drawing, Frame, Line, Node};
use crate::escape::dot_text;

pub(crate) fn digraph(drawing: &Drawing) -> String {
    let (Drawing { title, frames, notes, .. }, mut f) = (drawing, Document::default());
    writeln!(f, "digraph scenario {{");
    let caption = label(title.iter().cloned().chain(notes.iter().map(Line::to_string)), "\\l");
    writeln!(f, r#"  graph [fontname="Helvetica", fontsize=11, labeljust=l, label="{caption}"];"#);
    writeln!(f, r#"  node [fontname="Helvetica", shape=box, style="rounded,filled", color="{NEUTRAL}"];"#);
    writeln!(f, r#"  edge [fontname="Helvetica", fontsize=11];"#);
    match &frames[..] {
        [only] if only.heading.is_none() => write_frame(&mut f, only, "  "),
        _ => write_states(&mut f, drawing),
    }
    writeln!(f, "}}");
    f.0
}

/// A cluster for each state. Their headings share a rank, so that the arrows between them fix the order.
fn write_states(f: &mut Document, Drawing { frames, loop_start, .. }: &Drawing) {
    writeln!(f, "  newrank=true;");
    for (index, frame) in frames.iter().enumerate() {
        let (notes, heading) = (label(&frame.notes, "\\l"), label(&frame.heading, ""));
        writeln!(f, "  subgraph cluster_{index} {{");
        writeln!(f, r#"    graph [label="{notes}", labelloc=b, color="{NEUTRAL}"];"#);
        writeln!(f, r#"    s{index} [label="{heading}", shape=ellipse, style=bold];"#);
        write_frame(f, frame, &format!("    s{index}"));
        for (node, _) in frame.nodes.iter().enumerate().filter(|(_, node)| node.presence.is_some()) {
            writeln!(f, "    s{index} -> s{index}n{node} [style=invis, weight=0];");
        }
        writeln!(f, "  }}");
    }
    let headings: Vec<String> = (0..frames.len()).map(|index| format!("s{index}")).collect();
    writeln!(f, "  {{ rank=same; {} [penwidth=2]; }}", headings.join(" -> "));
    if let Some(start) = loop_start {
        let last = frames.len() - 1;
        writeln!(f, r#"  s{last}:n -> s{start}:n [label="loop", penwidth=2, constraint=false];"#);
    }
}

/// `start` is the indent of a line, and whatever sets the frame's nodes apart from those of others.
fn write_frame(f: &mut Document, frame: &Frame, start: &str) {
    for (index, node) in frame.nodes.iter().enumerate() {
        if let Some(presence) = node.presence {
            write!(f, "{start}n{index} ");
            write_node(f, node, presence);
        }
    }
    for edge in &frame.edges {
        let (label, ink) = (label(&edge.labels, "\\n"), edge.ink);
        let style = match edge.change() {
            Change::Removed => ", style=dotted",
            _ if edge.is_dashed => ", style=dashed",
            _ => "",
        };
        let weight = if edge.change() == Change::Added { ", penwidth=3" } else { "" };
        let direction = if edge.is_mutual { ", dir=both" } else { "" };
        write!(f, "{start}n{} -> {}n{} ", edge.from, start.trim_start(), edge.to);
        writeln!(f, r#"[label="{label}", color="{ink}", fontcolor="{ink}"{style}{weight}{direction}];"#);
    }
}

fn write_node(f: &mut Document, node: &Node, presence: Change) {
    let name = label([Line::new(&node.name, presence)], "\\n");
    let marks = label(node.marks.iter().map(|mark| format!("({mark})")), "\\n");
    let (witnesses, body) = (label(&node.witnesses, "\\n"), label(&node.attributes, "\\l"));
    write!(f, r#"[label="{name}{marks}{witnesses}{body}", fillcolor="{}""#, node.fill);
    if !node.witnesses.is_empty() {
        write!(f, r#", color="{WITNESS}""#);
    }
    if presence == Change::Removed {
        write!(f, r#", style="rounded,dotted""#);
    } else if presence == Change::Added || node.marks.iter().chain(&node.attributes).any(Line::has_changed) {
        write!(f, ", penwidth=3");
    } else if !node.witnesses.is_empty() {
        write!(f, ", penwidth=2");
    }
    writeln!(f, "];")
}

/// Lines of a label, each closed by the escape that aligns it.
fn label(lines: impl IntoIterator<Item = impl ToString>, end: &str) -> String {
    lines.into_iter().map(|line| dot_text(line.to_string().trim_end()) + end).collect()
}
