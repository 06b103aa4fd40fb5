//! SplitMix64, spelt out because its values must never change: shards and samples depend on them.

const GAP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The number that a generator in this state gives next.
pub(crate) fn scrambled(state: u64) -> u64 {
    let hash = state.wrapping_add(GAP);
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}

pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, count: usize) -> usize {
        let number = scrambled(self.0);
        self.0 = self.0.wrapping_add(GAP);
        ((u128::from(number) * count as u128) >> 64) as usize
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
