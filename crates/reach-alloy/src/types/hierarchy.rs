//! Which signature extends which.
//!
//! The signatures are numbered in depth-first order from `univ`, so that the descendants of each have
//! consecutive numbers and every test takes constant time.

use std::ops::Range;

use crate::ids::SigId;

#[derive(Debug, Default)]
pub(crate) struct Hierarchy {
    parents: Vec<Option<SigId>>,
    ranges: Vec<Range<u32>>,
}

impl Hierarchy {
    /// Takes the parent of each signature; `univ`, `none` and subsets have none.
    pub(crate) fn new(parents: Vec<Option<SigId>>) -> Self {
        let mut children = vec![Vec::new(); parents.len()];
        for (index, parent) in parents.iter().enumerate() {
            if let Some(parent) = parent {
                children[parent.index()].push(index);
            }
        }
        let mut ranges = vec![u32::MAX..u32::MAX; parents.len()];
        let (mut path, mut count) = (vec![SigId::UNIV.index()], 1);
        ranges[SigId::UNIV.index()].start = 0;
        while let Some(&sig) = path.last() {
            if let Some(child) = children[sig].pop() {
                ranges[child].start = count;
                count += 1;
                path.push(child);
            } else {
                ranges[sig].end = count;
                path.pop();
            }
        }
        Self { parents, ranges }
    }

    pub(crate) fn parent(&self, sig: SigId) -> Option<SigId> {
        self.parents[sig.index()]
    }

    /// The numbers of a signature and its descendants.
    pub(crate) fn range(&self, sig: SigId) -> Range<u32> {
        self.ranges[sig.index()].clone()
    }

    pub(crate) fn is_within(&self, sig: SigId, ancestor: SigId) -> bool {
        sig == SigId::NONE || self.range(ancestor).contains(&self.range(sig).start)
    }

    /// The intersection of two signatures: the lower one, or `none`.
    pub(crate) fn meet(&self, a: SigId, b: SigId) -> SigId {
        if self.is_within(a, b) {
            a
        } else if self.is_within(b, a) {
            b
        } else {
            SigId::NONE
        }
    }

    pub(crate) fn overlap(&self, a: SigId, b: SigId) -> bool {
        self.meet(a, b) != SigId::NONE
    }
}
