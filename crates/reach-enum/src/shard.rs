//! Splitting a listing among machines that do not talk to each other.
//!
//! **Invariant.** A scenario's shard is a hash of its first few variables. Their [number](crate::cut) depends only
//! on the set of scenarios, so all shards agree on it, whatever their threads or strategy. The search drops a
//! foreign prefix as soon as it is assigned.

use std::fmt;
use std::str::FromStr;

use reach_sat::{Assignment, Cancel, Filter, Lit, Search, Var, Verdict};
use reach_translate::LeaderTest;

use crate::Error;
use crate::cut::prefix_length;
use crate::random::scrambled;
use crate::rivals::Rivals;

/// One of several disjoint parts of a listing. It prints, and parses, as `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The whole listing.
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`, counted from 0.
    pub fn new(index: u32, count: u32) -> Result<Self, Error> {
        if index < count {
            Ok(Self { index, count })
        } else {
            Err(Error::BadShard(format!("{index}/{count}")))
        }
    }

    /// Which part it is, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        numbers.map_or_else(|| Err(Error::BadShard(text.into())), |(index, count)| Self::new(index, count))
    }
}

/// Keeps the solutions of one phase that are leaders, that have no rival, and that belong to this shard.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub(crate) leader_test: Option<LeaderTest>,
    pub(crate) rivals: Option<Rivals>,
    /// Why a rival rules out the last assignment.
    refutation: Option<Vec<Lit>>,
    shard: Shard,
    prefix: usize,
}

impl Selection {
    pub(crate) fn unsharded(leader_test: Option<LeaderTest>, rivals: Option<Rivals>) -> Self {
        Self { leader_test, rivals, refutation: None, shard: Shard::ALL, prefix: 0 }
    }

    /// Keeps only this shard's solutions, with a search that the caller must restart afterwards.
    pub(crate) fn narrow_to(
        &mut self,
        shard: Shard,
        search: &mut Search,
        projected: usize,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        self.prefix = prefix_length(search, self, projected, shard.count, cancel)?;
        self.shard = shard;
        Ok(())
    }

    pub(crate) fn owns(&self, value: impl Fn(Var) -> bool) -> bool {
        let mix = |hash: u64, var: usize| scrambled(hash ^ var as u64);
        let hash = (0..self.prefix).filter(|&var| value(Var::new(var))).fold(0, mix);
        hash % u64::from(self.shard.count) == u64::from(self.shard.index)
    }
}

impl Filter for Selection {
    fn judge(&mut self, assignment: Assignment<'_>, due: usize, assigned: usize) -> Verdict {
        self.refutation = None;
        if (due..=assigned).contains(&self.prefix) && !self.owns(|var| assignment.is_true(var)) {
            return Verdict::Reject;
        }
        let leads =
            self.leader_test.as_mut().map_or(Verdict::Accept, |test| test.judge(assignment, due, assigned));
        let verdict = match (leads, &mut self.rivals) {
            (Verdict::Accept, Some(rivals)) if assigned < rivals.needs() => {
                Verdict::AskAgainAt(rivals.needs())
            }
            (Verdict::Accept, Some(rivals)) => {
                self.refutation = rivals.find(&|var| assignment.is_true(var));
                if self.refutation.is_some() { Verdict::Reject } else { Verdict::Accept }
            }
            (verdict, _) => verdict,
        };
        match verdict {
            Verdict::Accept if assigned < self.prefix => Verdict::AskAgainAt(self.prefix),
            Verdict::AskAgainAt(next) if assigned < self.prefix => Verdict::AskAgainAt(next.min(self.prefix)),
            verdict => verdict,
        }
    }

    /// A foreign prefix has no explanation, and needs none: it is rejected as soon as it is assigned.
    fn explain(&mut self, assignment: Assignment<'_>) -> Option<Vec<Lit>> {
        self.refutation.take().or_else(|| self.leader_test.as_mut()?.explain(assignment))
    }

    fn is_worth_explaining(&self) -> bool {
        self.refutation.is_some()
    }
}
