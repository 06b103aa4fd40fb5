//! Cells of atoms, as bit masks.
//!
//! A *gap* is a place before, between or after the positions of a class. Some gaps are *cut*, and the positions
//! between two cuts are a *cell*, with a set of atoms whose order is still free.

/// How the best renaming on some branch compares with the solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rival {
    Less,
    Tied,
    Greater,
    Unknown,
}

pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// Most processors can count bits, but a portable build may not ask them to.
#[inline]
pub(super) fn count(mask: u64) -> usize {
    static SMALL: [u8; 4096] = {
        let (mut counts, mut mask) = ([0; 4096], 0);
        while mask < counts.len() {
            (counts[mask], mask) = (mask.count_ones() as u8, mask + 1);
        }
        counts
    };
    usize::try_from(mask)
        .ok()
        .and_then(|mask| SMALL.get(mask))
        .map_or_else(|| mask.count_ones() as usize, |&n| n.into())
}

pub(super) fn below(bit: usize) -> u64 {
    (1 << bit) - 1
}

/// Puts the true runners first in each cell, and compares the run with the solution's. A lean order compares the
/// last cell first, and fewer true runners win.
#[inline]
pub(super) fn sort_by_run<const LEAN: bool>(
    before: &mut [u64],
    mut cuts: u64,
    ours: u64,
    [certain, possible]: [u64; 2],
) -> Rival {
    let mut next_cut = || {
        let cut = if LEAN { cuts.checked_ilog2()? } else { (cuts != 0).then(|| cuts.trailing_zeros())? };
        cuts ^= 1 << cut;
        Some(cut as usize)
    };
    let Some(mut previous) = next_cut() else { return Rival::Tied };
    while let Some(cut) = next_cut() {
        let (start, end) = if LEAN { (cut, previous) } else { (previous, cut) };
        previous = cut;
        let atoms = before[start] ^ before[end];
        let own = ((ours >> start).trailing_ones() as usize).min(end - start);
        let least = count(atoms & certain);
        let most = if atoms & (certain ^ possible) == 0 { least } else { count(atoms & possible) };
        if least > own || most < own {
            return if (most < own) == LEAN { Rival::Greater } else { Rival::Less };
        } else if least < most {
            return Rival::Unknown;
        }
        before[start + own] = before[start] | atoms & certain;
    }
    Rival::Tied
}
