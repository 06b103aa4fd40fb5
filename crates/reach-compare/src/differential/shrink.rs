//! Makes a model smaller while it keeps some property, by deleting lines and runs of tokens.

use std::time::{Duration, Instant};

use anyhow::Result;

const LONGEST_RUN: usize = 60;

pub(super) fn shrink(
    text: &str,
    time: Duration,
    mut holds: impl FnMut(&str) -> Result<bool>,
) -> Result<String> {
    let (start, mut text) = (Instant::now(), text.to_owned());
    loop {
        let before = text.len();
        for split in [lines, tokens] {
            let (mut pieces, mut first) = (split(&text), 0);
            'pieces: while first < pieces.len() && start.elapsed() < time {
                for end in balanced_ends(&pieces, first).into_iter().rev() {
                    if holds(&[pieces[..first].concat(), pieces[end..].concat()].concat())? {
                        pieces.drain(first..end);
                        continue 'pieces;
                    }
                }
                first += 1;
            }
            text = pieces.concat();
        }
        if text.len() == before {
            return Ok(text);
        }
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

/// Words and single marks, each with the spaces after it.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || "_/$\"".contains(c);
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let after = if is_word(first) { rest.trim_start_matches(is_word) } else { &rest[first.len_utf8()..] };
        let (token, after) = rest.split_at(rest.len() - after.trim_start_matches(' ').len());
        tokens.push(token);
        rest = after;
    }
    tokens
}

/// Where a run from `first` can end, within its line, so that its brackets match.
fn balanced_ends(pieces: &[&str], first: usize) -> Vec<usize> {
    let (mut ends, mut depth) = (Vec::new(), 0);
    for (index, piece) in pieces.iter().enumerate().skip(first).take(LONGEST_RUN) {
        depth +=
            piece.matches(['(', '[', '{']).count() as isize - piece.matches([')', ']', '}']).count() as isize;
        if depth < 0 || piece.starts_with('\n') {
            break;
        }
        ends.extend((depth == 0).then_some(index + 1));
        if piece.ends_with('\n') {
            break;
        }
    }
    ends
}

#[cfg(test)]
mod tests {
    use reach_alloy::Document;

    use super::*;

    #[test]
    fn only_what_the_property_needs_is_left() -> Result<()> {
        let text = "sig A { f: set A }\nsig B {}\nfact { some A and no ^f & iden }\nrun { some A } for 2\n";
        let holds = |text: &str| Ok(text.contains("^f") && Document::from_text(text).is_ok());
        assert_eq!(shrink(text, Duration::MAX, holds)?, "sig A { f: A }\nfact { no ^f }\n");
        Ok(())
    }
}
