//! Taking turns on a fixed number of threads.

use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use reach_sat::Cancel;

use crate::error::STOPPED;
use crate::{Error, lock};

/// A token wakes nobody, so whoever waits looks at it this often.
const POLL: Duration = Duration::from_millis(10);

/// How many threads may work at once on the verdicts of several [enumerators](crate::Enumerator::with_threads).
///
/// Each verdict is asked for on a thread of the caller's. The one that has had the least time goes next, so a slow one
/// does not starve the rest, and it takes the threads that they leave.
#[derive(Clone, Debug)]
pub struct Threads(Arc<(Mutex<Queue>, Condvar)>);

#[derive(Debug, Default)]
struct Queue {
    count: usize,
    free: usize,
    /// By share: the time that it has had.
    used: Vec<Duration>,
    waiting: BTreeSet<(Duration, usize)>,
}

/// One enumerator's claim on the threads.
#[derive(Clone, Debug)]
pub(crate) struct Share(Threads, usize);

/// Leave to work, until it is dropped.
pub(crate) struct Permit<'a>(&'a Share, Instant);

impl Threads {
    /// So many, and at least one.
    pub fn new(count: usize) -> Self {
        Self(Arc::new((Mutex::new(Queue { count, free: count.max(1), ..Queue::default() }), Condvar::new())))
    }

    pub(crate) fn share(&self) -> Share {
        let used = &mut lock(&self.0.0).used;
        used.push(Duration::ZERO);
        Share(self.clone(), used.len() - 1)
    }
}

impl Share {
    /// Waits for its turn.
    pub(crate) fn enter(&self, cancel: &Cancel) -> Result<Permit<'_>, Error> {
        let (queue, changed) = &*self.0.0;
        let mut queue = lock(queue);
        let place = (queue.used[self.1], self.1);
        while !cancel.is_cancelled() {
            if queue.waiting.range(..place).count() < queue.free {
                queue.waiting.remove(&place);
                queue.free -= 1;
                return Ok(Permit(self, Instant::now()));
            }
            queue.waiting.insert(place);
            queue = changed.wait_timeout(queue, POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
        queue.waiting.remove(&place);
        Err(STOPPED)
    }

    /// Whether there is more than one thread.
    pub(crate) fn is_parallel(&self) -> bool {
        lock(&self.0.0.0).count > 1
    }

    /// A thread that nobody waits for.
    pub(crate) fn spare(&self) -> Option<Permit<'_>> {
        let mut queue = lock(&self.0.0.0);
        (queue.free > queue.waiting.len()).then(|| queue.free -= 1)?;
        Some(Permit(self, Instant::now()))
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let Self(Share(Threads(shared), number), since) = self;
        let mut queue = lock(&shared.0);
        queue.free += 1;
        queue.used[*number] += since.elapsed();
        shared.1.notify_all();
    }
}
