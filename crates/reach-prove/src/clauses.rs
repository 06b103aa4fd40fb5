//! One step of a system as clauses, for the search.
//!
//! A gate's variable implies the gate only in the direction that is used, and a gate with one user is written into that
//! user's clauses. The latches are the first variables, and the inputs come next.
//!
//! **Invariant.** Once those have values, unit propagation reaches a conflict if a requirement is false.

use reach_sat::{ClauseSink, Cnf, Lit, Var};

use crate::system::Node;
use crate::{System, Wire};

/// A conjunction is multiplied into a disjunction only while that repeats no more literals than this.
const MOST_REPEATED: usize = 3;

pub(crate) struct Step {
    pub(crate) cnf: Cnf,
    /// Implies the initial requirements.
    pub(crate) is_first: Lit,
    /// How many variables stand for no gate.
    pub(crate) inputs: usize,
    /// By latch: a literal that is true exactly when its next value is.
    pub(crate) next: Vec<Lit>,
}

struct Writer<'a> {
    system: &'a System,
    cnf: Cnf,
    /// By node: how many gates use it, up to 2.
    users: Vec<u8>,
    vars: Vec<Option<Var>>,
    is_used: Vec<[bool; 2]>,
    /// Each says: one of these literals, or this wire.
    pending: Vec<(Vec<Lit>, Wire)>,
}

impl Step {
    pub(crate) fn new(system: &System) -> Self {
        let (count, mut cnf) = (system.nodes.len(), Cnf::new(system.latches.len()));
        let nexts = system.latches.iter().map(|latch| latch.next);
        let roots = system.constraints.iter().chain(&system.initial).copied();
        let mut users = vec![0_u8; count];
        let note = |users: &mut [u8], wire: Wire| users[wire.node()] = (users[wire.node()] + 1).min(2);
        roots.chain(nexts.clone()).chain(nexts.clone()).for_each(|root| note(&mut users, root));
        for node in (0..count).rev() {
            if users[node] > 0 {
                system.operands(node).iter().for_each(|&operand| note(&mut users, operand));
            }
        }
        let is_first = cnf.new_var().positive();
        let var = |(node, kind): (usize, &Node)| match kind {
            Node::Latch(number) => Some(Var::new(*number)),
            Node::Input if users[node] > 0 => Some(cnf.new_var()),
            _ => None,
        };
        let vars = system.nodes.iter().enumerate().map(var).collect();
        let (inputs, is_used) = (cnf.variable_count(), vec![[false; 2]; count]);
        let mut writer = Writer { system, cnf, users, vars, is_used, pending: Vec::new() };
        let next = nexts.map(|wire| (writer.lit(!wire), writer.lit(wire)).1).collect();
        system.constraints.iter().for_each(|&wire| writer.require(Vec::new(), wire));
        system.initial.iter().for_each(|&wire| writer.require(vec![!is_first], wire));
        while let Some((clause, gate)) = writer.pending.pop() {
            writer.expand(clause, gate);
        }
        Self { cnf: writer.cnf, is_first, inputs, next }
    }
}

impl Writer<'_> {
    /// A literal that implies the wire.
    fn lit(&mut self, wire: Wire) -> Lit {
        let node = wire.node();
        let lit = self.vars[node].get_or_insert_with(|| self.cnf.new_var()).with_value(!wire.is_negated());
        if !std::mem::replace(&mut self.is_used[node][usize::from(wire.is_negated())], true)
            && self.is_gate(wire)
        {
            self.pending.push((vec![!lit], wire));
        }
        lit
    }

    fn is_gate(&self, wire: Wire) -> bool {
        matches!(self.system.nodes[wire.node()], Node::And(_))
    }

    fn is_inlined(&self, wire: Wire) -> bool {
        self.users[wire.node()] == 1 && self.is_gate(wire)
    }

    fn require(&mut self, mut clause: Vec<Lit>, wire: Wire) {
        if self.is_inlined(wire) && clause.len() <= MOST_REPEATED {
            self.pending.push((clause, wire));
        } else {
            clause.push(self.lit(wire));
            self.cnf.add_clause(&clause);
        }
    }

    fn expand(&mut self, mut clause: Vec<Lit>, gate: Wire) {
        let operands = self.system.operands(gate.node());
        if !gate.is_negated() {
            return operands.iter().for_each(|&operand| self.require(clause.clone(), operand));
        }
        let (mut negated, mut last) = (operands.to_vec(), None);
        while let Some(wire) = negated.pop().map(|negated| !negated) {
            match self.is_inlined(wire) {
                true if wire.is_negated() => negated.extend(self.system.operands(wire.node())),
                true if last.is_none() => last = Some(wire),
                _ => clause.push(self.lit(wire)),
            }
        }
        match last {
            Some(wire) => self.require(clause, wire),
            None => self.cnf.add_clause(&clause),
        }
    }
}
