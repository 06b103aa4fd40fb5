//! Finding the optimum, on one lane for the whole scope. Each objective is minimized, and then held to its least value.

use std::sync::Arc;

use reach_ast::Objective;
use reach_bounds::Lassos;
use reach_sat::{Cancel, Minimizer, Outcome, Session, Solver, Sum};
use reach_translate::Aim;

use super::ladder::Region;
use super::lane::Lane;
use super::plan::Plan;
use crate::error::STOPPED;
use crate::optimum::Best;
use crate::{Enumerator, Error, Optimum, Stage};

impl Enumerator {
    /// The best values of the command's [objectives](Self::with_objective), or `None` if it has none or no scenario.
    ///
    /// They are those of the whole scope and of all the steps of a listing, whatever sizes and lengths are asked for. Once they
    /// are proved, every run of this enumerator and of its clones has them at once. A filter is refused.
    pub fn optimum(&self) -> Result<Option<Optimum>, Error> {
        self.optimum_with(|_| {})
    }

    /// As [`optimum`](Self::optimum), and tells of each better scenario or bound. After an error, the last is all that is known.
    pub fn optimum_with(&self, mut tell: impl FnMut(&Optimum)) -> Result<Option<Optimum>, Error> {
        self.at_once(|cancel| Ok(self.optimize(&cancel, &mut tell)?.map(|best| best.optimum.clone())))
    }

    /// The last that it tells of is the optimum, also if that was known before.
    pub(crate) fn optimize(
        &self,
        cancel: &Cancel,
        tell: &mut dyn FnMut(&Optimum),
    ) -> Result<Option<Arc<Best>>, Error> {
        if self.command.objectives.is_empty() {
            return Ok(None);
        }
        self.check_unfiltered("an objective")?;
        if let Some(known) = self.best.get() {
            known.iter().for_each(|best| tell(&best.optimum));
            return Ok(known.clone());
        }
        let found = search(&Plan::deciding(self, Vec::new(), cancel.clone())?.weighing()?, tell)?;
        Ok(self.best.get_or_init(|| found.map(Arc::new)).clone())
    }
}

impl Plan {
    /// The same, for the optimal scenarios alone if there are objectives.
    pub(crate) fn optimal(self) -> Result<Self, Error> {
        if self.options.command.objectives.is_empty() {
            return Ok(self);
        }
        let best = self.options.optimize(&self.cancel, &mut |_| {})?;
        self.held_to(best)
    }

    /// A lane that has just found the optimum's solution, if there is one and every scenario is asked for.
    pub(crate) fn optimal_lane(&self) -> Result<Option<Lane>, Error> {
        let (region, options) = (whole(self), &self.options);
        let is_whole = Region::spanning(self, options.sizes(), options.lengths()) == [region];
        let Some(Best { stage, inputs, .. }) = self.best().filter(|_| is_whole) else { return Ok(None) };
        let _permit = self.permit()?;
        let solver = self.solved_at(stage.translation().cnf(), &[], inputs)?;
        Ok(solver.map(|solver| Lane { region, stage: stage.clone(), solver }))
    }
}

fn whole(plan: &Plan) -> Region {
    let scopes = &plan.options.scopes;
    Region {
        size: scopes.largest_size(&plan.measured),
        is_exact: false,
        lassos: scopes.max_steps().map(Lassos::UpTo),
    }
}

fn search(plan: &Plan, tell: &mut dyn FnMut(&Optimum)) -> Result<Option<Best>, Error> {
    let (efforts, mut permit) = (plan.options.efforts(), plan.permit()?);
    // Other commands get the threads between turns.
    let mut pause = || {
        permit = None;
        permit = plan.permit()?;
        if plan.cancel.is_cancelled() { Err(STOPPED) } else { Ok(()) }
    };
    let Some(Lane { mut stage, mut solver, .. }) = Lane::open(plan, whole(plan), Aim::Refute)? else {
        return Ok(None);
    };
    loop {
        match solver.solve_within(&[], efforts.turn.saturating_mul(8), &plan.cancel).0 {
            Outcome::Satisfiable => break,
            Outcome::Unsatisfiable => return Ok(None),
            Outcome::Unknown => pause()?,
        }
    }
    let sums = stage.translation().objectives().to_vec();
    let input_count = stage.translation().layout().input_count();
    let read = |solver: &Session| Solution {
        inputs: solver.values(input_count),
        sums: sums.iter().map(|sum| sum.value(|lit| solver.value(lit))).collect(),
    };
    let (mut best, mut minima, mut lower) = (read(&solver), Vec::new(), Vec::new());
    for (at, sum) in sums.iter().enumerate() {
        let (mut minimizer, mut told) = (Minimizer::new(sum, best.sums[at], efforts, &plan.cancel), None);
        loop {
            let known = (minimizer.lower(), best.sums[at]);
            if told.replace(known) != Some(known) {
                lower.splice(at.., [known.0]);
                tell(&best.optimum(plan, &stage, &lower));
            }
            if known.0 >= known.1 {
                break;
            }
            pause()?;
            minimizer.advance(&mut solver, |solver| best = read(solver));
        }
        minima.push((best.sums[at], minimizer.conflicts()));
        stage.translation.constrain(&minimizer.finish(&mut solver));
    }
    let (optimum, least_size) = (best.optimum(plan, &stage, &lower), least_size(plan, &stage, &mut solver));
    // Whatever is kept must not depend on when a stop came.
    pause()?;
    Ok(Some(Best { optimum, minima, least_size, stage, inputs: best.inputs }))
}

struct Solution {
    inputs: Vec<bool>,
    sums: Vec<i64>,
}

impl Solution {
    /// Given the lower bounds of the first sums.
    fn optimum(&self, plan: &Plan, stage: &Stage, lower: &[i64]) -> Optimum {
        let objectives = plan.options.command.objectives.iter();
        let signs = objectives.map(|it| if matches!(it, Objective::Maximize(_)) { -1 } else { 1 });
        Optimum {
            values: signs.clone().zip(&self.sums).map(|(sign, sum)| sign * sum).collect(),
            bounds: signs.enumerate().map(|(at, sign)| Some(sign * lower.get(at)?)).collect(),
            scenario: plan.scenario(stage, &self.inputs),
        }
    }
}

/// A size that every solution has, as far as cores soon show. It spares the many stages below data that is to be repaired.
fn least_size(plan: &Plan, stage: &Stage, solver: &mut Session) -> u32 {
    let efforts = plan.options.efforts();
    let relations = plan.measured.iter().filter_map(|&sig| stage.translation().layout().ever(sig));
    let fewest = relations.filter_map(|atoms| {
        let open = atoms.entries.iter().map(|entry| entry.presence.vars()).filter(|vars| !vars.is_empty());
        let present =
            open.map(|vars| (solver.define(|cnf| cnf.any(vars.iter().map(|var| var.positive()))), 1));
        let present = Vec::from_iter(present);
        let count = Sum::new((atoms.entries.len() - present.len()) as i64, present)?;
        let mut minimizer = Minimizer::new(&count, i64::MAX, efforts, &plan.cancel);
        minimizer.raise(solver, u64::from(efforts.turn) + 2 * atoms.entries.len() as u64);
        u32::try_from(minimizer.lower()).ok()
    });
    fewest.max().unwrap_or(0)
}
