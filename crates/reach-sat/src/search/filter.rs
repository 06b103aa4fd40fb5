//! The caller's say in which solutions are listed.

use crate::{Lit, Var};

/// The values that a search has given its variables so far.
#[derive(Clone, Copy, Debug)]
pub struct Assignment<'a>(pub(super) &'a [i8]);

impl Assignment<'_> {
    /// The value of a variable, if it has one.
    #[inline]
    pub fn get(self, var: Var) -> Option<bool> {
        self.0.get(var.positive().index()).and_then(|&sign| (sign != 0).then_some(sign > 0))
    }

    /// Whether a variable has the value true.
    #[inline]
    pub fn is_true(self, var: Var) -> bool {
        self.get(var) == Some(true)
    }

    /// Appends one bit for each of the first variables, set if it is true: 64 to a word, lowest bit first.
    pub fn pack(self, variables: usize, words: &mut Vec<u64>) {
        self.pack_signs::<1>(variables, words);
    }

    /// As [`pack`](Self::pack), but a bit is set if its variable is false.
    pub fn pack_false(self, variables: usize, words: &mut Vec<u64>) {
        self.pack_signs::<0>(variables, words);
    }

    /// Two bits for each of the 32 variables from `32 * index` on: the lower is set if it is false, and the higher if it
    /// is true.
    #[inline]
    pub fn pairs(self, index: usize) -> u64 {
        let signs = self.0.get(index.saturating_mul(64)..).unwrap_or_default();
        let gather = |signs: &[i8; 64]| {
            signs.as_chunks::<8>().0.iter().rfold(0, |word: u64, eight| {
                let spread = u64::from_le_bytes(eight.map(i8::cast_unsigned)) & 0x8080_8080_8080_8080;
                word << 8 | spread.wrapping_mul(0x0002_0408_1020_4081) >> 56
            })
        };
        signs
            .first_chunk()
            .map_or_else(|| signs.iter().rfold(0, |word, &sign| word << 1 | u64::from(sign < 0)), gather)
    }

    /// Gathers the sign bits of each variable's positive literal (0) or negative literal (1).
    fn pack_signs<const SIDE: usize>(self, variables: usize, words: &mut Vec<u64>) {
        let signs = &self.0[..self.0.len().min(variables.saturating_mul(2))];
        for chunk in signs.chunks(128) {
            let (fours, rest) = chunk.as_chunks::<8>();
            let mut word = rest.chunks(2).rfold(0, |bits, pair| bits << 1 | u64::from(pair[SIDE] < 0));
            for four in fours.iter().rev() {
                let spread =
                    u64::from_le_bytes(four.map(i8::cast_unsigned)) >> (7 + 8 * SIDE) & 0x0001_0001_0001_0001;
                // The product moves those four bits next to each other, at the top.
                word = word << 4 | spread.wrapping_mul(0x1000_2000_4000_8000) >> 60;
            }
            words.push(word);
        }
    }
}

/// What a [`Filter`] makes of all the solutions that extend an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// None is wanted.
    Reject,
    /// All are wanted.
    Accept,
    /// Too early to say: ask again once this many inputs have values. A complete assignment is kept.
    AskAgainAt(usize),
}

/// Cuts unwanted branches out of a [`Search`](crate::Search).
pub trait Filter {
    /// Judges an assignment in which the first `assigned` inputs, and perhaps others, have values.
    ///
    /// `due` is what the last [`Verdict::AskAgainAt`] on this branch asked for, or 0 at its start.
    fn judge(&mut self, assignment: Assignment<'_>, due: usize, assigned: usize) -> Verdict;

    /// Why the assignment just judged was rejected: a clause over the inputs that it makes false, and that every
    /// wanted solution satisfies.
    ///
    /// The search asks when it meets several rejections in a row, and learns the clause for good. So give one only if
    /// every filter that this search will meet agrees with it.
    fn explain(&mut self, _: Assignment<'_>) -> Option<Vec<Lit>> {
        None
    }

    /// Whether the rejection just made was so dear that the search should ask for its explanation at once.
    fn is_worth_explaining(&self) -> bool {
        false
    }
}

/// The filter that wants every solution.
#[derive(Clone, Copy, Debug, Default)]
pub struct KeepAll;

impl Filter for KeepAll {
    fn judge(&mut self, _: Assignment<'_>, _: usize, _: usize) -> Verdict {
        Verdict::Accept
    }
}
