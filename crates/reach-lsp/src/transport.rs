//! From bytes to messages.
//!
//! `lsp_server`'s own reader trusts the length in a header, and refuses half a surrogate pair or a stray byte, which
//! editors do send. A lost edit would leave the verdicts of an older text standing, so those become U+FFFD here.

use std::io::{BufRead, Read};

use lsp_server::Message;

/// The next message or why it is none, until the input ends.
pub(crate) fn read(input: &mut impl BufRead) -> Option<serde_json::Result<Message>> {
    let length = content_length(input)?;
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let text = String::from_utf8_lossy(&body);
    Some(serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text))))
}

/// Reads to the end of the next header that has a length, past anything else.
fn content_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
    None
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(skipped) =
        json.as_bytes().get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\'))
    {
        at += skipped;
        at += match (unit(at), unit(at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                mended.replace_range(at..at + 6, "\\ufffd");
                6
            }
            _ => 2,
        };
    }
    mended
}
