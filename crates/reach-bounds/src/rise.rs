//! Rewrites a command's scope so that it holds a partial instance.
//!
//! **Invariant.** Nothing falls, and a command that holds the partial instance stays as it is.

use std::collections::BTreeSet;

use reach_ast::{Command, Expr, ExprKind, Model, Multiplicity, SetOp, Sig, SigScope, Steps};
use reach_eval::Atom;
use rustc_hash::FxHashSet;

use crate::derive::effective_scopes;
use crate::partial::{Atoms, Presence};
use crate::{BoundsError, BoundsErrorKind, EffectiveScope, Partial, Rule, Scopes, Target};

pub(crate) struct Rise<'a> {
    model: &'a Model,
    pub(crate) command: Command,
    /// The scopes before, with the least for those that were missing.
    pub(crate) written: Scopes,
    missing: Vec<Sig>,
}

impl<'a> Rise<'a> {
    /// A scope may be missing only if the partial instance speaks of that signature.
    pub(crate) fn new(model: &'a Model, command: &Command, partial: &Partial) -> Result<Self, BoundsError> {
        let (mut command, mut missing) = (command.clone(), Vec::new());
        loop {
            let error = match Scopes::derive(model, &command) {
                Ok(written) => return Ok(Self { model, command, written, missing }),
                Err(error) => error,
            };
            let BoundsErrorKind::MissingScope(name) = &error.kind else { return Err(error) };
            let is_new = |sig: &Sig| !missing.contains(sig) && partial.speaks_of(model, *sig);
            let Some(sig) = model.sig_named(name).filter(is_new) else { return Err(error) };
            let least = matches!(model[sig].multiplicity, Multiplicity::Some | Multiplicity::One);
            command.scope.sigs.push(SigScope::at_most(least.into(), sig));
            missing.push(sig);
        }
    }

    /// The scopes that are written rise first. Alloy's rules then give the others, and the outermost that is still too
    /// small is written too, until none is.
    pub(crate) fn sigs(&mut self, atoms: &Atoms) -> Result<(), BoundsError> {
        let mut needs = self.needs(atoms);
        for sig in Vec::from_iter(self.command.scope.sigs.iter().map(|scope| scope.sig)) {
            if self.can_rise(sig) && needs[sig.index()] > self.before(sig) {
                self.write(sig, needs[sig.index()]);
            }
        }
        loop {
            let scopes = effective_scopes(self.model, &self.command, &self.written.orders)?;
            let Some((sig, atoms)) = self.lack(&scopes, &mut needs) else { return Ok(()) };
            self.write(sig, atoms);
        }
    }

    fn before(&self, sig: Sig) -> u32 {
        self.written.of(sig).map_or(0, |scope| scope.atoms)
    }

    fn is_exact(&self, sig: Sig) -> bool {
        self.written.of(sig).is_some_and(|scope| scope.is_exact)
    }

    fn can_rise(&self, sig: Sig) -> bool {
        let decl = &self.model[sig];
        let is_single = matches!(decl.multiplicity, Multiplicity::One | Multiplicity::Lone);
        decl.superset().is_none() && !decl.is_enum && (decl.is_variable || !is_single)
    }

