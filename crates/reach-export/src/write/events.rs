//! The events of the traces of one catalog.
//!
//! The evaluator reads the first few traces. Where more follow, a circuit pays for its making.

use reach_eval::{EvalError, Occurrence};
use reach_translate::{Sighting, Watcher};
use rustc_hash::FxHashMap;

use super::template::Template;
use crate::Scenario;

const EVALUATED: usize = 3;
/// The most texts that are kept.
const MOST_TEXTS: usize = 1 << 14;

/// What happens in a step, or why that is not known.
pub(super) type Step<'a> = Result<&'a [Occurrence], &'a EvalError>;

#[derive(Default)]
pub(super) struct Events {
    count: usize,
    watcher: Option<Watcher>,
    /// By state.
    latest: Vec<Vec<Sighting>>,
    texts: FxHashMap<Vec<Sighting>, String>,
}

impl Events {
    /// Fills a template's hole for each step. It `is_new` if it did not get those of the trace before.
    pub(super) fn fill(
        &mut self,
        trace: &Scenario,
        template: &mut Template,
        is_new: bool,
        spell: impl Fn(Step<'_>) -> String,
    ) {
        let catalog = trace.catalog();
        if self.count == EVALUATED {
            self.watcher = Watcher::new(catalog.bounds(), catalog.layout());
            self.latest = vec![Vec::new(); trace.length()];
        }
        self.count += 1;
        let Some(watcher) = &mut self.watcher else {
            let steps = trace.events();
            let step = |state: usize| steps.as_ref().map(|steps| &steps[state][..]);
            return (0..trace.length()).for_each(|state| template.fill_hole(state, &spell(step(state))));
        };
        if is_new || self.texts.len() > MOST_TEXTS {
            self.texts.clear();
        }
        let mut fill = |state, seen: &Vec<Sighting>| match self.texts.get(seen) {
            Some(text) => template.fill_hole(state, text),
            None => {
                let text = self.texts.entry(seen.clone()).or_insert(spell(Ok(&catalog.occurrences(seen))));
                template.fill_hole(state, text);
            }
        };
        let fills_all = is_new || self.count == EVALUATED + 1;
        watcher.watch(trace.values(), |state, seen| {
            if seen != self.latest[state] && !fills_all {
                fill(state, &seen);
            }
            self.latest[state] = seen;
        });
        self.latest.iter().enumerate().filter(|_| fills_all).for_each(|(state, seen)| fill(state, seen));
    }
}
