//! The values of the declared relations, and the constraints that their declarations imply.
//!
//! **Invariant.** A relation is marked as functional only after its own declaration has been encoded, and a
//! declaration mentions only earlier relations. So no constraint is simplified by what it is there to enforce.

use std::rc::Rc;

use reach_ast::{Bound, Multiplicity, Overflow, Sig, SigKind};
use rustc_hash::FxHashMap;

use super::within::is_functional;
use super::{Binder, Encoder};
use crate::boolean::{Bit, Matrix};
use crate::error::{Fallible, blame};
use crate::skolem::Goal;
use crate::unknowns::{Role, Unknown};
use crate::{Relation, Subject};

impl Encoder<'_> {
    /// The bits that must all be true.
    pub(crate) fn encode(
        &mut self,
        unknowns: &[Unknown],
        goal: &Goal,
        overflow: Overflow,
    ) -> Fallible<Vec<Bit>> {
        let (model, mut roots) = (self.bounds.model(), Vec::new());
        self.forbids_overflow = overflow == Overflow::Forbid;
        self.declare_sigs(unknowns, &mut roots)?;
        let mut rest = unknowns
            .iter()
            .filter(|unknown| unknown.sig().is_none() && matches!(unknown.role, Role::Value(_)));
        for (field, unknown) in model.fields().zip(&mut rest) {
            let (decl, value) = (&model[field], unknown.matrix());
            let owners = self.sigs[decl.owner.index()].clone();
            for &(owner, exists) in owners.cells() {
                let row = Matrix::new(value.arity - 1, value.row(self.packing, owner, value.arity - 1));
                let declared = self.with_tuple(decl.this, owner, Binder::Every, |this| {
                    this.declare(&row, &decl.bound, exists, &mut roots)
                });
                blame(decl.span, declared)?;
            }
            // The bounds may allow owners that the signature's extensions do not.
            let (packing, arity) = (self.packing, value.arity);
            let owned = value
                .cells()
                .iter()
                .map(|&(tuple, bit)| (bit, owners.get(packing.split(tuple, arity - 1).0)));
            roots.extend(owned.map(|(bit, exists)| self.circuit.implies(bit, exists)));
            self.fields.push(Rc::new(value.functional_if(is_functional(&decl.bound))));
        }
        self.circuit.close_groups(&roots);
        for (skolem, unknown) in goal.skolems.iter().zip(rest) {
            let (decl, value) = (&skolem.decl, unknown.matrix());
            blame(decl.span, self.declare(&value, &decl.bound, Bit::TRUE, &mut roots))?;
            self.globals.insert(decl.var, Rc::new(value.functional_if(is_functional(&decl.bound))));
        }
        for (formula, wanted) in &goal.conjuncts {
            match self.formula(formula, *wanted)?.negated_if(!wanted) {
                Bit::FALSE => return Ok(vec![Bit::FALSE]),
                holds => roots.push(holds),
            }
        }
        Ok(roots)
    }

    /// `exists implies value in bound`, for a value that is otherwise empty.
    fn declare(&mut self, value: &Matrix, bound: &Bound, exists: Bit, roots: &mut Vec<Bit>) -> Fallible<()> {
        roots.push(self.is_inside(value, bound.expr())?);
        let needed = if let Bound::Of(multiplicity @ (Multiplicity::Lone | Multiplicity::One), _) = bound {
            roots.push(self.circuit.at_most_one(&value.bits().collect::<Vec<_>>(), true));
            if *multiplicity == Multiplicity::One { self.circuit.any(value.bits()) } else { Bit::TRUE }
        } else {
            self.multiplicities(value, bound)?
        };
        roots.push(self.circuit.implies(exists, needed));
        let is_sound = self.is_sound(bound)?;
        roots.push(self.circuit.implies(exists, is_sound));
        Ok(())
    }

    fn declare_sigs(&mut self, unknowns: &[Unknown], roots: &mut Vec<Bit>) -> Fallible<()> {
        let model = self.bounds.model();
        let own: FxHashMap<Sig, &Unknown> =
            unknowns.iter().filter_map(|unknown| Some((unknown.sig()?, unknown))).collect();
        for sig in model.sigs().rev().filter(|&sig| model[sig].superset().is_none()) {
            self.sigs[sig.index()] =
                Rc::new(blame(model[sig].span, self.hierarchy(sig, own.get(&sig).copied(), roots))?);
        }

        let universe = self.bounds.universe();
        let literals =
            Matrix::new(1, universe.ints().chain(universe.strings()).map(|atom| (atom.into(), Bit::TRUE)));
        let tops: Vec<_> = model
            .sigs()
            .filter(|&sig| model[sig].is_top_level())
            .map(|sig| self.sigs[sig.index()].clone())
            .collect();
        self.univ = Rc::new(self.algebra().union(1, tops.iter().map(|top| &**top).chain([&literals]))?);

        for sig in model.sigs() {
            match (&model[sig].kind, own.get(&sig)) {
                (SigKind::Equals(parents), _) => self.sigs[sig.index()] = self.expr(parents)?,
                (SigKind::In(parents), Some(unknown)) => {
                    let value = unknown.matrix();
                    roots.push(self.is_inside(&value, parents)?);
                    self.sigs[sig.index()] = Rc::new(value);
                }
                _ => {}
            }
            blame(model[sig].span, self.limit_size(sig, roots))?;
        }
        unknowns.chunk_by(|a, b| a.role == b.role).try_for_each(|same| self.declare_members(same, roots))
    }

    /// The value of a signature, from those of its extensions and its own relation.
    fn hierarchy(&mut self, sig: Sig, own: Option<&Unknown>, roots: &mut Vec<Bit>) -> Fallible<Matrix> {
        let extensions: Vec<_> =
            self.bounds.model().extensions(sig).iter().map(|e| self.sigs[e.index()].clone()).collect();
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

    fn limit_size(&mut self, sig: Sig, roots: &mut Vec<Bit>) -> Fallible<()> {
        let (value, multiplicity) = (self.sigs[sig.index()].clone(), self.bounds.model()[sig].multiplicity);
        roots.extend(self.bounds.sig(sig).lower.iter().map(|atom| value.get(atom)));
        roots.push(self.multiplicity(multiplicity, &value)?);
        let most = self.bounds.scopes().of(sig).map_or(usize::MAX, |scope| scope.atoms as usize);
        if most < value.cells().len() {
            roots.push(!self.circuit.at_least(&value.bits().collect::<Vec<_>>(), most + 1)?[most + 1]);
        }
        let is_lone = matches!(multiplicity, Multiplicity::Lone | Multiplicity::One);
        self.sigs[sig.index()] = Rc::new(Matrix::clone(&value).functional_if(is_lone));
        Ok(())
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

    /// For each top-level signature, whether it has every atom of its upper bound.
    pub(crate) fn full_sigs(&mut self) -> Vec<(Sig, Bit)> {
        let model = self.bounds.model();
        let is_full = |sig: Sig| {
            (
                sig,
                self.circuit
                    .all(self.bounds.sig(sig).upper.iter().map(|atom| self.sigs[sig.index()].get(atom))),
            )
        };
        model.sigs().filter(|&sig| model[sig].is_top_level()).map(is_full).collect()
    }

    /// The relations of the layout.
    pub(crate) fn relations(&self, goal: &Goal) -> Vec<Relation> {
        let model = self.bounds.model();
        let sigs = model
            .sigs()
            .zip(&self.sigs)
            .map(|(sig, value)| (Subject::Sig(sig), model[sig].name.as_str().into(), value));
        let fields = model
            .fields()
            .zip(&self.fields)
            .map(|(f, value)| (Subject::Field(f), model.field_name(f).into(), value));
        let skolems = goal
            .skolems
            .iter()
            .filter_map(|s| Some((s.subject, s.label.clone(), self.globals.get(&s.decl.var)?)));
        sigs.chain(fields)
            .chain(skolems)
            .map(|(subject, name, value)| Relation::new(subject, name, value, self.circuit))
            .collect()
    }
}
