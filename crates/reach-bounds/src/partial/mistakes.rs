//! What a partial instance cannot mean.

use reach_ast::{Expr, ExprKind, Model, Relational, SetOp, Sig, with_stack};
use reach_eval::Atom;

use super::named::{Atoms, Checked, Setting, refuse};
use super::{Partial, Rule, Target};

impl Partial {
    /// Checks that it speaks of a model's relations, in tuples of their lengths.
    pub(crate) fn check_parts(&self, model: &Model) -> Checked<()> {
        let foreign = || refuse("it has a signature or a field of another model".into());
        for (part, _, tuples) in self.statements() {
            let (name, arity) = match part.target {
                Target::Sig(sig) if model.has_sig(sig) => (model[sig].name.clone(), 1),
                Target::Field(field) if model.has_field(field) => (model.field_name(field), field.arity()),
                _ => return foreign(),
            };
            if let Some(tuple) = tuples.tuples().find(|tuple| tuple.len() != arity as usize) {
                return refuse(format!("`{name}` takes tuples of {arity} atoms, not {}", tuple.len()));
            }
        }
        let mut sigs = self.namings.iter().map(|it| it.1).chain(self.recalled.values().map(|it| it.0));
        if sigs.all(|sig| model.has_sig(sig)) { Ok(()) } else { foreign() }
    }
}

impl Setting<'_> {
    /// A tuple that must be where it never can is a mistake, and not a question whose answer is no.
    pub(super) fn check_types(&self, partial: &Partial, atoms: &Atoms) -> Checked<()> {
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
    fn may_hold(&self, set: &Expr, tuple: &[Atom], atoms: &Atoms) -> bool {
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
}
