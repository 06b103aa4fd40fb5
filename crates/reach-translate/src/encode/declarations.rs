//! The values of the fields and the witnesses, and the constraints that their declarations imply.
//!
//! **Invariant.** A relation is marked as functional only after its own declaration has been encoded, and a
//! declaration mentions only earlier relations. So no constraint is simplified by what it is there to enforce.

use std::rc::Rc;
use std::sync::Arc;

use reach_ast::{Bound, Expr, Field, FieldDecl, Multiplicity, Overflow, Relational, Sig};

use super::time::Timeline;
use super::{Binder, Encoder};
use crate::boolean::{Bit, Matrix};
use crate::error::{Fallible, blame};
use crate::multiplicity::is_functional;
use crate::skolem::Goal;
use crate::unknowns::{Unknown, values_of};
use crate::{Relation, Subject};

impl Encoder<'_> {
    /// Gives every relation its value. The declarations need the resulting bits to be true.
    pub(crate) fn declare_all(
        &mut self,
        unknowns: &[Unknown],
        goal: &Goal,
        overflow: Overflow,
    ) -> Fallible<Vec<Bit>> {
        let (model, mut roots) = (self.bounds.model(), Vec::new());
        self.forbids_overflow = overflow == Overflow::Forbid;
        self.declare_sigs(unknowns, &mut roots)?;
        let values = values_of(unknowns);
        for field in model.fields() {
            blame(model[field].span, self.declare_field(field, &values[&Subject::Field(field)], &mut roots))?;
        }
        self.meet_demands(&mut roots)?;
        self.circuit.close_groups(&roots);
        for skolem in &goal.skolems {
            let (decl, value) = (&skolem.decl, values[&skolem.subject][0].matrix());
            if !skolem.is_deferred {
                let mut own = Vec::new();
                blame(decl.span, self.declare(&value, &decl.bound, Bit::TRUE, &mut own))?;
                self.at_the_start(&mut roots).append(&mut own);
            } else if decl.is_first_order() {
                roots.push(self.multiplicity(Multiplicity::One, &value)?);
            }
            self.globals.insert(decl.var, Rc::new(value.functional_if(skolem.is_functional())));
        }
        Ok(roots)
    }

    /// The parameters and witnesses that are at most one atom.
    pub(crate) fn single_witnesses(&self, goal: &Goal) -> Vec<Rc<Matrix>> {
        let values =
            goal.skolems.iter().filter(|it| it.is_functional()).map(|it| &self.globals[&it.decl.var]);
        values.filter(|value| value.arity == 1).cloned().collect()
    }

    /// For each top-level signature, the atoms that it holds at any time.
    pub(crate) fn present(&self) -> Vec<Rc<Matrix>> {
        let model = self.bounds.model();
        model
            .sigs()
            .filter(|&sig| model[sig].is_top_level())
            .map(|sig| self.ever[sig.index()].clone())
            .collect()
    }

    /// A declaration holds at every moment.
    fn declare_field(&mut self, field: Field, copies: &[&Unknown], roots: &mut Vec<Bit>) -> Fallible<()> {
        let decl = &self.bounds.model()[field];
        let values: Vec<Matrix> = copies.iter().map(|copy| copy.matrix()).collect();
        let changes = decl.is_variable || self.bounds.scopes().can_change(decl.owner);
        let laps = self.laps(decl.bound.expr().term()).max(changes.into());
        for moment in self.moments(laps) {
            let (first, is_passed) = (roots.len(), self.is_passed(moment));
            self.at(moment, |this| this.declare_rows(decl, &values[moment % values.len()], roots))?;
            roots[first..].iter_mut().for_each(|root| *root = self.circuit.implies(is_passed, *root));
        }
        let marked = values.into_iter().map(|value| Rc::new(value.functional_if(is_functional(&decl.bound))));
        self.fields.push(Timeline(marked.collect()));
        Ok(())
    }

    fn declare_rows(&mut self, decl: &FieldDecl, value: &Matrix, roots: &mut Vec<Bit>) -> Fallible<()> {
        let owners = self.sigs[decl.owner.index()].at(self.now).clone();
        let (packing, arity) = (self.packing, value.arity);
        for &(owner, exists) in owners.cells() {
            let row = Matrix::new(arity - 1, value.row(packing, owner, arity - 1));
            self.with_tuple(decl.this, owner, Binder::Every, |this| {
                this.declare(&row, &decl.bound, exists, roots)
            })?;
        }
        if decl.bound.expr().term().is_temporal() {
            // Such a bound may hold atoms that are absent now. The field does not.
            let present = (1..arity).fold(Expr::univ(), |columns, _| columns.product(Expr::univ()));
            roots.push(self.is_inside(value, &present)?);
        }
        // The bounds may allow owners that the signature's extensions do not.
        let owned =
            value.cells().iter().map(|&(tuple, bit)| (bit, owners.get(packing.split(tuple, arity - 1).0)));
        roots.extend(owned.map(|(bit, exists)| self.circuit.implies(bit, exists)));
        self.circuit.spend(value.cells().len())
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

    /// The relations of the layout: each in the first state, and in the later ones if it can change.
    pub(crate) fn relations(&self, goal: &Goal) -> Vec<(Relation, Vec<Relation>)> {
        let (model, scopes) = (self.bounds.model(), self.bounds.scopes());
        let read = |subject, name: Arc<str>, values: &[Rc<Matrix>], is_variable| {
            let relation = |value: &Rc<Matrix>| Relation {
                is_variable,
                ..Relation::new(subject, name.clone(), value, self.circuit)
            };
            (relation(&values[0]), values[1..].iter().map(relation).collect())
        };
        let sigs = model.sigs().zip(&self.sigs).map(|(sig, value)| {
            read(Subject::Sig(sig), model[sig].name.as_str().into(), &value.0, scopes.can_change(sig))
        });
        let fields = model.fields().zip(&self.fields).map(|(field, value)| {
            read(Subject::Field(field), model.field_name(field).into(), &value.0, model[field].is_variable)
        });
        let skolems = goal.skolems.iter().filter_map(|skolem| {
            let value = std::slice::from_ref(self.globals.get(&skolem.decl.var)?);
            Some(read(skolem.subject, skolem.label.clone(), value, false))
        });
        sigs.chain(fields).chain(skolems).collect()
    }

    /// For each signature that can change and is no subset, the atoms that it holds at any time.
    pub(crate) fn ever_held(&self) -> Vec<Relation> {
        let (model, scopes) = (self.bounds.model(), self.bounds.scopes());
        let sigs = model.sigs().filter(|&sig| scopes.can_change(sig) && model[sig].superset().is_none());
        let relation = |sig: Sig| {
            Relation::new(
                Subject::Sig(sig),
                model[sig].name.as_str().into(),
                &self.ever[sig.index()],
                self.circuit,
            )
        };
        sigs.map(relation).collect()
    }
}
