//! A boolean circuit with shared gates.
//!
//! **Invariant.** No gate but a select has a constant operand, no two gates are alike, and every gate comes after its operands.

mod counting;
mod settle;
mod table;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use reach_sat::Cancel;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use self::table::Groups;
use crate::error::{Fallible, fail};
use crate::{Limits, TranslateErrorKind};

const STEPS_BETWEEN_POLLS: u64 = 1 << 15;
/// With fewer, a gate for each pair costs little, and propagates more.
const FEWEST_SELECTORS: usize = 5;

/// The output of a node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    fn of(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub(crate) fn node(self) -> usize {
        self.0 as usize >> 1
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub(crate) fn constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self == Self::TRUE)
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

impl std::ops::Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate<'a> {
    True,
    /// The input of this number.
    Input(usize),
    And(&'a [Bit]),
    /// The second if the first, else the third.
    Choice([Bit; 3]),
    /// Whether a selected value is true. The roots allow at most one selector. The first pair says whether any
    /// selector and any value is true, which many such gates share. The others are each a selector and its value.
    Select(&'a [Bit]),
}

#[derive(Clone, Copy)]
enum Node {
    True,
    Input(u32),
    And { start: u32, end: u32 },
    Choice { start: u32 },
    Select { start: u32, end: u32 },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    And,
    Choice,
    Select,
}

pub(crate) struct Circuit {
    nodes: Vec<Node>,
    wires: Vec<Bit>,
    inputs: usize,
    /// Node numbers, with their hashes so that growing the table reads no gate.
    table: HashTable<(u32, u32)>,
    scratch: Vec<Bit>,
    /// By node, as far as any is known: the value that a root gives it.
    constants: Vec<Option<bool>>,
    /// The bits that say which value an integer has, each with the first of them.
    pub(super) cases: FxHashMap<Bit, Bit>,
    pub(super) groups: Groups,
    limits: Limits,
    cancel: Cancel,
    steps: u64,
    next_poll: u64,
    /// The steps at which an allowance ends.
    allowed: u64,
}

#[inline]
fn read(node: Node, wires: &[Bit]) -> Gate<'_> {
    match node {
        Node::True => Gate::True,
        Node::Input(number) => Gate::Input(number as usize),
        Node::And { start, end } => Gate::And(&wires[start as usize..end as usize]),
        Node::Select { start, end } => Gate::Select(&wires[start as usize..end as usize]),
        Node::Choice { start } => Gate::Choice(std::array::from_fn(|offset| wires[start as usize + offset])),
    }
}

impl Circuit {
    /// A circuit whose first inputs are the nodes from 1 on.
    pub(crate) fn new(inputs: usize, mut limits: Limits, cancel: Cancel) -> Self {
        // Wires and nodes are numbered in 32 bits.
        limits.circuit_size = limits.circuit_size.min(1 << 29);
        Self {
            nodes: std::iter::once(Node::True).chain((0..inputs as u32).map(Node::Input)).collect(),
            wires: Vec::new(),
            inputs,
            table: HashTable::with_capacity(inputs.min(1 << 16) * 4),
            scratch: Vec::new(),
            constants: Vec::new(),
            cases: FxHashMap::default(),
            groups: Groups::default(),
            limits,
            cancel,
            steps: 0,
            next_poll: 0,
            allowed: u64::MAX,
        }
    }

    /// One of the inputs that the circuit was made with.
    pub(crate) fn input(var: reach_sat::Var) -> Bit {
        Bit((var.index() as u32 + 1) << 1)
    }

    pub(crate) fn new_input(&mut self) -> Bit {
        self.nodes.push(Node::Input(self.inputs as u32));
        self.inputs += 1;
        Bit((self.nodes.len() as u32 - 1) << 1)
    }

