//! The write-back cache that two examples hold to `models/cache.als`. It has a planted bug.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(crate) struct Cache {
    pub(crate) cached: BTreeMap<String, String>,
    pub(crate) stored: BTreeMap<String, String>,
    pub(crate) dirty: BTreeSet<String>,
}

/// The model's events.
#[derive(Debug, serde::Deserialize)]
pub(crate) enum Call {
    Write(String, String),
    Flush(String),
    Evict(String),
    Idle,
}

impl Cache {
    pub(crate) fn apply(&mut self, call: &Call) {
        match call {
            Call::Write(key, value) => {
                // The planted bug: a line that has been flushed should become dirty again.
                if self.cached.insert(key.clone(), value.clone()).is_none() {
                    self.dirty.insert(key.clone());
                }
            }
            Call::Flush(key) => {
                if self.dirty.remove(key) {
                    self.stored.insert(key.clone(), self.cached[key].clone());
                }
            }
            Call::Evict(key) => drop(self.cached.remove(key)),
            Call::Idle => {}
        }
    }
}
