//! Hover, definition, the outline and completion: what one analysis says of its symbols.

use reach::alloy::{Symbol, SymbolKind};
use reach::ast::Span;
use serde_json::{Value, json};

use crate::protocol::Position;
use crate::text::{Buffers, Model};

pub(crate) fn hover(model: &Model, position: Position, has_markdown: bool) -> Option<Value> {
    let (span, index) = model.mention(position)?;
    let Symbol { detail, comment, .. } = &model.analysis.symbols()[index];
    let parts = [("alloy", detail), ("text", comment)].into_iter().filter(|(_, text)| !text.is_empty());
    let (kind, parts): (_, Vec<_>) = if has_markdown {
        ("markdown", parts.map(|(language, text)| fenced(language, text)).collect())
    } else {
        ("plaintext", parts.map(|(_, text)| text.clone()).collect())
    };
    Some(json!({ "contents": { "kind": kind, "value": parts.join("\n\n") }, "range": model.range(span)? }))
}

/// Some editors read every hover as Markdown. No text can end a fence that is longer than its own backticks.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// A name in a macro may have several, and a built-in one has none.
pub(crate) fn definition(model: &Model, position: Position) -> Option<Value> {
    let (name, _) = model.mention(position)?;
    let meanings = model.analysis.mentions().iter().filter(|(span, _)| *span == name);
    let places = meanings.filter_map(|(_, index)| model.location(model.analysis.symbols()[*index].span));
    Some(json!(Vec::from_iter(places)))
}

/// The root's paragraphs, with the fields under their signatures.
pub(crate) fn outline(model: &Model) -> Value {
    let symbols = model.analysis.symbols();
    let mut children = vec![Vec::new(); symbols.len()];
    for symbol in symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Field) {
        if let Some(parent) = symbol.parent {
            children[parent].extend(entry(model, symbol, Vec::new()));
        }
    }
    let paragraphs = symbols.iter().zip(children);
    paragraphs
        .filter(|(symbol, _)| !matches!(symbol.kind, SymbolKind::Field | SymbolKind::Variable))
        .filter(|(symbol, _)| symbol.is_named || symbol.kind != SymbolKind::Module)
        .filter_map(|(symbol, children)| entry(model, symbol, children))
        .collect()
}

fn entry(model: &Model, symbol: &Symbol, children: Vec<Value>) -> Option<Value> {
    let (name, whole) = (model.range(symbol.span)?, model.range(symbol.extent)?);
    Some(json!({
        "name": symbol.name,
        "detail": symbol.detail,
        "kind": kinds(symbol.kind).0,
        "range": whole,
        "selectionRange": name,
        "children": children,
    }))
}

pub(crate) fn completion(model: &Model, buffers: &Buffers, position: Position) -> Option<Value> {
    let end = model.offset(position);
    let is_in_name =
        |it: char| it.is_alphanumeric() || "_$\"'".contains(it) || !(it.is_ascii() || it.is_whitespace());
    let start = model.text(Span { file: 0, start: 0, end }).trim_end_matches(is_in_name).len() as u32;
    let range = model.range(Span { file: 0, start, end })?;
    let item = |symbol: &Symbol| {
        let mut item = json!({
            "label": symbol.name,
            "kind": kinds(symbol.kind).1,
            "detail": symbol.detail,
            "textEdit": { "range": range, "newText": symbol.name },
        });
        if !symbol.comment.is_empty() {
            item["documentation"] = json!(symbol.comment);
        }
        item
    };
    Some(buffers.reader().complete(&model.path, end).iter().map(item).collect())
}

/// The protocol's `SymbolKind` and `CompletionItemKind`, which choose the icons.
fn kinds(kind: SymbolKind) -> (u8, u8) {
    const MODULE: (u8, u8) = (2, 9);
    const CLASS: (u8, u8) = (5, 7);
    const METHOD: (u8, u8) = (6, 2);
    const FIELD: (u8, u8) = (8, 5);
    const FUNCTION: (u8, u8) = (12, 3);
    const VARIABLE: (u8, u8) = (13, 6);
    const CONSTANT: (u8, u8) = (14, 21);
    const EVENT: (u8, u8) = (24, 23);
    match kind {
        SymbolKind::Module => MODULE,
        SymbolKind::Signature => CLASS,
        SymbolKind::Field => FIELD,
        SymbolKind::Predicate => METHOD,
        SymbolKind::Function | SymbolKind::Macro => FUNCTION,
        SymbolKind::Assertion | SymbolKind::Fact => CONSTANT,
        SymbolKind::Command => EVENT,
        _ => VARIABLE,
    }
}
