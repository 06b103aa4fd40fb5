//! What a renaming must keep of a partial instance.

use reach_eval::Atom;
use rustc_hash::FxHashMap;

use super::named::{Named, Setting};
use super::{Partial, Rule, Target};
use crate::shape::{Labels, Shape};

impl Setting<'_> {
    /// The statements, over the atoms that can move. Those are numbered as they come.
    pub(super) fn shape(&self, partial: &Partial, mobile: &[(Atom, Named)]) -> Shape {
        let numbers: FxHashMap<&Atom, usize> = mobile.iter().map(|(atom, _)| atom).zip(0..).collect();
        let (mut labels, mut facts) = (Labels::new(), Vec::new());
        for (statement, (&(part, rule), tuples)) in partial.rules.iter().enumerate() {
            // An atom's home says that already.
            let is_hierarchy =
                matches!(part.target, Target::Sig(sig) if self.model[sig].superset().is_none());
            if rule == Rule::Must && is_hierarchy && !self.can_change(part.target) {
                continue;
            }
            for tuple in tuples.tuples() {
                facts.push(labels.fact(statement, tuple.iter().map(|it| numbers.get(it).copied().ok_or(it))));
            }
        }
        let mut kinds = FxHashMap::default();
        let colour = |(number, (_, named)): (usize, &(Atom, Named))| {
            let fresh = kinds.len();
            *kinds.entry((named.home, named.presence, named.is_cited.then_some(number))).or_insert(fresh)
        };
        Shape::new(mobile.iter().enumerate().map(colour).collect(), facts)
    }
}