    pub(crate) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn gate(&self, node: usize) -> Gate<'_> {
        read(self.nodes[node], &self.wires)
    }

    pub(crate) fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// Counts work, and fails once a limit is passed or the caller cancels.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Fallible<()> {
        self.steps += steps as u64;
        if self.steps >= self.next_poll { self.poll() } else { Ok(()) }
    }

    /// Makes work fail after so many more steps, as if the limit on them were 0.
    pub(crate) fn allow(&mut self, steps: Option<u64>) {
        self.allowed = steps.map_or(u64::MAX, |steps| self.steps + steps);
        self.next_poll = self.next_poll.min(self.allowed);
    }

    pub(crate) fn poll(&mut self) -> Fallible<()> {
        self.next_poll = self.allowed.min(self.steps + STEPS_BETWEEN_POLLS);
        if self.wires.len() + self.inputs > self.limits.circuit_size {
            fail(TranslateErrorKind::CircuitLimit(self.limits.circuit_size))
        } else if self.steps > self.limits.steps {
            fail(TranslateErrorKind::StepLimit(self.limits.steps))
        } else if self.cancel.is_cancelled() {
            fail(TranslateErrorKind::Cancelled)
        } else if self.steps > self.allowed {
            fail(TranslateErrorKind::StepLimit(0))
        } else {
            Ok(())
        }
    }

    /// The constant that the roots are known to make of a bit, or else the bit.
    #[inline]
    pub(crate) fn resolved(&self, bit: Bit) -> Bit {
        let value = self.constants.get(bit.node()).copied().flatten();
        value.map_or(bit, |value| Bit::from(value != bit.is_negated()))
    }

    fn note_constant(&mut self, root: Bit) {
        if root.constant().is_none() {
            self.constants.resize(self.nodes.len(), None);
            self.constants[root.node()] = Some(!root.is_negated());
        }
    }

    fn intern(&mut self, operands: &[Bit], kind: Kind) -> Bit {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash =
            operands.iter().fold(kind as u64, |hash, bit| FxBuildHasher.hash_one((hash, bit.0))) as u32;
        let is_same = |&(node, other): &(u32, u32)| {
            other == hash
                && match self.gate(node as usize) {
                    Gate::And(known) => kind == Kind::And && known == operands,
                    Gate::Choice(known) => kind == Kind::Choice && known == operands,
                    Gate::Select(known) => kind == Kind::Select && known == operands,
                    Gate::True | Gate::Input(_) => false,
                }
        };
        let known = self.table.find(spread(hash), is_same).map(|&(node, _)| node);
        self.steps += 4;
        if let Some(node) = known {
            return self.resolved(Bit(node << 1));
        }
        let (node, start) = (self.nodes.len() as u32, self.wires.len() as u32);
        self.wires.extend_from_slice(operands);
        let end = self.wires.len() as u32;
        self.nodes.push(match kind {
            Kind::And => Node::And { start, end },
            Kind::Choice => Node::Choice { start },
            Kind::Select => Node::Select { start, end },
        });
        self.table.insert_unique(spread(hash), (node, hash), |&(_, hash)| spread(hash));
        Bit(node << 1)
    }

    #[inline]
    pub(crate) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        let (low, high) = (a.min(b), a.max(b));
        if low == Bit::FALSE || low == !high {
            Bit::FALSE
        } else if low == Bit::TRUE || low == high {
            high
        } else {
            self.intern(&[low, high], Kind::And)
        }
    }

    #[inline]
    pub(crate) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(crate) fn implies(&mut self, a: Bit, b: Bit) -> Bit {
        self.or(!a, b)
    }

    pub(crate) fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut operands = std::mem::take(&mut self.scratch);
        operands.clear();
        operands.extend(bits.into_iter().filter(|&bit| bit != Bit::TRUE));
        operands.sort_unstable();
        operands.dedup();
        let result = match operands[..] {
            [] => Bit::TRUE,
            [only] => only,
            [Bit::FALSE, ..] => Bit::FALSE,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.intern(&operands, Kind::And),
        };
        self.scratch = operands;
        result
    }

    pub(crate) fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    /// `then` if `condition`, else `otherwise`.
    pub(crate) fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            self.choose(!condition, otherwise, then)
        } else if condition == Bit::TRUE || then == otherwise {
            then
        } else if then == Bit::TRUE || then == condition {
            self.or(condition, otherwise)
        } else if then == Bit::FALSE || then == !condition {
            self.and(!condition, otherwise)
        } else if otherwise == Bit::FALSE || otherwise == condition {
            self.and(condition, then)
        } else if otherwise == Bit::TRUE || otherwise == !condition {
            self.or(!condition, then)
        } else {
            let flip = then.is_negated();
            self.intern(&[condition, then.negated_if(flip), otherwise.negated_if(flip)], Kind::Choice)
                .negated_if(flip)
        }
    }

    /// Whether both bits of some pair are true. `is_exclusive` says that the roots allow only one first bit to be.
    pub(crate) fn any_pair(&mut self, pairs: &[[Bit; 2]], is_exclusive: bool) -> Bit {
        if let [[a, b]] = *pairs {
            return self.and(a, b);
        } else if is_exclusive
            && pairs.len() >= FEWEST_SELECTORS
            && pairs.as_flattened().iter().all(|bit| bit.constant().is_none())
        {
            let sides = [0, 1].map(|side| self.any(pairs.iter().map(|pair| pair[side])));
            return self.intern(&[&sides, pairs.as_flattened()].concat(), Kind::Select);
        }
        let paths: SmallVec<[Bit; 8]> =
            pairs.iter().map(|&[selector, value]| self.and(selector, value)).collect();
        self.any(paths)
    }

    pub(crate) fn iff(&mut self, a: Bit, b: Bit) -> Bit {
        let (low, high) = (a.min(b), a.max(b));
        self.choose(low, high, !high)
    }

    pub(crate) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        !self.iff(a, b)
    }
}
