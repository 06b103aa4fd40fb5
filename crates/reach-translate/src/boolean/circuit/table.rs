//! Arithmetic on two small choices, written as the table of the pairs that pass.
//!
//! Unit propagation sees nothing through an adder until its operands are known. Where a comparison depends only on
//! two groups of inputs, each of which has at most one true, its table lets either choice prune the other.
//!
//! **Invariant.** A group is known only once the roots assert that it has at most one true input. A table equals its
//! bit under that assertion, which is never itself replaced.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bit, Circuit, Gate};
use crate::error::Fallible;

/// One more case is that no input of the group is true.
const MOST_MEMBERS: usize = u128::BITS as usize - 1;
const MOST_GATES: usize = 4096;

#[derive(Default)]
pub(crate) struct Groups {
    /// The bits that say that at most one of some inputs is true, for as long as groups are being declared.
    claims: Vec<(Bit, Vec<Bit>)>,
    is_closed: bool,
    members: Vec<Vec<Bit>>,
    /// By the node of an input: its group, and its place there.
    homes: FxHashMap<usize, (usize, usize)>,
    /// The nodes of the inputs that the roots make false.
    absent: FxHashSet<usize>,
    /// Without any adder, no bit is worth a look.
    pub(crate) has_arithmetic: bool,
    tables: FxHashMap<Bit, Bit>,
}

/// The gates under a bit, ascending, and the two groups of its inputs.
struct Cone {
    nodes: Vec<usize>,
    groups: [usize; 2],
    wires: usize,
}

impl Circuit {
    /// Notes that `claim` says that at most one of the bits is true.
    pub(super) fn note_claim(&mut self, claim: Bit, bits: &[Bit]) {
        let is_input = |bit: &Bit| !bit.is_negated() && matches!(self.gate(bit.node()), Gate::Input(_));
        if !self.groups.is_closed && (3..MOST_GATES).contains(&bits.len()) && bits.iter().all(is_input) {
            self.groups.claims.push((claim, bits.to_vec()));
        }
    }

    /// Makes groups of the claims that these roots assert, the largest first.
    pub(crate) fn close_groups(&mut self, roots: &[Bit]) {
        let (mut pending, mut asserted) = (roots.to_vec(), FxHashSet::default());
        let mut claims = std::mem::take(&mut self.groups.claims);
        let is_claim: FxHashSet<Bit> = claims.iter().map(|claim| claim.0).collect();
        while let Some(bit) = pending.pop() {
            match self.gate(bit.node()) {
                _ if is_claim.contains(&bit) => drop(asserted.insert(bit)),
                Gate::And(operands) if !bit.is_negated() && asserted.insert(bit) => {
                    pending.extend_from_slice(operands)
                }
                Gate::Input(_) if bit.is_negated() => drop(self.groups.absent.insert(bit.node())),
                _ => {}
            }
        }
        claims
            .iter_mut()
            .for_each(|(_, members)| members.retain(|bit| !self.groups.absent.contains(&bit.node())));
        claims.sort_by_key(|(_, members)| Reverse(members.len()));
        let groups = &mut self.groups;
        for (_, members) in claims.into_iter().filter(|(claim, _)| asserted.contains(claim)) {
            if members.len() <= MOST_MEMBERS
                && members.iter().all(|member| !groups.homes.contains_key(&member.node()))
            {
                let homes = members
                    .iter()
                    .enumerate()
                    .map(|(place, member)| (member.node(), (groups.members.len(), place)));
                groups.homes.extend(homes);
                groups.members.push(members);
            }
        }
        groups.is_closed = true;
    }

    /// Whether the declarations are known to make a primary variable false.
    pub(crate) fn is_absent(&self, var: reach_sat::Var) -> bool {
        self.groups.absent.contains(&Self::input(var).node())
    }

