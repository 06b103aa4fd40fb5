//! From the bytes of a file to its text, and from Markdown to the model in it.

use std::borrow::Cow;
use std::ops::Range;

/// Windows-1252 from 0x80 to 0x9F. The rest of it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16 or UTF-32, and takes anything else for Windows-1252. Lines come to end in `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text: Cow<'_, str> = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes).into(),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes).into(),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => str::from_utf8(bytes).map_or_else(|_| mixed(bytes).into(), Cow::from),
    };
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    let chars = char::decode_utf16(units.iter().copied().map(unit));
    chars.map(Result::ok).chain(rest.first().map(|_| None)).map(or_replacement).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    let chars = units.iter().copied().map(unit).map(char::from_u32);
    chars.chain(rest.first().map(|_| None)).map(or_replacement).collect()
}

fn or_replacement(decoded: Option<char>) -> char {
    decoded.unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Text that is not all UTF-8: Windows-1252, unless a byte-order mark says that only stray bytes are.
fn mixed(bytes: &[u8]) -> String {
    let legacy = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    if !bytes.starts_with("\u{feff}".as_bytes()) {
        return bytes.iter().map(legacy).collect();
    }
    bytes.utf8_chunks().flat_map(|run| run.valid().chars().chain(run.invalid().iter().map(legacy))).collect()
}

/// The model inside a Markdown file.
pub(crate) struct Markdown {
    /// The text with everything outside the model blanked, byte for byte.
    pub(crate) code: String,
    pub(crate) has_blocks: bool,
    /// Lines that look as if they open a block of the model, but do not.
    pub(crate) near_misses: Vec<Range<usize>>,
}

impl Markdown {
    const FENCE: &str = "```alloy";

    pub(crate) fn new(text: &str) -> Self {
        let mut found =
            Self { code: String::with_capacity(text.len()), has_blocks: false, near_misses: Vec::new() };
        let mut is_inside = false;
        for line in text.split_inclusive('\n') {
            let content = line.trim_end_matches('\n');
            if is_inside && !line.starts_with("```") {
                found.code.push_str(line);
                continue;
            }
            is_inside = !is_inside && content == Self::FENCE;
            found.has_blocks |= is_inside;
            if content != Self::FENCE && content.replace([' ', '\t'], "").eq_ignore_ascii_case(Self::FENCE) {
                found.near_misses.push(found.code.len()..found.code.len() + content.len());
            }
            found.code.extend(std::iter::repeat_n(' ', content.len()));
            found.code.push_str(&line[content.len()..]);
        }
        found
    }
}
