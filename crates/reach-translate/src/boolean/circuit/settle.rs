//! Making constants of the nodes whose values the roots force, so that later gates are not built on them.
//!
//! **Invariant.** The new roots are equivalent to the old, and each node to its image wherever they hold. A node counts
//! as a constant only once the roots imply it.

use super::{Bit, Circuit, Gate};
use crate::error::Fallible;

/// Each takes a value down to the inputs and back up. Few chains of reasoning are longer.
const MOST_SWEEPS: usize = 16;

/// By node: what has taken its place.
pub(crate) struct Images(Vec<Bit>);

impl Images {
    pub(crate) fn of(&self, bit: Bit) -> Bit {
        self.0[bit.node()].negated_if(bit.is_negated())
    }
}

/// The values that unit propagation has found.
struct Forced {
    values: Vec<Option<bool>>,
    count: usize,
    is_contradictory: bool,
}

impl Forced {
    fn get(&self, bit: Bit) -> Option<bool> {
        self.values[bit.node()].map(|value| value != bit.is_negated())
    }

    fn set(&mut self, bit: Bit, value: bool) {
        let value = value != bit.is_negated();
        match self.values[bit.node()].replace(value) {
            None => self.count += 1,
            Some(old) => self.is_contradictory |= old != value,
        }
    }

    fn clause(&mut self, bits: impl IntoIterator<Item = Bit>) {
        let mut open = None;
        for bit in bits {
            match self.get(bit) {
                Some(false) => {}
                None if open.is_none() => open = Some(bit),
                _ => return,
            }
        }
        self.set(open.unwrap_or(Bit::FALSE), true);
    }

    fn gate(&mut self, out: Bit, gate: Gate<'_>) {
        match gate {
            Gate::True | Gate::Input(_) => {}
            Gate::And(operands) => {
                operands.iter().for_each(|&operand| self.clause([!out, operand]));
                self.clause(operands.iter().map(|&operand| !operand).chain([out]));
            }
            Gate::Choice([condition, then, otherwise]) => {
                for (excuse, branch) in [(!condition, then), (condition, otherwise)] {
                    self.clause([excuse, !out, branch]);
                    self.clause([excuse, out, !branch]);
                }
            }
            Gate::Select(operands) => {
                for &[selector, value] in operands[2..].as_chunks::<2>().0 {
                    self.clause([!selector, !out, value]);
                    self.clause([!selector, out, !value]);
                }
                operands[..2].iter().for_each(|&side| self.clause([!out, side]));
            }
        }
    }
}

impl Circuit {
    fn forced(&mut self, roots: &[Bit]) -> Fallible<Forced> {
        let nodes = self.node_count();
        let mut forced = Forced { values: vec![None; nodes], count: 0, is_contradictory: false };
        roots.iter().chain([&Bit::TRUE]).for_each(|&root| forced.set(root, true));
        for _ in 0..MOST_SWEEPS {
            let before = forced.count;
            (0..nodes).rev().chain(0..nodes).for_each(|node| forced.gate(Bit::of(node), self.gate(node)));
            self.spend(nodes)?;
            if forced.count == before {
                break;
            }
        }
        Ok(forced)
    }

    /// Treats all that the roots force as constants from now on. They stay as they are, so no root may be dropped.
    pub(crate) fn note_forced(&mut self, roots: &[Bit]) -> Fallible<()> {
        self.constants = self.forced(roots)?.values;
        self.constants[0] = None;
        Ok(())
    }

    /// Builds the circuit again without what the roots force, and replaces them. `None` if they contradict each other.
    pub(crate) fn settle(&mut self, roots: &mut Vec<Bit>) -> Fallible<Option<Images>> {
        let (nodes, forced) = (self.node_count(), self.forced(roots)?);
        if forced.is_contradictory {
            *roots = vec![Bit::FALSE];
            return Ok(None);
        }
        roots.clear();
        self.constants.clear();
        let (mut images, mut operands) = (Images(Vec::with_capacity(nodes)), Vec::new());
        for node in 0..nodes {
            let mut read = |bits: &[Bit]| operands = Vec::from_iter(bits.iter().map(|&bit| images.of(bit)));
            let image = match self.gate(node) {
                Gate::True | Gate::Input(_) => Bit::of(node),
                Gate::And(bits) => {
                    read(bits);
                    self.all(operands.iter().copied())
                }
                Gate::Choice(bits) => {
                    read(&bits);
                    self.choose(operands[0], operands[1], operands[2])
                }
                Gate::Select(bits) => {
                    read(&bits[2..]);
                    let pairs = operands.as_chunks::<2>().0.iter().filter(|pair| !pair.contains(&Bit::FALSE));
                    self.any_pair(&Vec::from_iter(pairs.copied()), true)
                }
            };
            if let Some(value) = forced.values[node] {
                let root = self.resolved(image).negated_if(!value);
                roots.extend((root != Bit::TRUE).then_some(root));
                self.note_constant(root);
            }
            images.0.push(self.resolved(image));
        }
        self.poll()?;
        Ok(Some(images))
    }
}
