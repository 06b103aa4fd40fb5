//! Propositional temporal formulas with past operators, whose propositions are sets of states.

use std::collections::HashMap;

/// A bit for each state of a configuration.
pub(super) type States = u128;

/// A formula: a node of [`Formulas`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ltl {
    node: u32,
    pub(super) is_negated: bool,
}

impl Ltl {
    pub(super) const FALSE: Self = Self { node: 0, is_negated: false };
    pub(super) const TRUE: Self = Self { node: 1, is_negated: false };
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The trace is in one of these states.
    In(States),
    And(Vec<Ltl>),
    After(Ltl),
    Until(Ltl, Ltl),
    Before(Ltl),
    Since(Ltl, Ltl),
}

/// Holds each node once.
pub(super) struct Formulas {
    pub(super) all_states: States,
    nodes: Vec<Node>,
    has_past: Vec<bool>,
    numbers: HashMap<Node, u32>,
}

impl Formulas {
    /// There is at least one state.
    pub(super) fn new(states: usize) -> Self {
        let all_states = States::MAX >> (States::BITS as usize - states);
        let mut formulas =
            Self { all_states, nodes: Vec::new(), has_past: Vec::new(), numbers: HashMap::new() };
        formulas.add(Node::In(0));
        formulas.add(Node::In(all_states));
        formulas
    }

    pub(super) fn node(&self, formula: Ltl) -> &Node {
        &self.nodes[formula.node as usize]
    }

    pub(super) fn has_past(&self, formula: Ltl) -> bool {
        self.has_past[formula.node as usize]
    }

    /// The operands, each negated if the formula is.
    pub(super) fn operands(&self, formula: Ltl) -> Vec<Ltl> {
        let signed = |operand: &Ltl| Ltl { is_negated: operand.is_negated != formula.is_negated, ..*operand };
        match self.node(formula) {
            Node::In(_) => Vec::new(),
            Node::And(parts) => parts.iter().map(signed).collect(),
            Node::After(a) | Node::Before(a) => vec![signed(a)],
            Node::Until(a, b) | Node::Since(a, b) => vec![signed(a), signed(b)],
        }
    }

    /// The states in which a formula holds, if it is a proposition.
    pub(super) fn states(&self, formula: Ltl) -> Option<States> {
        let &Node::In(states) = self.node(formula) else { return None };
        Some(if formula.is_negated { self.all_states & !states } else { states })
    }

    pub(super) fn add(&mut self, node: Node) -> Ltl {
        match node {
            Node::After(a) | Node::Until(_, a) | Node::Since(_, a) if a == Ltl::FALSE || a == Ltl::TRUE => {
                return a;
            }
            _ => {}
        }
        if let Some(&node) = self.numbers.get(&node) {
            return Ltl { node, is_negated: false };
        }
        let formula = Ltl { node: self.nodes.len() as u32, is_negated: false };
        let is_past = matches!(node, Node::Before(_) | Node::Since(..));
        self.numbers.insert(node.clone(), formula.node);
        self.nodes.push(node);
        self.has_past.push(is_past || self.operands(formula).into_iter().any(|a| self.has_past(a)));
        formula
    }

    /// Negation goes into propositions and through `after`, where [`all`](Self::all) can merge it.
    pub(super) fn not(&mut self, formula: Ltl) -> Ltl {
        match *self.node(formula) {
            Node::In(states) => self.add(Node::In(self.all_states & !states)),
            Node::After(a) => {
                let a = self.not(a);
                self.add(Node::After(a))
            }
            _ => Ltl { is_negated: !formula.is_negated, ..formula },
        }
    }

    /// The conjunction. It has at most one `after`, and at most one proposition, which comes first.
    pub(super) fn all(&mut self, mut pending: Vec<Ltl>) -> Ltl {
        let (mut states, mut next, mut parts) = (self.all_states, Vec::new(), Vec::new());
        while let Some(part) = pending.pop() {
            match self.node(part) {
                Node::In(own) => states &= own,
                Node::After(a) => next.push(*a),
                Node::And(own) if !part.is_negated => pending.extend(own),
                _ => parts.push(part),
            }
        }
        if !next.is_empty() && states != 0 {
            let next = self.all(next);
            parts.push(self.add(Node::After(next)));
        }
        if states == 0 || parts.contains(&Ltl::FALSE) {
            return Ltl::FALSE;
        }
        parts.sort_unstable();
        parts.dedup();
        if states != self.all_states || parts.is_empty() {
            parts.insert(0, self.add(Node::In(states)));
        }
        if let [only] = parts[..] { only } else { self.add(Node::And(parts)) }
    }

    pub(super) fn any(&mut self, parts: Vec<Ltl>) -> Ltl {
        let negated = parts.into_iter().map(|part| self.not(part)).collect();
        let none = self.all(negated);
        self.not(none)
    }
}
