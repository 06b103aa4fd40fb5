//! Checking the declarations of signatures and fields, which hold in every state.

use reach_ast::{Field, Model, Sig, SigKind, Span};
use rustc_hash::FxHashSet;

use crate::bound::allows;
use crate::machine::{Binder, Machine};
use crate::table::{Cells, Table};
use crate::violation::{Checked, MOST_CASES, Stop};
use crate::{EvalError, Violation, ViolationKind};

impl Machine {
    pub(crate) fn check_declarations(&mut self, model: &Model) -> Checked {
        let states = self.lasso.states.len();
        let varies = |machine: &mut Self, sig: Sig| {
            let mut family = model.extensions(sig).iter().chain([&sig]);
            family.any(|sig| machine.lasso.sig_varies[sig.index()])
                || model[sig].superset().is_some_and(|parents| machine.lasso.traits(parents.term()).varies)
        };
        let changing = Vec::from_iter(model.sigs().filter(|&sig| varies(self, sig)));
        self.at_each_time(states, |machine| {
            if machine.now == 0 || machine.lasso.objects_vary {
                machine.check_disjoint(model, model.sigs().filter(|&sig| model[sig].is_top_level()))?;
            }
            match machine.now {
                0 => model.sigs().try_for_each(|sig| machine.check_sig(model, sig)),
                _ => changing.iter().try_for_each(|&sig| machine.check_sig(model, sig)),
            }
        })?;
        for sig in model.sigs() {
            if self.lasso.sig_varies[sig.index()] || self.lasso.objects_vary {
                self.check_history(model, sig)?;
            }
        }
        for field in model.fields() {
            let (decl, first) = (&model[field], self.lasso.states[0].fields[field.index()].clone());
            let (bound, lasso) = (decl.bound.expr().term(), &mut self.lasso);
            let varies = lasso.field_varies[field.index()]
                || lasso.sig_varies[decl.owner.index()]
                || lasso.traits(bound).varies;
            let end = if varies { lasso.settled_round(bound).end.min(lasso.known) } else { 1 };
            self.at_each_time(end, |machine| {
                let now = machine.state().fields[field.index()].clone();
                if !decl.is_variable && now != first {
                    machine.forbid(
                        &now.apart_from(&first),
                        "tuple",
                        decl.span,
                        ViolationKind::FieldChanges(field),
                    )?;
                }
                machine.check_field(model, field)
            })?;
        }
        Ok(())
    }

    fn at_each_time(&mut self, end: usize, mut check: impl FnMut(&mut Self) -> Checked) -> Checked {
        (0..end).try_for_each(|time| self.at(time, &mut check))
    }

    /// Any row breaks a declaration. A case calls it by `name`.
    fn forbid(&mut self, rows: &Table, name: &str, span: Option<Span>, kind: ViolationKind) -> Checked {
        if rows.is_empty() { Ok(()) } else { self.report(rows, name, span, kind) }
    }

    /// Notes a violation, unless an earlier state had it.
    fn report(&mut self, rows: &Table, name: &str, span: Option<Span>, kind: ViolationKind) -> Checked {
        let is_same = |old: &Violation| match (&old.kind, &kind) {
            (ViolationKind::FieldBound(old, _), ViolationKind::FieldBound(new, _)) => old == new,
            (old, new) => old == new,
        };
        if self.findings.violations.iter().any(is_same) {
            return Ok(());
        }
        let mut violation = Violation::new(kind, span, Some(self.lasso.index(self.now)));
        if self.findings.wants_all {
            violation.count = rows.len();
            for row in rows.rows().take(MOST_CASES) {
                violation.cases.push(vec![(name.into(), self.atoms.relation(&Table::single(row))?)]);
            }
        }
        self.findings.violations.push(violation);
        if self.findings.wants_all { Ok(()) } else { Err(Stop::Violated) }
    }

