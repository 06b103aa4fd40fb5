//! A transition system, as a circuit with latches.
//!
//! **Invariant.** A gate comes after its operands, has no constant among them, and is like no other gate.

use std::sync::Arc;

use reach_sat::{Lit, Var};
use rustc_hash::FxHashMap;

/// A value that a [`System`] computes in each step. `!wire` is its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(u32);

impl Wire {
    /// True in every step.
    pub const TRUE: Self = Self(0);
    /// False in every step.
    pub const FALSE: Self = Self(1);

    pub(crate) fn node(self) -> usize {
        self.0 as usize >> 1
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Input,
    Latch(usize),
    /// With no operands, it is true.
    And(Arc<[Wire]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Latch {
    pub(crate) name: Arc<str>,
    pub(crate) now: Wire,
    pub(crate) next: Wire,
    /// What must be true in infinitely many steps.
    pub(crate) fairness: Wire,
}

/// Values of some latches, ascending. A literal's variable is the number of its latch.
pub(crate) type Cube = Vec<Lit>;

/// A transition system, and the question whether it has a *path*.
///
/// A state gives each latch a value. In a step, the inputs take any values that meet the requirements, and each latch
/// then takes its next value. A path is an infinite sequence of steps in which the goal and each fairness condition are
/// true infinitely often. Only the initial requirements limit its first state.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) nodes: Vec<Node>,
    gates: FxHashMap<Arc<[Wire]>, Wire>,
    pub(crate) latches: Vec<Latch>,
    pub(crate) initial: Vec<Wire>,
    pub(crate) constraints: Vec<Wire>,
    pub(crate) goal: Wire,
    /// Each has the image of every latch.
    pub(crate) symmetries: Vec<Vec<Var>>,
    pub(crate) is_malformed: bool,
}

impl Default for System {
    fn default() -> Self {
        Self {
            nodes: vec![Node::And(Arc::default())],
            gates: FxHashMap::default(),
            latches: Vec::new(),
            initial: Vec::new(),
            constraints: Vec::new(),
            goal: Wire::TRUE,
            symmetries: Vec::new(),
            is_malformed: false,
        }
    }
}

impl System {
    /// A system with no latch and no requirement.
    pub fn new() -> Self {
        Self::default()
    }

    /// A value that is chosen afresh in each step.
    pub fn input(&mut self) -> Wire {
        self.push(Node::Input)
    }

    /// One more bit of the state. It keeps its value, unless it is [given a next one](Self::set_next).
    ///
    /// Latches are numbered from 0 in the order they are made. Names serve AIGER and [guesses](crate::Prover::guess).
    pub fn latch(&mut self, name: &str) -> Wire {
        let now = self.push(Node::Latch(self.latches.len()));
        self.latches.push(Latch { name: name.into(), now, next: now, fairness: Wire::TRUE });
        now
    }

    /// Whether all of these are true.
    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        let mut operands: Vec<Wire> = wires.into_iter().map(|wire| self.own(wire)).collect();
        operands.retain(|&wire| wire != Wire::TRUE);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Wire::TRUE,
            [only] => only,
            [Wire::FALSE, ..] => Wire::FALSE,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Wire::FALSE,
            _ => self.gates.get(&operands[..]).copied().unwrap_or_else(|| {
                let operands = Arc::<[Wire]>::from(operands);
                let gate = self.push(Node::And(operands.clone()));
                *self.gates.entry(operands).or_insert(gate)
            }),
        }
    }

    /// Whether any of these is true.
    pub fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(wires.into_iter().map(|wire| !wire))
    }

    /// `then` if `condition`, else `otherwise`.
    pub fn choose(&mut self, condition: Wire, then: Wire, otherwise: Wire) -> Wire {
        let cases = [self.any([!condition, then]), self.any([condition, otherwise])];
        self.all(cases)
    }

    /// Sets the value that a latch takes after a step.
    pub fn set_next(&mut self, latch: Wire, next: Wire) {
        let next = self.own(next);
        self.number(latch).into_iter().for_each(|number| self.latches[number].next = next);
    }

    /// Sets a condition that a path meets infinitely often. It belongs to a latch, which tells how symmetries move it.
    pub fn set_fairness(&mut self, latch: Wire, condition: Wire) {
        let condition = self.own(condition);
        self.number(latch).into_iter().for_each(|number| self.latches[number].fairness = condition);
    }

    /// Sets the condition, among those to meet infinitely often, that is the likeliest never to be met at all.
    pub fn set_goal(&mut self, goal: Wire) {
        self.goal = self.own(goal);
    }

    /// Requires a wire to be true in every step.
    pub fn require(&mut self, wire: Wire) {
        let wire = self.own(wire);
        self.constraints.push(wire);
    }

    /// Requires a wire to be true in the first step.
    pub fn require_initially(&mut self, wire: Wire) {
        let wire = self.own(wire);
        self.initial.push(wire);
    }

    /// States that exchanging the values within each pair of latches takes steps to steps, first steps to first steps, and
    /// the goal and the fairness conditions to themselves.
    ///
    /// It is taken on trust while a proof is sought. If it is untrue, the proof may be [refused](crate::Error::Refused).
    pub fn add_symmetry(&mut self, pairs: impl IntoIterator<Item = (Wire, Wire)>) {
        let mut images = Vec::from_iter((0..self.latches.len()).map(Var::new));
        for (a, b) in pairs {
            match self.number(a).zip(self.number(b)) {
                Some((a, b)) if images[a].index() == a && images[b].index() == b => images.swap(a, b),
                _ => self.is_malformed = true,
            }
        }
        self.symmetries.push(images);
    }

    /// The wire that says that a latch has a value now, or in the next state.
    pub(crate) fn wire(&self, value: Lit, is_next: bool) -> Wire {
        let latch = &self.latches[value.var().index()];
        (if is_next { latch.next } else { latch.now }).negated_if(!value.is_positive())
    }

    pub(crate) fn operands(&self, node: usize) -> &[Wire] {
        if let Node::And(operands) = &self.nodes[node] { operands } else { &[] }
    }

    fn push(&mut self, node: Node) -> Wire {
        self.nodes.push(node);
        Wire((self.nodes.len() as u32 - 1) << 1)
    }

    fn own(&mut self, wire: Wire) -> Wire {
        self.is_malformed |= wire.node() >= self.nodes.len();
        if self.is_malformed { Wire::FALSE } else { wire }
    }

    fn number(&mut self, latch: Wire) -> Option<usize> {
        match self.nodes.get(latch.node()) {
            Some(&Node::Latch(number)) if !latch.is_negated() => return Some(number),
            _ => self.is_malformed = true,
        }
        None
    }
}
