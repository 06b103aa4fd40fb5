//! Every scenario of a command, by checking every candidate.

use std::collections::BTreeMap;

use reach_ast::{Command, Model};
use reach_eval::{EvalError, Evaluator, Instance, Trace};

use crate::Key;
use crate::lassos::{TraceCandidates, atoms_ever};
use crate::layout::AtomCounts;

/// The scenarios of a command, found by brute force.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Oracle {
    /// One entry for each isomorphism class.
    pub classes: BTreeMap<Key, Class>,
    /// How many instances or traces were checked.
    pub candidates: u64,
}

/// The scenarios that share a [`Key`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class {
    /// Their size.
    pub size: u32,
    /// How many of them lie within the bounds of their stage.
    ///
    /// At size k a top-level signature has the smaller of k and its scope in atoms to draw on, and signatures of
    /// exact scope own fixed ones among them. A total order in the shape of `util/ordering` counts once if no
    /// extension of the ordered signature has fixed atoms, and otherwise once for each order.
    pub labellings: u64,
    /// One of them, as its shortest lasso. That of a static command has one state.
    pub trace: Trace,
}

impl Oracle {
    /// Lists the scenarios. The scope must be valid, and small: every instance or lasso within it is tried.
    /// The bounds of fields must have no primes or temporal operators.
    pub fn new(model: &Model, command: &Command) -> Result<Self, EvalError> {
        model.check_command(command)?;
        let layout = AtomCounts::new(model, command);
        let mut oracle = Self { classes: BTreeMap::new(), candidates: 0 };
        TraceCandidates::new(model, command)?.walk(&mut |ways| 0..ways, &mut |trace| {
            oracle.candidates += 1;
            if Evaluator::of_trace(&trace)?.first_violation(command)?.is_none() {
                let size = trace_size(&trace);
                let labellings = choices_of_atoms(trace.states(), &layout, size as usize);
                let class = oracle.classes.entry(Key::of_trace(&trace));
                class.or_insert(Class { size, labellings: 0, trace }).labellings += labellings;
            }
            Ok(())
        })?;
        Ok(oracle)
    }

    /// The size of each class.
    pub fn sizes(&self) -> BTreeMap<Key, u32> {
        self.classes.iter().map(|(key, class)| (key.clone(), class.size)).collect()
    }

    /// The number of classes of each size that has any.
    pub fn classes_by_size(&self) -> BTreeMap<u32, u64> {
        self.by_size(|_| 1)
    }

    /// The number of [labellings](Class::labellings) of each size that has any.
    pub fn labellings_by_size(&self) -> BTreeMap<u32, u64> {
        self.by_size(|class| class.labellings)
    }

    fn by_size(&self, weight: impl Fn(&Class) -> u64) -> BTreeMap<u32, u64> {
        let mut totals = BTreeMap::new();
        self.classes.values().for_each(|class| *totals.entry(class.size).or_default() += weight(class));
        totals
    }
}

/// The number of atoms in the largest top-level signature, which counts every atom that it ever holds.
pub fn trace_size(trace: &Trace) -> u32 {
    let (model, states) = (trace.first().model(), trace.states());
    let measured = model.sigs().filter(|&sig| model[sig].is_top_level() && !model[sig].is_meta);
    measured.map(|sig| atoms_ever(states, sig).len() as u32).max().unwrap_or(0)
}

/// In how many ways the top-level signatures can pick as many atoms from those of the stage.
fn choices_of_atoms(states: &[Instance], layout: &AtomCounts, size: usize) -> u64 {
    let model = states[0].model();
    let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
    let choices = top_level.map(|sig| {
        let (scope, fixed) = (layout.scopes[sig.index()], layout.fixed[sig.index()]);
        let pool = if model[sig].is_meta { scope } else { scope.min(size) };
        binomial((pool - fixed) as u64, (atoms_ever(states, sig).len() - fixed) as u64)
    });
    choices.product()
}

fn binomial(n: u64, k: u64) -> u64 {
    (0..k).fold(1, |ways, taken| ways * (n - taken) / (taken + 1))
}
