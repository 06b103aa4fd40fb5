//! The parts of the protocol's parameters that the server reads, and the shapes that several answers share.

use lsp_server::{ErrorCode, ResponseError};
use serde::{Deserialize, Serialize};

/// From 0. A character is a unit of UTF-16.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub(crate) struct Range {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

impl Range {
    pub(crate) fn touches(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Location {
    pub(crate) uri: String,
    pub(crate) range: Range,
}

/// The parameters of any message about one document. Each method fills in what it needs.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Parameters {
    pub(crate) text_document: TextDocument,
    pub(crate) position: Option<Position>,
    pub(crate) range: Option<Range>,
    pub(crate) new_name: Option<String>,
    #[serde(default)]
    pub(crate) context: Context,
    #[serde(default)]
    pub(crate) content_changes: Vec<Change>,
}

#[derive(Deserialize)]
pub(crate) struct TextDocument {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    pub(crate) text: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Context {
    #[serde(default)]
    pub(crate) include_declaration: bool,
    /// The kinds of code action that are wanted.
    pub(crate) only: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub(crate) struct Change {
    pub(crate) range: Option<Range>,
    pub(crate) text: String,
}

/// Of a diagnostic, and with the same numbers of a message to the user.
#[derive(Clone, Copy)]
pub(crate) enum Level {
    Error = 1,
    Warning,
    Information,
    Hint,
}

pub(crate) type Answer<T = serde_json::Value> = Result<T, ResponseError>;

pub(crate) fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

/// The error for a sound request that cannot be met. Editors show it.
pub(crate) fn refusal(message: impl ToString) -> ResponseError {
    error(ErrorCode::RequestFailed, message)
}
