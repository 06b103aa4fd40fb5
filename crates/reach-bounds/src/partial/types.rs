//! Whether a tuple is of a relation's type.
//!
//! **Invariant.** The answer is no only if no scenario can have such a tuple there.

use reach_ast::{Expr, ExprKind, SetOp, Sig, TermId, with_stack};
use reach_eval::Atom;
use rustc_hash::FxHashMap;

use super::Target;
use super::named::{Atoms, Setting};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// An atom with this home.
    Object(Sig),
    Int,
    String,
}

pub(super) struct Types<'a> {
    setting: &'a Setting<'a>,
    /// Whether extensions tell types apart, and not only top-level signatures.
    is_fine: bool,
    known: FxHashMap<(TermId, Vec<Kind>), bool>,
}

impl<'a> Types<'a> {
    pub(super) fn new(setting: &'a Setting<'a>, is_fine: bool) -> Self {
        Self { setting, is_fine, known: FxHashMap::default() }
    }

    pub(super) fn admits(&mut self, target: Target, tuple: &[Atom], atoms: &Atoms) -> bool {
        let kind = |atom: &Atom| match atoms.get(atom) {
            Some(named) => Kind::Object(named.home),
            None if atom.as_int().is_some() => Kind::Int,
            None => Kind::String,
        };
        self.relation(target, &Vec::from_iter(tuple.iter().map(kind)))
    }

    fn relation(&mut self, target: Target, tuple: &[Kind]) -> bool {
        let (setting, model) = (self.setting, self.setting.model);
        match (target, tuple) {
            (Target::Field(field), [owner, rest @ ..]) => {
                self.relation(Target::Sig(model[field].owner), &[*owner])
                    && self.holds(model[field].bound.expr(), rest)
            }
            (Target::Sig(sig), _) if model[sig].superset().is_some() => {
                model[sig].superset().is_some_and(|superset| self.holds(superset, tuple))
            }
            (Target::Sig(sig), &[Kind::Object(home)]) if self.is_fine => {
                setting.is_within(home, sig)
                    || setting.is_within(sig, home) && setting.owner(sig) == setting.owner(home)
            }
            (Target::Sig(sig), &[Kind::Object(home)]) => {
                model.lineage(sig).last() == model.lineage(home).last()
            }
            _ => false,
        }
    }

    fn holds(&mut self, set: &Expr, tuple: &[Kind]) -> bool {
        let key = (set.term().id(), tuple.to_vec());
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let holds = with_stack(|| self.compute(set, tuple));
        self.known.insert(key, holds);
        holds
    }

    fn compute(&mut self, set: &Expr, tuple: &[Kind]) -> bool {
        match set.kind() {
            &ExprKind::Sig(sig) => self.relation(Target::Sig(sig), tuple),
            &ExprKind::Field(field) => self.relation(Target::Field(field), tuple),
            ExprKind::Ints | ExprKind::SeqIndices | ExprKind::Int(_) => tuple == [Kind::Int],
            ExprKind::Strings | ExprKind::String(_) => tuple == [Kind::String],
            ExprKind::Transpose(a) => self.holds(a, &Vec::from_iter(tuple.iter().rev().copied())),
            ExprKind::Union(parts) => parts.iter().any(|part| self.holds(part, tuple)),
            ExprKind::Binary(SetOp::Intersection, a, b) => self.holds(a, tuple) && self.holds(b, tuple),
            ExprKind::Binary(SetOp::Difference | SetOp::Range, a, _)
            | ExprKind::Binary(SetOp::Domain, _, a) => self.holds(a, tuple),
            ExprKind::Binary(SetOp::Product, a, b) => {
                let (head, tail) = tuple.split_at(a.arity() as usize);
                self.holds(a, head) && self.holds(b, tail)
            }
            ExprKind::Binary(SetOp::Join, a, b) => {
                let (model, (head, tail)) = (self.setting.model, tuple.split_at(a.arity() as usize - 1));
                let objects = model.sigs().filter(|&sig| model[sig].superset().is_none()).map(Kind::Object);
                objects.chain([Kind::Int, Kind::String]).any(|middle| {
                    self.holds(a, &[head, &[middle]].concat()) && self.holds(b, &[&[middle], tail].concat())
                })
            }
            _ => true,
        }
    }
}