    /// The bit, as a table if that is about as small. The circuit is likely to ask for it to be true.
    pub(crate) fn tabulated(&mut self, bit: Bit) -> Fallible<Bit> {
        if !self.groups.has_arithmetic || self.groups.members.len() < 2 {
            return Ok(bit);
        } else if let Some(&known) = self.groups.tables.get(&bit) {
            return Ok(known);
        }
        let Some(cone) = self.cone(bit) else { return Ok(bit) };
        let [rows, columns] = cone.groups.map(|group| self.groups.members[group].clone());
        self.spend(cone.wires * rows.len() / 8)?;
        let all = u128::MAX >> (MOST_MEMBERS - columns.len());
        let passing: Vec<u128> = self
            .simulate(&cone, rows.len())
            .map(|row| all & if bit.is_negated() { !row } else { row })
            .collect();
        let size: u32 = passing.iter().map(|row| row.count_ones().min((all ^ row).count_ones())).sum();
        let mut table = bit;
        if size as usize <= 2 * cone.wires {
            let [rows, columns] = [rows, columns].map(|mut cases| {
                cases.push(!self.any(cases.iter().copied()));
                cases
            });
            let clauses = rows.into_iter().zip(passing).map(|(row, passes)| {
                let lists_passes = passes.count_ones() < (all ^ passes).count_ones();
                let listed = columns
                    .iter()
                    .enumerate()
                    .filter(|(place, _)| (passes >> place & 1 == 1) == lists_passes);
                let any = self.any(listed.map(|(_, &column)| column));
                self.implies(row, any.negated_if(!lists_passes))
            });
            let clauses: Vec<Bit> = clauses.collect();
            table = self.all(clauses);
        }
        self.groups.tables.insert(bit, table);
        Ok(table)
    }

    /// `None` unless the bit is arithmetic on just two groups.
    fn cone(&self, bit: Bit) -> Option<Cone> {
        let (mut pending, mut seen) = (vec![bit.node()], FxHashSet::default());
        let (mut groups, mut wires, mut has_adder) = (Vec::new(), 0, false);
        while let Some(node) = pending.pop() {
            if !seen.insert(node) {
                continue;
            }
            let before = pending.len();
            match self.gate(node) {
                Gate::True | Gate::Select(_) => return None,
                Gate::Input(_) if self.groups.absent.contains(&node) => {}
                Gate::Input(_) => groups
                    .extend(Some(self.groups.homes.get(&node)?.0).filter(|group| !groups.contains(group))),
                Gate::And(operands) => pending.extend(operands.iter().map(|operand| operand.node())),
                Gate::Choice(operands) => {
                    has_adder |=
                        operands.iter().any(|operand| matches!(self.gate(operand.node()), Gate::Choice(_)));
                    pending.extend(operands.map(Bit::node));
                }
            }
            wires += pending.len() - before;
            if groups.len() > 2 || seen.len() > MOST_GATES {
                return None;
            }
        }
        let mut nodes = Vec::from_iter(seen);
        nodes.sort_unstable();
        groups.sort_unstable();
        Some(Cone { nodes, groups: groups.try_into().ok().filter(|_| has_adder)?, wires })
    }

    /// For each case of the first group, the cases of the second in which the cone's last gate is true.
    fn simulate(&self, cone: &Cone, rows: usize) -> impl Iterator<Item = u128> {
        let place = |bit: &Bit| {
            (
                cone.nodes.partition_point(|&node| node < bit.node()),
                if bit.is_negated() { u128::MAX } else { 0 },
            )
        };
        let operands = |&node: &usize| match self.gate(node) {
            Gate::And(operands) => operands.iter().map(place).collect(),
            Gate::Choice(operands) => operands.iter().map(place).collect(),
            _ => Vec::new(),
        };
        let wiring: Vec<Vec<(usize, u128)>> = cone.nodes.iter().map(operands).collect();
        let mut values = vec![0_u128; cone.nodes.len()];
        (0..=rows).map(move |row| {
            for (index, (&node, wires)) in cone.nodes.iter().zip(&wiring).enumerate() {
                let read = |&(place, flip): &(usize, u128)| values[place] ^ flip;
                values[index] = match self.gate(node) {
                    Gate::Input(_) => match self.groups.homes.get(&node) {
                        Some(&(group, place)) if group == cone.groups[1] => 1 << place,
                        Some(&(_, place)) if place == row => u128::MAX,
                        _ => 0,
                    },
                    Gate::Choice(_) => read(&wires[0]) & read(&wires[1]) | !read(&wires[0]) & read(&wires[2]),
                    _ => wires.iter().map(read).fold(u128::MAX, |all, value| all & value),
                };
            }
            values[values.len() - 1]
        })
    }
}
