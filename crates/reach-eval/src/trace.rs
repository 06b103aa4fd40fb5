//! An infinite sequence of states, spelt as a lasso.

use std::fmt;

use crate::{EvalError, Instance};

/// An infinite sequence of states, spelt as a lasso: after the last state, it goes on from an earlier one or repeats
/// the last.
///
/// Each state is a whole [`Instance`] of the same model, static signatures and fields included. The widths, the
/// strings and the bindings do not change in time, and are read from the first state. A lone instance converts
/// into the trace that stays in it for ever. Traces are equal when they are spelt alike.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Trace {
    states: Vec<Instance>,
    loop_start: usize,
}

impl Trace {
    /// The trace in which the state at index `loop_start` follows the last. It is an error if there is no such state.
    pub fn new(states: Vec<Instance>, loop_start: usize) -> Result<Self, EvalError> {
        if loop_start < states.len() {
            Ok(Self { states, loop_start })
        } else {
            Err(EvalError::Loop { states: states.len(), loop_start })
        }
    }

    /// The states of the lasso. There is at least one.
    pub fn states(&self) -> &[Instance] {
        &self.states
    }

    /// The state that the trace starts in.
    pub fn first(&self) -> &Instance {
        &self.states[0]
    }

    /// The index of the state that follows the last.
    pub fn loop_start(&self) -> usize {
        self.loop_start
    }

    /// The state after this many steps, going round the loop as often as that takes.
    pub fn state(&self, time: usize) -> &Instance {
        let period = self.states.len() - self.loop_start;
        &self.states
            [time.checked_sub(self.loop_start).map_or(time, |beyond| self.loop_start + beyond % period)]
    }
}

impl From<Instance> for Trace {
    fn from(instance: Instance) -> Self {
        Self { states: vec![instance], loop_start: 0 }
    }
}

/// Writes each state under a line `state 0`, `state 1` and so on, and then a line such as `back to state 1`.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, state) in self.states.iter().enumerate() {
            write!(f, "state {index}\n{state}")?;
        }
        writeln!(f, "back to state {}", self.loop_start)
    }
}
