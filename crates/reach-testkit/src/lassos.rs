//! The traces that are worth checking: each shortest lasso over the states that the declarations allow.
//!
//! A field's bound must have no prime and no temporal operator, so that each state can be chosen on its own.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use reach_ast::{Command, Model, Overflow, Sig};
use reach_eval::{Atom, EvalError, Evaluator, Instance, Relation, Trace};

use crate::candidates::{Step, descend, steps};
use crate::layout::{AtomCounts, blank_instance};

/// The length and the loop's start of the shortest lasso that spells the same infinite sequence as this one.
pub fn shortest_lasso<T: PartialEq>(states: &[T], loop_start: usize) -> (usize, usize) {
    let at = |(length, start): (usize, usize), time: usize| {
        &states[if time < length { time } else { start + (time - start) % (length - start) }]
    };
    let whole = (states.len(), loop_start);
    // Sequences that agree for the longer stem and both periods agree for ever.
    let is_same =
        |&lasso: &(usize, usize)| (0..3 * states.len()).all(|time| at(lasso, time) == at(whole, time));
    (1..=states.len())
        .flat_map(|length| (0..length).map(move |start| (length, start)))
        .find(is_same)
        .unwrap_or(whole)
}

/// The atoms that a signature holds at any time.
pub(crate) fn atoms_ever(states: &[Instance], sig: Sig) -> BTreeSet<&Atom> {
    states.iter().flat_map(|state| state.sig(sig).atoms()).collect()
}

/// States that can follow each other, since they agree on all that is not `var`.
pub(crate) struct Configuration {
    /// Its signatures hold the atoms that must be present at some time.
    pub(crate) ever: Instance,
    pub(crate) states: Vec<Instance>,
}

pub(crate) struct TraceCandidates<'a> {
    model: &'a Model,
    command: &'a Command,
    /// For the atoms, for one state, and for the parameters.
    steps: [Vec<Step>; 3],
    /// `None` for a static command, whose lassos are its candidates.
    configurations: Option<Vec<Configuration>>,
}

impl<'a> TraceCandidates<'a> {
    pub(crate) fn new(model: &'a Model, command: &'a Command) -> Result<Self, EvalError> {
        let steps = steps(model, command, &AtomCounts::new(model, command));
        let all = || configurations(model, command, &steps, Overflow::Wrap, &mut |ways| 0..ways);
        let configurations = model.has_variables().then(all).transpose()?;
        Ok(Self { model, command, steps, configurations })
    }

    /// How many lassos of up to so many states there are, longer spellings included and parameters aside.
    pub(crate) fn spellings(&self, steps: u32) -> f64 {
        let of = |states: f64| {
            (1..=steps as i32).map(|length| states.powi(length) * f64::from(length)).sum::<f64>()
        };
        self.configurations.iter().flatten().map(|configuration| of(configuration.states.len() as f64)).sum()
    }

    /// Visits traces. Given the number of ways to make a choice, `branches` says which to follow.
    pub(crate) fn walk(
        &self,
        branches: &mut dyn FnMut(usize) -> Range<usize>,
        visit: &mut dyn FnMut(Trace) -> Result<(), EvalError>,
    ) -> Result<(), EvalError> {
        let Some(configurations) = &self.configurations else {
            let (steps, blank) = (self.steps.iter().flatten(), &mut blank_instance(self.model, self.command));
            return descend(steps, blank, branches, &mut |instance| visit(instance.clone().into()));
        };
        let [.., parameters] = &self.steps;
        let steps = self.model.max_steps(self.command).unwrap_or(1) as usize;
        for Configuration { ever, states } in &configurations[branches(configurations.len())] {
            let is_whole = |states: &[Instance]| {
                let mut top_level = self.model.sigs().filter(|&sig| self.model[sig].is_top_level());
                top_level.all(|sig| atoms_ever(states, sig).len() == ever.sig(sig).len())
            };
            for length in branches(steps).map(|shorter_by| steps - shorter_by) {
                for way in branches(length * states.len().pow(length as u32)) {
                    let (digits, loop_start) = (way / length, way % length);
                    let digit = |place| digits / states.len().pow(place) % states.len();
                    let path: Vec<usize> = (0..length as u32).map(digit).collect();
                    if shortest_lasso(&path, loop_start).0 < length {
                        continue;
                    }
                    let mut path: Vec<Instance> =
                        path.into_iter().map(|state| states[state].clone()).collect();
                    if is_whole(&path) {
                        descend(parameters.iter(), &mut path[0].clone(), branches, &mut |first| {
                            path[0].bindings.clone_from(&first.bindings);
                            visit(Trace::new(path.clone(), loop_start)?)
                        })?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// The states that the declarations allow under a rule for overflow. Given the number of ways to make a choice within a
/// state, `branches` says which to follow.
pub(crate) fn configurations(
    model: &Model,
    command: &Command,
    [atoms, rest, _]: &[Vec<Step>; 3],
    overflow: Overflow,
    branches: &mut dyn FnMut(usize) -> Range<usize>,
) -> Result<Vec<Configuration>, EvalError> {
    let (mut all, anything) = (Vec::new(), Command::run("state", true).with_overflow(overflow));
    descend(atoms.iter(), &mut blank_instance(model, command), &mut |ways| 0..ways, &mut |ever| {
        let mut by_static_part: BTreeMap<Vec<Relation>, Vec<Instance>> = BTreeMap::new();
        descend(rest.iter(), &mut ever.clone(), branches, &mut |state| {
            let violation = Evaluator::new(state)?.first_violation(&anything)?;
            if violation.is_none_or(|violation| violation.state.is_none()) {
                let sigs = model.sigs().filter(|&sig| !model[sig].is_variable).map(|sig| state.sig(sig));
                let fields = model.fields().filter(|&field| !model[field].is_variable);
                let static_part = sigs.chain(fields.map(|field| state.field(field))).cloned().collect();
                by_static_part.entry(static_part).or_default().push(state.clone());
            }
            Ok(())
        })?;
        all.extend(by_static_part.into_values().map(|states| Configuration { ever: ever.clone(), states }));
        Ok(())
    })?;
    Ok(all)
}
