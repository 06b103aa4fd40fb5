//! An assignment as bit masks: for each choice of a run's anchors, the atoms that make it true.
//!
//! **Invariant.** The masks are those of the last assignment given. Two assignments in a row differ in few
//! variables, so only those are visited.

use std::ops::Range;
use std::sync::Arc;

use reach_sat::Var;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cells::bits;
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

/// What changes when a variable gains or loses one of its two values.
#[derive(Clone, Debug, Default)]
struct Home {
    /// Its bits in the flattened masks, each as 64 times the mask's place plus the atom. Place 0 is a spare.
    bits: [u32; 2],
    /// Those of further columns.
    more: Range<u32>,
    /// Its block for the value false, and else the unused block 0.
    block: u32,
}

/// The lower bit of each pair.
pub(super) const ALL_FALSE: u64 = 0x5555_5555_5555_5555;

#[derive(Clone, Debug)]
pub(super) struct Rows {
    /// For each bit of `words`.
    homes: Arc<[Home]>,
    more: Arc<[u32]>,
    /// The values, as [`Assignment::pairs`](reach_sat::Assignment::pairs) gives them, each with the bits that matter.
    words: Vec<(u64, u64)>,
    /// The atoms that make a variable true, and those that do not make it false.
    pub(super) masks: Vec<[u64; 2]>,
    /// By block: its variables that are not false. Without any, no renaming can change it.
    pub(super) live: Vec<i32>,
    /// For each bit of `words`: the time at which it last changed.
    since: Vec<u64>,
}

impl Rows {
    /// All false, and the address of each run that is no echo.
    pub(super) fn new(plan: &Plan) -> (Self, Vec<Address>) {
        let runs: Vec<&Run> = plan.runs(0..plan.steps.len()).collect();
        // By block: for each column that some run has its runner in, that column's stride and its first mask.
        let (mut kinds, mut count) = (FxHashMap::<usize, Vec<(usize, usize)>>::default(), 1);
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
        let mut bits = vec![SmallVec::<[u32; 2]>::new(); plan.blocks.len()];
        let within = |position: usize| position - plan.class(position).start;
        for run in &runs {
            for (&kind, (runner, var)) in kinds
                .get(&run.block)
                .into_iter()
                .flatten()
                .flat_map(|kind| run.in_order(plan.is_lean).map(move |it| (kind, it)))
            {
                let (address, across) = address(run, runner, kind);
                bits[var.index()].push((128 * address.row(within) + within(across)) as u32);
            }
        }
        let (mut homes, mut more) = (Vec::new(), Vec::new());
        for (bits, &block) in bits.iter().zip(&plan.blocks) {
            for (side, block) in [(64, block), (0, 0)] {
                let (mut bits, start) = (bits.iter().map(|bit| bit + side), more.len() as u32);
                let first = [bits.next().unwrap_or(0), bits.next().unwrap_or(0)];
                more.extend(bits);
                homes.push(Home { bits: first, more: start..more.len() as u32, block });
            }
        }
        let wanted = homes.chunks(64).map(|homes| u64::MAX >> (64 - homes.len()));
        let this = Self {
            words: wanted.map(|wanted| (ALL_FALSE & wanted, wanted)).collect(),
            since: vec![0; homes.len()],
            homes: homes.into(),
            more: more.into(),
            masks: vec![[0; 2]; count],
            live: vec![0; plan.block_count],
        };
        (this, addresses)
    }

    /// Takes a new assignment, and gives the earliest time of a value that it has lost.
    #[inline]
    pub(super) fn update(&mut self, now: u64, word: impl Fn(usize) -> u64) -> u64 {
        let (mut lost, homes, masks) = (u64::MAX, &*self.homes, self.masks.as_flattened_mut());
        let (since, live) = (&mut self.since[..homes.len()], &mut self.live[..]);
        for (index, (old, wanted)) in self.words.iter_mut().enumerate() {
            let new = word(index) & *wanted;
            for bit in bits(std::mem::replace(old, new) ^ new) {
                let (home, is_gained) = (&homes[64 * index + bit], new >> bit & 1);
                let mut flip = |bit: u32| masks[bit as usize / 64] ^= 1 << (bit % 64);
                flip(home.bits[0]);
                flip(home.bits[1]);
                home.more.clone().for_each(|at| flip(self.more[at as usize]));
                live[home.block as usize] += 1 - 2 * is_gained as i32;
                lost =
                    lost.min(std::mem::replace(&mut since[64 * index + bit], now) | is_gained.wrapping_neg());
            }
        }
        lost
    }

    /// Whether two variables are known to have one value.
    #[inline]
    pub(super) fn agree(&self, a: Var, b: Var) -> bool {
        let pair = |var: Var| self.words[var.index() / 32].0 >> (var.index() % 32 * 2);
        pair(a) & pair(b) & 3 != 0
    }
}

impl Address {
    #[inline]
    pub(super) fn row(&self, atom_at: impl Fn(usize) -> usize) -> usize {
        self.anchors.iter().fold(self.base, |row, &(at, stride)| row + stride * atom_at(at))
    }
}
