//! From a circuit to clauses.
//!
//! This is Tseitin's encoding with two savings. A gate's variable is tied to the gate only in the direction in
//! which it is used (Plaisted and Greenbaum), and a gate with one user is written into that user's clauses.
//!
//! **Invariant.** Once all inputs have values, unit propagation falsifies the literal of every gate that is used
//! as true but evaluates to false. So it reaches a conflict exactly when a root is false.

use reach_ast::with_stack;
use reach_sat::{ClauseSink, Cnf, Lit, Var};

use super::{Bit, Circuit, Gate};
use crate::TranslateErrorKind;
use crate::error::{Fallible, fail};

/// A conjunction is multiplied into a disjunction only while that repeats no more literals than this.
const MOST_REPEATED: usize = 2;

struct Writer<'a> {
    circuit: &'a Circuit,
    cnf: Cnf,
    /// For each node: how many gates use it, up to 2.
    users: Vec<u8>,
    vars: Vec<Option<Var>>,
    /// For each node: whether its positive and its negative literal have been used.
    is_used: Vec<[bool; 2]>,
    undefined: Vec<Bit>,
    /// The start of every clause that is being written.
    clause: Vec<Lit>,
    pending: Vec<Bit>,
}

/// The clauses that make the roots true, and a literal equivalent to each of the `observed` bits.
///
/// The circuit's inputs are the first variables.
pub(crate) fn to_cnf(circuit: &Circuit, roots: &[Bit], observed: &[Bit]) -> Fallible<(Cnf, Vec<Lit>)> {
    let mut writer = Writer {
        circuit,
        cnf: Cnf::new(circuit.input_count()),
        users: users(circuit, roots.iter().chain(observed).chain(observed).copied()),
        vars: vec![None; circuit.node_count()],
        is_used: vec![[false; 2]; circuit.node_count()],
        undefined: Vec::new(),
        clause: Vec::new(),
        pending: Vec::new(),
    };
    roots.iter().for_each(|&root| writer.require(root));
    let observed = observed.iter().map(|&bit| (writer.lit(!bit), writer.lit(bit)).1).collect();
    for defined in 0_usize.. {
        let Some(bit) = writer.undefined.pop() else { break };
        if defined % 4096 == 4095 && circuit.cancel().is_cancelled() {
            return fail(TranslateErrorKind::Cancelled);
        }
        let lit = writer.lit(bit);
        writer.with(!lit, |writer| writer.expand(bit));
    }
    Ok((writer.cnf, observed))
}

fn users(circuit: &Circuit, roots: impl Iterator<Item = Bit>) -> Vec<u8> {
    let mut users = vec![0_u8; circuit.node_count()];
    let count = |users: &mut [u8], bit: Bit| users[bit.node()] = (users[bit.node()] + 1).min(2);
    roots.for_each(|root| count(&mut users, root));
    for node in (0..users.len()).rev() {
        match circuit.gate(node) {
            _ if users[node] == 0 => {}
            Gate::And(operands) => operands.iter().for_each(|&operand| count(&mut users, operand)),
            Gate::Select(operands) => {
                operands.iter().chain(operands).for_each(|&operand| count(&mut users, operand))
            }
            Gate::Choice([a, b, c]) => {
                [a, a, b, c].into_iter().for_each(|operand| count(&mut users, operand))
            }
            Gate::True | Gate::Input(_) => {}
        }
    }
    users
}

impl Writer<'_> {
    /// A literal that implies the bit.
    fn lit(&mut self, bit: Bit) -> Lit {
        if let Gate::Input(number) = self.circuit.gate(bit.node()) {
            return Var::new(number).with_value(!bit.is_negated());
        }
        if !std::mem::replace(&mut self.is_used[bit.node()][usize::from(bit.is_negated())], true) {
            self.undefined.push(bit);
        }
        self.vars[bit.node()].get_or_insert_with(|| self.cnf.new_var()).with_value(!bit.is_negated())
    }

    fn with(&mut self, lit: Lit, write: impl FnOnce(&mut Self)) {
        self.clause.push(lit);
        write(self);
        self.clause.pop();
    }

    fn is_inlined(&self, bit: Bit) -> bool {
        self.users[bit.node()] == 1 && !matches!(self.circuit.gate(bit.node()), Gate::Input(_))
    }

    /// Writes "the clause so far, or the bit".
    fn require(&mut self, bit: Bit) {
        if self.is_inlined(bit) || bit.constant().is_some() {
            with_stack(|| self.expand(bit));
        } else {
            let lit = self.lit(bit);
            self.with(lit, |writer| writer.cnf.add_clause(&writer.clause));
        }
    }

    /// As `require`, in terms of the gate's operands.
    fn expand(&mut self, bit: Bit) {
        match self.circuit.gate(bit.node()) {
            Gate::True if bit.is_negated() => self.cnf.add_clause(&self.clause),
            Gate::True | Gate::Input(_) => {}
            Gate::And(operands) if !bit.is_negated() => {
                operands.iter().for_each(|&operand| self.require(operand))
            }
            Gate::And(operands) => self.expand_disjunction(operands),
            Gate::Select(operands) => {
                let (sides, pairs) = operands.split_at(2);
                for &[selector, value] in pairs.as_chunks::<2>().0 {
                    let excuse = self.lit(!selector);
                    self.with(excuse, |writer| writer.require(value.negated_if(bit.is_negated())));
                }
                sides.iter().filter(|_| !bit.is_negated()).for_each(|&side| self.require(side));
            }
            Gate::Choice([condition, then, otherwise]) => {
                for (excuse, branch) in [(!condition, then), (condition, otherwise)] {
                    let (excuse, branch) = (self.lit(excuse), branch.negated_if(bit.is_negated()));
                    self.with(excuse, |writer| writer.finish(Some(branch)));
                }
            }
        }
    }

    /// Writes "the clause so far, or one of these is false".
    fn expand_disjunction(&mut self, negated: &[Bit]) {
        let (outer, mut last) = (self.clause.len(), None);
        self.pending.extend_from_slice(negated);
        while let Some(bit) = self.pending.pop().map(|negated| !negated) {
            match self.circuit.gate(bit.node()) {
                Gate::And(operands) if self.is_inlined(bit) && bit.is_negated() => {
                    self.pending.extend_from_slice(operands)
                }
                _ if self.is_inlined(bit) && last.is_none() => last = Some(bit),
                _ => {
                    let lit = self.lit(bit);
                    self.clause.push(lit);
                }
            }
        }
        self.finish(last);
        self.clause.truncate(outer);
    }

    fn finish(&mut self, last: Option<Bit>) {
        match last {
            None => self.cnf.add_clause(&self.clause),
            Some(bit) if self.clause.len() <= MOST_REPEATED => self.require(bit),
            Some(bit) => {
                let lit = self.lit(bit);
                self.with(lit, |writer| writer.cnf.add_clause(&writer.clause));
            }
        }
    }
}
