//! The server as a client sees it. `.ci/editor` has Neovim drive it too.

mod diagnostics;
mod editor;
mod fuzz;
mod names;
mod protocol;
mod verdicts;
