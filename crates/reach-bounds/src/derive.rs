//! Alloy's rules for the scopes that a command leaves out.
//!
//! Three rules are tried in order of precedence, each until it has nothing to add:
//!
//! 1. An abstract signature has the sum of its extensions' scopes, and its one unscoped extension has the rest.
//! 2. A top-level signature has the overall scope.
//! 3. An extension has its parent's scope.
//!
//! Last, a scope rises to hold the atoms that the exact scopes below it require.

use reach_ast::{Command, Model, Multiplicity, Sig, SigDecl, SigScope};

use crate::order::OrderedSig;
use crate::{BoundsError, BoundsErrorKind};

const DEFAULT_SCOPE: u32 = 3;
const NOT_EXACT: &str = "a `var` signature cannot have an exact scope";

/// How many atoms a signature may have. For a `var` one, each atom that it holds at any time counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EffectiveScope {
    /// The most atoms that it has.
    pub atoms: u32,
    /// The fewest atoms that exact scopes leave it, its own or its extensions'. At the top level, a partial
    /// instance's atoms count too.
    pub required: u32,
    /// Whether it has exactly `atoms`.
    pub is_exact: bool,
    /// Whether only the signature's declaration made the scope exact, as `util/ordering` does.
    pub was_made_exact: bool,
    /// The smaller scope that it would have if its extensions did not need more.
    pub raised_from: Option<u32>,
}

struct Derivation<'a> {
    model: &'a Model,
    atoms: Vec<Option<u32>>,
    is_exact: Vec<bool>,
}

pub(crate) fn effective_scopes(
    model: &Model,
    command: &Command,
    orders: &[OrderedSig],
) -> Result<Vec<Option<EffectiveScope>>, BoundsError> {
    let count = model.sigs().len();
    let mut state = Derivation { model, atoms: vec![None; count], is_exact: vec![false; count] };
    for scope in &command.scope.sigs {
        state.take(scope).map_err(|reason| {
            let sig = model[scope.sig].name.clone();
            BoundsErrorKind::BadScope { sig, atoms: scope.atoms, reason }.at(scope.span.or(command.span))
        })?;
    }
    state.apply_multiplicities();
    while state.balance_abstract_sigs() {}
    let overall = command.scope.overall.or(command.scope.sigs.is_empty().then_some(DEFAULT_SCOPE));
    // Alloy takes a scope on `String` as a signature's, so it too switches the default off.
    let overall = overall.filter(|_| command.scope.overall.is_some() || command.scope.strings.is_none());
    for sig in model.sigs().filter(|&sig| model[sig].is_top_level()) {
        let atoms = state.atoms[sig.index()].or(model[sig].is_enum.then_some(0)).or(overall);
        let missing = || BoundsErrorKind::MissingScope(model[sig].name.clone()).at(command.span);
        state.atoms[sig.index()] = Some(atoms.ok_or_else(missing)?);
    }
    while state.balance_abstract_sigs() {}
    state.inherit();
    if let Some(sig) = model.sigs().find(|&sig| model[sig].is_variable && model[sig].has_exact_scope) {
        let (name, atoms) = (model[sig].name.clone(), state.atoms[sig.index()].unwrap_or(0));
        return Err(BoundsErrorKind::BadScope { sig: name, atoms, reason: NOT_EXACT }.at(model[sig].span));
    }
    Ok(state.finish(orders))
}

/// The atoms that are made for a signature's extensions.
pub(crate) fn required_below(model: &Model, sig: Sig, scopes: &[Option<EffectiveScope>]) -> u32 {
    let extensions = model.extensions(sig).iter().filter_map(|extension| scopes[extension.index()]);
    extensions.fold(0, |sum, scope| scope.required.saturating_add(sum))
}

