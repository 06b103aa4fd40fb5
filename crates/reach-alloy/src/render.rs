//! Draws diagnostics as rustc does.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use reach_ast::{Span, is_unprintable};

use crate::{Diagnostic, Error, Severity, Source};

/// A longer line is cut to the part around the fault.
const LINE_BYTES: usize = 120;
/// How much of a cut line is kept before the fault.
const LEAD_BYTES: usize = 40;
const MESSAGE_CHARS: usize = 400;

/// How a diagnostic is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// As plain text.
    #[default]
    Plain,
    /// With a terminal's colours.
    Colour,
}

impl Diagnostic {
    /// Draws the message, the place and the source line, with no final newline.
    ///
    /// `sources` are those of the [`Document`](crate::Document) or the [`Error`](crate::Error). A diagnostic
    /// with no place names the root file.
    pub fn render(&self, sources: &[Source], style: Style) -> String {
        let level = match self.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(shorten(self.message())));
        let mut excerpts: Vec<Excerpt<'_>> = Vec::new();
        let primary = self.span().map(|span| (span, AnnotationKind::Primary, None));
        let kind = if primary.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        let labels = self.labels().iter().map(|(span, text)| (*span, kind, Some(text)));
        for (span, kind, label) in primary.into_iter().chain(labels) {
            let Some(source) = sources.get(span.file as usize) else { continue };
            let index = excerpts.iter().position(|excerpt| excerpt.shows(span)).unwrap_or_else(|| {
                excerpts.push(Excerpt::around(source, span, self.severity() == Severity::Note));
                excerpts.len() - 1
            });
            excerpts[index].mark(span, kind, label);
        }
        if let (true, Some(root)) = (excerpts.is_empty(), sources.first()) {
            group = group.element(Origin::path(blanked(root.name())));
        }
        while !excerpts.is_empty() {
            // Two excerpts that share a line cannot stand under one heading.
            let mut together: Vec<Excerpt<'_>> = Vec::new();
            for excerpt in std::mem::take(&mut excerpts) {
                let fits = together.iter().all(|other| other.is_apart_in_one_file(&excerpt));
                if fits { &mut together } else { &mut excerpts }.push(excerpt);
            }
            group = group.element(snippet(together));
        }
        let group = group.elements(self.help().iter().map(|help| Level::HELP.message(shorten(help))));
        let renderer = if style == Style::Colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

impl Error {
    /// Draws every diagnostic, with no final newline.
    pub fn render(&self, style: Style) -> String {
        let each: Vec<_> = self.diagnostics().iter().map(|one| one.render(self.sources(), style)).collect();
        each.join("\n\n")
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

/// Keeps a message short and free of a terminal's control characters, whatever names it quotes.
fn shorten(text: &str) -> String {
    let dots = if text.chars().nth(MESSAGE_CHARS).is_some() { "..." } else { "" };
    blanked(text).chars().take(MESSAGE_CHARS).chain(dots.chars()).collect()
}

fn blanked(text: &str) -> String {
    text.replace(is_unprintable, " ")
}

/// A stand-in of as many bytes, so that marks stay in place. The renderer has its own for ASCII.
fn visible(character: char) -> char {
    let stand_ins = [character, '¿', char::REPLACEMENT_CHARACTER, '\u{1fbc4}'];
    if is_unprintable(character) { stand_ins[character.len_utf8() - 1] } else { character }
}

/// Some lines of a file, or a part of a long one, with its marks.
struct Excerpt<'a> {
    source: &'a Source,
    anchor: Span,
    line: Range<usize>,
    shown: Range<usize>,
    /// Stands for what is cut from the start, a byte for each character, so that columns stay true. The renderer
    /// trims it.
    lead: String,
    /// Counted from the start of the lead.
    marks: Vec<(Range<usize>, AnnotationKind, Option<String>)>,
}

impl<'a> Excerpt<'a> {
    /// If `is_whole`, it has every line of the span, unless one is long.
    fn around(source: &'a Source, anchor: Span, is_whole: bool) -> Self {
        let (text, at) = (source.text(), source.boundary(anchor.start as usize));
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let up_to = |at: usize| start..text[at..].find('\n').map_or(text.len(), |newline| at + newline);
        let whole = up_to(source.boundary(anchor.end as usize).max(at));
        let is_whole = is_whole && text[whole.clone()].lines().all(|line| line.len() <= LINE_BYTES);
        let line = if is_whole { whole } else { up_to(at) };
        let mut shown = line.clone();
        if !is_whole && line.len() > LINE_BYTES {
            shown.start = source.boundary(at.saturating_sub(LEAD_BYTES).max(line.start));
            shown.end = source.boundary((shown.start + LINE_BYTES).min(line.end));
        }
        let lead = ".".repeat(text[line.start..shown.start].chars().count());
        Self { source, anchor, line, shown, lead, marks: Vec::new() }
    }

    fn is_apart_in_one_file(&self, other: &Self) -> bool {
        self.anchor.file == other.anchor.file
            && (self.line.end < other.line.start || other.line.end < self.line.start)
    }

    fn shows(&self, span: Span) -> bool {
        span.file == self.anchor.file && (self.shown.start..=self.shown.end).contains(&(span.start as usize))
    }

    fn mark(&mut self, span: Span, kind: AnnotationKind, label: Option<&String>) {
        let [start, end] = [span.start, span.end.max(span.start)].map(|offset| {
            let offset = self.source.boundary(offset as usize).clamp(self.shown.start, self.shown.end);
            offset - self.shown.start + self.lead.len()
        });
        self.marks.push((start..end, kind, label.map(|label| shorten(label))));
    }
}

/// Lines of one file, in order. The renderer folds the gaps between them.
fn snippet(mut excerpts: Vec<Excerpt<'_>>) -> Snippet<'_, Annotation<'_>> {
    let source = excerpts[0].source;
    excerpts.sort_by_key(|excerpt| excerpt.shown.start);
    let (mut text, mut marks, mut end) = (String::new(), Vec::new(), excerpts[0].line.start);
    let first_line = source.location(end as u32).line;
    for Excerpt { line, shown, lead, marks: own, .. } in excerpts {
        // A single line between two marked ones is drawn, so it must be true, or else cut.
        let gap = source.text()[end.min(line.start)..line.start].split('\n');
        text += &gap
            .map(|line| if line.len() > LINE_BYTES { "..." } else { line })
            .collect::<Vec<_>>()
            .join("\n");
        let base = text.len();
        marks.extend(
            own.into_iter().map(|(at, kind, label)| kind.span(base + at.start..base + at.end).label(label)),
        );
        let tail = if shown.end < line.end { "..." } else { "" };
        text.extend([&lead, &source.text()[shown], tail]);
        end = line.end;
    }
    let text: String = text.chars().map(visible).collect();
    Snippet::source(text).path(blanked(source.name())).line_start(first_line).annotations(marks)
}
