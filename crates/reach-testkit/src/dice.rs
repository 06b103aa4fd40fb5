//! The choices of a random generator, drawn from a seed or from a fuzzer's bytes.
//!
//! When the bytes run out every choice is the first one. So the first must be the simplest, and end any recursion.

use reach_ast::{BinaryTemporal, Multiplicity, UnaryTemporal};

/// A source of choices.
#[derive(Clone, Debug)]
pub struct Dice(Supply);

#[derive(Clone, Debug)]
enum Supply {
    Seed(u64),
    Bytes(std::vec::IntoIter<u8>),
}

/// SplitMix64, written out so that a seed names the same model everywhere.
fn next_word(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

pub(crate) fn seeded_bytes(mut seed: u64, count: usize) -> Vec<u8> {
    std::iter::repeat_with(|| next_word(&mut seed).to_le_bytes()).flatten().take(count).collect()
}

impl Dice {
    /// The endless choices that a seed stands for.
    pub fn from_seed(seed: u64) -> Self {
        Self(Supply::Seed(seed))
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>) -> Self {
        Self(Supply::Bytes(bytes.into_iter()))
    }

    pub(crate) fn has_bytes(&self, count: usize) -> bool {
        !matches!(&self.0, Supply::Bytes(bytes) if bytes.len() < count)
    }

    /// A number below `count`, or 0.
    pub fn below(&mut self, count: usize) -> usize {
        let number = match &mut self.0 {
            Supply::Seed(state) => next_word(state),
            Supply::Bytes(bytes) => {
                let digits = count.saturating_sub(1).checked_ilog(256).map_or(0, |log| log + 1);
                (0..digits).fold(0, |number, _| number * 256 + u64::from(bytes.next().unwrap_or(0)))
            }
        };
        (number % count.max(1) as u64) as usize
    }

    /// True once in so many times.
    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    /// True so many times in a hundred.
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// One of a list that is not empty. Repeating an item gives it more weight.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the items, if there are any.
    pub fn any<'a, T: Clone + 'a>(&mut self, items: impl IntoIterator<Item = &'a T>) -> Option<T> {
        let items: Vec<&T> = items.into_iter().collect();
        (!items.is_empty()).then(|| self.pick(&items).clone())
    }

    /// The text so many times in a hundred, or else nothing.
    pub fn perhaps<'a>(&mut self, chance: usize, text: &'a str) -> &'a str {
        if self.percent(chance) { text } else { "" }
    }

    pub(crate) fn multiplicity(&mut self) -> Multiplicity {
        self.pick(&[Multiplicity::Set, Multiplicity::Lone, Multiplicity::One, Multiplicity::Some])
    }

    /// A temporal operator on one formula. In the first state the past says little, so there it is drawn less.
    pub fn unary_temporal(&mut self, is_first_state: bool) -> UnaryTemporal {
        use UnaryTemporal::*;
        let looks_back = self.one_in(if is_first_state { 10 } else { 2 });
        self.pick(if looks_back { &[Before, Once, Historically] } else { &[After, Always, Eventually] })
    }

    /// A temporal operator on two formulas, drawn likewise.
    pub fn binary_temporal(&mut self, is_first_state: bool) -> BinaryTemporal {
        use BinaryTemporal::*;
        let looks_back = self.one_in(if is_first_state { 10 } else { 2 });
        self.pick(if looks_back { &[Since, Triggered] } else { &[Until, Releases] })
    }
}
