//! The scenarios of one stage that have not been drawn yet.
//!
//! A draw gives the variables random values in a random order, as far as the formula without symmetry breaking lets
//! it. Where that takes too many conflicts, only some are random and the others keep the last scenario's values. Where
//! draws bring nothing new, the stage's listing gives its next scenario, so that a small space is given whole.
//!
//! A partial instance can have too many renamings for a listing. The stage is then translated as for a verdict, and a
//! solver that is barred from its earlier solutions stands in for the listing.

use reach_bounds::BoundsErrorKind;
use reach_sat::{ClauseSink, Lit, Outcome, Search, Session, Solver, Var};
use reach_translate::{Aim, Subject, TranslateErrorKind};

use super::seen::Seen;
use crate::error::STOPPED;
use crate::random::Random;
use crate::solve::{Dominance, Extent, Plan};
use crate::{Error, Scenario, Scenarios, Stage, Strategy, Symmetry};

/// The draws in a row that may bring nothing new.
const TRIES: usize = 8;

pub(super) enum Pool {
    Untouched(Extent),
    /// It is not known yet whether there is any scenario.
    Hard(Box<Hard>),
    Open(Box<Open>),
}

pub(super) struct Hard {
    stage: Stage,
    solver: Session,
    visits: u64,
    can_be_listed: bool,
}

/// Where the scenarios come from that draws miss.
enum Rest {
    Listing(Box<Scenarios>),
    Solver(Box<Hard>),
}

pub(super) struct Open {
    /// Without symmetry breaking.
    stage: Stage,
    search: Search,
    dominance: Option<Dominance>,
    rest: Rest,
    seen: Seen,
    /// The inputs of the last solution, and how many of them the next draw makes random.
    last: Vec<bool>,
    freed: usize,
}

impl Pool {
    /// Works towards the first scenario. `None` if there is none. While other stages have scenarios to give, a hard one
    /// gets ever fewer turns.
    pub(super) fn opened(self, plan: &Plan, unbroken: &Plan, is_urgent: bool) -> Result<Option<Self>, Error> {
        let mut hard = match self {
            Self::Open(_) => return Ok(Some(self)),
            Self::Hard(hard) => hard,
            Self::Untouched(extent) => {
                let (stage, can_be_listed) = match plan.stage(extent) {
                    Err(error)
                        if has_too_many_renamings(&error) && plan.options.symmetry != Symmetry::Off =>
                    {
                        (plan.aimed(Aim::Refute).stage(extent)?, false)
                    }
                    stage => (stage?, true),
                };
                let Some(stage) = stage else { return Ok(None) };
                let solver = plan.load(&stage.exact_cnf(), &[])?;
                Box::new(Hard { stage, solver, visits: 0, can_be_listed })
            }
        };
        hard.visits += 1;
        if !is_urgent && !hard.visits.is_power_of_two() {
            return Ok(Some(Self::Hard(hard)));
        }
        let turns = if is_urgent { hard.visits.min(100) as u32 } else { 1 };
        let conflicts = plan.options.efforts().turn.saturating_mul(turns);
        Ok(match hard.solver.solve_within(&[], conflicts, &plan.cancel).0 {
            Outcome::Unsatisfiable => None,
            Outcome::Unknown => Some(Self::Hard(hard)),
            Outcome::Satisfiable => Open::new(hard, plan, unbroken)?.map(|open| Self::Open(Box::new(open))),
        })
    }
}

fn has_too_many_renamings(error: &Error) -> bool {
    let kinds = [BoundsErrorKind::RenamingLimit.into(), TranslateErrorKind::ChangeLimit];
    matches!(error, Error::Translate(error) if kinds.contains(&error.kind))
}

