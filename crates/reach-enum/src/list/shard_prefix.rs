//! Choosing how many variables decide a scenario's shard.
//!
//! Every shard passes all the prefixes, so long ones waste work. Short ones are few and unequal, so the shards come
//! out uneven. Counting prefixes is dear too, since each takes a search for a scenario. So only a few are counted.
//!
//! The walk lists scenarios until it has seen `enough` distinct prefixes of some length, and goes on with shorter
//! ones only, down to the shortest length that has enough. Each round of `enough` steps divides the number of all
//! prefixes by about e. The length that it held a few rounds before its end thus has many times enough, and a small
//! phase, which cannot afford so many, has fewer rounds to undo. In a large phase only the last rounds matter, so the walk
//! starts from short prefixes, and from longer ones only if that leaves it too few.
//!
//! **Invariant.** The prefixes come in their usual order, so the steps depend only on the set of scenarios. Saved
//! states hold shards' progress: a change to the outcome needs a change to [`Plan::key`](crate::solve::Plan::key).

use reach_sat::{Cancel, Filter, Search, Step, Var};
use reach_translate::Layout;

use crate::error::STOPPED;
use crate::{Error, Preference};

const PREFIXES_PER_SHARD: u64 = 32;
const FIRST_LENGTH: usize = 32;
const FEWEST_PREFIXES: u64 = 256;
/// More evens the shards out, and adds to the work that they all do.
const MOST_ROUNDS_UNDONE: u64 = 3;
/// Of the steps after the first round. Undoing them all would have every shard pass all of a small phase.
const MOST_PERCENT_UNDONE: u64 = 60;

/// The length of the prefixes, which is all projected variables in a phase with few scenarios.
pub(super) fn prefix_length(
    search: &mut Search,
    filter: &mut impl Filter,
    (layout, preference): (&Layout, Preference),
    shards: u32,
    cancel: &Cancel,
) -> Result<usize, Error> {
    let enough = FEWEST_PREFIXES.max(PREFIXES_PER_SHARD * u64::from(shards));
    let (projected, usual) = (layout.projection().len(), preference == Preference::Full);
    let mut first = projected.min(FIRST_LENGTH);
    loop {
        // Any leader with a prefix will do, and the worst completion is the likeliest to be one.
        let mut values = Vec::from_iter((0..projected).map(|var| usual == (var < first)));
        layout.optional_atoms().iter().flatten().flatten().for_each(|var| values[var.index()] = usual);
        search.prefer(values.into());
        let (lengths, steps) = walk(search, filter, first, enough, cancel)?;
        let undone = steps.saturating_sub(enough) * MOST_PERCENT_UNDONE / 100;
        if first == projected || undone >= MOST_ROUNDS_UNDONE * enough {
            let chosen = steps - undone.min(MOST_ROUNDS_UNDONE * enough);
            search.project(projected);
            return Ok(lengths
                .iter()
                .rfind(|&&(_, step)| step <= chosen)
                .map_or(projected, |&(length, _)| length));
        }
        first = projected.min(first + first / 2);
    }
}

/// The lengths that had enough prefixes, descending, each with the step at which it had them; and all the steps.
fn walk(
    search: &mut Search,
    filter: &mut impl Filter,
    mut length: usize,
    enough: u64,
    cancel: &Cancel,
) -> Result<(Vec<(usize, u64)>, u64), Error> {
    // For each variable, how often it was the first to differ between two solutions in a row.
    let mut changes = vec![0_u64; length];
    let (mut lengths, mut previous, mut steps) = (Vec::new(), Vec::new(), 0);
    search.project(length);
    search.restart(&[]);
    loop {
        match search.step(filter, cancel) {
            Step::Exhausted => break,
            _ if cancel.is_cancelled() => return Err(STOPPED),
            Step::Solution => steps += 1,
            _ => continue,
        }
        let values: Vec<bool> = (0..length).map(|var| search.assignment().is_true(Var::new(var))).collect();
        if let Some(first) = values.iter().zip(&previous).position(|(a, b)| a != b) {
            changes[first] += 1;
        }
        previous = values;
        let mut distinct = 1;
        if let Some(last) = changes[..length].iter().position(|count| {
            distinct += count;
            distinct >= enough
        }) {
            lengths.push((last + 1, steps));
            length = last;
            search.project(length);
        }
    }
    Ok((lengths, steps))
}
