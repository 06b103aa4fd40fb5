//! A solution of a large region, as a scenario of its own size and length.

use std::collections::BTreeSet;

use reach_bounds::Lassos;
use reach_eval::Atom;
use reach_sat::Lit;
use reach_translate::{Aim, Presence};

use crate::solve::{Lane, Plan, Region, shortest_lasso};
use crate::{Error, Scenario};

/// A lane that has just found the scenario again, within the least region that holds it. `None` if that is the same
/// region, or if its atoms have other names there.
pub(super) fn restated(
    plan: &Plan,
    region: Region,
    found: &Scenario,
    aim: Aim,
) -> Result<Option<Lane>, Error> {
    let (length, loop_start) = shortest_spelling(found);
    let lassos = if let Some(Lassos::UpTo(_)) = region.lassos {
        Some(Lassos::UpTo(length as u32))
    } else {
        region.lassos
    };
    let least = Region { size: found.size(), lassos, ..region };
    let lane = if least == region { None } else { Lane::open(plan, least, aim)? };
    let Some(mut lane) = lane else { return Ok(None) };

    let (from, to) = (found.catalog(), &lane.stage.catalog);
    let on_loop = to.layout().loop_vars().iter().enumerate();
    let mut given: Vec<Lit> = on_loop.map(|(state, var)| var.with_value(state >= loop_start)).collect();
    for state in 0..length {
        let relations = from.layout().relations_at(state).zip(to.layout().relations_at(state));
        for (old, new) in relations.filter(|(_, new)| state == 0 || new.is_variable) {
            let tuples = old.tuples(|var| found.value(var));
            let held: BTreeSet<Vec<Atom>> =
                tuples.map(|tuple| from.atoms(tuple, old.arity).collect()).collect();
            for entry in &new.entries {
                if let Presence::When(var) = entry.presence {
                    given.push(
                        var.with_value(held.contains(&Vec::from_iter(to.atoms(entry.tuple, new.arity)))),
                    );
                }
            }
        }
    }
    Ok(lane.finds(&given, plan).then_some(lane))
}

fn shortest_spelling(trace: &Scenario) -> (usize, usize) {
    let state = |state| {
        let changing = trace.catalog().layout().relations_at(state).filter(|it| it.is_variable);
        Vec::from_iter(changing.map(|relation| Vec::from_iter(relation.tuples(|var| trace.value(var)))))
    };
    shortest_lasso(&Vec::from_iter((0..trace.length()).map(state)), trace.loop_start())
}
