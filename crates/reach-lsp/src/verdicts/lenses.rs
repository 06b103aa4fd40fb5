//! How verdicts and reasons are shown: as lenses, as code actions and as diagnostics.

use reach::alloy::SymbolKind;
use reach::ast::Span;
use serde_json::{Value, json};

use super::round::Rounds;
use super::verdict::{Mark, Verdict};
use crate::language::diagnostics::{Sheet, message};
use crate::protocol::{Level, Range};
use crate::text::Model;

/// The server's commands. Each takes a URI and the index of one of its model's commands.
pub(crate) const DECIDE: &str = "reach.decide";
pub(crate) const SHOW: &str = "reach.show";
pub(crate) const WHY: &str = "reach.why";

/// A command as it stands in the text.
struct Line<'a> {
    range: Range,
    index: usize,
    verdict: Option<&'a Verdict>,
    is_started: bool,
    is_asked_why: bool,
}

fn lines<'a>(model: &'a Model, rounds: &'a Rounds) -> impl Iterator<Item = Line<'a>> {
    let round = rounds.get(model);
    let commands = model.analysis.symbols().iter().filter(|symbol| symbol.kind == SymbolKind::Command);
    commands.filter_map(move |symbol| {
        let extent = symbol.extent;
        let overlaps = |span: Span| span.file == 0 && span.start < extent.end && extent.start < span.end;
        let mut entries = round.iter().flat_map(|round| round.entries.iter().enumerate());
        let (index, entry) = entries.find(|(_, entry)| entry.span.is_some_and(overlaps)).unzip();
        Some(Line {
            range: model.range(extent)?,
            index: index.unwrap_or(0),
            verdict: entry.and_then(|it| it.verdict.as_ref()).or(round.and_then(|it| it.failure.as_ref())),
            is_started: round.is_some(),
            is_asked_why: round.and_then(|it| it.asked.as_ref()).is_some_and(|it| Some(it.0) == index),
        })
    })
}

impl Line<'_> {
    fn title(&self) -> String {
        let waiting = if self.is_started { "deciding…" } else { "not decided: save to decide" };
        self.verdict.map_or(waiting.to_owned(), Verdict::title)
    }

    /// What the verdict leads to.
    fn sequel(&self, model: &Model) -> Option<Value> {
        match self.verdict? {
            Verdict { has_scenario: true, .. } => Some(self.command(model, "Open in the page", SHOW)),
            _ if self.is_asked_why => Some(self.command(model, "looking for the reason…", WHY)),
            Verdict { has_reason: true, .. } => Some(self.command(model, "Show why", WHY)),
            _ => None,
        }
    }

    fn command(&self, model: &Model, title: &str, command: &str) -> Value {
        json!({ "title": title, "command": command, "arguments": [model.uri, self.index] })
    }

    fn start(&self) -> Range {
        Range { start: self.range.start, end: self.range.start }
    }
}

pub(crate) fn lenses(model: &Model, rounds: &Rounds) -> Value {
    let of_line = |line: Line<'_>| {
        let (range, verdict) = (line.start(), line.command(model, &line.title(), DECIDE));
        let commands = [verdict].into_iter().chain(line.sequel(model));
        commands.map(move |command| json!({ "range": range, "command": command }))
    };
    lines(model, rounds).flat_map(of_line).collect()
}

/// The code actions for the commands within a range, by which an editor without lenses gets as far.
pub(crate) fn actions(model: &Model, rounds: &Rounds, range: Range) -> Vec<Value> {
    lines(model, rounds).filter(|line| line.range.touches(range)).filter_map(|it| it.sequel(model)).collect()
}

/// Adds the verdicts' warnings and the marks of `why`, and for an editor without lenses the verdicts too.
pub(crate) fn annotate(sheet: &mut Sheet, model: &Model, rounds: &Rounds, has_lenses: bool) {
    let reason = rounds.get(model).and_then(|round| round.reason.as_ref());
    for line in lines(model, rounds) {
        let Some(verdict) = line.verdict else { continue };
        verdict.diagnostics.iter().for_each(|diagnostic| sheet.add(model, diagnostic));
        if !has_lenses {
            let level = match verdict.mark {
                Mark::Passed => Level::Hint,
                Mark::Failed => Level::Error,
                Mark::Undecided => Level::Warning,
            };
            sheet.put(&model.uri, line.start(), level, &verdict.title(), Vec::new());
        }
        if let Some((_, reason)) = reason.filter(|(index, _)| *index == line.index) {
            let marks =
                reason.labels().iter().filter_map(|(span, label)| Some((model.location(*span)?, label)));
            let mut related = Vec::new();
            for (place, label) in marks {
                let text = format!("{label}, in the reason why {}", reason.message());
                sheet.put(&place.uri, place.range, Level::Information, &text, Vec::new());
                related.push(json!({ "location": place, "message": label }));
            }
            sheet.put(&model.uri, line.start(), Level::Information, &message(reason), related);
        }
    }
}
