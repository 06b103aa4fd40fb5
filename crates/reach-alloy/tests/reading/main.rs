//! Reading models through the public API. The expected answers are Alloy 6.2.0's unless a test says otherwise.

mod commands;
mod files;
mod limits;
mod meaning;
mod messages;
mod names;
mod recovery;
mod refusals;
mod renaming;
mod time;
mod warnings;

use reach_alloy::{DiagnosticKind, Document, Error};

/// Reads a model and lowers its first command.
fn read(text: &str) -> Result<(Document, reach_ast::Command), Error> {
    let document = Document::from_text(text)?;
    let command = document.command(0)?;
    document.model().check_command(&command).unwrap();
    Ok((document, command))
}

#[track_caller]
fn assert_refused(kind: DiagnosticKind, texts: &[&str]) {
    for text in texts {
        let found = read(text).err().map(|error| error.first().kind());
        assert_eq!(found, Some(kind), "{text}");
    }
}

fn sig_names(document: &Document) -> Vec<&str> {
    document.model().sigs().map(|sig| document.model()[sig].name.as_str()).collect()
}
