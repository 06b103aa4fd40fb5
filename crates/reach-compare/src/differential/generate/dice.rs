//! Seeded choices. The generator is SplitMix64, written out so that a seed names the same model everywhere.

pub(super) struct Dice(pub(super) u64);

impl Dice {
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub(super) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    /// One of a list that is not empty. Repeating an item gives it more weight.
    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub(super) fn any<'a, T: Clone + 'a>(&mut self, items: impl IntoIterator<Item = &'a T>) -> Option<T> {
        let items: Vec<&T> = items.into_iter().collect();
        (!items.is_empty()).then(|| self.pick(&items).clone())
    }

    /// The text, or nothing.
    pub(super) fn perhaps<'a>(&mut self, chance: usize, text: &'a str) -> &'a str {
        if self.percent(chance) { text } else { "" }
    }
}
