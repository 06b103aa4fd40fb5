//! A system in AIGER 1.9, the format of hardware model checkers.
//!
//! Every latch is reset to 0, since some checkers read an open reset as 0 without a word. One more latch tells the first
//! step from the others, and in that step an input stands in for each latch.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::system::Node;
use crate::{Error, System, Wire};

/// How an AIGER file asks whether a system has a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// A bad state that is reachable exactly when there is a path. Every checker reads this form.
    #[default]
    Loop,
    /// A bad state that is reachable when finitely many steps meet the goal once. It is the easier question. If the state is
    /// not reachable there is no path, but if it is there may still be none.
    Prefix,
    /// A justice property with invariant constraints, which has a witness exactly when there is a path.
    Justice,
}

/// AIGER's literals: 0 is false, and an odd one is a negation.
struct Gates {
    first: u32,
    operands: Vec<[u32; 2]>,
}

impl Gates {
    fn all(&mut self, lits: impl IntoIterator<Item = u32>) -> u32 {
        let and = |a: u32, b: u32| {
            self.operands.push([a.max(b), a.min(b)]);
            2 * (self.first + self.operands.len() as u32 - 1)
        };
        lits.into_iter().reduce(and).unwrap_or(1)
    }

    fn choose(&mut self, condition: u32, then: u32, otherwise: u32) -> u32 {
        let cases = [self.all([condition, then]) ^ 1, self.all([condition ^ 1, otherwise]) ^ 1];
        self.all(cases) ^ 1
    }
}

impl System {
    /// Writes the system as binary AIGER 1.9, with the names of its latches.
    pub fn write_aiger(&self, property: Property, mut out: impl Write) -> io::Result<()> {
        if self.is_malformed {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, Error::Malformed));
        }
        let system = match property {
            Property::Loop => &self.looped(),
            Property::Prefix => &self.prefix(),
            Property::Justice => self,
        };
        let (latches, is_justice) = (system.latches.len() as u32, property == Property::Justice);
        let inputs = system.nodes.iter().filter(|node| !matches!(node, Node::And(_))).count() as u32;
        // After the system's own latches: whether a step has been taken, and whether one has broken a requirement.
        let (has_started, has_failed) = (2 * (inputs + latches + 1), 2 * (inputs + latches + 2));
        let all_latches = latches + if is_justice { 1 } else { 2 };
        let mut gates = Gates { first: inputs + all_latches + 1, operands: Vec::new() };

        let (mut lits, mut input) = (Vec::<u32>::new(), 0);
        let read = |lits: &[u32], wire: &Wire| lits[wire.node()] ^ u32::from(wire.is_negated());
        for node in &system.nodes {
            input += if matches!(node, Node::And(_)) { 0 } else { 2 };
            lits.push(match node {
                Node::Input => input,
                Node::Latch(number) => gates.choose(has_started, 2 * (inputs + 1 + *number as u32), input),
                Node::And(operands) => gates.all(operands.iter().map(|wire| read(&lits, wire))),
            });
        }
        let lit = |wire: &Wire| read(&lits, wire);
        let initial = gates.all(system.initial.iter().map(lit));
        let starts_well = gates.all([has_started ^ 1, initial ^ 1]) ^ 1;
        let is_allowed = gates.all(system.constraints.iter().map(lit).chain([starts_well]));

        let mut lines = Vec::from_iter(system.latches.iter().map(|latch| lit(&latch.next)).chain([1]));
        let counts = if is_justice {
            let fair = system.latches.iter().map(|latch| &latch.fairness).filter(|&&it| it != Wire::TRUE);
            lines.extend([is_allowed, 1 + fair.clone().count() as u32, lit(&system.goal)]);
            lines.extend(fair.map(lit));
            "0 1 1 0"
        } else {
            let is_valid = gates.all([has_failed ^ 1, is_allowed]);
            lines.extend([is_valid ^ 1, gates.all([is_valid, lit(&system.wire(system.target(), true))])]);
            "1 0 0 0"
        };

        let count = gates.operands.len() as u32;
        writeln!(out, "aig {} {inputs} {all_latches} 0 {count} {counts}", gates.first + count - 1)?;
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        let mut bytes = Vec::new();
        for (gate, [high, low]) in (gates.first..).zip(gates.operands) {
            for mut delta in [2 * gate - high, high - low] {
                while delta >= 0x80 {
                    bytes.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                bytes.push(delta as u8);
            }
        }
        out.write_all(&bytes)?;
        // ABC refuses a name that comes twice.
        let mut seen = FxHashSet::default();
        system.latches.iter().enumerate().try_for_each(|(number, latch)| {
            let repeat = if seen.insert(&latch.name) { String::new() } else { format!(" #{number}") };
            writeln!(out, "l{number} {}{repeat}", latch.name.escape_debug())
        })
    }
}
