//! The course of the identity through an assignment, beside which the [quick](super::quick) search takes its rivals.
//!
//! **Invariant.** A move, a choice that loses, and a rival's ties stay so when more variables get values. So each test
//! goes on from the last one whose values all still hold, which in a search is the one at the checkpoint before.

use std::ops::Range;
use std::sync::Arc;

use super::cells::{Cell, Rival, atom_at, below, bits, count, list_cells, sort_by_run};
use super::plan::{Plan, Step};
use super::rows::{MOST_ATOMS, Rows};

/// A step of the plan.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Task {
    /// The first gap of the class that the step cuts.
    pub(super) class: u32,
    /// A bit for each runner. An anchor has none.
    runners: u64,
    /// The gap before the anchor, or before a run's first.
    gap: u32,
    /// An anchor's position, or a run's block.
    subject: u32,
    /// A run's mask is at `base + stride * atom`, and the solution's own at `own`.
    base: u32,
    stride: u32,
    own: u32,
    /// Where its further anchors are.
    more: [u32; 2],
}

impl Task {
    #[inline]
    pub(super) fn is_anchor(&self) -> bool {
        self.runners == 0
    }

    /// An anchor's class, its position, and its place in the class.
    #[inline]
    pub(super) fn anchor(&self) -> (usize, usize, usize) {
        (self.class as usize, self.subject as usize, (self.gap - self.class) as usize)
    }
}

/// A step that matters for the current solution.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) task: Task,
    /// The cuts of its class just before it, a bit for each gap.
    pub(super) cuts: u64,
    /// Where a run's cells are.
    cells: [u32; 2],
}

/// The renamings that first differ from the identity at one move.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Choice {
    pub(super) index: usize,
    /// A bit for each atom that is not known to lose there, by its place in its class.
    pub(super) open: u64,
    /// For a single atom: the move up to which it has been followed, or 0, and where its cells are in `saved`.
    pub(super) reached: usize,
    pub(super) cells: usize,
}

/// The end of one test. What was found up to there holds while no value from then or earlier is lost.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    time: u64,
    steps: usize,
    moves: usize,
    cells: usize,
    /// Where the choices that it left open are.
    choices: [usize; 2],
    saved: usize,
    twins: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Course {
    tasks: Arc<[Task]>,
    /// The gap and the stride of each anchor that is not the first of its run.
    more: Arc<[(usize, usize)]>,
    /// For each class, its first gap and its length.
    pub(super) classes: Arc<[(usize, usize)]>,
    pub(super) rows: Rows,
    /// At the first gap of each class: its cuts after all the moves.
    pub(super) cuts: Vec<u64>,
    pub(super) moves: Vec<Move>,
    cells: Vec<Cell>,
    /// The steps that the moves cover.
    steps: usize,
    /// Those of each mark in turn, from the last move to the first, and then those of this test.
    pub(super) choices: Vec<Choice>,
    /// The atoms before each gap, for the renamings that those choices go on from.
    pub(super) saved: Vec<u64>,
    /// At the first gap of each class: the atoms that can be swapped with the one before, whatever values follow.
    pub(super) twins: Vec<u64>,
    /// The bits of `twins`, as they were found.
    found_twins: Vec<(usize, u64)>,
    marks: Vec<Mark>,
    now: u64,
}

