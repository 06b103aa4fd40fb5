//! The exact test for a leader: is there a renaming that makes the solution greater?
//!
//! Two searches give the same answer. The [quick](super::quick) one takes well under a microsecond on most
//! solutions, and also judges incomplete ones. Where it runs out of budget, the search by [layers](super::layers)
//! takes over, which is slower to start but does not grow with the number of ties.

use std::sync::Arc;

use reach_sat::{Assignment, Filter, Lit, Var, Verdict};

use super::cells::Rival;
use super::layers::Layers;
use super::plan::Plan;
use super::quick::Quick;
use super::rows::ALL_FALSE;
use super::{Numbering, Swaps};
use crate::unknowns::Unknown;

/// An incomplete assignment has no known automorphisms, so its test gives up after this many passes' worth.
const PASSES_WHEN_INCOMPLETE: usize = 2;
/// About what the search by layers costs, in moves of the quick search.
const MOVES_WHEN_COMPLETE: usize = 3000;

/// The part of the [`LeaderTest`](super::LeaderTest) that renames atoms within their classes.
#[derive(Clone, Debug)]
pub(super) struct ClassTest {
    plan: Arc<Plan>,
    quick: Option<Quick>,
    layers: Layers,
    /// The renaming that beat the last assignment.
    winner: Option<Winner>,
}

#[derive(Clone, Debug)]
enum Winner {
    /// The quick search still has it.
    Quick,
    /// The atom for each position.
    Atoms(Vec<usize>),
}

pub(super) fn is_set(words: &[u64], var: Var) -> bool {
    words.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
}

impl Filter for ClassTest {
    fn judge(&mut self, assignment: Assignment<'_>, _: usize, assigned: usize) -> Verdict {
        let passed = self.plan.checkpoints.iter().rposition(|&at| at <= assigned).map_or(0, |last| last + 1);
        let next = self.plan.checkpoints.get(passed).copied();
        let Some(next) = next else {
            let is_leader = self.passes(|index| assignment.pairs(index), |var| assignment.is_true(var));
            return if is_leader { Verdict::Accept } else { Verdict::Reject };
        };
        let Some(quick) = self.quick.as_mut().filter(|_| passed > 0) else {
            return Verdict::AskAgainAt(next);
        };
        let rival = quick.best_rival(
            &self.plan,
            |index| assignment.pairs(index),
            PASSES_WHEN_INCOMPLETE * self.plan.steps.len(),
        );
        self.winner = (rival == Rival::Greater).then_some(Winner::Quick);
        match rival {
            Rival::Greater => Verdict::Reject,
            Rival::Unknown => Verdict::AskAgainAt(next),
            Rival::Less | Rival::Tied => Verdict::Accept,
        }
    }

    fn explain(&mut self, assignment: Assignment<'_>) -> Option<Vec<Lit>> {
        let atoms = match self.winner.take()? {
            Winner::Quick => self.quick.as_ref()?.winner()?,
            Winner::Atoms(atoms) => atoms,
        };
        self.clause(&atoms, |var| assignment.get(var))
    }
}

impl ClassTest {
    pub(crate) fn new(numbering: &Numbering, unknowns: &[Unknown], swaps: Swaps) -> Option<Self> {
        let plan = Plan::new(numbering, unknowns, swaps);
        (!plan.steps.is_empty()).then(|| Self {
            quick: Quick::new(&plan),
            layers: Layers::default(),
            winner: None,
            plan: Arc::new(plan),
        })
    }

    /// Whether a solution is the one to keep of its class.
    ///
    /// `values` has a bit for each variable, as [`Assignment::pack`] writes them. Missing bits count as false.
    pub(super) fn is_leader(&mut self, values: &[u64]) -> bool {
        let pairs = |index: usize| {
            let half = values.get(index / 2).map_or(0, |word| word >> (index % 2 * 32));
            (0..32).fold(ALL_FALSE, |pairs, var| pairs + ((half >> var & 1) << (2 * var)))
        };
        self.passes(pairs, |var| is_set(values, var))
    }

    /// Whether a complete assignment, given in both forms, is a leader.
    #[inline]
    fn passes(&mut self, pairs: impl Fn(usize) -> u64, value: impl Fn(Var) -> bool) -> bool {
        let rival = self.quick.as_mut().map_or(Rival::Unknown, |quick| {
            quick.best_rival(&self.plan, pairs, MOVES_WHEN_COMPLETE + self.plan.steps.len())
        });
        self.winner = (rival == Rival::Greater).then_some(Winner::Quick);
        match rival {
            Rival::Greater => false,
            Rival::Less | Rival::Tied => true,
            Rival::Unknown => {
                self.winner = self.layers.rival(&self.plan, value).map(Winner::Atoms);
                self.winner.is_none()
            }
        }
    }

