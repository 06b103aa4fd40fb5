//! Reads [Alloy](https://alloytools.org) models into the terms of [`reach_ast`].
//!
//! ```
//! use reach_alloy::Document;
//!
//! let document = Document::from_text(
//!     "sig Node { link: lone Node }
//!      pred acyclic { all n: Node | n not in n.^link }
//!      run acyclic for 4",
//! )?;
//! assert!(document.model().field_named("Node.link").is_some());
//! assert_eq!(document.commands()[0].name, "acyclic");
//! assert_eq!(document.command(0)?.scope.overall, Some(4));
//! # Ok::<(), reach_alloy::Error>(())
//! ```
//!
//! An [`Error`] is typed, has a position, and can draw itself:
//!
//! ```
//! use reach_alloy::{DiagnosticKind, Document, Style};
//!
//! let error = Document::from_text("sig Node {}\nfact { some Nod }").unwrap_err();
//! assert_eq!(error.first().kind(), DiagnosticKind::UnknownName);
//! assert_eq!(error.to_string(), "<text>:2:13: cannot find `Nod`");
//! assert!(error.render(Style::Plain).contains("did you mean `Node`?"));
//! ```
//!
//! The language is that of Alloy 6.2.0, and Alloy 5 files are read too. No input
//! panics or overflows the stack: past one of the [`limits`], reading stops with an error.

// The pipeline: `decode` makes text, `syntax` a tree of it, and `modules` finds and links what is opened.
// `declare` fills a `Program`, with `check` resolving each expression, and `lower` turns that into terms.
// All but `lower` go on after an error, so that `analysis` can tell what the rest means.
mod amend;
mod analysis;
mod check;
mod checked;
mod damage;
mod declare;
mod decode;
mod diagnostic;
mod document;
mod ids;
pub mod limits;
mod loader;
mod lower;
mod modules;
mod program;
mod reader;
mod render;
mod source;
mod syntax;
mod typed;
mod types;

pub use analysis::{Analysis, Symbol, SymbolKind};
pub use decode::decode;
pub use diagnostic::{Diagnostic, DiagnosticKind, Error, Severity};
pub use document::{CommandInfo, Document, Parsed};
pub use loader::{FileSystem, Loader};
pub use lower::Query;
pub use reader::Reader;
pub use render::Style;
pub use source::{Location, Source};
