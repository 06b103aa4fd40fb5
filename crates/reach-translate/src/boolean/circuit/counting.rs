//! Counting bits in unary, which unit propagation sees through better than adders.

use reach_ast::Cardinality;

use super::{Bit, Circuit};
use crate::error::Fallible;

/// Up to this many bits, a clause for each pair is cheaper than a chain of gates.
const PAIRWISE: usize = 17;

impl Circuit {
    pub(crate) fn has_cardinality(&mut self, cardinality: Cardinality, bits: &[Bit]) -> Bit {
        let some = self.any(bits.iter().copied());
        match cardinality {
            Cardinality::No => !some,
            Cardinality::Some => some,
            Cardinality::Lone => self.at_most_one(bits, false),
            Cardinality::One => {
                let lone = self.at_most_one(bits, false);
                self.and(some, lone)
            }
        }
    }

    /// `is_asserted` says that the result will be a root of the circuit, where pairs need no variables.
    pub(crate) fn at_most_one(&mut self, bits: &[Bit], is_asserted: bool) -> Bit {
        let mut clashes = Vec::new();
        if bits.len() <= if is_asserted { PAIRWISE } else { 4 } {
            for (index, &a) in bits.iter().enumerate() {
                clashes.extend(bits[..index].iter().map(|&b| self.and(a, b)));
            }
        } else {
            let mut earlier = Bit::FALSE;
            for &bit in bits {
                clashes.push(self.and(earlier, bit));
                earlier = self.or(earlier, bit);
            }
        }
        let claim = !self.any(clashes);
        self.note_claim(claim, bits);
        claim
    }

    /// For each `n` from 0 to `most`, whether at least `n` of the bits are set.
    pub(crate) fn at_least(&mut self, bits: &[Bit], most: usize) -> Fallible<Vec<Bit>> {
        let mut reached = vec![Bit::FALSE; most + 1];
        reached[0] = Bit::TRUE;
        for (index, &bit) in bits.iter().enumerate() {
            let top = most.min(index + 1);
            self.spend(top)?;
            for n in (1..=top).rev() {
                let just_now = self.and(reached[n - 1], bit);
                reached[n] = self.or(reached[n], just_now);
            }
        }
        Ok(reached)
    }
}
