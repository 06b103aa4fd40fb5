//! Between byte offsets and the protocol's positions.

use crate::protocol::Position;

/// Where the lines of a text start. One ends in `\n`, `\r\n` or `\r`, so a text and its decoded form have the same.
pub(super) struct Lines {
    starts: Vec<usize>,
    /// The byte-order marks that the editor has before the text, and counts in its first line.
    marks: u32,
}

impl Lines {
    pub(super) fn new(text: &str, marks: u32) -> Self {
        let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        Self { starts: [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect(), marks }
    }

    pub(super) fn position(&self, text: &str, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let start = self.starts[line];
        let before = text[start..].char_indices().take_while(|(at, _)| start + at < offset);
        let character = before.map(|(_, it)| it.len_utf16() as u32).sum::<u32>() + self.indent(line);
        Position { line: line as u32, character }
    }

    /// A position past the end of its line or of the text stands for that end, and one within a character for its start.
    pub(super) fn offset(&self, text: &str, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return text.len() };
        let wanted = position.character.saturating_sub(self.indent(position.line as usize)) as usize;
        let mut units = 0;
        let end = text[start..].find(|character: char| {
            units += character.len_utf16();
            units > wanted || matches!(character, '\n' | '\r')
        });
        end.map_or(text.len(), |end| start + end)
    }

    fn indent(&self, line: usize) -> u32 {
        if line == 0 { self.marks } else { 0 }
    }
}
