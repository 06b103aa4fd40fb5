//! Stopping work from another thread, or at a deadline.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A request to stop, which its clones share.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    requested: AtomicBool,
    deadline: Option<Instant>,
    parent: Option<Cancel>,
}

impl Cancel {
    /// A token that nobody has cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that is cancelled with this one, or after the time limit, or by itself.
    pub fn child(&self, time_limit: Option<Duration>) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self(Arc::new(Shared { requested: AtomicBool::new(false), deadline, parent: Some(self.clone()) }))
    }

    /// Asks all work that watches this token to stop. It only stores a flag, so a signal handler may call it.
    pub fn cancel(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }

    /// Whether work should stop.
    pub fn is_cancelled(&self) -> bool {
        self.lineage().any(|token| token.requested.load(Ordering::Relaxed)) || self.is_overdue()
    }

    /// Whether a time limit has passed, on this token or on one that it is a child of.
    pub fn is_overdue(&self) -> bool {
        self.lineage().filter_map(|token| token.deadline).any(|deadline| Instant::now() >= deadline)
    }

    fn lineage(&self) -> impl Iterator<Item = &Shared> {
        std::iter::successors(Some(self), |token| token.0.parent.as_ref()).map(|token| &*token.0)
    }
}
