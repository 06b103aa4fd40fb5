//! The model's files, line by line, with diagnostics marked in them.

use reach::Diagnostic;
use reach::alloy::Source;
use reach::ast::Span;
use serde::Serialize;

/// In rising order: where marks overlap, the last shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Warning,
    Reason,
    Error,
}

#[derive(Debug, Serialize)]
pub(crate) struct File {
    name: String,
    lines: Vec<Line>,
    /// The errors and the parts of a reason, in the order of the text.
    marks: Vec<Listed>,
}

#[derive(Debug, Serialize)]
struct Listed {
    line: usize,
    /// How the marked text starts.
    text: String,
    words: String,
}

#[derive(Debug, Serialize)]
struct Line {
    pieces: Vec<(String, Option<Kind>)>,
    /// What is said of the marks that end in this line.
    remarks: Vec<(String, Kind)>,
}

/// The user's own files, and any built-in one that has a mark.
pub(crate) fn files<'a>(
    sources: &[Source],
    diagnostics: impl Iterator<Item = (&'a Diagnostic, Kind)>,
) -> Vec<File> {
    let mut marks: Vec<(Span, String, Kind)> = Vec::new();
    for (diagnostic, kind) in diagnostics {
        let words = [diagnostic.message()].into_iter().chain(diagnostic.help().iter().map(String::as_str));
        let own = diagnostic.span().filter(|_| kind != Kind::Reason);
        let own = own.map(|span| (span, words.collect::<Vec<_>>().join("; ")));
        for mark in own.into_iter().chain(diagnostic.labels().iter().cloned()).map(|(at, it)| (at, it, kind))
        {
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
    }
    let file = |(index, source): (usize, &Source)| {
        let own: Vec<_> = marks.iter().filter(|(span, ..)| span.file as usize == index).collect();
        (!source.is_built_in() || !own.is_empty()).then(|| File {
            name: source.name().to_owned(),
            lines: lines(source.text(), &own),
            marks: listed(source, &own),
        })
    };
    sources.iter().enumerate().filter_map(file).collect()
}

fn listed(source: &Source, marks: &[&(Span, String, Kind)]) -> Vec<Listed> {
    let mut marks = Vec::from_iter(marks.iter().filter(|(.., kind)| *kind != Kind::Warning));
    marks.sort_by_key(|(span, _, kind)| (*span, *kind));
    marks.dedup_by_key(|(span, _, kind)| (*span, *kind));
    let list = |(span, words, _): &(Span, String, Kind)| {
        let text = source.text().get(span.start as usize..span.end as usize).unwrap_or_default();
        let text = Vec::from_iter(text.split_whitespace().take(24)).join(" ");
        Listed { line: source.location(span.start).line, text, words: words.clone() }
    };
    marks.into_iter().map(|mark| list(mark)).collect()
}

fn lines(text: &str, marks: &[&(Span, String, Kind)]) -> Vec<Line> {
    let (mut kinds, mut start) = (vec![None; text.len()], 0);
    for &&(span, _, kind) in marks {
        let covered = kinds.iter_mut().take(span.end as usize).skip(span.start as usize);
        covered.for_each(|own| *own = Some(kind).max(*own));
    }
    let line = |line: &str| {
        let mut pieces: Vec<(String, Option<Kind>)> = Vec::new();
        for (offset, character) in line.char_indices() {
            match pieces.last_mut() {
                Some((piece, kind)) if *kind == kinds[start + offset] => piece.push(character),
                _ => pieces.push((character.into(), kinds[start + offset])),
            }
        }
        let last_byte = |span: &Span| (span.end.saturating_sub(1).max(span.start) as usize).min(text.len());
        let ending = marks.iter().filter(|(span, words, _)| {
            !words.is_empty() && (start..=start + line.len()).contains(&last_byte(span))
        });
        let remarks = ending.map(|(_, words, kind)| (words.clone(), *kind)).collect();
        start += line.len() + 1;
        Line { pieces, remarks }
    };
    text.split('\n').map(line).collect()
}
