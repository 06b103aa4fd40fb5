//! Loops whose turns are tasks that any thread can take.
//!
//! **Invariant.** [`Work`] is a list of items that stands for a part of the listing, in order. Performing a task puts
//! in its place the items that it stands for. So the listing is the same whichever tasks are performed first, and
//! however they are split.

use std::time::{Duration, Instant};

use super::portion::{Batch, Portion, Quota, Rest};
use crate::solve::{Extent, Plan};
use crate::{Error, SizeReport, Stage};

const PORTIONS_AT_ONCE: usize = 8;

pub(super) type Work = Vec<Item>;

pub(super) enum Item {
    Task(Task),
    Event(Event),
}

type Action = dyn FnOnce(&Plan, Quota) -> Result<Work, Error> + Send;

pub(super) struct Task {
    action: Box<Action>,
    /// Whether its time is booked to a stage.
    is_timed: bool,
}

pub(super) enum Event {
    /// A stage begins, with these statistics.
    Started(SizeReport),
    Worked(Duration),
    Found(Batch),
    /// A stage ends, and perhaps its size.
    Finished {
        ends_size: bool,
    },
    Failed(Error),
}

fn task(is_timed: bool, action: impl FnOnce(&Plan, Quota) -> Result<Work, Error> + Send + 'static) -> Item {
    Item::Task(Task { action: Box::new(action), is_timed })
}

/// A loop that takes each value only when its turn is near.
pub(super) fn for_each<T: Send + 'static>(
    mut values: impl Iterator<Item = T> + Send + 'static,
    body: fn(&Plan, T) -> Result<Work, Error>,
) -> Work {
    let Some(value) = values.next() else { return Work::new() };
    vec![task(true, move |plan, _| body(plan, value)), task(false, move |_, _| Ok(for_each(values, body)))]
}

/// The scenarios of a portion, a batch at a time.
pub(super) fn until_exhausted(portion: Portion) -> Work {
    vec![task(true, |plan, quota| {
        let (found, rest) = portion.advance(quota, &plan.cancel);
        Ok([Item::Event(Event::Found(found))].into_iter().chain(each_portion(rest)).collect())
    })]
}

/// A few portions at a time: enough for the threads, however many there are.
fn each_portion(mut rest: Rest) -> Work {
    let mut work: Work = rest.by_ref().take(PORTIONS_AT_ONCE).flat_map(until_exhausted).collect();
    work.extend((work.len() == PORTIONS_AT_ONCE).then(|| task(false, |_, _| Ok(each_portion(rest)))));
    work
}

/// A stage's scenarios, between the events that enter it in the report.
pub(super) fn reported(plan: &Plan, extent: Extent, stage: Option<&Stage>, scenarios: Work) -> Work {
    let started =
        Event::Started(SizeReport::of_stage(extent.size, extent.length, stage.map(Stage::translation)));
    let finished = Event::Finished { ends_size: extent == plan.longest(extent.size) };
    [Item::Event(started)].into_iter().chain(scenarios).chain([Item::Event(finished)]).collect()
}

/// Performs a task, and books its time to its stage.
pub(super) fn perform(task: Task, plan: &Plan, quota: Quota) -> Work {
    let start = Instant::now();
    let mut items =
        (task.action)(plan, quota).unwrap_or_else(|error| vec![Item::Event(Event::Failed(error))]);
    if task.is_timed {
        let opens_stage = matches!(items.first(), Some(Item::Event(Event::Started(_))));
        items.insert(usize::from(opens_stage), Item::Event(Event::Worked(start.elapsed())));
    }
    items
}
