//! A value that is worked out when it is first asked for.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

/// The cell is behind a trait, or clippy would warn users that a `Scenario` is a key that can change.
#[derive(Debug)]
pub(crate) struct Lazy<T>(Box<dyn Cell<T>>);

trait Cell<T>: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn cell(&self) -> &OnceLock<T>;
    fn copy(&self) -> Lazy<T>;
}

impl<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Cell<T> for OnceLock<T> {
    fn cell(&self) -> &Self {
        self
    }

    fn copy(&self) -> Lazy<T> {
        Lazy(Box::new(self.clone()))
    }
}

impl<T: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Default for Lazy<T> {
    fn default() -> Self {
        Self(Box::new(OnceLock::new()))
    }
}

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        self.0.copy()
    }
}

impl<T> Lazy<T> {
    pub(crate) fn get_or_init(&self, init: impl FnOnce() -> T) -> &T {
        self.0.cell().get_or_init(init)
    }
}
