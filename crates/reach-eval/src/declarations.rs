//! Checking the declarations of signatures and fields, which hold in every state.

use reach_ast::{Field, Model, Sig, SigKind};
use rustc_hash::FxHashSet;

use crate::bound::allows;
use crate::lasso::State;
use crate::machine::{Binder, Machine};
use crate::table::Table;
use crate::violation::{Checked, Stop, require};
use crate::{Atom, EvalError, ViolationKind};

impl Machine {
    pub(crate) fn check_declarations(&mut self, model: &Model) -> Checked {
        let states = self.lasso.states.len();
        self.at_each_time(states, |machine| {
            machine.check_disjoint(model, model.sigs().filter(|&sig| model[sig].is_top_level()))?;
            model.sigs().try_for_each(|sig| machine.check_sig(model, sig))
        })?;
        if states > 1 {
            model.sigs().try_for_each(|sig| self.check_history(model, sig))?;
        }
        for field in model.fields() {
            let (decl, first) = (&model[field], self.lasso.states[0].fields[field.index()].clone());
            let end = self.lasso.settled_round(decl.bound.expr().term()).end;
            self.at_each_time(end, |machine| {
                let may_be = decl.is_variable || machine.state().fields[field.index()] == first;
                require(may_be, decl.span, ViolationKind::FieldChanges(field))?;
                machine.check_field(model, field)
            })?;
        }
        Ok(())
    }

    fn at_each_time(&mut self, end: usize, mut check: impl FnMut(&mut Self) -> Checked) -> Checked {
        (0..end).try_for_each(|time| {
            let mut checked = self.at(time, &mut check);
            if let Err(Stop::Violated(violation)) = &mut checked {
                violation.state = Some(self.lasso.index(time));
            }
            checked
        })
    }

    /// Requires that a signature changes only if it may, and that its atoms are never present outside it.
    fn check_history(&mut self, model: &Model, sig: Sig) -> Checked {
        let (decl, states) = (&model[sig], &self.lasso.states);
        let atoms = |state: &State| state.sigs[sig.index()].clone();
        let first = atoms(&states[0]);
        let ever =
            Table::new(1, states.iter().flat_map(|state| state.sigs[sig.index()].cells()).copied().collect());
        self.at_each_time(states.len(), |machine| {
            let (now, present) = (atoms(machine.state()), &machine.state().objects);
            require(decl.is_variable || now == first, decl.span, ViolationKind::SigChanges(sig))?;
            let stays = decl.superset().is_some()
                || ever.rows().all(|atom| now.contains(atom) == present.contains(atom));
            require(stays, decl.span, ViolationKind::Migration(sig))
        })
    }

    /// Requires that no two signatures share an atom, and gives the number of their atoms.
    fn check_disjoint(&self, model: &Model, sigs: impl Iterator<Item = Sig>) -> Result<usize, Stop> {
        let mut seen = FxHashSet::default();
        for sig in sigs {
            let is_apart = self.state().sigs[sig.index()].cells().iter().all(|&atom| seen.insert(atom));
            require(is_apart, model[sig].span, ViolationKind::Overlap(sig))?;
        }
        Ok(seen.len())
    }

    fn check_sig(&mut self, model: &Model, sig: Sig) -> Checked {
        let (decl, atoms) = (&model[sig], self.state().sigs[sig.index()].clone());
        match &decl.kind {
            SigKind::TopLevel => {
                let is_object = |&atom| matches!(self.atoms.atom(atom), Atom::Object { .. });
                require(atoms.cells().iter().all(is_object), decl.span, ViolationKind::StrayAtom(sig))?;
            }
            // The parent has checked it.
            SigKind::Extends(_) => {}
            SigKind::In(parents) | SigKind::Equals(parents) => {
                let parents = self.expr(parents)?.value;
                require(atoms.is_subset(&parents), decl.span, ViolationKind::StrayAtom(sig))?;
                let is_complete = matches!(decl.kind, SigKind::In(_)) || atoms == parents;
                require(is_complete, decl.span, ViolationKind::MissingAtom(sig))?;
            }
            _ => return Err(EvalError::UnknownOperator.into()),
        }
        let extensions = model.extensions(sig);
        for &extension in extensions {
            let is_inside = self.state().sigs[extension.index()].is_subset(&atoms);
            require(is_inside, model[extension].span, ViolationKind::StrayAtom(extension))?;
        }
        let is_covered = self.check_disjoint(model, extensions.iter().copied())? == atoms.len();
        require(
            !decl.is_abstract || extensions.is_empty() || is_covered,
            decl.span,
            ViolationKind::Abstract(sig),
        )?;
        require(allows(decl.multiplicity, atoms.len()), decl.span, ViolationKind::Multiplicity(sig))
    }

    fn check_field(&mut self, model: &Model, field: Field) -> Checked {
        let decl = &model[field];
        let (owners, tuples) =
            (self.state().sigs[decl.owner.index()].clone(), self.state().fields[field.index()].clone());
        let is_owned = tuples.rows().all(|row| owners.contains(&row[..1]));
        require(is_owned, decl.span, ViolationKind::StrayTuple(field))?;
        for owner in owners.rows() {
            let image = tuples.after(owner);
            // A bound with a prime may hold atoms that are absent now.
            let is_absent = |&atom: &u32| {
                !self.state().objects.contains(&[atom])
                    && matches!(self.atoms.atom(atom), Atom::Object { .. })
            };
            let is_present = !(decl.bound.expr().term().is_temporal() && image.cells().iter().any(is_absent));
            let fits = |machine: &mut Self| machine.is_within(&image, &decl.bound);
            if !(is_present && self.with_variable(decl.this, Table::single(owner), Binder::Every, fits)?) {
                return require(
                    false,
                    decl.span,
                    ViolationKind::FieldBound(field, self.atoms.atom(owner[0])),
                );
            }
        }
        Ok(())
    }
}
