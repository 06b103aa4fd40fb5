//! Rename. The edits are tried first, and given only if every name then means what it meant.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use reach::Diagnostic;
use reach::alloy::Severity;
use serde_json::{Value, json};

use super::uses::Uses;
use crate::protocol::{Answer, Position, Range, refusal};
use crate::text::{Buffers, Model, Workspace};

/// The name at a position and the index of its symbol, if it can be renamed.
pub(crate) fn target(model: &Model, position: Position) -> Answer<(Range, usize)> {
    let nothing = || refusal("there is no name here to rename");
    let (span, index) = model.mention(position).ok_or_else(nothing)?;
    let symbol = &model.analysis.symbols()[index];
    if model.location(symbol.span).is_none() {
        return Err(refusal(format!("`{}` is built in, so it cannot be renamed", symbol.name)));
    }
    Ok((model.range(span).filter(|_| symbol.is_named).ok_or_else(nothing)?, index))
}

pub(crate) fn rename(
    workspace: &Workspace,
    folders: &[PathBuf],
    model: &Arc<Model>,
    position: Position,
    name: &str,
) -> Answer {
    let (_, index) = target(model, position)?;
    let old = &model.analysis.symbols()[index].name;
    let refuse = |cause: &str| Err(refusal(format!("cannot rename `{old}` to `{name}`: {cause}")));
    let uses = Uses::find(workspace, folders, model, index, Some(name));
    if !uses.is_complete {
        return refuse("the workspace has too many files to find every use; open a smaller folder");
    }
    let edited = edited(workspace.buffers.clone(), &uses, name);
    for (before, _) in &uses.models {
        let after = Model::read(&before.path, &edited);
        if !after.analysis.is_renaming_of(&before.analysis) {
            return refuse(&harm(before, &after));
        }
        // A name with a space or a comment after it does no harm.
        if before.path == model.path && after.analysis.symbols()[index].name != name {
            return refuse("that is not a name");
        }
    }
    let mut changes = BTreeMap::<String, Vec<Value>>::new();
    for place in uses.locations(true) {
        changes.entry(place.uri).or_default().push(json!({ "range": place.range, "newText": name }));
    }
    Ok(json!({ "changes": changes }))
}

fn edited(buffers: Buffers, uses: &Uses, name: &str) -> Buffers {
    let mut files = BTreeMap::<(&Path, &str), BTreeSet<(usize, usize)>>::new();
    for (model, spans) in &uses.models {
        for span in spans {
            if let Some(file) = model.source(*span).and_then(|it| Some((it.path()?, it.text()))) {
                files.entry(file).or_default().insert((span.start as usize, span.end as usize));
            }
        }
    }
    files.into_iter().fold(buffers, |buffers, ((path, text), spans)| {
        let mut text = text.to_owned();
        spans.into_iter().rev().for_each(|(start, end)| text.replace_range(start..end, name));
        buffers.with_text(path, text)
    })
}

/// What a rename would do to a model, in words.
fn harm(before: &Model, after: &Model) -> String {
    let file = before.path.file_name().unwrap_or_default().display();
    let is_old = |message| before.analysis.diagnostics().iter().any(|it| it.message() == message);
    match errors(after).find(|error| !is_old(error.message())) {
        Some(error) => format!("{file} would have an error: {error}"),
        None if errors(before).next().is_some() => {
            format!("a name in {file} would change its meaning, or the errors there leave that open")
        }
        None => format!("a name in {file} would change its meaning"),
    }
}

fn errors(model: &Model) -> impl Iterator<Item = &Diagnostic> {
    model.analysis.diagnostics().iter().filter(|it| it.severity() == Severity::Error)
}
