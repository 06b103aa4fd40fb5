//! The values of the signatures, and the constraints that their declarations imply.
//!
//! The hierarchy and the scopes bind the atoms that a signature holds at any time, just as in a static model. In each
//! state, an extension then holds those of its atoms that its parent holds.

use std::rc::Rc;

use reach_ast::{Multiplicity, Sig, SigKind};
use rustc_hash::FxHashMap;

use super::Encoder;
use super::time::Timeline;
use crate::Subject;
use crate::boolean::{Bit, Matrix};
use crate::error::{Fallible, blame};
use crate::monitors::{Purpose, Topic, Watch};
use crate::unknowns::{Role, Unknown, values_of};

impl Encoder<'_> {
    pub(super) fn declare_sigs(&mut self, unknowns: &[Unknown], roots: &mut Vec<Bit>) -> Fallible<()> {
        let (model, scopes) = (self.bounds.model(), self.bounds.scopes());
        let (own, values): (FxHashMap<Sig, &Unknown>, _) = (
            unknowns.iter().filter_map(|unknown| Some((unknown.sig()?, unknown))).collect(),
            values_of(unknowns),
        );
        for sig in model.sigs().rev().filter(|&sig| model[sig].superset().is_none()) {
            let ever = Rc::new(blame(model[sig].span, self.hierarchy(sig, own.get(&sig).copied(), roots))?);
            self.ever[sig.index()] = ever.clone();
            self.sigs[sig.index()] = if scopes.can_change(sig) {
                blame(model[sig].span, self.states_of(sig, values.get(&Subject::Sig(sig)), roots))?
            } else {
                Timeline(vec![ever])
            };
        }
        self.declare_univ()?;

        for sig in model.sigs() {
            let states = self.moments(scopes.can_change(sig).into());
            match (&model[sig].kind, values.get(&Subject::Sig(sig))) {
                (SigKind::Equals(parents), _) => {
                    let laps = self.laps(parents.term());
                    let values = self.moments(laps).map(|state| self.at(state, |this| this.expr(parents)));
                    let mut values = values.collect::<Fallible<Vec<_>>>()?;
                    // One that is not `var` keeps the union still.
                    for later in values.split_off(states.end.min(values.len())) {
                        roots.push(self.algebra().is_equal(&values[0], &later));
                    }
                    self.sigs[sig.index()] = Timeline(values);
                }
                (SigKind::In(parents), Some(copies)) => {
                    let value = Timeline(copies.iter().map(|copy| Rc::new(copy.matrix())).collect());
                    let laps = self.laps(parents.term());
                    for state in 0..states.end.max(self.moments(laps).end) {
                        roots.push(self.at(state, |this| this.is_inside(value.at(state), parents))?);
                    }
                    self.sigs[sig.index()] = value;
                }
                _ => {}
            }
            blame(model[sig].span, self.limit_size(sig, roots))?;
        }
        for unknown in unknowns {
            if let Role::Copy(sig) = unknown.role {
                let value = unknown.state.map_or_else(
                    || {
                        if scopes.can_change(sig) {
                            &self.ever[sig.index()]
                        } else {
                            self.sigs[sig.index()].at(0)
                        }
                    },
                    |state| self.sigs[sig.index()].at(state as usize),
                );
                let value = value.clone();
                roots.push(self.algebra().is_equal(&unknown.matrix(), &value));
            }
        }
        unknowns.chunk_by(|a, b| a.role == b.role).try_for_each(|same| self.declare_members(same, roots))
    }

    /// The atoms that a signature ever holds, from those of its extensions and its own relation.
    fn hierarchy(&mut self, sig: Sig, own: Option<&Unknown>, roots: &mut Vec<Bit>) -> Fallible<Matrix> {
        let extensions: Vec<_> =
            self.bounds.model().extensions(sig).iter().map(|e| self.ever[e.index()].clone()).collect();
        let mut claims: Vec<_> = extensions.iter().flat_map(|extension| extension.cells()).copied().collect();
        claims.sort_unstable();
        self.circuit.spend(claims.len())?;
        for rivals in claims.chunk_by(|a, b| a.0 == b.0) {
            roots.push(self.circuit.at_most_one(&rivals.iter().map(|cell| cell.1).collect::<Vec<_>>(), true));
        }
        let relation = own.map(Unknown::matrix);
        if let (Some(Role::Value(_)), Some(relation)) = (own.map(|unknown| unknown.role), &relation) {
            roots.extend(claims.iter().map(|&(atom, bit)| self.circuit.implies(bit, relation.get(atom))));
            return Ok(relation.clone());
        }
        self.algebra().union(1, extensions.iter().map(|extension| &**extension).chain(&relation))
    }

    /// The value in each state of a signature that can change. Without copies, it is the union of its extensions.
    fn states_of(
        &mut self,
        sig: Sig,
        copies: Option<&Vec<&Unknown>>,
        roots: &mut Vec<Bit>,
    ) -> Fallible<Timeline> {
        let (extensions, mut states) = (self.bounds.model().extensions(sig), Vec::new());
        for state in self.moments(1) {
            let parts: Vec<_> = extensions.iter().map(|e| self.sigs[e.index()].at(state).clone()).collect();
            let value = match copies {
                Some(copies) => copies[state].matrix(),
                None => self.algebra().union(1, parts.iter().map(|part| &**part))?,
            };
            for (extension, part) in extensions.iter().zip(&parts) {
                let ever = self.ever[extension.index()].clone();
                self.circuit.spend(ever.cells().len())?;
                let present = self.algebra().intersection(&ever, &value);
                roots.push(self.algebra().is_equal(part, &present));
            }
            states.push(Rc::new(value));
        }
        let (held, ever) =
            (self.algebra().union(1, states.iter().map(|s| &**s))?, self.ever[sig.index()].clone());
        if self.monitors.is_none() {
            roots.push(self.algebra().is_equal(&held, &ever));
            return Ok(Timeline(states));
        }
        roots.push(self.algebra().is_subset(&held, &ever));
        for &(atom, is_ever_held) in ever.cells() {
            let values = vec![vec![vec![self.packing.last(atom)]]];
            let watch = Watch::Until { hold: Bit::TRUE, goal: states[0].get(atom) };
            let comes =
                self.watch(watch, Some(true), Purpose { topic: Topic::Presence(sig.index()), values });
            let root = self.circuit.implies(is_ever_held, comes);
            self.at_the_start(roots).push(root);
        }
        Ok(Timeline(states))
    }

    pub(super) fn declare_univ(&mut self) -> Fallible<()> {
        let (model, universe) = (self.bounds.model(), self.bounds.universe());
        let literals =
            Matrix::new(1, universe.ints().chain(universe.strings()).map(|atom| (atom.into(), Bit::TRUE)));
        let in_each_state = self.moments(self.univ_changes().into()).map(|state| {
            let tops = model.sigs().filter(|&sig| model[sig].is_top_level());
            let tops: Vec<_> = tops.map(|sig| self.sigs[sig.index()].at(state).clone()).collect();
            self.algebra().union(1, tops.iter().map(|top| &**top).chain([&literals])).map(Rc::new)
        });
        self.univ = Timeline(in_each_state.collect::<Fallible<_>>()?);
        Ok(())
    }

    /// The multiplicity holds in each state, and the scope over all of them.
    fn limit_size(&mut self, sig: Sig, roots: &mut Vec<Bit>) -> Fallible<()> {
        let (ever, multiplicity) = (self.ever[sig.index()].clone(), self.bounds.model()[sig].multiplicity);
        roots.extend(self.bounds.sig(sig).lower.iter().map(|atom| ever.get(atom)));
        let is_lone = matches!(multiplicity, Multiplicity::Lone | Multiplicity::One);
        for (state, value) in self.sigs[sig.index()].clone().0.into_iter().enumerate() {
            roots.push(self.multiplicity(multiplicity, &value)?);
            self.sigs[sig.index()].0[state] = Rc::new(Matrix::clone(&value).functional_if(is_lone));
        }
        let (scope, most) = (self.bounds.scopes().of(sig), self.bounds.most_atoms(sig));
        if self.is_crowded(sig) {
            roots.push(!self.holds_at_least(sig, most + 1)?);
        } else if scope.is_some() && most < ever.cells().len() {
            roots.push(!self.circuit.at_least(&ever.bits().collect::<Vec<_>>(), most + 1)?[most + 1]);
        }
        Ok(())
    }

    /// Whether a top-level signature has more named atoms to choose from than it may hold.
    fn is_crowded(&self, sig: Sig) -> bool {
        self.bounds.model()[sig].is_top_level()
            && self.bounds.most_atoms(sig) < self.bounds.sig(sig).upper.len()
    }

    /// Counts the atoms that a signature ever holds or, if those are fewer, the ones that it lacks.
    fn holds_at_least(&mut self, sig: Sig, atoms: usize) -> Fallible<Bit> {
        let bits: Vec<Bit> = self.ever[sig.index()].bits().collect();
        let Some(absent) = bits.len().checked_sub(atoms) else { return Ok(Bit::FALSE) };
        Ok(if absent < atoms {
            !self.circuit.at_least(&Vec::from_iter(bits.iter().map(|&bit| !bit)), absent + 1)?[absent + 1]
        } else {
            self.circuit.at_least(&bits, atoms)?[atoms]
        })
    }

    /// Each of the witnesses takes one atom, and no two the same.
    fn declare_members(&mut self, members: &[Unknown], roots: &mut Vec<Bit>) -> Fallible<()> {
        let [first @ Unknown { role: Role::Member(_), .. }, ..] = members else { return Ok(()) };
        let values: Vec<Matrix> = members.iter().map(Unknown::matrix).collect();
        let columns =
            first.open.iter().map(|atom| Matrix::new(1, values.iter().map(|value| (atom, value.get(atom)))));
        for line in values.iter().cloned().chain(columns) {
            roots.push(self.multiplicity(Multiplicity::One, &line)?);
        }
        Ok(())
    }

    /// For each top-level signature, whether it ever holds as many atoms as it may.
    pub(crate) fn full_sigs(&mut self) -> Vec<(Sig, Bit)> {
        let model = self.bounds.model();
        let is_full = |sig: Sig| {
            // A count fails only once the circuit is past a limit or cancelled, which its next poll reports.
            if self.is_crowded(sig) {
                return (sig, self.holds_at_least(sig, self.bounds.most_atoms(sig)).unwrap_or(Bit::FALSE));
            }
            let atoms = self.bounds.sig(sig).upper.iter().map(|atom| self.ever[sig.index()].get(atom));
            (sig, self.circuit.all(atoms))
        };
        model.sigs().filter(|&sig| model[sig].is_top_level()).map(is_full).collect()
    }
}
