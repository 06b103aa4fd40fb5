//! Performing a run's tasks on several threads.
//!
//! **Invariant.** The slots are the run's items in listing order, and the reader takes events from the front
//! only. A worker takes the first task that is ready, so the threads stay close to the reader. It takes none
//! while too many results wait unread, except at the very front, where the reader is waiting for it.

use std::any::Any;
use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::portion::Quota;
use super::tasks::{Event, Item, Task, Work, perform};
use crate::lock;
use crate::solve::Plan;

/// Unread bytes, for each thread, past which only tasks near the reader are taken.
const FAR: usize = 512 * 1024;
/// A task is near when fewer unread bytes than this, for each thread, come before it.
const NEAR: usize = 512 * 1024;
/// Waking the reader for every small event would cost more than the events, so it also looks by itself.
const POLL: Duration = Duration::from_millis(5);
const MOST_THREADS: usize = 512;

enum Slot {
    Item(Item),
    /// The task that this worker is performing.
    Taken(usize),
}

#[derive(Default)]
struct State {
    slots: VecDeque<Slot>,
    unread: usize,
    idle: usize,
    is_closed: bool,
    panic: Option<Box<dyn Any + Send>>,
}

struct Shared {
    plan: Plan,
    quota: Quota,
    threads: usize,
    state: Mutex<State>,
    for_workers: Condvar,
    for_reader: Condvar,
}

pub(super) struct Workers {
    shared: Arc<Shared>,
    workers: Vec<JoinHandle<()>>,
}

/// Roughly the memory that an item keeps alive, and at least enough to keep the list of slots short.
fn weight(slot: &Slot) -> usize {
    match slot {
        Slot::Item(Item::Event(Event::Found(batch))) => 1024 + 8 * batch.words.len(),
        Slot::Item(Item::Event(Event::Started(size))) => 1024 + 64 * size.primary_variables,
        Slot::Item(Item::Event(_)) => 1024,
        Slot::Item(Item::Task(_)) | Slot::Taken(_) => 0,
    }
}

impl Workers {
    /// `None` if the system grants no thread.
    pub(super) fn start(plan: Plan, work: Work, quota: Quota) -> Option<Self> {
        let threads = plan.options.jobs.min(MOST_THREADS);
        let state =
            Mutex::new(State { slots: work.into_iter().map(Slot::Item).collect(), ..State::default() });
        let shared = Arc::new(Shared {
            plan,
            quota,
            threads,
            state,
            for_workers: Condvar::new(),
            for_reader: Condvar::new(),
        });
        let spawn = |worker| {
            let shared = shared.clone();
            thread::Builder::new().name(format!("reach-{worker}")).spawn(move || shared.work(worker)).ok()
        };
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        (!workers.is_empty()).then_some(Self { shared, workers })
    }

    /// Moves the events at the front to `events`, after a short wait if need be, and tells whether more may come.
    pub(super) fn read(&self, events: &mut VecDeque<Event>) -> bool {
        let mut state = lock(&self.shared.state);
        if !matches!(state.slots.front(), None | Some(Slot::Item(Item::Event(_)))) {
            state =
                self.shared.for_reader.wait_timeout(state, POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
        if let Some(payload) = state.panic.take() {
            drop(state);
            panic::resume_unwind(payload);
        }
        while let Some(slot @ Slot::Item(Item::Event(_))) = state.slots.front() {
            state.unread -= weight(slot);
            if let Some(Slot::Item(Item::Event(event))) = state.slots.pop_front() {
                events.push_back(event);
            }
        }
        if state.idle > 0 && !events.is_empty() {
            self.shared.for_workers.notify_all();
        }
        !state.slots.is_empty()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.shared.plan.cancel.cancel();
        lock(&self.shared.state).is_closed = true;
        self.shared.for_workers.notify_all();
        // A worker catches its own panics, so joining cannot fail.
        self.workers.drain(..).for_each(|worker| drop(worker.join()));
    }
}

impl Shared {
    fn work(&self, worker: usize) {
        let mut state = lock(&self.state);
        while !state.is_closed {
            let Some(task) = self.take(&mut state, worker) else {
                self.for_reader.notify_one();
                state.idle += 1;
                state = self.for_workers.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.idle -= 1;
                continue;
            };
            drop(state);
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| perform(task, &self.plan, self.quota)));
            state = lock(&self.state);
            match outcome {
                Ok(items) => self.put(&mut state, worker, items),
                Err(payload) => state.panic = Some(payload),
            }
        }
    }

    fn take(&self, state: &mut State, worker: usize) -> Option<Task> {
        let place = state.slots.iter().position(|slot| matches!(slot, Slot::Item(Item::Task(_))))?;
        let before = || state.slots.iter().take(place).map(weight).sum::<usize>();
        let (far, near) = (FAR * self.threads, NEAR * self.threads);
        let has_room = place == 0 || state.unread < far || state.unread < far + 2 * near && before() < near;
        if !has_room || self.plan.cancel.is_cancelled() {
            return None;
        }
        match std::mem::replace(&mut state.slots[place], Slot::Taken(worker)) {
            Slot::Item(Item::Task(task)) => Some(task),
            _ => None,
        }
    }

    fn put(&self, state: &mut State, worker: usize, items: Work) {
        let Some(place) =
            state.slots.iter().position(|slot| matches!(slot, Slot::Taken(by) if *by == worker))
        else {
            return;
        };
        state.slots.remove(place);
        for (offset, slot) in items.into_iter().map(Slot::Item).enumerate() {
            state.unread += weight(&slot);
            state.slots.insert(place + offset, slot);
        }
        if state.idle > 0 {
            self.for_workers.notify_all();
        }
    }
}
