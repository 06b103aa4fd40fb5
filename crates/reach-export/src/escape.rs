//! Keeps a model's text from being read as markup, or obeyed by whatever shows it.

use std::fmt::{self, Write};

use reach_ast::is_unprintable;

/// Text with escapes, such as `\t` and `\u{202e}`, for what is [unprintable](is_unprintable).
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default())
        } else {
            shown.push(character)
        }
    }
    shown
}

/// Text for a picture, in which the control characters that have symbols get those.
pub(crate) fn drawable(text: &str) -> String {
    printable(&String::from_iter(text.chars().map(symbol)))
}

/// A visible stand-in for a character that XML cannot hold, or the character itself.
fn symbol(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\u{1f}' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or(' '),
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Text for an XML attribute or element.
pub(crate) struct Markup<'a>(pub(crate) &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&apos;"),
            ' '..='~' => f.write_char(character),
            '\t' | '\n' | '\r' => write!(f, "&#x{:04x};", character as u32),
            // Alloy's parser cuts a reference to 16 bits, but reads UTF-8.
            '\u{10000}'.. => f.write_char(character),
            _ => write!(f, "&#x{:04x};", symbol(character) as u32),
        })
    }
}

/// Text for the inside of a quoted DOT label, where Graphviz expands both `\N` and `&lt;`.
pub(crate) fn dot_text(text: &str) -> String {
    drawable(text).replace('&', "&amp;").replace('\\', r"\\").replace('"', r#"\""#)
}
