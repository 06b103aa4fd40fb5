//! A partial instance, checked against a command: which signature each of its atoms is made for.

use std::collections::BTreeMap;

use reach_ast::{Expr, ExprKind, Model, Relational, SetOp, Sig, with_stack};
use reach_eval::{Atom, Relation};
use rustc_hash::FxHashMap;

use super::{Part, Partial, Rule, Target};
use crate::derive::required_below;
use crate::order::OrderedSig;
use crate::{BoundsErrorKind, EffectiveScope};

/// What a command without a partial instance has.
pub(crate) struct Setting<'a> {
    pub(crate) model: &'a Model,
    pub(crate) orders: &'a [OrderedSig],
    /// By signature.
    pub(crate) changes: &'a [bool],
    /// Whether an integer or a string exists.
    pub(crate) has_literal: &'a dyn Fn(&Atom) -> bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Named {
    pub(super) sig: Sig,
    pub(super) number: u32,
    /// The most specific signature that is said to hold it.
    pub(super) home: Sig,
    /// The owner of its class: the innermost signature around its home that is top-level or has an exact scope.
    pub(super) owner: Sig,
    /// Whether its number is its place in an order.
    pub(super) is_ordered: bool,
    /// False if only a change mentions it.
    pub(super) is_present: bool,
}

pub(super) type Checked<T> = Result<T, BoundsErrorKind>;

fn refuse<T>(message: String) -> Checked<T> {
    Err(BoundsErrorKind::BadPartial(message))
}

