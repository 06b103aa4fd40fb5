//! The room that text and boxes take. No font is at hand, so widths are generous estimates for Helvetica.

use crate::Change;
use crate::drawing::{Line, Node};
use crate::escape::drawable;

pub(super) const NAME_SIZE: f64 = 14.0;
pub(super) const TEXT_SIZE: f64 = 12.0;
pub(super) const LINE_HEIGHT: f64 = 15.0;
pub(super) const NAME_HEIGHT: f64 = 30.0;
pub(super) const PADDING: f64 = 10.0;
const BOLD: f64 = 1.08;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Size {
    /// The room that takes either.
    pub(super) fn max(self, other: Self) -> Self {
        Self { width: self.width.max(other.width), height: self.height.max(other.height) }
    }
}

fn text_width(text: &str, font_size: f64) -> f64 {
    let text = drawable(text);
    let ems = text.chars().map(|character| match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | '/' | '[' | ']' => 0.31,
        'r' | '(' | ')' | '-' | '"' => 0.38,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 0.92,
        'A'..='Z' | '&' => 0.72,
        '\0'..='\u{10ff}' => 0.59,
        _ => 1.05,
    });
    ems.sum::<f64>() * font_size
}

pub(super) fn bold_width(text: &str) -> f64 {
    text_width(text, NAME_SIZE) * BOLD
}

/// What is new is bold.
pub(super) fn line_width(line: &Line) -> f64 {
    let scale = |change| if change == Change::Added { BOLD } else { 1.0 };
    line.0.iter().map(|(text, change)| text_width(text, TEXT_SIZE) * scale(*change)).sum()
}

pub(super) fn lines(lines: &[Line]) -> Size {
    let width = lines.iter().map(line_width).fold(0.0, f64::max);
    Size { width, height: lines.len() as f64 * LINE_HEIGHT }
}

pub(super) fn node(node: &Node) -> Size {
    let mut size = Size { width: bold_width(&node.name).max(36.0), height: NAME_HEIGHT };
    for part in [&node.marks, &node.witnesses, &node.attributes].map(|part| lines(part)) {
        size = Size { width: size.width.max(part.width), height: size.height + part.height };
    }
    let rule = if node.attributes.is_empty() { 0.0 } else { PADDING };
    Size { width: size.width + 2.0 * PADDING, height: size.height + rule }
}
