//! An invariant, and its check. The check shares neither its solver nor its clauses with the search.

use std::sync::Arc;

use reach_sat::{Backend, Cancel, ClauseSink, Cnf, Lit, Outcome, Solver, Var};

use crate::system::{Cube, Node};
use crate::{Error, System, Wire};

/// An invariant that shows that a system has no path. A fresh solver has confirmed it.
#[derive(Clone, Debug)]
pub struct Proof {
    /// The reduced system.
    pub(crate) system: Arc<System>,
    pub(crate) orbits: Vec<Vec<Cube>>,
}

impl Proof {
    /// Confirms that the first step leads to a state in none of the cubes, that each step from such a state does so too,
    /// and that no such state is the target. It takes no notice of symmetries.
    pub(crate) fn checked(self, backend: &Backend, cancel: &Cancel) -> Result<Self, Error> {
        let (system, cubes) = (&self.system, self.orbits.iter().flatten());
        let lit = |wire: Wire| Var::new(wire.node()).with_value(!wire.is_negated());
        let mut cnf = Cnf::new(system.nodes.len());
        for (node, kind) in system.nodes.iter().enumerate() {
            if let Node::And(operands) = kind {
                let gate = Var::new(node).positive();
                operands.iter().for_each(|&operand| cnf.add_clause(&[!gate, lit(operand)]));
                cnf.add_clause(&Vec::from_iter(operands.iter().map(|&operand| !lit(operand)).chain([gate])));
            }
        }
        let is_first = cnf.new_var().positive();
        system.constraints.iter().for_each(|&wire| cnf.add_clause(&[lit(wire)]));
        system.initial.iter().for_each(|&wire| cnf.add_clause(&[!is_first, lit(wire)]));
        let values =
            |cube: &Cube, is_next| Vec::from_iter(cube.iter().map(|&it| lit(system.wire(it, is_next))));
        for cube in cubes.clone() {
            cnf.add_clause(&Vec::from_iter(values(cube, false).into_iter().map(|it| !it).chain([is_first])));
        }
        let mut solver = backend.load(&cnf, cancel).ok_or(Error::Cancelled)?;
        for cube in cubes.chain([&vec![system.target()]]) {
            let entered: Vec<Lit> = values(cube, true);
            match solver.solve(&entered, cancel) {
                Outcome::Unsatisfiable => solver.add_clause(&Vec::from_iter(entered.iter().map(|&it| !it))),
                Outcome::Satisfiable => return Err(Error::Refused),
                Outcome::Unknown => return Err(Error::Cancelled),
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A true value would move from `a` to `b` and on to the goal, but there is none.
    #[test]
    fn a_proof_needs_each_lemma_and_no_false_one() {
        let mut system = System::new();
        let [a, b, free] = ["a", "b", "free"].map(|name| system.latch(name));
        system.set_next(b, a);
        [!a, !b].into_iter().for_each(|wire| system.require_initially(wire));
        system.require_initially(free);
        system.set_goal(b);
        let check = |lemmas: &[usize]| {
            let orbits = lemmas.iter().map(|&latch| vec![vec![Var::new(latch).positive()]]).collect();
            Proof { system: Arc::new(system.prefix()), orbits }
                .checked(&Backend::default(), &Cancel::new())
                .err()
        };
        assert_eq!(check(&[0, 1]), None);
        // Too weak for the goal, not kept by a step, and false after the first step.
        [&[0][..], &[1], &[0, 1, 2]]
            .into_iter()
            .for_each(|lemmas| assert_eq!(check(lemmas), Some(Error::Refused)));
    }
}
