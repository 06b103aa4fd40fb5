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
    /// The lowest variable. It belongs to the first runner or, in a lean order, to the last.
    pub(super) first: usize,
    /// It wraps below zero where a class does not start at position 0.
    pub(super) offset: usize,
    /// Position and stride.
    pub(super) anchors: SmallVec<[(usize, usize); 1]>,
    pub(super) stride: usize,
    /// Renamings keep a variable within its block.
    pub(super) block: usize,
    /// Whether each variable equals one of an earlier run in every solution, so that this one breaks no tie.
    pub(super) is_echo: bool,
}

/// The pairs of variables in one block that a swap exchanges.
#[derive(Debug)]
pub(super) struct Exchange {
    pub(super) block: usize,
    pub(super) pairs: Vec<(Var, Var)>,
}

#[derive(Debug)]
pub(super) struct Plan {
    /// Whether false is the greater value, and the runs are numbered backwards.
    pub(super) is_lean: bool,
    /// The steps at which a layer starts. No renaming moves a variable out of its layer.
    pub(super) layers: Vec<usize>,
    pub(super) steps: Vec<Step>,
    pub(super) table: Vec<Var>,
    /// For each position, those of its class.
    classes: Vec<Range<usize>>,
    /// The numbers of assigned variables at which a test is worth its cost. The last covers every run.
    pub(super) checkpoints: Vec<usize>,
    /// For each position, what a swap with the next one does once it is an anchor.
    pub(super) swaps: Vec<Vec<Exchange>>,
    /// For each variable up to the last run's, its block. Block 0 has those that no renaming moves.
    pub(super) blocks: Vec<u32>,
    pub(super) block_count: usize,
}

impl Plan {
    pub(super) fn new(numbering: &Numbering, unknowns: &[Unknown], mut swaps: Swaps) -> Self {
        let mut plan = Self {
            is_lean: numbering.is_lean,
            layers: Vec::new(),
            steps: Vec::new(),
            table: Vec::new(),
            classes: numbering
                .atoms
                .iter()
                .map(|(_, class)| class.start as usize..class.end as usize)
                .collect(),
            checkpoints: Vec::new(),
            swaps: Vec::new(),
            blocks: Vec::new(),
            block_count: 1,
        };
        // By relation and least tuple: the number of a block, and where its part of the table starts.
        let mut blocks = FxHashMap::default();
        // By position: the first variable after it has become an anchor.
        let mut anchored_at = vec![None; numbering.atoms.len()];
        let (mut end, mut had_anchors, mut last_anchor) = (0, false, None);
        for slots in
            numbering.slots.chunk_by(|a, b| a.is_same_run(b)).take_while(|slots| slots[0].is_projected())
        {
            let (first, open) = (end, &unknowns[slots[0].unknown as usize].open);
            end += slots.len();
            let tuple = open.as_slice()[slots[0].place.min(slots[slots.len() - 1].place) as usize];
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
            let run = Run {
                is_echo: (first..end).all(|var| swaps.twins.first(Var::new(var)).index() < first),
                ..Run::new(first, runner as usize..runner as usize + slots.len(), block, &positions, class)
            };
            let row = run.row(|anchor| anchor);
            run.in_order(plan.is_lean).for_each(|(runner, var)| plan.table[row.place(runner)] = var);

            plan.blocks.resize(first, 0);
            plan.blocks.resize(end, run.block as u32);

            let steps_before = plan.steps.len();
            let anchors = std::mem::replace(&mut last_anchor, run.last_anchor()).zip(run.last_anchor());
            if !anchors.is_some_and(|(before, now)| (before..plan.class(before).end).contains(&now)) {
                plan.layers.push(steps_before);
            }
            for &(anchor, _) in &run.anchors {
                if anchored_at[anchor].is_none() {
                    anchored_at[anchor] = Some(first);
                    plan.steps.push(Step::Anchor(anchor));
                }
            }
            if had_anchors && (plan.steps.len() > steps_before || run.anchors.is_empty()) {
                plan.checkpoints.push(first);
            }
            had_anchors = !run.anchors.is_empty();
            plan.steps.push(Step::Run(run));
        }
        plan.checkpoints.push(plan.blocks.len());
        for ((atom, _), first) in numbering.atoms.iter().zip(anchored_at) {
            let pairs = &mut swaps.pairs[atom.index()];
            pairs.retain(|(_, later)| first.is_some_and(|first| later.index() >= first));
            plan.swaps.push(plan.by_block(pairs));
        }
        plan
    }

    pub(super) fn positions(&self) -> usize {
        self.classes.len()
    }

    pub(super) fn class(&self, position: usize) -> Range<usize> {
        self.classes[position].clone()
    }

    pub(super) fn runs(&self, steps: Range<usize>) -> impl Iterator<Item = &Run> {
        self.steps[steps].iter().filter_map(|step| if let Step::Run(run) = step { Some(run) } else { None })
    }

    /// Each variable of a run, ascending, with the one whose value a renaming gives it.
    #[inline]
    pub(super) fn sources(&self, run: &Run, atoms: &[usize]) -> impl Iterator<Item = (Var, Var)> {
        let row = run.row(|anchor| atoms[anchor]);
        run.in_order(self.is_lean).map(move |(runner, var)| (var, self.table[row.place(atoms[runner])]))
    }

    fn by_block(&self, pairs: &mut [(Var, Var)]) -> Vec<Exchange> {
        let block = |pair: &(Var, Var)| self.blocks[pair.0.index()] as usize;
        pairs.sort_by_key(block);
        let groups = pairs.chunk_by(|a, b| block(a) == block(b));
        groups.map(|pairs| Exchange { block: block(&pairs[0]), pairs: pairs.to_vec() }).collect()
    }
}

/// Where a run's variables are in [`Plan::table`], once its anchors have their atoms.
#[derive(Clone, Copy)]
pub(super) struct Row {
    base: usize,
    stride: usize,
}

impl Row {
    #[inline]
    pub(super) fn place(self, runner: usize) -> usize {
        self.base.wrapping_add(self.stride * runner)
    }
}

impl Run {
    pub(super) fn last_anchor(&self) -> Option<usize> {
        self.anchors.last().map(|&(position, _)| position)
    }

    #[inline]
    pub(super) fn row(&self, atom_at: impl Fn(usize) -> usize) -> Row {
        let shift =
            |base: usize, &(anchor, stride): &(usize, usize)| base.wrapping_add(stride * atom_at(anchor));
        Row { base: self.anchors.iter().fold(self.offset, shift), stride: self.stride }
    }

    /// The runners and their variables, as those ascend.
    #[inline]
    pub(super) fn in_order(&self, is_lean: bool) -> impl Iterator<Item = (usize, Var)> + Clone {
        let runner =
            move |index| if is_lean { self.runners.end - 1 - index } else { self.runners.start + index };
        (0..self.runners.len()).map(move |index| (runner(index), Var::new(self.first + index)))
    }

    fn new(
        first: usize,
        runners: Range<usize>,
        (block, offset): (usize, usize),
        positions: &Positions,
        class: impl Fn(u32) -> Range<u32>,
    ) -> Self {
        let mut run =
            Self { runners, first, offset, block, anchors: SmallVec::new(), stride: 0, is_echo: false };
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
