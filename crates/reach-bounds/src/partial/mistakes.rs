//! What a partial instance cannot mean.

use reach_ast::Model;
use reach_eval::{Atom, Relation};

use super::named::{Atoms, Checked, Presence, Setting, refuse};
use super::types::Types;
use super::{Part, Partial, Rule, Target};

fn name(model: &Model, target: Target) -> String {
    match target {
        Target::Sig(sig) => model[sig].name.clone(),
        Target::Field(field) => model.field_name(field),
    }
}

fn spell(tuple: &[Atom]) -> String {
    Vec::from_iter(tuple.iter().map(Atom::to_string)).join("->")
}

impl Partial {
    /// Checks that it speaks of a model's relations, in tuples of their lengths.
    pub(crate) fn check_parts(&self, model: &Model) -> Checked<()> {
        let foreign = || refuse("it has a signature or a field of another model".into());
        for (part, _, tuples) in self.statements() {
            let arity = match part.target {
                Target::Sig(sig) if model.has_sig(sig) => 1,
                Target::Field(field) if model.has_field(field) => field.arity(),
                _ => return foreign(),
            };
            if let Some(tuple) = tuples.tuples().find(|tuple| tuple.len() != arity as usize) {
                let name = name(model, part.target);
                return refuse(format!("`{name}` takes tuples of {arity} atoms, not {}", tuple.len()));
            }
        }
        let mut sigs = self.namings.iter().map(|it| it.1).chain(self.recalled.values().map(|it| it.0));
        if sigs.all(|sig| model.has_sig(sig)) { Ok(()) } else { foreign() }
    }
}

impl Setting<'_> {
    /// A rule about a tuple that can never be there is a mistake, and not a question whose answer is no.
    ///
    /// A tuple that need not be there may be of a sibling's type. One to be near may be of any: dropping it is a repair.
    pub(super) fn check_types(&self, partial: &Partial, atoms: &Atoms) -> Checked<()> {
        let [mut coarse, mut fine] = [false, true].map(|is_fine| Types::new(self, is_fine));
        for (part, rule, tuples) in partial.statements().filter(|it| it.1 != Rule::Near) {
            let types = if rule == Rule::Must { &mut fine } else { &mut coarse };
            if let Some(tuple) = tuples.tuples().find(|tuple| !types.admits(part.target, tuple, atoms)) {
                let name = name(self.model, part.target);
                return refuse(format!("{} is not of the type of `{name}`", spell(tuple)));
            }
        }
        Ok(())
    }

    /// So is a tuple that must be where it must not, and an atom that is left out of its closed signature.
    pub(super) fn check_conflicts(&self, partial: &Partial, atoms: &Atoms) -> Checked<()> {
        let all = Vec::from_iter(partial.statements());
        for &(part, _, needed) in all.iter().filter(|it| it.1 == Rule::Must) {
            let limits =
                all.iter().filter(|it| matches!(it.1, Rule::Never | Rule::Within) && meet(part, it.0));
            for &(_, rule, listed) in limits {
                if let Some(tuple) = needed.tuples().find(|it| listed.contains(it) == (rule == Rule::Never)) {
                    let (tuple, name) = (spell(tuple), name(self.model, part.target));
                    let other = if rule == Rule::Never {
                        "must never be"
                    } else {
                        "is not among the tuples that may be"
                    };
                    return refuse(format!("{tuple} must be in `{name}`, and {other}"));
                }
            }
        }
        for (atom, named) in atoms.iter().filter(|(_, named)| named.presence == Presence::Certain) {
            let lacks = |listed: &Relation| !listed.contains(std::slice::from_ref(atom));
            let is_closed = |&sig: &_| partial.rules.get(&(Part::from(sig), Rule::Within)).is_some_and(lacks);
            if let Some(sig) = self.model.lineage(named.home).find(is_closed) {
                let sig = &self.model[sig].name;
                return refuse(format!(
                    "`{atom}` is mentioned, but is not among the atoms that `{sig}` may have"
                ));
            }
        }
        Ok(())
    }
}

/// Whether two parts are of one relation, and have a time in common.
fn meet(a: Part, b: Part) -> bool {
    let (early, late) = if a.first <= b.first { (a, b) } else { (b, a) };
    let (mut step, mut other) = (early.period.unwrap_or(0), late.period.unwrap_or(0));
    if step == 0 || a.target != b.target {
        return (a.target, a.first) == (b.target, b.first);
    }
    while other > 0 {
        (step, other) = (other, step % other);
    }
    (late.first - early.first).is_multiple_of(step)
}