    /// Renames a solution towards its leader, and gives a clause that it broke and that every leader satisfies.
    /// `None` if it is the leader already, which repeating this leads to.
    ///
    /// Only the projected variables are renamed, so the witnesses must be found again.
    pub(super) fn improve(&mut self, values: &mut [u64]) -> Option<Vec<Lit>> {
        let before = values.get(..self.plan.blocks.len().div_ceil(64))?.to_vec();
        let atoms = self.layers.rival(&self.plan, |var| is_set(&before, var))?;
        for (var, source) in
            self.plan.runs(0..self.plan.steps.len()).flat_map(|run| self.plan.sources(run, &atoms))
        {
            values[var.index() / 64] ^=
                u64::from(is_set(&before, var) != is_set(&before, source)) << (var.index() % 64);
        }
        self.clause(&atoms, |var| Some(is_set(&before, var)))
    }

    /// Says that a renaming does not win as it does over these values: by being no less at each
    /// variable, and then greater.
    fn clause(&self, atoms: &[usize], value: impl Fn(Var) -> Option<bool>) -> Option<Vec<Lit>> {
        let greater = !self.plan.is_lean;
        let (mut clause, mut sources) = (Vec::with_capacity(64), vec![None; self.plan.blocks.len()]);
        for run in self.plan.runs(0..self.plan.steps.len()).filter(|run| !run.is_echo) {
            for (var, source) in self.plan.sources(run, atoms) {
                sources[var.index()] = Some(source);
                // Of two variables that change places, the first decides.
                if sources[source.index()] == Some(var) {
                    continue;
                }
                let (ours, theirs) = (var.with_value(greater), source.with_value(!greater));
                match (value(var)? == greater, value(source)? == greater) {
                    (true, true) => clause.push(theirs),
                    (false, false) => clause.push(ours),
                    (true, false) => return None,
                    (false, true) => {
                        clause.extend([ours, theirs]);
                        clause.sort_unstable();
                        clause.dedup();
                        return Some(clause);
                    }
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use reach_ast::{Command, Expr, Formula, ModelBuilder, Relational, SigScope};
    use reach_bounds::{Bounds, Scopes};
    use reach_sat::{Cancel, Filter, KeepAll, Search, Step};

    use crate::{Preference, Symmetry, Translation, Translator};

    fn listing(translation: &Translation, preference: Preference, filter: &mut impl Filter) -> Vec<Vec<u64>> {
        let (cnf, inputs) = (translation.cnf(), translation.layout().input_count());
        let mut search = if preference == Preference::Lean {
            Search::lean(cnf, &[], inputs, &[])
        } else {
            Search::new(cnf, &[], inputs)
        };
        let mut found = Vec::new();
        loop {
            match search.step(filter, &Cancel::new()) {
                Step::Solution => {
                    let mut words = Vec::new();
                    search.assignment().pack(inputs, &mut words);
                    found.push(words);
                }
                Step::Exhausted => return found,
                _ => {}
            }
        }
    }

    /// In these tests the quick search is warm from the start.
    #[test]
    fn the_warm_quick_search_keeps_the_leaders_that_the_layers_do() {
        for (shape, [most_a, most_b]) in
            [[7, 0], [6, 0], [4, 0], [6, 0], [3, 2], [3, 0], [2, 2]].into_iter().enumerate()
        {
            let mut builder = ModelBuilder::new();
            let (a, b) = (builder.sig("A"), builder.sig("B"));
            let e = builder.field(a, "e", a.set_of());
            let is_strict = e.intersection(Expr::iden()).no();
            let formula = match shape {
                0 => e.equals(e.transpose()).and(is_strict),
                1 => e.join(e).is_in(e).and(is_strict),
                2 => true.into(),
                3 => Formula::all("x", a, |x| x.join(e).lone()),
                4 => builder.field(b, "f", a.set_of()).some(),
                5 => {
                    let f = builder.field(a, "f", a.product(a));
                    e.no().and(Formula::all("x", a, |x| x.join(f).lone()))
                }
                _ => builder.field(b, "f", a.product(b)).some(),
            };
            let command = Command::run("it", formula)
                .but(SigScope::at_most(most_a, a))
                .but(SigScope::at_most(most_b, b));
            let scopes = Scopes::derive(&builder.build().unwrap(), &command).unwrap();
            for preference in [Preference::Lean, Preference::Full] {
                let translator =
                    Translator::new(&scopes, &command, Symmetry::Exact).unwrap().with_preference(preference);
                let translation =
                    translator.translate(&Bounds::whole(&scopes).unwrap(), &Cancel::new()).unwrap();
                let mut test = translation.leader_test().unwrap();
                let mut leaders = listing(&translation, preference, &mut KeepAll);
                leaders.retain(|words| test.improve(&mut words.clone()).is_none());
                assert!(leaders.len() > 100, "{shape}");
                assert!(listing(&translation, preference, &mut test) == leaders, "{shape}, {preference:?}");
            }
        }
    }
}
