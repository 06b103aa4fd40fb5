//! Reads the events of many traces of one translation, by running a circuit on each.

use reach_ast::with_stack;
use reach_bounds::{Bounds, Tuple};
use reach_sat::Cancel;
use rustc_hash::FxHashSet;

use crate::boolean::{Bit, Circuit, Gate};
use crate::encode::{Candidate, Encoder};
use crate::skolem::Goal;
use crate::{Layout, Limits};

/// An event that happens: its place in [`Command::events`](reach_ast::Command::events), and each argument's tuples.
pub type Sighting = (usize, Vec<Vec<Tuple>>);

/// Tells the events of solutions about as fast as a search finds them. It looks only at the steps that have changed.
pub struct Watcher {
    run: Run,
    steps: Vec<Step>,
}

struct Step {
    candidates: Vec<Candidate>,
    /// The variables that it depends on.
    mask: Vec<u64>,
}

/// A circuit on one solution.
struct Run {
    circuit: Circuit,
    values: Vec<u64>,
    /// By node.
    known: Vec<Known>,
    turn: u64,
}

#[derive(Clone, Copy, Default)]
struct Known {
    /// When it was last computed.
    turn: u64,
    value: bool,
    /// Of a conjunction, the operand that was false the last time. It mostly is again.
    culprit: u32,
}

impl Watcher {
    /// For the events of the command that the bounds are of. `None` if they quantify over sets, or are past a limit.
    pub fn new(bounds: &Bounds, layout: &Layout) -> Option<Self> {
        let mut circuit = Circuit::new(layout.primary_count(), Limits::default(), Cancel::new());
        let on_loop = layout.loop_vars().iter().map(|&var| Circuit::input(var)).chain([Bit::TRUE]).collect();
        let goal = Goal { skolems: Vec::new(), conjuncts: Vec::new(), is_higher_order: false };
        let candidates = Encoder::new(bounds, &mut circuit, &goal, on_loop).candidates(layout).ok()?;
        circuit.poll().ok()?;
        let words = layout.primary_count().div_ceil(64);
        let step =
            |candidates: Vec<Candidate>| Step { mask: support(&circuit, &candidates, words), candidates };
        let steps = candidates.into_iter().map(step).collect();
        let run = Run {
            known: vec![Known::default(); circuit.node_count()],
            circuit,
            values: vec![0; words],
            turn: 0,
        };
        Some(Self { run, steps })
    }

    /// Takes a solution, packed 64 variables to a word, and tells the events of each step that may differ from the last's.
    pub fn watch(&mut self, values: &[u64], mut tell: impl FnMut(usize, Vec<Sighting>)) {
        let run = &mut self.run;
        let changes = run.values.iter_mut().zip(values).map(|(old, &new)| std::mem::replace(old, new) ^ new);
        let changes = Vec::from_iter(changes);
        run.turn += 1;
        for (state, Step { candidates, mask }) in self.steps.iter().enumerate() {
            if run.turn > 1 && mask.iter().zip(&changes).all(|(mask, change)| mask & change == 0) {
                continue;
            }
            let mut seen = Vec::new();
            for Candidate { event, happens, arguments } in candidates {
                if run.holds(*happens) {
                    let mut tuples = |cells: &Vec<(Tuple, Bit)>| {
                        cells.iter().filter(|cell| run.holds(cell.1)).map(|cell| cell.0).collect()
                    };
                    seen.push((*event, arguments.iter().map(&mut tuples).collect()));
                }
            }
            tell(state, seen);
        }
    }
}

impl Run {
    fn holds(&mut self, bit: Bit) -> bool {
        value(&self.circuit, &self.values, (&mut self.known, self.turn), bit, 0)
    }
}

#[inline]
fn value(
    circuit: &Circuit,
    values: &[u64],
    (known, turn): (&mut [Known], u64),
    bit: Bit,
    depth: u32,
) -> bool {
    if known[bit.node()].turn != turn {
        match depth % 256 {
            255 => with_stack(|| compute(circuit, values, (known, turn), bit.node(), depth)),
            _ => compute(circuit, values, (known, turn), bit.node(), depth),
        }
    }
    known[bit.node()].value != bit.is_negated()
}

fn compute(circuit: &Circuit, values: &[u64], (known, turn): (&mut [Known], u64), node: usize, depth: u32) {
    let mut culprit = known[node].culprit;
    let mut of = |bit: Bit| value(circuit, values, (known, turn), bit, depth + 1);
    let value = match circuit.gate(node) {
        Gate::True => true,
        Gate::Input(var) => values[var / 64] >> (var % 64) & 1 == 1,
        Gate::And(operands) if !of(operands[culprit as usize]) => false,
        Gate::And(operands) => {
            let failed = operands.iter().position(|&it| !of(it));
            culprit = failed.map_or(culprit, |at| at as u32);
            failed.is_none()
        }
        Gate::Choice([condition, then, otherwise]) => {
            let taken = if of(condition) { then } else { otherwise };
            of(taken)
        }
        Gate::Select(pairs) => pairs[2..].chunks_exact(2).any(|pair| of(pair[0]) && of(pair[1])),
    };
    known[node] = Known { turn, value, culprit };
}

fn support(circuit: &Circuit, candidates: &[Candidate], words: usize) -> Vec<u64> {
    let cells = candidates.iter().flat_map(|it| &it.arguments).flatten().map(|cell| cell.1);
    let mut pending = Vec::from_iter(candidates.iter().map(|it| it.happens).chain(cells));
    let (mut mask, mut seen) = (vec![0; words], FxHashSet::default());
    while let Some(bit) = pending.pop() {
        match circuit.gate(bit.node()) {
            _ if !seen.insert(bit.node()) => {}
            Gate::True => {}
            Gate::Input(var) => mask[var / 64] |= 1 << (var % 64),
            Gate::And(operands) | Gate::Select(operands) => pending.extend(operands),
            Gate::Choice(operands) => pending.extend(operands),
        }
    }
    mask
}

impl std::fmt::Debug for Watcher {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Watcher").field("steps", &self.steps.len()).finish_non_exhaustive()
    }
}