impl Derivation<'_> {
    fn take(&mut self, scope: &SigScope) -> Result<(), &'static str> {
        let (decl, slot) = (&self.model[scope.sig], &mut self.atoms[scope.sig.index()]);
        match decl.multiplicity {
            _ if decl.superset().is_some() => return Err("a subset signature takes no scope"),
            _ if decl.is_enum => return Err("an enum takes no scope"),
            _ if slot.is_some_and(|earlier| earlier != scope.atoms) => {
                return Err("it already has another scope");
            }
            _ if decl.is_variable && !decl.is_top_level() => {
                return Err("a `var` signature takes a scope only if it is top-level");
            }
            _ if decl.is_variable && scope.is_exact => return Err(NOT_EXACT),
            Multiplicity::One if decl.is_variable && scope.atoms > 0 => *slot = Some(scope.atoms),
            Multiplicity::Lone if decl.is_variable => *slot = Some(scope.atoms),
            Multiplicity::One if scope.atoms != 1 => return Err("it is a `one` signature"),
            Multiplicity::Lone if scope.atoms > 1 => return Err("it is a `lone` signature"),
            Multiplicity::Some if scope.atoms == 0 => return Err("it is a `some` signature"),
            _ => *slot = Some(scope.atoms),
        }
        self.is_exact[scope.sig.index()] |= scope.is_exact;
        Ok(())
    }

    /// A `var one` signature may change its atom, so its scope is like any other.
    fn apply_multiplicities(&mut self) {
        let is_bound = |decl: &SigDecl| decl.superset().is_none() && !decl.is_variable;
        for sig in self.model.sigs().filter(|&sig| is_bound(&self.model[sig])) {
            let multiplicity = self.model[sig].multiplicity;
            if matches!(multiplicity, Multiplicity::One | Multiplicity::Lone) {
                self.atoms[sig.index()].get_or_insert(1);
                self.is_exact[sig.index()] |= multiplicity == Multiplicity::One;
            }
        }
    }

    fn balance_abstract_sigs(&mut self) -> bool {
        let mut changed = false;
        for sig in self.model.sigs().filter(|&sig| self.model[sig].is_abstract) {
            let extensions = self.model.extensions(sig);
            let unscoped: Vec<Sig> =
                extensions.iter().copied().filter(|e| self.atoms[e.index()].is_none()).collect();
            let sum = extensions.iter().filter_map(|e| self.atoms[e.index()]).fold(0, u32::saturating_add);
            match (self.atoms[sig.index()], &unscoped[..]) {
                (None, []) if !extensions.is_empty() => self.atoms[sig.index()] = Some(sum),
                (Some(atoms), [last]) => self.atoms[last.index()] = Some(atoms.saturating_sub(sum)),
                _ => continue,
            }
            changed = true;
        }
        changed
    }

    /// One pass is enough, since every signature comes after its parent.
    fn inherit(&mut self) {
        for sig in self.model.sigs() {
            if let Some(parent) = self.model[sig].parent() {
                self.atoms[sig.index()] = self.atoms[sig.index()].or(self.atoms[parent.index()]);
            }
        }
    }

    fn finish(self, orders: &[OrderedSig]) -> Vec<Option<EffectiveScope>> {
        let mut scopes: Vec<Option<EffectiveScope>> = vec![None; self.atoms.len()];
        for sig in self.model.sigs().rev() {
            let Some(written) = self.atoms[sig.index()] else { continue };
            let (decl, extensions) = (&self.model[sig], self.model.extensions(sig));
            let below = required_below(self.model, sig, &scopes);
            // Alloy fills an ordered signature that is a relation of its own, whatever its scope says.
            let is_filled =
                decl.is_top_level() && extensions.is_empty() && orders.iter().any(|order| order.sig == sig);
            let was_made_exact = !self.is_exact[sig.index()] && (decl.has_exact_scope || is_filled);
            let (atoms, is_exact) = (written.max(below), self.is_exact[sig.index()] || was_made_exact);
            let required = if is_exact { atoms } else { below };
            let raised_from = (written < below).then_some(written);
            scopes[sig.index()] =
                Some(EffectiveScope { atoms, required, is_exact, was_made_exact, raised_from });
        }
        scopes
    }
}