impl Setting<'_> {
    pub(super) fn can_change(&self, target: Target) -> bool {
        match target {
            Target::Sig(sig) => self.changes[sig.index()],
            Target::Field(field) => self.model[field].is_variable,
        }
    }

    pub(super) fn checked(&self, part: Part, tuples: &Relation) -> Checked<Part> {
        let (name, arity) = match part.target {
            Target::Sig(sig) if self.model.has_sig(sig) => (self.model[sig].name.clone(), 1),
            Target::Field(field) if self.model.has_field(field) => {
                (self.model.field_name(field), field.arity())
            }
            _ => return refuse("it has a signature or a field of another model".into()),
        };
        if let Some(tuple) = tuples.tuples().find(|tuple| tuple.len() != arity as usize) {
            return refuse(format!("`{name}` takes tuples of {arity} atoms, not {}", tuple.len()));
        }
        let is_missing = |atom: &&Atom| !matches!(atom, Atom::Object { .. }) && !(self.has_literal)(atom);
        match tuples.tuples().flatten().find(is_missing) {
            Some(atom @ Atom::Int(_)) => refuse(format!("{atom} in `{name}` does not fit the bit width")),
            Some(atom) => refuse(format!("{atom} in `{name}` is no string of the model or the command")),
            None => Ok(if self.can_change(part.target) { part } else { part.target.into() }),
        }
    }

    pub(super) fn name_atoms(
        &self,
        partial: &Partial,
        scopes: &[Option<EffectiveScope>],
    ) -> Checked<BTreeMap<Atom, Named>> {
        let model = self.model;
        let sigs: FxHashMap<&str, Sig> = model
            .sigs()
            .filter(|sig| scopes[sig.index()].is_some())
            .map(|sig| (&*model[sig].name, sig))
            .collect();
        let changed = partial.changes.iter().flatten().map(|(part, tuples)| (*part, Rule::Differs, tuples));
        let mut atoms: BTreeMap<Atom, Named> = BTreeMap::new();
        for (part, rule, tuples) in
            partial.rules.iter().map(|(key, tuples)| (key.0, key.1, tuples)).chain(changed)
        {
            for atom in tuples.tuples().flatten() {
                let &Atom::Object { ref name, number } = atom else { continue };
                let Some(&sig) = sigs.get(&**name) else {
                    return refuse(format!(
                        "`{atom}` is not named after a top-level signature or an extension"
                    ));
                };
                let is_present = rule != Rule::Differs;
                let new = Named { sig, number, home: sig, owner: sig, is_ordered: false, is_present };
                let named = atoms.entry(atom.clone()).or_insert(new);
                // An extension comes after its parent.
                if let (Target::Sig(holder), Rule::Must) = (part.target, rule)
                    && scopes[holder.index()].is_some()
                {
                    named.home = named.home.max(holder);
                }
            }
        }
        let exact = |sig: Sig| scopes[sig.index()].filter(|scope| scope.is_exact);
        for (atom, named) in &mut atoms {
            named.owner = named.home;
            while let Some(parent) = model[named.owner].parent().filter(|_| exact(named.owner).is_none()) {
                named.owner = parent;
            }
            let is_ordered =
                self.orders.iter().any(|order| order.sig == named.owner && order.fields.is_some());
            let whole =
                exact(named.owner).filter(|_| is_ordered && required_below(model, named.owner, scopes) == 0);
            named.is_ordered = whole.is_some();
            if let Some(scope) = whole.filter(|scope| named.sig != named.owner || named.number >= scope.atoms)
            {
                let (sig, count) = (&model[named.owner].name, scope.atoms);
                return refuse(format!(
                    "`{atom}` is ordered: call it `{sig}$N`, with its place N below {count}"
                ));
            }
        }
        Ok(atoms)
    }

    /// A tuple that must be where it never can is a mistake, and not a question whose answer is no.
    pub(super) fn check_types(&self, partial: &Partial, atoms: &BTreeMap<Atom, Named>) -> Checked<()> {
        for ((part, _), tuples) in partial.rules.iter().filter(|(key, _)| key.1 == Rule::Must) {
            let (name, columns) = match part.target {
                Target::Sig(sig) => (self.model[sig].name.clone(), sig.expr()),
                Target::Field(field) => {
                    let decl = &self.model[field];
                    (self.model.field_name(field), decl.owner.product(decl.bound.expr()))
                }
            };
            if let Some(tuple) = tuples.tuples().find(|tuple| !self.may_hold(&columns, tuple, atoms)) {
                let tuple = Vec::from_iter(tuple.iter().map(Atom::to_string)).join("->");
                return refuse(format!("{tuple} is not of the type of `{name}`"));
            }
        }
        Ok(())
    }

    /// False only if the top-level signatures rule it out.
    fn may_hold(&self, set: &Expr, tuple: &[Atom], atoms: &BTreeMap<Atom, Named>) -> bool {
        let holds = |set, tuple| with_stack(|| self.may_hold(set, tuple, atoms));
        let top = |sig: Sig| self.model.lineage(sig).last();
        match (set.kind(), tuple) {
            (&ExprKind::Sig(sig), [atom]) => match self.model[sig].superset() {
                Some(superset) => holds(superset, tuple),
                None => atoms.get(atom).is_some_and(|named| top(named.sig) == top(sig)),
            },
            (ExprKind::Ints | ExprKind::SeqIndices, [atom]) => matches!(atom, Atom::Int(_)),
            (ExprKind::Strings, [atom]) => matches!(atom, Atom::String(_)),
            (ExprKind::Union(parts), _) => parts.iter().any(|part| holds(part, tuple)),
            (ExprKind::Binary(SetOp::Product, left, right), _) => tuple
                .split_at_checked(left.arity() as usize)
                .is_some_and(|(head, tail)| holds(left, head) && holds(right, tail)),
            _ => true,
        }
    }

    pub(super) fn make_room(
        &self,
        partial: &Partial,
        atoms: &BTreeMap<Atom, Named>,
        scopes: &mut [Option<EffectiveScope>],
    ) -> Checked<()> {
        let mut counts = vec![0; scopes.len()];
        atoms.values().for_each(|named| counts[named.owner.index()] += u32::from(named.is_present));
        for sig in self.model.sigs() {
            let (needed, decl) =
                (counts[sig.index()] + required_below(self.model, sig, scopes), &self.model[sig]);
            let Some(scope) = &mut scopes[sig.index()] else { continue };
            if needed > scope.atoms {
                let (name, atoms) = (&decl.name, scope.atoms);
                return refuse(format!("it gives `{name}` {needed} atoms, but the scope allows {atoms}"));
            }
            if decl.is_top_level() && !scope.is_exact {
                scope.required = needed;
                if partial.rules.contains_key(&(sig.into(), Rule::Within)) {
                    scope.atoms = needed;
                }
            }
        }
        Ok(())
    }
}