impl Course {
    /// `None` if a class is too large for a mask.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let starts: Vec<usize> = (0..plan.positions()).filter(|&at| plan.class(at).start == at).collect();
        let classes: Arc<[_]> =
            starts.iter().enumerate().map(|(earlier, &at)| (at + earlier, plan.class(at).len())).collect();
        if classes.iter().any(|&(_, length)| length > MOST_ATOMS) {
            return None;
        }
        let gap = |position: usize| position + starts.partition_point(|&start| start <= position) - 1;
        let within = |position: usize| position - plan.class(position).start;
        let (rows, addresses) = Rows::new(plan);
        let (mut addresses, mut tasks, mut more) = (addresses.into_iter(), Vec::new(), Vec::new());
        let class = |position: usize| gap(plan.class(position).start) as u32;
        for step in &plan.steps {
            tasks.push(match step {
                &Step::Anchor(at) => {
                    Task { class: class(at), gap: gap(at) as u32, subject: at as u32, ..Task::default() }
                }
                Step::Run(run) if run.is_echo => continue,
                Step::Run(run) => {
                    let (address, start) = (addresses.next()?, more.len() as u32);
                    let mut anchors = address.anchors.iter().map(|&(at, stride)| (gap(at), stride));
                    let (gap, stride) = anchors.next().unwrap_or_default();
                    more.extend(anchors);
                    Task {
                        class: class(run.runners.start),
                        runners: below(run.runners.len()) << within(run.runners.start),
                        gap: gap as u32,
                        subject: run.block as u32,
                        base: address.base as u32,
                        stride: stride as u32,
                        own: address.row(within) as u32,
                        more: [start, more.len() as u32],
                    }
                }
            });
        }
        let mut cuts = vec![0; plan.positions() + classes.len()];
        classes.iter().for_each(|&(first, length)| cuts[first] = 1 | 1 << length);
        Some(Self {
            tasks: tasks.into(),
            more: more.into(),
            classes,
            rows,
            twins: vec![0; cuts.len()],
            found_twins: Vec::new(),
            saved: Vec::new(),
            cuts,
            moves: Vec::new(),
            cells: Vec::new(),
            steps: 0,
            choices: Vec::new(),
            marks: Vec::new(),
            now: 0,
        })
    }

    /// Takes a new assignment, and goes back to the last test that it extends. Gives the choices left open there.
    #[inline]
    pub(super) fn take(&mut self, pairs: impl Fn(usize) -> u64) -> Range<usize> {
        self.now += 1;
        let lost = self.rows.update(self.now, pairs);
        while self.marks.last().is_some_and(|mark| mark.time >= lost) {
            self.marks.pop();
        }
        let mark = self.marks.last().copied().unwrap_or_default();
        while self.moves.len() > mark.moves
            && let Some(undone) = self.moves.pop()
        {
            self.cuts[undone.task.class as usize] = undone.cuts;
        }
        while self.found_twins.len() > mark.twins
            && let Some((class, atom)) = self.found_twins.pop()
        {
            self.twins[class] ^= atom;
        }
        self.steps = mark.steps;
        self.choices.truncate(mark.choices[1]);
        self.cells.truncate(mark.cells);
        self.saved.truncate(mark.saved);
        mark.choices[0]..mark.choices[1]
    }

    /// Follows the identity for as long as it has values, and adds the choices on its way. If a cell does not have its
    /// true runners first, that move is the last, and its true runners are the error.
    #[inline]
    pub(super) fn find_moves<const LEAN: bool>(&mut self, choices: &mut Vec<Choice>) -> Result<(), u64> {
        for task in &self.tasks[self.steps..] {
            let (cuts, start) = (&mut self.cuts[task.class as usize], self.cells.len() as u32);
            if task.is_anchor() {
                let next = task.gap - task.class + 1;
                if *cuts >> next & 1 == 0 {
                    let open = below((*cuts >> next).trailing_zeros() as usize) << next;
                    choices.push(Choice { index: self.moves.len(), open, ..Choice::default() });
                    self.moves.push(Move { task: *task, cuts: *cuts, cells: [start; 2] });
                    *cuts |= 1 << next;
                }
            } else if self.rows.live[task.subject as usize] > 0 {
                let [certain, possible] = self.rows.masks[task.own as usize];
                let ours = certain & task.runners;
                if ours != possible & task.runners {
                    break;
                }
                list_cells::<LEAN>(
                    task.class,
                    *cuts & (task.runners | task.runners << 1),
                    ours,
                    &mut self.cells,
                );
                self.moves.push(Move { task: *task, cuts: *cuts, cells: [start, self.cells.len() as u32] });
                if ours & !(ours << 1) & !*cuts != 0 {
                    return Err(ours);
                }
                *cuts |= ours << 1 & !ours;
            }
            self.steps += 1;
        }
        Ok(())
    }

    /// Takes a renaming through the runs from a move on. Gives the move at which it stops, and how it compares there:
    /// it is still tied at an anchor, and after the last move. `hope` is as for [`sort_by_run`], and is told the move.
    #[inline(always)]
    pub(super) fn compare<const LEAN: bool>(
        &self,
        before: &mut [u64],
        mut index: usize,
        mut hope: impl FnMut(usize) -> bool,
    ) -> (usize, Rival) {
        while let Some(Move { task, cells, .. }) = self.moves.get(index)
            && !task.is_anchor()
        {
            let theirs = self.masks(task, before);
            match sort_by_run::<LEAN>(
                before,
                &self.cells[cells[0] as usize..cells[1] as usize],
                theirs,
                || hope(index),
            ) {
                Rival::Tied => index += 1,
                rival => return (index, rival),
            }
        }
        (index, Rival::Tied)
    }

    /// The masks of a run under a renaming.
    #[inline(always)]
    pub(super) fn masks(&self, task: &Task, before: &[u64]) -> [u64; 2] {
        let mut row = task.base as usize + task.stride as usize * atom_at(before, task.gap as usize);
        for at in task.more[0]..task.more[1] {
            let (gap, stride) = self.more[at as usize];
            row += stride * atom_at(before, gap);
        }
        self.rows.masks[row]
    }

    /// Visits the positions whose atoms must move, with the atoms that they get, given each class's cuts. In one
    /// class, the cells may also have to put some atoms first.
    pub(super) fn rename(
        &self,
        before: &[u64],
        cuts: impl Fn(usize) -> u64,
        first: Option<(usize, u64)>,
        mut visit: impl FnMut(usize, usize),
    ) {
        for (earlier, &(class, _)) in self.classes.iter().enumerate() {
            let (leading, mut start) = (first.filter(|it| it.0 == class).map_or(0, |it| it.1), 0);
            for end in bits(cuts(class) & !1) {
                let atoms = before[class + start] ^ before[class + end];
                let middle = below(start + count(atoms & leading));
                for (positions, atoms) in
                    [(middle ^ below(start), atoms & leading), (below(end) ^ middle, atoms & !leading)]
                {
                    for (position, atom) in bits(positions & !atoms).zip(bits(atoms & !positions)) {
                        visit(class - earlier + position, class - earlier + atom);
                    }
                }
                start = end;
            }
        }
    }

    /// Notes the atom at this position and the next as twins, if swapping them is known to change nothing.
    #[inline]
    pub(super) fn find_twins(&mut self, plan: &Plan, position: usize, class: usize, next: u64) {
        for exchange in &plan.swaps[position] {
            if self.rows.live[exchange.block] > 0 {
                // The early pairs agree, or the two would not share a cell.
                for &(a, b) in exchange.pairs.iter().rev() {
                    if !self.rows.agree(a, b) {
                        return;
                    }
                }
            }
        }
        self.twins[class] |= next;
        self.found_twins.push((class, next));
    }

    /// Whether the moves reach the last step.
    #[inline]
    pub(super) fn is_whole(&self) -> bool {
        self.steps == self.tasks.len()
    }

    /// Whether the moves leave each atom a cell of its own.
    #[inline]
    pub(super) fn is_rigid(&self) -> bool {
        self.classes.iter().all(|&(first, length)| self.cuts[first] == u64::MAX >> (63 - length))
    }

    /// Keeps what this test has found, for the assignments that extend its own.
    #[inline]
    pub(super) fn mark(&mut self) {
        let last = self.marks.last();
        if !self.is_whole() && last.is_none_or(|mark| mark.steps < self.steps) {
            self.marks.push(Mark {
                time: self.now,
                steps: self.steps,
                moves: self.moves.len(),
                cells: self.cells.len(),
                choices: [last.map_or(0, |mark| mark.choices[1]), self.choices.len()],
                saved: self.saved.len(),
                twins: self.found_twins.len(),
            });
        }
    }
}
