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

#[inline]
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

#[inline]
pub(super) fn below(bit: usize) -> u64 {
    (1 << bit) - 1
}

/// The atom after a gap, if the next gap is cut too.
#[inline]
pub(super) fn atom_at(before: &[u64], gap: usize) -> usize {
    (before[gap] ^ before[gap + 1]).trailing_zeros() as usize
}

/// A cell as a run meets it: the gaps before it, after the solution's true runners in it, and after it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    start: u32,
    middle: u32,
    end: u32,
}

/// Appends the cells between some cuts of a class, in the order in which a run compares them: a lean one takes the
/// last first.
#[inline]
pub(super) fn list_cells<const LEAN: bool>(class: u32, mut cuts: u64, ours: u64, cells: &mut Vec<Cell>) {
    let mut next_cut = || {
        let cut = if LEAN { cuts.checked_ilog2()? } else { (cuts != 0).then(|| cuts.trailing_zeros())? };
        cuts ^= 1 << cut;
        Some(cut)
    };
    let Some(mut previous) = next_cut() else { return };
    while let Some(cut) = next_cut() {
        let (start, end) = if LEAN { (cut, previous) } else { (previous, cut) };
        let middle = end.min(start + (ours >> start).trailing_ones());
        cells.push(Cell { start: class + start, middle: class + middle, end: class + end });
        previous = cut;
    }
}

/// Puts the true runners first in each cell, and compares the run with the solution's. In a lean order, fewer true
/// runners win.
///
/// Where a tie needs all unknown values to be the best for the renaming, it goes on with those if `hope` agrees.
#[inline(always)]
pub(super) fn sort_by_run<const LEAN: bool>(
    before: &mut [u64],
    cells: &[Cell],
    [certain, possible]: [u64; 2],
    mut hope: impl FnMut() -> bool,
) -> Rival {
    let (best, worst) = if LEAN { (certain, possible) } else { (possible, certain) };
    let is_worse = |trues: usize, own: usize| if LEAN { trues > own } else { trues < own };
    for cell in cells {
        let (earlier, own) = (before[cell.start as usize], (cell.middle - cell.start) as usize);
        let atoms = earlier ^ before[cell.end as usize];
        let trues = count(atoms & best);
        if is_worse(trues, own) {
            return Rival::Less;
        } else if trues != own {
            return if is_worse(own, count(atoms & worst)) { Rival::Greater } else { Rival::Unknown };
        } else if atoms & (best ^ worst) != 0 && !hope() {
            return Rival::Unknown;
        }
        before[cell.middle as usize] = earlier | atoms & best;
    }
    Rival::Tied
}
