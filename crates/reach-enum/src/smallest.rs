//! The quick way to a verdict: one scenario of the least size, or proof that there is none.
//!
//! A size's formula also admits the smaller scenarios. So once a size turns out to be hard, the largest is solved
//! first: if that has no solution, no size has, and a valid `check` has cost little more than it does unstaged.

use reach_sat::{Cadical, Cancel, ClauseSink, Outcome, Solver};

use crate::plan::Plan;
use crate::{Enumerator, Error, Scenario, StopReason, Symmetry};

/// A size that takes more conflicts than this is hard.
const EASY_CONFLICTS: u32 = 2000;

enum Answer {
    Found(Scenario),
    Nothing,
    Hard,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    IfEasy,
    ThisSize,
    UpToThisSize,
}

pub(crate) fn find(options: &Enumerator, cancel: Cancel) -> Result<Option<Scenario>, Error> {
    // Kodkod's predicates put the witnesses first, which suits a refutation. Any mode has the same sizes.
    let plan = Plan::within(options.scopes.clone(), &options.clone().with_symmetry(Symmetry::Alloy), cancel)?;
    let (first, last) = options.sizes().into_inner();
    let mut may_skip_ahead = first == 0;
    for size in first..=last {
        let question = if may_skip_ahead && size < last { Question::IfEasy } else { Question::ThisSize };
        let mut answer = ask(&plan, size, question)?;
        if let Answer::Hard = answer {
            may_skip_ahead = false;
            answer = match ask(&plan, last, Question::UpToThisSize)? {
                Answer::Nothing => return Ok(None),
                _ => ask(&plan, size, Question::ThisSize)?,
            };
        }
        if let Answer::Found(scenario) = answer {
            return Ok(Some(scenario));
        }
    }
    Ok(None)
}

fn ask(plan: &Plan, size: u32, question: Question) -> Result<Answer, Error> {
    let Some(stage) = plan.stage(size)? else { return Ok(Answer::Nothing) };
    let stopped = Error::Stopped(StopReason::Cancelled);
    let Some(mut solver) = Cadical::load(stage.translation().cnf(), &plan.cancel) else {
        return Err(stopped);
    };
    if question != Question::UpToThisSize && size > 0 {
        solver.add_clause(&stage.is_full);
    }
    if question == Question::IfEasy {
        solver.limit_conflicts(EASY_CONFLICTS);
    }
    match solver.solve(&[], &plan.cancel) {
        Outcome::Unsatisfiable => Ok(Answer::Nothing),
        Outcome::Unknown if plan.cancel.is_cancelled() => Err(stopped),
        Outcome::Unknown => Ok(Answer::Hard),
        Outcome::Satisfiable => {
            let phase =
                stage.phases().iter().find(|phase| phase.assumptions.iter().all(|&lit| solver.value(lit)));
            let words = stage.catalog.pack(|var| solver.value(var.positive()));
            Ok(Answer::Found(Scenario::new(stage.catalog.clone(), phase.and_then(|phase| phase.sig), &words)))
        }
    }
}
