//! Choices drawn from bytes.
//!
//! When the bytes run out every choice is the first one. So the first must be the simplest, and end any recursion.

use reach_ast::Multiplicity;

pub(super) struct Source<'a>(pub(super) std::slice::Iter<'a, u8>);

impl Source<'_> {
    /// A number below `count`, or 0.
    pub(super) fn below(&mut self, count: usize) -> usize {
        let (mut number, mut range) = (0, 1);
        while range < count {
            number = number * 256 + usize::from(self.0.next().copied().unwrap_or(0));
            range *= 256;
        }
        number % count.max(1)
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub(super) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(super) fn multiplicity(&mut self) -> Multiplicity {
        self.pick(&[Multiplicity::Set, Multiplicity::Lone, Multiplicity::One, Multiplicity::Some])
    }
}

/// Bytes from the SplitMix64 sequence.
pub(super) fn seeded_bytes(seed: u64, count: usize) -> Vec<u8> {
    let word = |index: u64| {
        let mut word = seed.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (word ^ (word >> 31)).to_le_bytes()
    };
    (1..).flat_map(word).take(count).collect()
}
