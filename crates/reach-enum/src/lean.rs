//! Making a verdict's scenario lean: the fewest atoms, and then no tuple to spare.

use reach_sat::{Cadical, Cancel, ClauseSink, Cnf, Kind, Lit, Outcome, Shrinker, Solver, Var};
use reach_translate::{Layout, Presence, Relation, Subject};

use crate::duel::Attempt;
use crate::error::STOPPED;
use crate::{Decision, Error, Stage};

/// The conflicts for each step that makes a scenario lean.
const EFFORT: u32 = 5000;
/// The conflicts for a look for fewer tuples, and the most tuples that are worth counting for it.
const LOOK: u32 = 300;
const MOST_TUPLES: usize = 500;

/// `plain` is the same question without predicates, if it has any.
///
/// The predicates help to prove that no fewer atoms will do, but could rule out a part of the tuples.
pub(crate) fn shrink(solved: Attempt, plain: Option<Attempt>, cancel: &Cancel) -> Result<Decision, Error> {
    let start = |Attempt { stage, solver, .. }| {
        let shrinker = Shrinker::new(solver, stage.translation().cnf().variable_count(), cancel);
        (stage, shrinker)
    };
    let (mut stage, mut shrinker) = start(solved);
    let mut is_lean = shrinker.fewest(stage.catalog.layout().optional_atoms(), EFFORT);
    if let Some(mut plain) = plain {
        let same = carried_over(stage.catalog.layout(), shrinker.values(), plain.stage.catalog.layout());
        if plain.solver.solve(&same, cancel) != Outcome::Satisfiable {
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
    let mut is_minimal = shrinker.minimal(&structure, EFFORT);
    if let Some(lighter) = lighter(&stage, shrinker.values(), cancel) {
        shrinker = lighter;
        is_minimal = shrinker.minimal(&structure, EFFORT);
    }
    is_lean &= is_minimal & shrinker.minimal(&choices, EFFORT);
    if cancel.is_cancelled() {
        return Err(STOPPED);
    }

    let scenario = stage.scenario(|var| shrinker.values()[var.index()]);
    Ok(Decision { scenario, may_shrink: !is_lean })
}

/// A solution with no more atoms and with fewer tuples, if a short look finds one. That none can be dropped from a
/// solution does not make them the fewest.
fn lighter(stage: &Stage, values: &[bool], cancel: &Cancel) -> Option<Shrinker> {
    let (layout, tuples) = (stage.catalog.layout(), tuples(stage.catalog.layout()));
    (tuples.iter().map(Vec::len).sum::<usize>() <= MOST_TUPLES).then_some(())?;
    let given = &values[..layout.input_count()];
    let solver = solver_at(&stage.exact_cnf(), &[], given, cancel)?;
    let mut shrinker = Shrinker::new(solver, given.len(), cancel);
    shrinker.fewest(layout.optional_atoms(), 0);
    shrinker.fewest(&tuples, LOOK);
    (!values.starts_with(shrinker.values())).then_some(shrinker)
}

/// A solver that has just found a solution whose first variables have the given values. Only the units bind it after
/// that. `None` if there is no such solution, or if cancelled.
pub(crate) fn solver_at(cnf: &Cnf, units: &[Lit], given: &[bool], cancel: &Cancel) -> Option<Cadical> {
    let mut solver = Cadical::load(cnf, cancel)?;
    units.iter().for_each(|&lit| solver.add_clause(&[lit]));
    let given = Vec::from_iter(given.iter().enumerate().map(|(var, &value)| Var::new(var).with_value(value)));
    (solver.solve(&given, cancel) == Outcome::Satisfiable).then_some(solver)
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

/// A solution in the variables of another translation within the same bounds.
fn carried_over(from: &Layout, values: &[bool], to: &Layout) -> Vec<Lit> {
    let loop_vars = from.loop_vars().iter().zip(to.loop_vars());
    let mut lits: Vec<Lit> = loop_vars.map(|(old, new)| new.with_value(values[old.index()])).collect();
    for (old, new) in (0..to.length()).flat_map(|state| from.relations_at(state).zip(to.relations_at(state)))
    {
        let held: Vec<_> = old.tuples(|var| values[var.index()]).collect();
        for entry in &new.entries {
            if let Presence::When(var) = entry.presence {
                lits.push(var.with_value(held.binary_search(&entry.tuple).is_ok()));
            }
        }
    }
    lits
}
