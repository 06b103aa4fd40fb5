//! How a scenario differs from the data that it is to be near.

use std::collections::BTreeSet;
use std::sync::Arc;

use reach_bounds::{Demand, Rule, Target, Tuple};
use reach_eval::Relation;
use reach_translate::Subject;

use crate::Scenario;

/// What a scenario adds to one signature or field of the data, and what it removes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// `User` or `User.roles`.
    pub name: Arc<str>,
    /// The state, if the relation can change.
    pub state: Option<usize>,
    /// The tuples that the data lacks.
    pub added: Relation,
    /// The tuples that only the data has.
    pub removed: Relation,
}

impl Scenario {
    /// What it takes to make this scenario of the data that it is [near](reach_bounds::Partial::near) to.
    pub fn edits(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        let demands = self.catalog().bounds().demands().iter().filter(|demand| demand.rule == Rule::Near);
        for (part, given) in demands.flat_map(|Demand { values, .. }| values) {
            let is_meant = |subject| match (part.target, subject) {
                (Target::Sig(a), Subject::Sig(b)) => a == b,
                (Target::Field(a), Subject::Field(b)) => a == b,
                _ => false,
            };
            let times = (0..part.period.map_or(1, |_| self.length()))
                .map(|lap| part.first as usize + lap * part.period.unwrap_or(0) as usize);
            for state in BTreeSet::from_iter(times.map(|time| self.state_at(time))) {
                let Some(relation) = self.catalog().listed_at(state).find(|it| is_meant(it.subject)) else {
                    continue;
                };
                let held = BTreeSet::from_iter(relation.tuples(|var| self.value(var)));
                let atoms = |tuple: Tuple| Vec::from_iter(self.catalog().atoms(tuple, relation.arity));
                let added: Relation =
                    held.iter().copied().filter(|&it| !given.contains(it)).map(atoms).collect();
                let removed: Relation = given.iter().filter(|it| !held.contains(it)).map(atoms).collect();
                if added.len() + removed.len() > 0 {
                    edits.push(Edit {
                        name: relation.name.clone(),
                        state: relation.is_variable.then_some(state),
                        added,
                        removed,
                    });
                }
                if !relation.is_variable {
                    break;
                }
            }
        }
        edits
    }
}
