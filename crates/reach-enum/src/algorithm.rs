//! The paper's Algorithm 1, cut into tasks that any thread can take.
//!
//! **Invariant.** A run is a list of [`Item`]s that stands for the rest of the listing, in order. Performing a
//! task puts in its place the items that it stands for. So the listing is the same whichever tasks are performed
//! first, and however they are split.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::plan::Plan;
use crate::walk::{Batch, Quota, Walk};
use crate::{Error, SizeReport, Stage};

pub(crate) enum Item {
    Task(Task),
    Event(Event),
}

pub(crate) enum Task {
    Sizes(RangeInclusive<u32>),
    Size(u32),
    Phase(Arc<Stage>, usize),
    /// Some consecutive part of a phase.
    Walk(Walk),
}

pub(crate) enum Event {
    Started(SizeReport),
    Worked(Duration),
    Found(Batch),
    Finished,
    Failed(Error),
}

/// For each size, translate afresh. For each signature in order, force it to that size. Then solve and emit until
/// nothing is left.
fn expand(task: Task, plan: &Plan, quota: Quota) -> Result<Vec<Item>, Error> {
    Ok(match task {
        Task::Sizes(mut sizes) => match sizes.next() {
            Some(size) => vec![Item::Task(Task::Size(size)), Item::Task(Task::Sizes(sizes))],
            None => Vec::new(),
        },
        Task::Size(size) => {
            let stage = plan.stage(size)?.map(Arc::new);
            let statistics = stage
                .as_ref()
                .map_or(SizeReport { size, ..SizeReport::default() }, |stage| stage.statistics());
            let phases = first_phase(plan, size, stage.as_deref())?
                ..stage.as_ref().map_or(0, |stage| stage.phases().len());
            let phases = phases.filter_map(|index| Some(Item::Task(Task::Phase(stage.clone()?, index))));
            [Item::Event(Event::Started(statistics))]
                .into_iter()
                .chain(phases)
                .chain([Item::Event(Event::Finished)])
                .collect()
        }
        Task::Phase(stage, index) => vec![Item::Task(Task::Walk(Walk::start(plan, &stage, index)?))],
        Task::Walk(walk) => {
            let (found, rest) = walk.advance(quota, &plan.cancel);
            [Item::Event(Event::Found(found))]
                .into_iter()
                .chain(rest.into_iter().map(|rest| Item::Task(Task::Walk(rest))))
                .collect()
        }
    })
}

/// The phases before the one that a run resumes in are done.
fn first_phase(plan: &Plan, size: u32, stage: Option<&Stage>) -> Result<usize, Error> {
    let Some(position) = plan.options.position.as_ref().filter(|position| position.size == size) else {
        return Ok(0);
    };
    let fits = |stage: &Stage| {
        position.phase < stage.phases().len()
            && position.values.len() == stage.translation().layout().projection().len()
    };
    if stage.is_some_and(fits) { Ok(position.phase) } else { Err(Error::BadPosition) }
}

/// Performs a task, and books its time to its size.
pub(crate) fn perform(task: Task, plan: &Plan, quota: Quota) -> Vec<Item> {
    let (start, is_of_a_size) = (Instant::now(), !matches!(task, Task::Sizes(_)));
    let mut items = expand(task, plan, quota).unwrap_or_else(|error| vec![Item::Event(Event::Failed(error))]);
    match items.first_mut() {
        Some(Item::Event(Event::Started(statistics))) => statistics.time = start.elapsed(),
        _ if is_of_a_size => items.insert(0, Item::Event(Event::Worked(start.elapsed()))),
        _ => {}
    }
    items
}
