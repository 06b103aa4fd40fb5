//! The leader test over all renamings: those within classes, and those that a partial instance has across them.
//!
//! **Invariant.** Every renaming is at most one of the listed ones, followed by one within classes. So a solution is the
//! greatest of all if it is the greatest within classes, and no listed renaming leads to one whose leader is greater.

use std::sync::Arc;

use reach_bounds::{BoundsErrorKind, Universe};
use reach_sat::{Assignment, Filter, Lit, Var, Verdict};

use super::leader::{ClassTest, is_set};
use super::{Numbering, Swaps};
use crate::error::{Fallible, fail};
use crate::unknowns::Unknown;

/// The most variables of all listed renamings together.
const MOST_SOURCES: usize = 1 << 24;

/// Tells whether a solution is the one to keep of its isomorphism class.
///
/// It is exact, and its memory does not grow. As a [`Filter`] it also cuts off incomplete assignments that cannot
/// become leaders, and explains a rejection by the renaming that beats it.
#[derive(Clone, Debug)]
pub struct LeaderTest {
    /// `None` if no class is symmetric.
    within: Option<ClassTest>,
    /// For each listed renaming and each projected variable, the variable whose value it takes.
    across: Arc<[Vec<Var>]>,
    is_lean: bool,
}

impl Filter for LeaderTest {
    #[inline]
    fn judge(&mut self, assignment: Assignment<'_>, due: usize, assigned: usize) -> Verdict {
        let verdict =
            self.within.as_mut().map_or(Verdict::Accept, |test| test.judge(assignment, due, assigned));
        match (verdict, self.across.first().map(Vec::len)) {
            (Verdict::Accept, Some(projected)) if assigned < projected => Verdict::AskAgainAt(projected),
            (Verdict::Accept, Some(projected)) => {
                let mut words = Vec::new();
                assignment.pack(projected, &mut words);
                if self.rival(&words).is_some() { Verdict::Reject } else { Verdict::Accept }
            }
            _ => verdict,
        }
    }

    fn explain(&mut self, assignment: Assignment<'_>) -> Option<Vec<Lit>> {
        self.within.as_mut()?.explain(assignment)
    }
}

impl LeaderTest {
    pub(crate) fn new(
        universe: &Universe,
        numbering: &Numbering,
        unknowns: &[Unknown],
        swaps: Swaps,
    ) -> Fallible<Option<Self>> {
        let (renamings, packing) = (universe.renamings().or_else(fail)?, universe.packing());
        let projected = || unknowns.iter().filter(|unknown| unknown.is_projected);
        let count: usize = projected().map(|unknown| unknown.vars.len()).sum();
        if renamings.len() * count > MOST_SOURCES {
            return fail(BoundsErrorKind::RenamingLimit);
        }
        let mut across = Vec::new();
        for atoms in renamings {
            let mut sources: Vec<Var> = (0..count).map(Var::new).collect();
            for unknown in projected() {
                for (tuple, var) in unknown.open.iter().zip(&unknown.vars) {
                    let image = packing.atoms(tuple, unknown.open.arity()).map(|atom| atoms[atom.index()]);
                    sources[var.index()] = unknown.var_of(packing.pack(image)).unwrap_or(*var);
                }
            }
            across.push(sources);
        }
        let within = ClassTest::new(numbering, unknowns, swaps);
        Ok((within.is_some() || !across.is_empty()).then(|| Self {
            within,
            across: across.into(),
            is_lean: numbering.is_lean,
        }))
    }

    /// Whether a solution is the one to keep of its class.
    ///
    /// `values` has a bit for each variable, as [`Assignment::pack`] writes them. Missing bits count as false.
    pub fn is_leader(&mut self, values: &[u64]) -> bool {
        self.within.as_mut().is_none_or(|test| test.is_leader(values)) && self.rival(values).is_none()
    }

    /// Renames a solution towards its leader, and gives a clause that it broke and that every leader satisfies.
    /// `None` if it is the leader already, which repeating this leads to.
    ///
    /// Only the projected variables are renamed, so the witnesses must be found again.
    pub fn improve(&mut self, values: &mut [u64]) -> Option<Vec<Lit>> {
        if let Some(clause) = self.within.as_mut().and_then(|test| test.improve(values)) {
            return Some(clause);
        }
        let rival = self.rival(values)?;
        let vars = (0..self.across.first()?.len()).map(Var::new);
        let clause = vars.clone().map(|var| var.with_value(!is_set(values, var))).collect();
        for var in vars {
            let differs = is_set(values, var) != is_set(&rival, var);
            *values.get_mut(var.index() / 64)? ^= u64::from(differs) << (var.index() % 64);
        }
        Some(clause)
    }

    /// The projected variables of a greater solution that a listed renaming leads to.
    fn rival(&mut self, values: &[u64]) -> Option<Vec<u64>> {
        self.across.iter().find_map(|sources| {
            let mut image = vec![0; sources.len().div_ceil(64)];
            for (var, &source) in sources.iter().enumerate() {
                image[var / 64] |= u64::from(is_set(values, source)) << (var % 64);
            }
            while self.within.as_mut().is_some_and(|test| test.improve(&mut image).is_some()) {}
            let first =
                (0..sources.len()).map(Var::new).find(|&var| is_set(values, var) != is_set(&image, var))?;
            (is_set(&image, first) != self.is_lean).then_some(image)
        })
    }
}
