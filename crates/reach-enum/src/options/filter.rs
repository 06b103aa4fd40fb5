//! The user's filters, whatever their type.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use reach_sat::Filter;

use crate::Stage;

pub(crate) trait AnyFilter: Filter + Send {
    fn boxed(&self) -> Box<dyn AnyFilter>;
}

impl<F: Filter + Clone + Send + 'static> AnyFilter for F {
    fn boxed(&self) -> Box<dyn AnyFilter> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn AnyFilter> {
    fn clone(&self) -> Self {
        (**self).boxed()
    }
}

type NewFilter = dyn Fn(&Stage) -> Box<dyn AnyFilter> + Send + Sync;

/// What makes the filter of each stage.
#[derive(Clone)]
pub(crate) struct Filters(pub(crate) Arc<NewFilter>);

// A panic in the function can break nothing but what it has captured.
impl UnwindSafe for Filters {}
impl RefUnwindSafe for Filters {}

impl Filters {
    pub(super) fn new<F: AnyFilter + 'static>(new: impl Fn(&Stage) -> F + Send + Sync + 'static) -> Self {
        Self(Arc::new(move |stage| Box::new(new(stage))))
    }
}

impl fmt::Debug for Filters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Filters")
    }
}