impl Open {
    fn new(hard: Box<Hard>, plan: &Plan, unbroken: &Plan) -> Result<Option<Self>, Error> {
        let (size, length) = (hard.stage.size(), hard.stage.length());
        let unbroken = if hard.can_be_listed { unbroken } else { &unbroken.aimed(Aim::Within(Vec::new())) };
        let Some(stage) = unbroken.stage(Extent { size, length })? else { return Ok(None) };
        let last = hard.solver.values(stage.translation().layout().input_count());
        let (seen, rest) = if hard.can_be_listed {
            let mut listed = plan.options.clone().with_sizes(size..=size).with_cancel(plan.cancel.clone());
            (listed.limit, listed.strategy) = (None, Strategy::Search);
            let listed =
                length.into_iter().fold(listed, |listed, length| listed.with_lengths(length..=length));
            (
                Seen::by_leaders(hard.stage.translation().leader_test()),
                Rest::Listing(Box::new(listed.scenarios())),
            )
        } else {
            (Seen::Pairs(Default::default()), Rest::Solver(hard))
        };
        let (search, dominance) = (plan.search(&stage, &stage.exact_cnf()), Dominance::new(plan, &stage)?);
        Ok(Some(Self { stage, search, dominance, rest, seen, freed: last.len(), last }))
    }

    pub(super) fn next(&mut self, random: &mut Random, plan: &Plan) -> Result<Option<Scenario>, Error> {
        for _ in 0..TRIES {
            let wishes = self.wishes(random, plan.options.is_minimal);
            if self.search.draw(&[], &wishes, plan.options.efforts().glance) != Outcome::Satisfiable {
                self.freed = self.freed.div_ceil(4);
                continue;
            }
            let values = self.search.assignment();
            self.last = (0..self.last.len()).map(|var| values.is_true(Var::new(var))).collect();
            let value = |var: Var| self.last[var.index()];
            let is_kept = self.stage.translation().cnf().objection(value, &plan.cancel).is_none()
                && self.dominance.as_mut().is_none_or(|dominance| dominance.find(&value).is_none());
            let is_new =
                |scenario: &Scenario| is_kept && self.seen.is_new(&self.stage, scenario, &plan.cancel);
            let fresh = self.stage.scenario(value).filter(is_new);
            self.freed =
                (self.freed + self.freed.div_ceil(if fresh.is_some() { 8 } else { 1 })).min(self.last.len());
            if fresh.is_some() {
                return Ok(fresh);
            }
        }
        while let Some(scenario) = self.missed(plan)? {
            if self.seen.is_new(&self.stage, &scenario, &plan.cancel) {
                return Ok(Some(scenario));
            }
        }
        if plan.cancel.is_cancelled() { Err(STOPPED) } else { Ok(None) }
    }

    /// The next of some scenarios among which every class is.
    fn missed(&mut self, plan: &Plan) -> Result<Option<Scenario>, Error> {
        let Hard { stage, solver, .. } = match &mut self.rest {
            Rest::Listing(listing) => {
                let next = listing.next().transpose()?;
                return if next.is_some() || listing.report().is_complete() {
                    Ok(next)
                } else {
                    Err(STOPPED)
                };
            }
            Rest::Solver(hard) => &mut **hard,
        };
        let layout = stage.translation().layout();
        loop {
            match solver.solve(&[], &plan.cancel) {
                Outcome::Satisfiable => {}
                Outcome::Unsatisfiable => return Ok(None),
                Outcome::Unknown => return Err(STOPPED),
            }
            let values = solver.values(layout.primary_count());
            let value = |var: Var| values[var.index()];
            if let Some(clause) = self.dominance.as_mut().and_then(|dominance| dominance.find(&value)) {
                solver.add_clause(&clause);
                continue;
            }
            solver.add_clause(&Vec::from_iter(layout.projection().map(|var| var.with_value(!value(var)))));
            return Ok(self.stage.scenario(value));
        }
    }

    /// The atoms come first, since a tuple would force its atoms in. To be minimal, a scenario wishes for nothing.
    fn wishes(&self, random: &mut Random, is_minimal: bool) -> Vec<Lit> {
        let (layout, mut vars) =
            (self.stage.translation().layout(), Vec::from_iter((0..self.last.len()).map(Var::new)));
        random.shuffle(&mut vars);
        let (freed, kept) = vars.split_at_mut(self.freed);
        let rank = |&var: &Var| match layout.meaning(var) {
            Some((Subject::Witness(_), _)) => 2,
            Some((Subject::Sig(_), _)) if !is_minimal => 0,
            _ => 1,
        };
        freed.sort_by_key(rank);
        kept.sort_unstable();
        let is_tuple = |var| layout.meaning(var).is_some();
        let drawn =
            freed.iter().map(|&var| var.with_value(random.below(2) == 1 && !(is_minimal && is_tuple(var))));
        drawn.chain(kept.iter().map(|&var| var.with_value(self.last[var.index()]))).collect()
    }
}
