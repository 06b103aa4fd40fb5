//! Errors and warnings in the files that they are about, and their quick fixes.

use std::collections::{BTreeMap, BTreeSet};

use reach::Diagnostic;
use reach::alloy::{Severity, SymbolKind};
use reach::ast::Span;
use serde_json::{Value, json};

use crate::client::Client;
use crate::protocol::{Level, Range};
use crate::text::{Model, Workspace};

/// The diagnostics of all files, by URI. Several models may open one module, and each of its diagnostics is there once.
#[derive(Default)]
pub(crate) struct Sheet(BTreeMap<String, Page>);

#[derive(Default, PartialEq)]
struct Page {
    version: Option<i64>,
    entries: BTreeMap<(Range, String), Value>,
}

impl Sheet {
    pub(crate) fn of(workspace: &Workspace) -> Self {
        let mut sheet = Self::default();
        for model in workspace.models() {
            let buffer = workspace.buffers.get(&model.path);
            sheet.0.entry(model.uri.clone()).or_default().version = buffer.and_then(|it| it.version);
            model.analysis.diagnostics().iter().for_each(|diagnostic| sheet.add(model, diagnostic));
        }
        sheet
    }

    /// An error in an opened module is shown in the root too.
    pub(crate) fn add(&mut self, model: &Model, diagnostic: &Diagnostic) {
        let level = match diagnostic.severity() {
            Severity::Error => Level::Error,
            Severity::Warning => Level::Warning,
            _ => Level::Information,
        };
        let (message, span) = (message(diagnostic), diagnostic.span());
        let related = |(span, label): &(Span, String)| {
            Some(json!({ "location": model.location(*span)?, "message": label }))
        };
        let labels = Vec::from_iter(diagnostic.labels().iter().filter_map(related));
        match span.and_then(|span| model.location(span)) {
            Some(place) => self.put(&place.uri, place.range, level, &message, labels),
            None if span.is_none() => self.put(&model.uri, Range::default(), level, &message, labels),
            None => {}
        }
        if let Some(span) = span.filter(|span| span.file != 0 && diagnostic.severity() == Severity::Error)
            && let Some(source) = model.source(span)
        {
            let own = diagnostic.labels().iter().find_map(|(span, _)| model.range(*span));
            let range = own.or_else(|| opening(model, span)).unwrap_or_default();
            let cause = Vec::from_iter(related(&(span, diagnostic.message().to_owned())));
            let message = format!("{}:{}: {message}", source.name(), source.location(span.start));
            self.put(&model.uri, range, level, &message, cause);
        }
    }

    pub(crate) fn put(&mut self, uri: &str, range: Range, level: Level, message: &str, related: Vec<Value>) {
        let entry = json!({
            "range": range,
            "severity": level as u8,
            "source": "reach",
            "message": message,
            "relatedInformation": related,
        });
        self.0.entry(uri.to_owned()).or_default().entries.insert((range, message.to_owned()), entry);
    }

    /// Tells the client what differs from the sheet that it has.
    pub(crate) fn publish(&self, earlier: &Self, client: &mut Client) {
        for uri in BTreeSet::from_iter(self.0.keys().chain(earlier.0.keys())) {
            let page = self.0.get(uri);
            if page != earlier.0.get(uri) {
                let entries = Vec::from_iter(page.iter().flat_map(|page| page.entries.values()));
                let mut parameters = json!({ "uri": uri, "diagnostics": entries });
                if let Some(version) = page.and_then(|page| page.version) {
                    parameters["version"] = json!(version);
                }
                client.notify("textDocument/publishDiagnostics", parameters);
            }
        }
    }
}

/// With its lines of help.
pub(crate) fn message(diagnostic: &Diagnostic) -> String {
    diagnostic
        .help()
        .iter()
        .fold(diagnostic.message().to_owned(), |text, help| format!("{text}\nhelp: {help}"))
}

/// Where the root opens the file of a span, or else its first `open`.
fn opening(model: &Model, within: Span) -> Option<Range> {
    let opened = model.analysis.mentions().iter().filter_map(|&(span, index)| {
        let symbol = &model.analysis.symbols()[index];
        let file = symbol.span.file;
        (span.file == 0 && file != 0 && symbol.kind == SymbolKind::Module).then_some((file, span))
    });
    model.range(opened.min_by_key(|(file, _)| *file != within.file)?.1)
}

/// The code actions for the root's diagnostics within a range.
pub(crate) fn fixes(model: &Model, range: Range) -> Vec<Value> {
    let is_asked = |diagnostic: &&Diagnostic| {
        diagnostic.span().and_then(|span| model.range(span)).is_some_and(|it| it.touches(range))
    };
    let action = |(span, text): &(Span, String)| {
        let place = model.location(*span)?;
        let title = match (model.text(*span), text.trim()) {
            ("", new) => format!("Insert `{new}`"),
            (old, "") => format!("Remove `{old}`"),
            (old, new) => format!("Replace `{old}` with `{new}`"),
        };
        let changes = json!({ place.uri: [{ "range": place.range, "newText": text }] });
        Some(json!({ "title": title, "kind": "quickfix", "edit": { "changes": changes } }))
    };
    model
        .analysis
        .diagnostics()
        .iter()
        .filter(is_asked)
        .flat_map(Diagnostic::fixes)
        .filter_map(action)
        .collect()
}
