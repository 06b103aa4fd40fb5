//! Reading a search's values, one by one or a word at a time.
//!
//! Each literal has a byte, its *sign*, which is 0 while it has no value. So a variable has sixteen bits. Of those,
//! bit 7 is set just if it is false, and bit 8 just if it is true. A product moves such bits next to each other.

use crate::Var;

pub(super) const TRUE: u8 = 2;
/// It is -1, so the sum of two signs is negative just if one is false and neither is true.
pub(super) const FALSE: u8 = u8::MAX;

/// The values that a search has given its variables so far.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a> {
    /// The signs, for 32 variables at a time.
    pub(super) blocks: &'a [[u8; 64]],
    pub(super) gathered: &'a Gathered,
}

/// The bits of some first blocks, in which every variable has its value.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    pairs: Vec<u64>,
    trues: Vec<u64>,
}

impl Gathered {
    /// Makes [`Assignment::pairs`] quick for these blocks.
    #[inline]
    pub(super) fn keep_pairs(&mut self, blocks: &[[u8; 64]]) {
        while let Some(block) = blocks.get(self.pairs.len()) {
            self.pairs.push(pairs(block));
        }
    }

    /// Makes [`Assignment::pack`] quick for these blocks.
    #[inline]
    pub(super) fn keep_trues(&mut self, blocks: &[[u8; 64]]) {
        while let Some(block) = blocks.get(self.trues.len()) {
            self.trues.push(bits::<8>(block));
        }
    }

    #[inline]
    pub(super) fn truncate(&mut self, blocks: usize) {
        self.pairs.truncate(blocks);
        self.trues.truncate(blocks);
    }
}

impl Assignment<'_> {
    /// The value of a variable, if it has one.
    #[inline]
    pub fn get(self, var: Var) -> Option<bool> {
        let sign = *self.blocks.as_flattened().get(var.positive().index())?;
        (sign != 0).then_some(sign == TRUE)
    }

    /// Whether a variable has the value true.
    #[inline]
    pub fn is_true(self, var: Var) -> bool {
        self.get(var) == Some(true)
    }

    /// Appends one bit for each of the first variables, set if it is true: 64 to a word, lowest bit first.
    #[inline]
    pub fn pack(self, variables: usize, words: &mut Vec<u64>) {
        self.pack_blocks(variables, words, |index| match self.gathered.trues.get(index) {
            Some(&trues) => trues,
            None => bits::<8>(&self.blocks[index]),
        });
    }

    /// As [`pack`](Self::pack), but a bit is set if its variable is false.
    pub fn pack_false(self, variables: usize, words: &mut Vec<u64>) {
        self.pack_blocks(variables, words, |index| bits::<7>(&self.blocks[index]));
    }

    /// Two bits for each of the 32 variables from `32 * index` on: the lower is set if it is false, and the higher if it
    /// is true.
    #[inline]
    pub fn pairs(self, index: usize) -> u64 {
        match self.gathered.pairs.get(index) {
            Some(&pairs) => pairs,
            None => self.blocks.get(index).map_or(0, pairs),
        }
    }

    #[inline]
    fn pack_blocks(self, variables: usize, words: &mut Vec<u64>, block: impl Fn(usize) -> u64) {
        let (variables, mut start) = (variables.min(32 * self.blocks.len()), 0);
        while start < variables {
            let high = if start + 32 < variables { block(start / 32 + 1) } else { 0 };
            words.push((block(start / 32) | high << 32) & u64::MAX >> (start + 64).saturating_sub(variables));
            start += 64;
        }
    }
}

#[inline]
fn pairs(block: &[u8; 64]) -> u64 {
    let four = |at: usize| u64::from_le_bytes(block.as_chunks().0[at]) >> 7 & 0x0003_0003_0003_0003;
    let eight = |at: usize| (four(at) | four(at + 1) << 8).wrapping_mul(0x0001_0004_0010_0040) >> 48;
    eight(0) | eight(2) << 16 | eight(4) << 32 | eight(6) << 48
}

/// This one of each variable's sixteen bits.
#[inline]
fn bits<const BIT: u32>(block: &[u8; 64]) -> u64 {
    let four = |at: usize| u64::from_le_bytes(block.as_chunks().0[at]) >> BIT & 0x0001_0001_0001_0001;
    let spread = |at: usize| four(at) | four(at + 1) << 4 | four(at + 2) << 8 | four(at + 3) << 12;
    let sixteen = |at: usize| spread(at).wrapping_mul(0x0001_0002_0004_0008) >> 48;
    sixteen(0) | sixteen(4) << 16
}
