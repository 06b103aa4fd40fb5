//! The loop of a lasso, and the rule that it is the shortest spelling of its trace.
//!
//! Each state but the last has a variable that says whether it is on the loop. A trace has one shortest lasso: the one
//! whose loop is no repetition of a shorter loop, and cannot start a state earlier.

use reach_bounds::Lassos;
use reach_sat::Var;
use rustc_hash::FxHashMap;

use crate::boolean::{Bit, Circuit};
use crate::error::Fallible;
use crate::unknowns::{Role, Unknown};

/// Every two states may be compared, so past this many it pays to know what the other roots force in them.
const MOST_UNFORCED_STATES: usize = 64;

pub(crate) struct Lasso {
    lassos: Lassos,
    pub(crate) loop_vars: Vec<Var>,
    /// By state: its variables, each in the same place as in the other states.
    states: Vec<Vec<Var>>,
    differences: FxHashMap<(usize, usize), Bit>,
}

impl Lasso {
    pub(crate) fn new(lassos: Lassos, unknowns: &[Unknown]) -> Self {
        let (mut loop_vars, mut states) = (Vec::new(), vec![Vec::new(); lassos.length() as usize]);
        for unknown in unknowns {
            match (unknown.role, unknown.state) {
                (Role::OnLoop, _) => loop_vars.extend(&unknown.vars),
                (_, Some(state)) => states[state as usize].extend(&unknown.vars),
                (_, None) => {}
            }
        }
        Self { lassos, loop_vars, states, differences: FxHashMap::default() }
    }

    /// For each state, whether it is on the loop.
    pub(crate) fn on_loop(&self) -> Vec<Bit> {
        self.loop_vars.iter().map(|&var| Circuit::input(var)).chain([Bit::TRUE]).collect()
    }

    /// The bits that must be true, beside some others.
    pub(crate) fn constraints(&mut self, circuit: &mut Circuit, others: &[Bit]) -> Fallible<Vec<Bit>> {
        let (on_loop, length) = (self.on_loop(), self.states.len());
        let mut roots: Vec<Bit> = on_loop.windows(2).map(|pair| circuit.implies(pair[0], pair[1])).collect();
        if !matches!(self.lassos, Lassos::Shortest(_)) {
            return Ok(roots);
        }
        if length > MOST_UNFORCED_STATES {
            circuit.note_forced(others)?;
        }
        for start in 0..length {
            let (mut starts_here, period) = (on_loop[start], length - start);
            let mut needs = Vec::new();
            if let Some(before) = start.checked_sub(1) {
                starts_here = circuit.and(starts_here, !on_loop[before]);
                needs.push(self.differ(circuit, before, length - 1)?);
            }
            // A loop that repeats a shorter one repeats one a prime number of times.
            let is_prime = |&times: &usize| (2..times).all(|divisor| times % divisor != 0);
            for part in
                (2..=period).filter(|times| period % times == 0).filter(is_prime).map(|times| period / times)
            {
                let pairs = (start..length - part).map(|state| self.differ(circuit, state, state + part));
                let pairs = pairs.collect::<Fallible<Vec<_>>>()?;
                needs.push(circuit.any(pairs));
            }
            roots.extend(needs.into_iter().map(|need| circuit.implies(starts_here, need)));
        }
        Ok(roots)
    }

    fn differ(&mut self, circuit: &mut Circuit, a: usize, b: usize) -> Fallible<Bit> {
        if let Some(&known) = self.differences.get(&(a, b)) {
            return Ok(known);
        }
        circuit.spend(1 + self.states[a].len())?;
        let pairs = self.states[a].iter().zip(&self.states[b]);
        let change = |(&a, &b): (&Var, &Var)| {
            let [a, b] = [a, b].map(|var| circuit.resolved(Circuit::input(var)));
            circuit.xor(a, b)
        };
        let changes: Vec<Bit> = pairs.map(change).collect();
        Ok(*self.differences.entry((a, b)).or_insert(circuit.any(changes)))
    }
}
