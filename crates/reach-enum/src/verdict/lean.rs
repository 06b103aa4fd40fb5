//! Making a verdict's scenario lean: the fewest atoms, and then no tuple to spare.

use reach_sat::{Kind, Shrinker, Var};
use reach_translate::{Aim, Layout, Relation, Subject};

use crate::error::STOPPED;
use crate::solve::{Lane, Plan};
use crate::{Error, Scenario};

/// The most tuples that are worth counting, in a look for fewer.
const MOST_TUPLES: usize = 500;

/// A lean scenario from the solution that a lane has just found, and whether the effort sufficed.
///
/// The lane's predicates help to prove that no fewer atoms will do, but could rule out a part of the tuples. So those
/// are dropped in a formula without them.
pub(super) fn shrink(plan: &Plan, Lane { region, stage, solver }: Lane) -> Result<(Scenario, bool), Error> {
    let (_permit, efforts, layout) = (plan.permit()?, plan.options.efforts(), stage.translation().layout());
    let (primary, tuples) = (layout.primary_count(), tuples(layout));
    // Without some tuples, other parameters and witnesses may be needed.
    let (structure, choices): (Vec<Var>, Vec<Var>) = (0..primary)
        .map(Var::new)
        .filter(|&var| layout.meaning(var).is_some())
        .partition(|&var| matches!(layout.meaning(var), Some((Subject::Sig(_) | Subject::Field(_), _))));
    let effort = if plan.options.takes_any { efforts.glance } else { efforts.lean };
    let mut shrinker = Shrinker::new(solver, primary, &plan.cancel);
    let mut is_lean = shrinker.fewest(layout.optional_atoms(), effort);

    // Among other tuples, the optimum would have to be found again.
    let is_small = plan.best().is_none() && tuples.iter().map(Vec::len).sum::<usize>() <= MOST_TUPLES;
    let absent = structure.iter().filter(|var| !is_small && !shrinker.values()[var.index()]);
    let plain = plan.aimed(Aim::Within(absent.map(|var| var.negative()).collect()));
    let plain = match plain.translate(region.size, region.lassos) {
        Err(error) if error.is_limit() => None,
        plain => {
            plain?.map(|it| if region.is_exact { it.exact_cnf() } else { it.translation().cnf().clone() })
        }
    };
    let start = |values: &[bool]| {
        let solver = plain.as_ref().map(|cnf| plan.solved_at(cnf, &[], values)).transpose()?.flatten();
        Ok::<_, Error>(solver.map(|solver| Shrinker::new(solver, primary, &plan.cancel)))
    };
    match start(shrinker.values())? {
        Some(free) => shrinker = free,
        None => is_lean = false,
    }
    let mut is_minimal = shrinker.minimal(&structure, effort);
    // That no tuple can be dropped from a solution does not make them the fewest.
    if is_small && let Some(mut lighter) = start(shrinker.values())? {
        lighter.fewest(layout.optional_atoms(), 0);
        lighter.fewest(&tuples, efforts.glance + efforts.glance / 2);
        if lighter.values() != shrinker.values() {
            is_minimal = lighter.minimal(&structure, effort);
            shrinker = lighter;
        }
    }
    is_lean &= is_minimal & shrinker.minimal(&choices, effort);
    if plan.cancel.is_cancelled() {
        Err(STOPPED)
    } else {
        Ok((plan.scenario(&stage, shrinker.values()), is_lean))
    }
}

/// The tuples that the solver chooses, for each signature and field in each state.
fn tuples(layout: &Layout) -> Vec<Kind> {
    let relations = (0..layout.length())
        .flat_map(|state| layout.relations_at(state).filter(move |it| state == 0 || it.is_variable));
    let listed = relations.filter(|relation| matches!(relation.subject, Subject::Sig(_) | Subject::Field(_)));
    let things = |relation: &Relation| {
        relation
            .entries
            .iter()
            .map(|entry| entry.presence.vars().to_vec())
            .filter(|vars| !vars.is_empty())
            .collect()
    };
    listed.map(things).collect()
}
