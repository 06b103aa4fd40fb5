//! An assignment as bit masks: for each choice of a run's anchors, the atoms that make it true.
//!
//! **Invariant.** The masks are those of the last assignment given. Two assignments in a row differ in few
//! variables, so only those are visited.

use std::sync::Arc;

use reach_sat::Var;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plan::{Plan, Run};

/// A class may have so many atoms, which leaves a bit for the cut after the last.
pub(super) const MOST_ATOMS: usize = 63;

/// Where one run's masks are: at `base + Σ stride * atom`, with each anchor's atom counted within its class.
#[derive(Debug)]
pub(super) struct Address {
    pub(super) base: usize,
    /// Position and stride.
    pub(super) anchors: SmallVec<[(usize, usize); 1]>,
}

/// The masks that a variable is in, and its bit in each.
type Homes = SmallVec<[(u32, u8); 2]>;

/// The lower bit of each pair.
pub(super) const ALL_FALSE: u64 = 0x5555_5555_5555_5555;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    /// By variable.
    homes: Arc<[Homes]>,
    /// The values, as [`Assignment::pairs`](reach_sat::Assignment::pairs) gives them.
    words: Vec<u64>,
    /// The atoms that make a variable true, and those that do not make it false.
    pub(super) masks: Vec<[u64; 2]>,
    /// By block: its variables that are not false. Without any, no renaming can change it.
    pub(super) live: Vec<u32>,
    /// By variable: the time at which it got its value, or `u64::MAX` if it has none.
    since: Vec<u64>,
}

impl Rows {
    /// All false, and the address of each run that is no echo.
    pub(super) fn new(plan: &Plan) -> (Self, Vec<Address>) {
        let runs: Vec<&Run> = plan.runs(0..plan.steps.len()).collect();
        // By block: for each column that some run has its runner in, that column's stride and its first mask.
        let (mut kinds, mut count) = (FxHashMap::<usize, Vec<(usize, usize)>>::default(), 0);
        let address = |run: &Run, runner: usize, (column, base): (usize, usize)| {
            let columns = run.anchors.iter().copied().chain([(runner, run.stride)]);
            let across = columns.clone().find(|&(_, stride)| stride == column).map_or(runner, |(at, _)| at);
            let others = columns.filter(|&(_, stride)| stride != column);
            let narrowed =
                |stride: usize| if stride > column { stride / plan.class(across).len() } else { stride };
            (Address { base, anchors: others.map(|(at, stride)| (at, narrowed(stride))).collect() }, across)
        };
        let mut addresses = Vec::new();
        for run in runs.iter().filter(|run| !run.is_echo) {
            let known = kinds.entry(run.block).or_default();
            let kind = known.iter().copied().find(|&(column, _)| column == run.stride).unwrap_or_else(|| {
                known.push((run.stride, count));
                count += run.anchors.iter().map(|&(at, _)| plan.class(at).len()).product::<usize>();
                known[known.len() - 1]
            });
            addresses.push(address(run, run.runners.start, kind).0);
        }
        let mut homes = vec![SmallVec::new(); plan.blocks.len()];
        let within = |position: usize| position - plan.class(position).start;
        for run in &runs {
            for (&kind, (runner, var)) in kinds
                .get(&run.block)
                .into_iter()
                .flatten()
                .flat_map(|kind| run.in_order(plan.is_lean).map(move |it| (kind, it)))
            {
                let (address, across) = address(run, runner, kind);
                homes[var.index()].push((address.row(within) as u32, within(across) as u8));
            }
        }
        let this = Self {
            words: vec![ALL_FALSE; homes.len().div_ceil(32)],
            since: vec![0; homes.len()],
            homes: homes.into(),
            masks: vec![[0; 2]; count],
            live: vec![0; plan.block_count],
        };
        (this, addresses)
    }

    /// Takes a new assignment, and gives the earliest time of a value that it has lost.
    #[inline]
    pub(super) fn update(&mut self, plan: &Plan, now: u64, word: impl Fn(usize) -> u64) -> u64 {
        let mut lost = u64::MAX;
        for (index, old) in self.words.iter_mut().enumerate() {
            let new = word(index);
            let changes = std::mem::replace(old, new) ^ new;
            let wanted = ALL_FALSE >> (64 * (index + 1)).saturating_sub(2 * self.homes.len());
            let mut changed = (changes | changes >> 1) & wanted;
            while changed != 0 {
                let bit = changed.trailing_zeros();
                changed &= changed - 1;
                let (var, pair) = (32 * index + bit as usize / 2, new >> bit & 3);
                let flips = [changes >> bit >> 1 & 1, changes >> bit & 1];
                for &(row, atom) in &self.homes[var] {
                    let mask = &mut self.masks[row as usize];
                    *mask = [mask[0] ^ flips[0] << atom, mask[1] ^ flips[1] << atom];
                }
                let live = &mut self.live[plan.blocks[var] as usize];
                *live = (*live + flips[1] as u32) - 2 * (flips[1] & pair) as u32;
                lost =
                    lost.min(std::mem::replace(&mut self.since[var], if pair == 0 { u64::MAX } else { now }));
            }
        }
        lost
    }

    /// Whether two variables are known to have one value.
    #[inline]
    pub(super) fn agree(&self, a: Var, b: Var) -> bool {
        let pair = |var: Var| self.words[var.index() / 32] >> (var.index() % 32 * 2);
        pair(a) & pair(b) & 3 != 0
    }
}

impl Address {
    #[inline]
    pub(super) fn row(&self, atom_at: impl Fn(usize) -> usize) -> usize {
        self.anchors.iter().fold(self.base, |row, &(at, stride)| row + stride * atom_at(at))
    }
}