    /// The extensions among which an abstract signature's atoms are shared out.
    fn shares(&self, sig: Sig) -> &'a [Sig] {
        if self.model[sig].is_abstract { self.model.extensions(sig) } else { &[] }
    }

    /// By signature: the atoms that it must have room for.
    fn needs(&self, atoms: &Atoms) -> Vec<u32> {
        let (mut needs, mut places) =
            (vec![0_u32; self.model.sigs().len()], vec![0; self.model.sigs().len()]);
        for named in atoms.values() {
            needs[named.seat.index()] += u32::from(named.presence >= Presence::Optional);
            if named.is_ordered {
                places[named.owner.index()] = places[named.owner.index()].max(named.number.saturating_add(1));
            }
        }
        for sig in self.model.sigs().rev() {
            // No scope makes room for an atom that no extension can take.
            let is_closed =
                !self.shares(sig).is_empty() && self.shares(sig).iter().all(|&it| self.is_exact(it));
            let own = if is_closed { 0 } else { needs[sig.index()] };
            let all =
                self.model.extensions(sig).iter().fold(own, |sum, it| sum.saturating_add(needs[it.index()]));
            let exact = if self.is_exact(sig) { self.before(sig) } else { 0 };
            needs[sig.index()] = all.max(places[sig.index()]).max(exact);
        }
        needs
    }

    /// The first scope to write. Atoms of an abstract signature that find no room add to the needs of each extension.
    fn lack(&self, scopes: &[Option<EffectiveScope>], needs: &mut [u32]) -> Option<(Sig, u32)> {
        let atoms = |sig: Sig| scopes[sig.index()].map_or(0, |scope| scope.atoms);
        for sig in self.model.sigs().filter(|&sig| self.can_rise(sig)) {
            let wanted = needs[sig.index()].max(self.before(sig));
            if atoms(sig) < wanted {
                // A `var` extension takes no scope, but gets it from above.
                let is_scoped = |&it: &Sig| !self.model[it].is_variable || self.model[it].is_top_level();
                let scoped = self.model.lineage(sig).find(is_scoped).filter(|&it| self.can_rise(it));
                let raised = |it: Sig| atoms(it).checked_add(wanted - atoms(sig)).map(|atoms| (it, atoms));
                match scoped.and_then(raised) {
                    Some(lack) => return Some(lack),
                    None => continue,
                }
            }
            let room = |it: Sig, needs: &[u32]| atoms(it).max(needs[it.index()]);
            let left = self
                .shares(sig)
                .iter()
                .fold(needs[sig.index()], |left, &it| left.saturating_sub(room(it, needs)));
            for &it in
                self.shares(sig).iter().filter(|&&it| left > 0 && self.can_rise(it) && !self.is_exact(it))
            {
                needs[it.index()] = room(it, needs) + left;
            }
        }
        None
    }

    fn write(&mut self, sig: Sig, atoms: u32) {
        let scope = &mut self.command.scope;
        scope.keep_defaults();
        if scope.sigs.iter().all(|it| it.sig != sig) {
            scope.sigs.push(SigScope::at_most(atoms, sig));
        }
        scope.sigs.iter_mut().filter(|it| it.sig == sig).for_each(|it| it.atoms = atoms);
    }

    /// The bit width, the sequence length and the strings.
    pub(crate) fn literals(&mut self, partial: &Partial) {
        let width = |value: i64| 65 - if value < 0 { value.leading_ones() } else { value.leading_zeros() };
        let (mut bits, mut length, mut strings) = (0, 0, BTreeSet::new());
        for (part, rule, tuples) in partial.statements() {
            let indices = match (part.target, rule) {
                (Target::Field(field), Rule::Must | Rule::Near) => {
                    index_columns(self.model[field].bound.expr())
                }
                _ => Vec::new(),
            };
            for (column, atom) in tuples.tuples().flat_map(|tuple| (0..).zip(tuple)) {
                match *atom {
                    Atom::Int(value) => {
                        bits = bits.max(width(value.into()));
                        if indices.contains(&column) {
                            length = length.max(u32::try_from(value).map_or(0, |index| index + 1));
                        }
                    }
                    Atom::String(ref text) => _ = strings.insert(text),
                    Atom::Object { .. } => {}
                }
            }
        }
        let (scope, written) = (&mut self.command.scope, &self.written);
        if length > written.sequence_length() {
            (scope.sequence_length, bits) = (Some(length), bits.max(width(length.into())));
        }
        if bits > written.bit_width() {
            // The bit width may have been what held the sequences short.
            scope.sequence_length.get_or_insert(written.sequence_length());
            scope.bit_width = Some(bits);
        }
        // A new string takes the place of a made-up one, so those that are mentioned are listed too.
        if strings.iter().any(|text| written.strings().binary_search(text).is_err()) {
            self.command.strings.iter().for_each(|text| _ = strings.remove(text));
            self.command.strings.extend(strings.into_iter().cloned());
        }
    }

    /// `1.. steps` stays as it is.
    pub(crate) fn steps(&mut self, states: u32) {
        if self.written.max_steps().is_some_and(|steps| steps < states) && !self.written.has_open_steps() {
            self.command.scope.steps.get_or_insert(Steps::from(states)).max = Some(states);
        }
    }

    /// What is larger in the scopes of the raised command.
    pub(crate) fn words(&self, raised: &Scopes) -> Vec<String> {
        let is_written = |&sig: &Sig| self.command.scope.sigs.iter().any(|scope| scope.sig == sig);
        let sig = |sig: Sig| {
            let atoms = raised.of(sig)?.atoms;
            let has_risen = atoms > self.before(sig) || self.missing.contains(&sig);
            has_risen.then(|| format!("{} to {atoms}", self.model[sig].name))
        };
        let others = |it: &Scopes| {
            [it.bit_width(), it.sequence_length(), it.strings().len() as u32, it.max_steps().unwrap_or(0)]
        };
        let units = [("Int", " bits"), ("seq", ""), ("String", ""), ("steps", "")];
        let others = (others(&self.written).into_iter().zip(others(raised)).zip(units))
            .filter(|((old, new), _)| new > old)
            .map(|((_, new), (name, unit))| format!("{name} to {new}{unit}"));
        self.model.sigs().filter(is_written).filter_map(sig).chain(others).collect()
    }
}

/// The columns of a field with this bound that hold the indices of a sequence.
fn index_columns(bound: &Expr) -> Vec<u32> {
    let (mut pending, mut seen, mut columns) = (vec![(bound, 1)], FxHashSet::default(), Vec::new());
    while let Some((expr, column)) = pending.pop() {
        match expr.kind() {
            _ if !seen.insert((expr.term().id(), column)) => {}
            ExprKind::SeqIndices => columns.push(column),
            ExprKind::Binary(SetOp::Product, left, right) => {
                pending.extend([(left, column), (right, column + left.arity())]);
            }
            _ => {}
        }
    }
    columns
}