    /// Requires that a signature changes only if it may, and that its atoms are never present outside it.
    fn check_history(&mut self, model: &Model, sig: Sig) -> Checked {
        let (decl, states) = (&model[sig], &self.lasso.states);
        let first = states[0].sigs[sig.index()].clone();
        let changed = states.chunk_by(|a, b| a.sigs[sig.index()] == b.sigs[sig.index()]);
        let ever = Table::union_of(changed.map(|same| Ok(same[0].sigs[sig.index()].clone())))?;
        self.at_each_time(states.len(), |machine| {
            let (now, present) = (machine.state().sigs[sig.index()].clone(), machine.state().objects.clone());
            if !decl.is_variable && now != first {
                machine.forbid(&now.apart_from(&first), "atom", decl.span, ViolationKind::SigChanges(sig))?;
            }
            if decl.superset().is_none() {
                let moved = ever.intersection(&present).apart_from(&now);
                machine.forbid(&moved, "atom", decl.span, ViolationKind::Migration(sig))?;
            }
            Ok(())
        })
    }

    /// Requires that no two signatures share an atom, and gives their atoms.
    fn check_disjoint(
        &mut self,
        model: &Model,
        sigs: impl Iterator<Item = Sig>,
    ) -> Result<FxHashSet<u32>, Stop> {
        let mut seen = FxHashSet::default();
        for sig in sigs {
            let shared = self.state().sigs[sig.index()].filter(|atom| !seen.insert(atom[0]));
            self.forbid(&shared, "atom", model[sig].span, ViolationKind::Overlap(sig))?;
        }
        Ok(seen)
    }

    fn check_sig(&mut self, model: &Model, sig: Sig) -> Checked {
        let (decl, atoms) = (&model[sig], self.state().sigs[sig.index()].clone());
        let stray = match &decl.kind {
            SigKind::TopLevel => atoms.filter(|atom| !self.atoms.is_object(atom[0])),
            // The parent has checked it.
            SigKind::Extends(_) => Table::empty(1),
            SigKind::In(parents) | SigKind::Equals(parents) => {
                atoms.difference(&self.select(&atoms, parents, &mut Default::default())?)
            }
            _ => return Err(EvalError::UnknownOperator.into()),
        };
        self.forbid(&stray, "atom", decl.span, ViolationKind::StrayAtom(sig))?;
        if let SigKind::Equals(parents) = &decl.kind {
            let missing = self.expr(parents)?.value.difference(&atoms);
            self.forbid(&missing, "atom", decl.span, ViolationKind::MissingAtom(sig))?;
        }
        let extensions = model.extensions(sig);
        for &extension in extensions {
            let stray = self.state().sigs[extension.index()].difference(&atoms);
            self.forbid(&stray, "atom", model[extension].span, ViolationKind::StrayAtom(extension))?;
        }
        let covered = self.check_disjoint(model, extensions.iter().copied())?;
        if decl.is_abstract && !extensions.is_empty() {
            let own = atoms.filter(|atom| !covered.contains(&atom[0]));
            self.forbid(&own, "atom", decl.span, ViolationKind::Abstract(sig))?;
        }
        if !allows(decl.multiplicity, atoms.len()) {
            self.report(&atoms, "atom", decl.span, ViolationKind::Multiplicity(sig))?;
        }
        Ok(())
    }

    fn check_field(&mut self, model: &Model, field: Field) -> Checked {
        let decl = &model[field];
        let (owners, tuples) =
            (self.state().sigs[decl.owner.index()].clone(), self.state().fields[field.index()].clone());
        let stray = tuples.filter(|row| !owners.contains(&row[..1]));
        self.forbid(&stray, "tuple", decl.span, ViolationKind::StrayTuple(field))?;
        let mut unfit = Cells::new();
        for owner in owners.rows() {
            let image = tuples.after(owner);
            // A bound with a prime may hold atoms that are absent now.
            let is_absent =
                |&atom: &u32| !self.state().objects.contains(&[atom]) && self.atoms.is_object(atom);
            let is_present = !(decl.bound.expr().term().is_temporal() && image.cells().iter().any(is_absent));
            let fits = |machine: &mut Self| machine.is_within(&image, &decl.bound);
            if !(is_present && self.with_variable(decl.this, Table::single(owner), Binder::Every, fits)?) {
                unfit.extend_from_slice(owner);
                if !self.findings.wants_all {
                    break;
                }
            }
        }
        let Some(&first) = unfit.first() else { return Ok(()) };
        let kind = ViolationKind::FieldBound(field, self.atoms.atom(first)?);
        self.report(&Table::new(1, unfit), "this", decl.span, kind)
    }
}
