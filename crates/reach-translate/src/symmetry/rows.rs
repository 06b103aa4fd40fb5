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

#[derive(Clone, Debug)]
pub(super) struct Rows {
    /// By variable.
    homes: Arc<[Homes]>,
    /// The variables that are true, and those that are not false.
    words: Vec<[u64; 2]>,
    /// Likewise, the atoms.
    pub(super) masks: Vec<[u64; 2]>,
    /// By block: its variables that are not false. Without any, no renaming can change it.
    pub(super) live: Vec<u32>,
}

impl Rows {
    /// All false, and the address of each run.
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
        for run in &runs {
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
            for (&kind, (runner, var)) in
                kinds[&run.block].iter().flat_map(|kind| run.in_order(plan.is_lean).map(move |it| (kind, it)))
            {
                let (address, across) = address(run, runner, kind);
                homes[var.index()].push((address.row(within) as u32, within(across) as u8));
            }
        }
        let words = vec![[0; 2]; plan.blocks.len().div_ceil(64)];
        (
            Self { homes: homes.into(), words, masks: vec![[0; 2]; count], live: vec![0; plan.block_count] },
            addresses,
        )
    }

    /// Takes a new assignment: for each word, the variables that are true and those that are not false.
    #[inline]
    pub(super) fn update(&mut self, plan: &Plan, word: impl Fn(usize) -> [u64; 2]) {
        for (index, old) in self.words.iter_mut().enumerate() {
            let wanted = u64::MAX >> (64 * (index + 1)).saturating_sub(self.homes.len());
            let new = word(index).map(|word| word & wanted);
            let changes = [old[0] ^ new[0], old[1] ^ new[1]];
            *old = new;
            let mut changed = changes[0] | changes[1];
            while changed != 0 {
                let bit = changed.trailing_zeros();
                changed &= changed - 1;
                let (var, flips) = (64 * index + bit as usize, changes.map(|changes| changes >> bit & 1));
                for &(row, atom) in &self.homes[var] {
                    let mask = &mut self.masks[row as usize];
                    *mask = [mask[0] ^ flips[0] << atom, mask[1] ^ flips[1] << atom];
                }
                let live = &mut self.live[plan.blocks[var] as usize];
                *live = (*live + 2 * (flips[1] & new[1] >> bit) as u32) - flips[1] as u32;
            }
        }
    }

    /// Whether two variables are known to have one value.
    #[inline]
    pub(super) fn agree(&self, a: Var, b: Var) -> bool {
        let state = |var: Var| self.words[var.index() / 64].map(|word| word >> (var.index() % 64) & 1);
        let (a, b) = (state(a), state(b));
        a[0] + a[1] != 1 && a[0] + a[1] == b[0] + b[1]
    }
}

impl Address {
    #[inline]
    pub(super) fn row(&self, atom_at: impl Fn(usize) -> usize) -> usize {
        self.anchors.iter().fold(self.base, |row, &(at, stride)| row + stride * atom_at(at))
    }
}
