//! The runs of a [`Numbering`], compiled for the leader test.

use std::ops::Range;

use reach_sat::Var;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::numbering::Positions;
use super::{Numbering, Swaps};
use crate::unknowns::Unknown;

#[derive(Debug)]
pub(super) enum Step {
    /// Choose the atom that moves to this position.
    Anchor(usize),
    Run(Run),
}

/// The variables that differ only in their runner.
///
/// With atom `a[i]` at each anchor and `r` as the runner, the variable is in [`Plan::table`] at
/// `offset + Σ stride[i] * a[i] + stride * r`.
#[derive(Debug)]
pub(super) struct Run {
    pub(super) runners: Range<usize>,
    /// The variable of the first runner.
    pub(super) first: usize,
    /// It wraps below zero where a class does not start at position 0.
    pub(super) offset: usize,
    /// Position and stride.
    pub(super) anchors: SmallVec<[(usize, usize); 1]>,
    pub(super) stride: usize,
    /// Renamings keep a variable within its block.
    pub(super) block: usize,
}

/// The pairs of variables in one block that a swap exchanges.
#[derive(Debug)]
pub(super) struct Exchange {
    pub(super) block: usize,
    pub(super) pairs: Vec<(Var, Var)>,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) table: Vec<Var>,
    /// For each position, and for the one past the last: whether a class starts there.
    pub(super) starts_class: Vec<bool>,
    /// The numbers of assigned variables at which a test is worth its cost. The last covers every run.
    pub(super) checkpoints: Vec<usize>,
    /// For each position, what a swap with the next one does.
    pub(super) swaps: Vec<Vec<Exchange>>,
    /// For each variable up to the last run's, its block. Block 0 has those that no renaming moves.
    pub(super) blocks: Vec<u32>,
    pub(super) block_count: usize,
}

impl Plan {
    pub(super) fn new(numbering: &Numbering, unknowns: &[Unknown], mut swaps: Swaps) -> Self {
        let starts =
            numbering.atoms.iter().enumerate().map(|(position, (_, class))| class.start as usize == position);
        let mut plan = Self {
            steps: Vec::new(),
            table: Vec::new(),
            starts_class: starts.chain([true]).collect(),
            checkpoints: Vec::new(),
            swaps: Vec::new(),
            blocks: Vec::new(),
            block_count: 1,
        };
        // By relation and least tuple: the number of a block, and where its part of the table starts.
        let mut blocks = FxHashMap::default();
        let mut is_anchored = vec![false; numbering.atoms.len()];
        let (mut end, mut had_anchors) = (0, false);
        for slots in
            numbering.slots.chunk_by(|a, b| a.is_same_run(b)).take_while(|slots| slots[0].is_projected())
        {
            let (first, open) = (end, &unknowns[slots[0].unknown as usize].open);
            end += slots.len();
            let tuple = open.as_slice()[slots[0].place as usize];
            let positions = numbering.positions(tuple, open.arity());
            let Some(&runner) = positions.iter().max() else { continue };

            let class = |position: u32| numbering.atoms[position as usize].1.clone();
            let least = |position: u32| {
                let earlier = positions.iter().take_while(|&&other| other != position);
                class(position).start + earlier.filter(|other| class(position).contains(other)).count() as u32
            };
            let size: usize = positions.iter().map(|&position| class(position).len()).product();
            let block = *blocks
                .entry((slots[0].unknown, numbering.renamed(tuple, open.arity(), least)))
                .or_insert_with(|| {
                    plan.table.resize(plan.table.len() + size, Var::new(0));
                    plan.block_count += 1;
                    (plan.block_count - 1, plan.table.len() - size)
                });
            let run =
                Run::new(first, runner as usize..runner as usize + slots.len(), block, &positions, class);
            let base = run
                .anchors
                .iter()
                .fold(run.offset, |base, &(anchor, stride)| base.wrapping_add(stride * anchor));
            for (runner, var) in run.runners.clone().zip(first..) {
                plan.table[base.wrapping_add(run.stride * runner)] = Var::new(var);
            }

            plan.blocks.resize(first, 0);
            plan.blocks.resize(end, run.block as u32);

            let steps_before = plan.steps.len();
            let fresh =
                run.anchors.iter().filter(|(anchor, _)| !std::mem::replace(&mut is_anchored[*anchor], true));
            plan.steps.extend(fresh.map(|&(anchor, _)| Step::Anchor(anchor)));
            if had_anchors && (plan.steps.len() > steps_before || run.anchors.is_empty()) {
                plan.checkpoints.push(first);
            }
            had_anchors = !run.anchors.is_empty();
            plan.steps.push(Step::Run(run));
        }
        plan.checkpoints.push(plan.blocks.len());
        plan.swaps =
            numbering.atoms.iter().map(|(atom, _)| plan.by_block(&mut swaps.0[atom.index()])).collect();
        plan
    }

    /// Marks the blocks that have a variable whose bit is set, and no others.
    pub(super) fn mark_blocks(&self, words: impl Iterator<Item = u64>, marks: &mut [bool]) {
        marks.fill(false);
        for (mut word, blocks) in words.zip(self.blocks.chunks(64)) {
            while let Some(&block) = blocks.get(word.trailing_zeros() as usize) {
                marks[block as usize] = true;
                word &= word - 1;
            }
        }
    }

    fn by_block(&self, pairs: &mut [(Var, Var)]) -> Vec<Exchange> {
        let block = |pair: &(Var, Var)| self.blocks[pair.0.index()] as usize;
        pairs.sort_by_key(block);
        let groups = pairs.chunk_by(|a, b| block(a) == block(b));
        groups.map(|pairs| Exchange { block: block(&pairs[0]), pairs: pairs.to_vec() }).collect()
    }
}

impl Run {
    fn new(
        first: usize,
        runners: Range<usize>,
        (block, offset): (usize, usize),
        positions: &Positions,
        class: impl Fn(u32) -> Range<u32>,
    ) -> Self {
        let mut run = Self { runners, first, offset, block, anchors: SmallVec::new(), stride: 0 };
        let mut stride = 1;
        for &position in positions.iter().rev() {
            run.offset = run.offset.wrapping_sub(stride * class(position).start as usize);
            if position as usize == run.runners.start {
                run.stride = stride;
            } else {
                run.anchors.push((position as usize, stride));
            }
            stride *= class(position).len();
        }
        run.anchors.sort_unstable();
        run
    }
}
