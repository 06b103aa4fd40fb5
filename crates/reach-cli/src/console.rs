//! Standard output and standard error. Unlike `println!`, nothing here panics when one is closed or full.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard};

use reach::Style;

const ERASE_LINE: &str = "\r\x1b[K";

/// Whether a status line is on the terminal.
static HAS_STATUS: Mutex<bool> = Mutex::new(false);

/// Writes a part of the result.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let _hidden = hide_status();
    let mut out = io::stdout().lock();
    out.write_all(bytes.as_ref())?;
    out.flush()
}

/// Writes a message and a newline to standard error. If that fails, there is nobody to tell.
pub(crate) fn tell(text: &str) {
    let _hidden = hide_status();
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Shows a line on the terminal until anything else is written. It gives way to output in progress.
pub(crate) fn show_status(line: &str) {
    if let Ok(mut has_status) = HAS_STATUS.try_lock() {
        // With wrapping off, a narrow terminal cuts the line, and it can still be erased.
        let _ =
            io::stderr().write_all(format!("{ERASE_LINE}\x1b[?7l{}\x1b[?7h", on_one_line(line)).as_bytes());
        *has_status = true;
    }
}

/// Erases the status line, and keeps it away while the guard lives.
pub(crate) fn hide_status() -> MutexGuard<'static, bool> {
    let mut has_status = crate::lock(&HAS_STATUS);
    if std::mem::take(&mut *has_status) {
        let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
    }
    has_status
}

/// Whether standard error is a terminal that understands escape sequences.
pub(crate) fn is_interactive() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The style for standard output.
pub(crate) fn output_style() -> Style {
    if io::stdout().is_terminal() { style() } else { Style::Plain }
}

pub(crate) fn style() -> Style {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if !is_refused && is_interactive() { Style::Colour } else { Style::Plain }
}

pub(crate) fn error(message: impl Display) -> String {
    labelled("error", "1;91", message)
}

pub(crate) fn note(message: impl Display) -> String {
    labelled("note", "1;92", message)
}

/// Without the characters that would steer a terminal.
pub(crate) fn on_one_line(text: impl Display) -> String {
    text.to_string().replace(reach::ast::is_unprintable, " ")
}

fn labelled(label: &str, colour: &str, message: impl Display) -> String {
    let message = on_one_line(message);
    match style() {
        Style::Colour => format!("\x1b[{colour}m{label}\x1b[0m: {message}"),
        _ => format!("{label}: {message}"),
    }
}
