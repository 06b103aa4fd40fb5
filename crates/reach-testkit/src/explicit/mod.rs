//! Whether a temporal command has a trace of any length, by a search of its explicit states.
//!
//! Each configuration is searched on its own. `ground` turns the facts and the goal into a propositional formula
//! over the configuration's states, and `tableau` looks for a sequence of them that satisfies it.

mod budget;
mod ground;
mod ltl;
mod operands;
mod tableau;

use reach_ast::{Command, ExprKind, Formula, FormulaKind, Model, Relational, SetOp};
use reach_eval::{Evaluator, Instance};

use self::budget::Budget;
pub use self::budget::Undecided;
use self::ltl::States;
use crate::candidates::steps;
use crate::lassos::{Configuration, configurations};
use crate::layout::AtomCounts;
use crate::oracle::trace_size;

/// The most partial and whole states that are built, over all configurations.
const MOST_CANDIDATES: usize = 20_000;

/// The least [size](trace_size) at which a command has an infinite trace, whatever its length, or `None` if its scope
/// has none. The command's steps are not read. Its scope must be valid.
///
/// ```
/// use reach_ast::{Command, ModelBuilder, Relational, SigDecl};
/// use reach_testkit::least_trace_size;
///
/// let mut builder = ModelBuilder::new();
/// let guest = builder.sig(SigDecl::new("Guest").variable());
/// let model = builder.build().unwrap();
///
/// let one_leaves = guest.difference(guest.prime()).some();
/// let take_turns = Command::run("turns", one_leaves.always());
/// assert_eq!(least_trace_size(&model, &take_turns), Ok(Some(2)));
///
/// // Every run of this one comes to a dead end.
/// let dwindle = Command::run("dwindle", one_leaves.and(guest.prime().is_in(guest)).always());
/// assert_eq!(least_trace_size(&model, &dwindle), Ok(None));
/// ```
pub fn least_trace_size(model: &Model, command: &Command) -> Result<Option<u32>, Undecided> {
    model.check_command(command).map_err(|error| Undecided::Invalid(error.into()))?;
    let has_temporal_bound = model.fields().any(|field| model[field].bound.expr().term().is_temporal());
    if has_temporal_bound || command.scope.bit_width == Some(0) {
        return Err(Undecided::Unsupported);
    }

    let mut candidates = 0_usize;
    let mut branches = |ways| {
        candidates = candidates.saturating_add(ways);
        0..if candidates > MOST_CANDIDATES { 0 } else { ways }
    };
    let steps = steps(model, command, &AtomCounts::new(model, command));
    let mut all = configurations(model, command, &steps, command.overflow, &mut branches)?;
    if candidates > MOST_CANDIDATES {
        return Err(Undecided::TooLarge);
    }

    // A trace that leaves an atom of its configuration unused also belongs to one without that atom. So the first
    // configuration that has a trace has one of its own size.
    let size = |configuration: &Configuration| trace_size(&configuration.ever.clone().into());
    all.sort_by_cached_key(size);
    let facts: Vec<Formula> = model.facts().iter().cloned().chain(enum_orders(model)).collect();
    let budget = Budget::new();
    for configuration in &all {
        if has_trace(&configuration.states, &facts, command, &budget)? {
            return Ok(Some(size(configuration)));
        }
    }
    Ok(None)
}

fn has_trace(
    states: &[Instance],
    facts: &[Formula],
    command: &Command,
    budget: &Budget,
) -> Result<bool, Undecided> {
    if states.len() > States::BITS as usize {
        return Err(Undecided::TooLarge);
    }
    let evaluators = states.iter().map(|state| Ok(Evaluator::new(state)?.with_overflow(command.overflow)));
    let evaluators = evaluators.collect::<Result<_, Undecided>>()?;
    let (formulas, root) = ground::ground(evaluators, facts, command, budget)?;
    tableau::is_satisfiable(&formulas, root, budget)
}

/// An order on an enumeration, by two fields, follows its members as they are declared. No fact spells that out.
fn enum_orders(model: &Model) -> Vec<Formula> {
    let is_field = |kind: &ExprKind| {
        let ExprKind::Binary(SetOp::Join, owner, field) = kind else { return false };
        matches!((owner.kind(), field.kind()), (ExprKind::Sig(_), ExprKind::Field(_)))
    };
    let mut links = Vec::new();
    for fact in model.facts() {
        if let FormulaKind::TotalOrder { set, first, next } = fact.kind()
            && let &ExprKind::Sig(sig) = set.kind()
            && model[sig].is_enum
            && is_field(first.kind())
            && is_field(next.kind())
        {
            links.extend(model.extensions(sig).windows(2).map(|pair| pair[0].product(pair[1]).is_in(next)));
        }
    }
    links
}
