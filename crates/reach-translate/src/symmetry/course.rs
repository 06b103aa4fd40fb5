//! The course of the identity through an assignment, beside which the [quick](super::quick) search takes its rivals.
//!
//! **Invariant.** A move, and a choice that loses, stay so when more variables get values. So each test goes on from
//! the last one whose values all still hold, which in a search is the one at the checkpoint before.

use std::sync::Arc;

use super::cells::below;
use super::plan::{Plan, Step};
use super::rows::{Address, MOST_ATOMS, Rows};

/// A step of the plan.
#[derive(Debug)]
pub(super) struct Task {
    /// The first gap of the class that the step cuts.
    pub(super) class: usize,
    pub(super) kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// The position, and its place in its class.
    Anchor(usize, usize),
    Run {
        block: usize,
        /// The solution's own mask.
        own: usize,
        /// A bit for each runner.
        runners: u64,
        /// With the gap before each anchor in place of its position.
        address: Address,
    },
}

/// A step that matters for the current solution, with the cuts of its class just before it, a bit for each gap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) step: usize,
    pub(super) cuts: u64,
    /// The solution's true runners.
    pub(super) ours: u64,
}

/// A move at which a renaming may first differ from the identity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub(super) index: usize,
    /// A bit for each atom that is not known to lose there, by its distance from the anchor.
    pub(super) open: u64,
}

/// The end of one test. What was found up to there holds while no value from then or earlier is lost.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    time: u64,
    steps: usize,
    moves: usize,
    /// Where its choices are. They start as a copy of the last mark's.
    choices: [usize; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Course {
    pub(super) tasks: Arc<[Task]>,
    /// For each class, its first gap and its length.
    pub(super) classes: Arc<[(usize, usize)]>,
    pub(super) rows: Rows,
    /// At the first gap of each class: its cuts after all the moves.
    pub(super) cuts: Vec<u64>,
    pub(super) moves: Vec<Move>,
    /// The steps that the moves cover.
    steps: usize,
    pub(super) choices: Vec<Choice>,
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
        let mut addresses = addresses.into_iter();
        let tasks =
            plan.steps.iter().filter(|step| !matches!(step, Step::Run(run) if run.is_echo)).map(|step| {
                let (position, kind) = match step {
                    &Step::Anchor(position) => (position, Kind::Anchor(position, within(position))),
                    Step::Run(run) => {
                        let mut address = addresses.next()?;
                        let (own, runners) =
                            (address.row(within), below(run.runners.len()) << within(run.runners.start));
                        address.anchors.iter_mut().for_each(|(at, _)| *at = gap(*at));
                        (run.runners.start, Kind::Run { block: run.block, own, runners, address })
                    }
                };
                Some(Task { class: gap(plan.class(position).start), kind })
            });
        let mut cuts = vec![0; plan.positions() + classes.len()];
        classes.iter().for_each(|&(first, length)| cuts[first] = 1 | 1 << length);
        Some(Self {
            tasks: tasks.collect::<Option<_>>()?,
            classes,
            rows,
            cuts,
            moves: Vec::new(),
            steps: 0,
            choices: Vec::new(),
            marks: Vec::new(),
            now: 0,
        })
    }

    /// Takes a new assignment, and goes back to what is known of the last one that it extends.
    #[inline]
    pub(super) fn take(&mut self, plan: &Plan, pairs: impl Fn(usize) -> u64) {
        self.now += 1;
        let lost = self.rows.update(plan, self.now, pairs);
        while self.marks.pop_if(|mark| mark.time >= lost).is_some() {}
        let Mark { steps, moves, choices: [start, end], .. } = self.marks.last().copied().unwrap_or_default();
        for undone in self.moves.drain(moves..).rev() {
            self.cuts[self.tasks[undone.step].class] = undone.cuts;
        }
        self.steps = steps;
        self.choices.truncate(end);
        for index in start..end {
            self.choices.extend(Some(self.choices[index]).filter(|choice| choice.open != 0));
        }
    }

    /// Follows the identity for as long as it has values, and tells whether each cell has its true runners first. If not, the last move does not.
    #[inline]
    pub(super) fn find_moves(&mut self) -> bool {
        for (step, task) in self.tasks.iter().enumerate().skip(self.steps) {
            let cuts = &mut self.cuts[task.class];
            match task.kind {
                Kind::Anchor(_, place) if *cuts >> (place + 1) & 1 == 0 => {
                    let others = (*cuts >> (place + 1)).trailing_zeros() as usize;
                    self.choices.push(Choice { index: self.moves.len(), open: below(others) << 1 });
                    self.moves.push(Move { step, cuts: *cuts, ours: 0 });
                    *cuts |= 2 << place;
                }
                Kind::Run { block, own, runners, .. } if self.rows.live[block] > 0 => {
                    let [ours, possible] = self.rows.masks[own].map(|mask| mask & runners);
                    if ours != possible {
                        break;
                    }
                    self.moves.push(Move { step, cuts: *cuts, ours });
                    if ours & !(ours << 1) & !*cuts != 0 {
                        return false;
                    }
                    *cuts |= ours << 1 & !ours;
                }
                Kind::Anchor(..) | Kind::Run { .. } => {}
            }
            self.steps = step + 1;
        }
        true
    }

    /// Whether the moves reach the last step.
    pub(super) fn is_whole(&self) -> bool {
        self.steps == self.tasks.len()
    }

    /// Whether the moves leave each atom a cell of its own.
    pub(super) fn is_rigid(&self) -> bool {
        self.classes.iter().all(|&(first, length)| self.cuts[first] == u64::MAX >> (63 - length))
    }

    /// The places of this test's choices.
    pub(super) fn own_choices(&self) -> std::ops::Range<usize> {
        self.marks.last().map_or(0, |mark| mark.choices[1])..self.choices.len()
    }

    /// Keeps what this test has found, for the assignments that extend its own.
    pub(super) fn mark(&mut self) {
        if !self.is_whole() && self.marks.last().is_none_or(|mark| mark.steps < self.steps) {
            let choices = [self.own_choices().start, self.choices.len()];
            self.marks.push(Mark { time: self.now, steps: self.steps, moves: self.moves.len(), choices });
        }
    }
}
