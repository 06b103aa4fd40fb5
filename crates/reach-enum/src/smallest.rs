//! The quick way to a verdict: one lean scenario of the least size, or proof that there is none.
//!
//! A size's formula also admits the smaller scenarios. So once a size turns out to be hard, the largest is solved
//! first: if that has no solution, no size has, and a valid `check` has cost little more than it does unstaged.

use reach_bounds::Class;
use reach_sat::{Cancel, Lit, Outcome, Shrinker, Solver, Var};
use reach_translate::{Layout, Presence, Subject};

use crate::duel::{Attempt, Busy, FIRST_TURN};
use crate::error::STOPPED;
use crate::plan::Plan;
use crate::{Enumerator, Error, Preference, Scenario, Symmetry};

/// The conflicts for each step that makes a scenario lean.
const EFFORT: u32 = 5000;

/// Whether a command has a scenario, and the smallest if so.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// A scenario of the least size, if there is any.
    pub scenario: Option<Scenario>,
    /// Whether the effort to make it lean ran out, so that another of that size may have fewer atoms, or only some
    /// of its tuples.
    pub may_shrink: bool,
}

pub(crate) fn find(options: &Enumerator, cancel: Cancel) -> Result<Decision, Error> {
    let _busy = Busy::new();
    let plan = |symmetry| {
        let mut options = options.clone().with_symmetry(symmetry).with_preference(Preference::Lean);
        options.position = None;
        Plan::within(options.scopes.clone(), &options, cancel.clone())
    };
    // Kodkod's predicates put the witnesses first, which suits a refutation. Every mode has the same sizes.
    let plans = Plans { broken: plan(Symmetry::Alloy)?, plain: plan(Symmetry::Off)?, cancel: cancel.clone() };

    let (first, last) = options.sizes().into_inner();
    let mut may_skip_ahead = first == 0;
    for size in first..=last {
        let Some(mut attempt) = plans.attempt(size, true)? else { continue };
        let solved = match attempt.take_turn(FIRST_TURN, &cancel)? {
            Outcome::Satisfiable => Some(attempt),
            Outcome::Unsatisfiable => None,
            Outcome::Unknown => {
                if std::mem::take(&mut may_skip_ahead)
                    && size < last
                    && let Some(whole) = plans.attempt(last, false)?
                    && plans.settle(whole)?.is_none()
                {
                    break;
                }
                plans.settle(attempt)?
            }
        };
        if let Some(solved) = solved {
            return plans.shrink(solved);
        }
    }
    Ok(Decision { scenario: None, may_shrink: false })
}

/// One command, with symmetry breaking and without.
struct Plans {
    broken: Plan,
    plain: Plan,
    cancel: Cancel,
}

impl Plans {
    /// With predicates, if there is any symmetry to break.
    fn attempt(&self, size: u32, is_exact: bool) -> Result<Option<Attempt>, Error> {
        let Some(bounds) = self.broken.bounds(size)? else { return Ok(None) };
        let has_predicates = bounds.universe().classes().iter().any(Class::is_symmetric);
        let Some(stage) = if has_predicates { &self.broken } else { &self.plain }.stage(size)? else {
            return Ok(None);
        };
        Attempt::new(stage, is_exact, has_predicates, &self.cancel).map(Some)
    }

    /// The same question without predicates, if it has any.
    fn plainly(&self, attempt: &Attempt) -> Result<Option<Attempt>, Error> {
        let stage = if attempt.has_predicates { self.plain.stage(attempt.stage.size())? } else { None };
        stage.map(|stage| Attempt::new(stage, attempt.is_exact, false, &self.cancel)).transpose()
    }

    fn settle(&self, attempt: Attempt) -> Result<Option<Attempt>, Error> {
        let plain = self.plainly(&attempt)?;
        attempt.settle(plain, self.plain.options.jobs, &self.cancel)
    }

    /// The predicates help to prove that no fewer atoms will do, but could rule out a part of the tuples.
    fn shrink(&self, solved: Attempt) -> Result<Decision, Error> {
        let start = |Attempt { stage, solver, .. }| {
            let shrinker = Shrinker::new(solver, stage.translation().cnf().variable_count(), &self.cancel);
            (stage, shrinker)
        };
        let plain = self.plainly(&solved)?;
        let (mut stage, mut shrinker) = start(solved);
        let mut is_lean = shrinker.fewest(&stage.optional_atoms(), EFFORT);
        if let Some(mut plain) = plain {
            let same = carried_over(stage.catalog.layout(), shrinker.values(), plain.stage.catalog.layout());
            if plain.solver.solve(&same, &self.cancel) != Outcome::Satisfiable {
                return Err(STOPPED);
            }
            (stage, shrinker) = start(plain);
        }
        // Without some tuples, other parameters and witnesses may be needed.
        let layout = stage.catalog.layout();
        let (structure, choices): (Vec<Var>, Vec<Var>) = (0..layout.primary_count())
            .map(Var::new)
            .filter(|&var| layout.meaning(var).is_some())
            .partition(|&var| matches!(layout.meaning(var), Some((Subject::Sig(_) | Subject::Field(_), _))));
        is_lean &= shrinker.minimal(&structure, EFFORT) & shrinker.minimal(&choices, EFFORT);
        if self.cancel.is_cancelled() {
            return Err(STOPPED);
        }

        let holds = |lit: &Lit| shrinker.values()[lit.var().index()] == lit.is_positive();
        let phase = stage.phases().iter().find(|phase| phase.assumptions.iter().all(holds));
        let words = stage.catalog.pack(|var| holds(&var.positive()));
        let scenario = Scenario::new(stage.catalog.clone(), phase.and_then(|phase| phase.sig), &words);
        Ok(Decision { scenario: Some(scenario), may_shrink: !is_lean })
    }
}

/// A solution in the variables of another translation within the same bounds.
fn carried_over(from: &Layout, values: &[bool], to: &Layout) -> Vec<Lit> {
    let mut lits = Vec::new();
    for (old, new) in from.relations().iter().zip(to.relations()) {
        let held: Vec<_> = old.tuples(|var| values[var.index()]).collect();
        for entry in &new.entries {
            if let Presence::When(var) = entry.presence {
                lits.push(var.with_value(held.binary_search(&entry.tuple).is_ok()));
            }
        }
    }
    lits
}
