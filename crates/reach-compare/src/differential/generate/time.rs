//! `var`, primes, temporal operators and steps. A static model draws none of these choices.

use super::text::{Level, Text};
use super::{Generator, Sig};

/// When a term is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Time {
    /// Where no prime or temporal operator is drawn.
    Never,
    First,
    Later,
}

impl Generator {
    /// `var `, so many times in a hundred.
    pub(super) fn variability(&mut self, chance: usize) -> &'static str {
        if self.is_temporal { self.dice.perhaps(chance, "var ") } else { "" }
    }

    /// Whether a signature may have an exact scope. If it has a `var` extension, Alloy then leaves that empty.
    pub(super) fn may_be_exact(&self, sig: &Sig) -> bool {
        let is_within = |other: &&Sig| !other.is_subset && other.lineage.starts_with(&sig.lineage);
        sig.is_enum || !self.sigs.iter().filter(is_within).any(|other| other.is_variable)
    }

    pub(super) fn perhaps_primed(&mut self, text: Text) -> Text {
        if self.time != Time::Never && self.dice.percent(14) { text.primed() } else { text }
    }

    /// Now and then, a temporal operator on formulas of this depth.
    pub(super) fn temporal(&mut self, depth: usize) -> Option<Text> {
        let is_first = self.time == Time::First;
        if self.time == Time::Never || !self.dice.percent(if is_first { 60 } else { 35 }) {
            return None;
        }
        let outer = std::mem::replace(&mut self.time, Time::Later);
        let text = match self.dice.below(10) {
            0 => self.formula(depth).infix(";", Level::Sequence, self.formula(depth)).parenthesised(),
            1..4 => {
                let word = format!("{:?}", self.dice.binary_temporal(is_first)).to_lowercase();
                self.connected(depth).infix(&word, Level::Until, self.connected(depth))
            }
            _ => {
                let word = format!("{:?} ", self.dice.unary_temporal(is_first)).to_lowercase();
                let depth = depth + self.dice.below(2);
                Text::prefix(&word, Level::Not, self.connected(depth))
            }
        };
        self.time = outer;
        Some(text)
    }

    /// Alloy crashes on some commands with `1 steps`, and needs another model checker for `1.. steps`.
    pub(super) fn steps(&mut self) -> Option<String> {
        if !self.is_temporal || self.dice.percent(2) {
            return None;
        }
        let most = self.dice.pick(&[2, 2, 2, 3, 3, 3, 4, 5]);
        let prefix = self.dice.pick(&["", "", "", "", "", "", "1..", "1..", "2..", "exactly "]);
        Some(format!("{prefix}{most} steps"))
    }
}
