//! Which solutions of a phase are listed.
//!
//! **Invariant.** A scenario's shard is a hash of its first few variables. Their [number](super::shard_prefix) depends
//! only on the set of scenarios, so all shards agree on it, whatever their threads or strategy. The search drops a
//! foreign prefix as soon as it is assigned.

use reach_sat::{Assignment, Filter, Lit, Search, Var, Verdict};
use reach_translate::LeaderTest;

use super::shard_prefix::prefix_length;
use crate::options::AnyFilter;
use crate::random::scrambled;
use crate::solve::{Dominance, Plan};
use crate::{Error, Shard, Stage};

/// Keeps the solutions that the user's filter keeps, that are leaders, that have no rival, and that belong to this shard.
#[derive(Clone)]
pub(super) struct Selection {
    filter: Option<Box<dyn AnyFilter>>,
    /// Whether that has rejected the last assignment.
    is_filtered: bool,
    pub(super) leader_test: Option<LeaderTest>,
    pub(super) dominance: Option<Dominance>,
    /// Why a rival rules out the last assignment.
    refutation: Option<Vec<Lit>>,
    shard: Shard,
    prefix: usize,
}

impl Selection {
    pub(super) fn unsharded(plan: &Plan, stage: &Stage) -> Result<Self, Error> {
        Ok(Self {
            filter: plan.options.filters.as_ref().map(|new| new.0(stage)),
            is_filtered: false,
            leader_test: stage.translation().leader_test(),
            dominance: Dominance::new(plan, stage)?,
            refutation: None,
            shard: Shard::ALL,
            prefix: 0,
        })
    }

    /// Keeps only this shard's solutions, with a search that the caller must restart afterwards.
    pub(super) fn narrow(&mut self, plan: &Plan, stage: &Stage, search: &mut Search) -> Result<(), Error> {
        let (shard, order) =
            (plan.options.shard, (&**stage.translation().layout(), plan.options.preference()));
        self.prefix = prefix_length(search, self, order, shard.count(), &plan.cancel)?;
        self.shard = shard;
        Ok(())
    }

    pub(super) fn owns(&self, value: impl Fn(Var) -> bool) -> bool {
        let mix = |hash: u64, var: usize| scrambled(hash ^ var as u64);
        let hash = (0..self.prefix).filter(|&var| value(Var::new(var))).fold(0, mix);
        hash % u64::from(self.shard.count()) == u64::from(self.shard.index())
    }
}

impl Filter for Selection {
    fn judge(&mut self, assignment: Assignment<'_>, due: usize, assigned: usize) -> Verdict {
        (self.refutation, self.is_filtered) = (None, false);
        if (due..=assigned).contains(&self.prefix) && !self.owns(|var| assignment.is_true(var)) {
            return Verdict::Reject;
        }
        let mut next = self.prefix;
        match self.filter.as_mut().map(|filter| filter.judge(assignment, due, assigned)) {
            Some(Verdict::Reject) => self.is_filtered = true,
            Some(Verdict::AskAgainAt(at)) => {
                let at = at.max(assigned + 1);
                next = if assigned < next { next.min(at) } else { at };
            }
            _ => {}
        }
        if self.is_filtered {
            return Verdict::Reject;
        }
        let leads =
            self.leader_test.as_mut().map_or(Verdict::Accept, |test| test.judge(assignment, due, assigned));
        let verdict = match (leads, &mut self.dominance) {
            (Verdict::Accept, Some(dominance)) if assigned < dominance.needs() => {
                Verdict::AskAgainAt(dominance.needs())
            }
            (Verdict::Accept, Some(dominance)) => {
                self.refutation = dominance.find(&|var| assignment.is_true(var));
                if self.refutation.is_some() { Verdict::Reject } else { Verdict::Accept }
            }
            (verdict, _) => verdict,
        };
        match verdict {
            Verdict::Accept if assigned < next => Verdict::AskAgainAt(next),
            Verdict::AskAgainAt(at) if assigned < next => Verdict::AskAgainAt(at.min(next)),
            verdict => verdict,
        }
    }

    /// A foreign prefix has no explanation, and needs none: it is rejected as soon as it is assigned.
    fn explain(&mut self, assignment: Assignment<'_>) -> Option<Vec<Lit>> {
        if self.is_filtered {
            return self.filter.as_mut()?.explain(assignment);
        }
        self.refutation.take().or_else(|| self.leader_test.as_mut()?.explain(assignment))
    }

    fn is_worth_explaining(&self) -> bool {
        self.refutation.is_some() || self.is_filtered && self.filter.iter().any(|it| it.is_worth_explaining())
    }
}
