//! A picture in Graphviz's DOT language. A model's text appears only inside quoted labels.

use std::fmt;

use crate::Picture;
use crate::colour::{NEUTRAL, WITNESS};
use crate::escape::DotText;

pub(crate) struct Dot<'a>(pub(crate) &'a Picture);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { title, nodes, edges, notes } = self.0;
        writeln!(f, "digraph scenario {{")?;
        let caption = Lines(title.iter().chain(notes), "\\l");
        writeln!(f, r#"  graph [fontname="Helvetica", fontsize=11, labeljust=l, label="{caption}"];"#)?;
        writeln!(
            f,
            r#"  node [fontname="Helvetica", shape=box, style="rounded,filled", color="{NEUTRAL}"];"#
        )?;
        writeln!(f, r#"  edge [fontname="Helvetica", fontsize=11];"#)?;
        for (index, node) in nodes.iter().enumerate() {
            let marks: Vec<String> = node.marks.iter().map(|mark| format!("({mark})")).collect();
            let head = Lines([&node.name].into_iter().chain(&marks).chain(&node.witnesses), "\\n");
            let body = Lines(node.attributes.iter(), "\\l");
            write!(f, r#"  n{index} [label="{head}{body}", fillcolor="{}""#, node.fill)?;
            if !node.witnesses.is_empty() {
                write!(f, r#", color="{WITNESS}", penwidth=2"#)?;
            }
            writeln!(f, "];")?;
        }
        for edge in edges {
            let (label, ink) = (Lines(edge.labels.iter(), "\\n"), edge.ink);
            let style = if edge.is_dashed { ", style=dashed" } else { "" };
            let direction = if edge.is_mutual { ", dir=both" } else { "" };
            write!(f, "  n{} -> n{} ", edge.from, edge.to)?;
            writeln!(f, r#"[label="{label}", color="{ink}", fontcolor="{ink}"{style}{direction}];"#)?;
        }
        writeln!(f, "}}")
    }
}

/// Lines of a label, each closed by the escape that aligns it.
struct Lines<I>(I, &'static str);

impl<'a, I: Iterator<Item = &'a String> + Clone> fmt::Display for Lines<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.clone().try_for_each(|line| write!(f, "{}{}", DotText(line), self.1))
    }
}
