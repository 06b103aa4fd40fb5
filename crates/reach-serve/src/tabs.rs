//! The pages that are open. A search belongs to the tab that started it: no other can cancel it, and it ends when that has left.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use serde::Deserialize;

/// `None` for work that is everyone's, or that a client other than the page has asked for.
pub(crate) type Tab = Option<u64>;

/// What the page says of itself in each request.
#[derive(Debug, Default, Deserialize)]
pub(crate) struct Caller {
    pub(crate) tab: Tab,
    /// For how many seconds it counts as open if nothing more is heard.
    #[serde(default)]
    lease: u8,
}

#[derive(Default)]
pub(crate) struct Tabs(HashMap<u64, Instant>);

impl Tabs {
    pub(crate) fn renew(&mut self, &Caller { tab, lease }: &Caller) {
        self.0.extend(tab.map(|tab| (tab, Instant::now() + Duration::from_secs(lease.into()))));
    }

    /// Forgets the tabs that have left, and gives those.
    pub(crate) fn sweep(&mut self) -> Vec<u64> {
        self.0.extract_if(|_, end| *end < Instant::now()).map(|(tab, _)| tab).collect()
    }
}

/// Whether a tab may end the work of an owner.
pub(crate) fn may_cancel(tab: Tab, owner: Tab) -> bool {
    owner.is_none() || owner == tab
}
