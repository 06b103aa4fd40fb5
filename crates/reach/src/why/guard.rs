//! `guard implies formula`, written so that the formula's outermost existential quantifiers still get witnesses.
//!
//! Under an implication they would be expanded for every atom instead, which makes a proof far harder.

use rustc_hash::FxHashMap;

use crate::ast::{FormulaKind, Quantifier, TermId, UnaryTemporal, with_stack};
use crate::{Decl, Formula, Relational};

/// The formula or its negation.
pub(super) fn signed(formula: &Formula, is_wanted: bool) -> Formula {
    if is_wanted { formula.clone() } else { !formula.clone() }
}

/// `guard implies formula`, or `guard implies not formula`.
pub(super) fn guarded(guard: &Formula, formula: &Formula, is_wanted: bool) -> Formula {
    Guard { guard, done: FxHashMap::default() }.push(formula, is_wanted)
}

/// `guard implies some decls | body`, for a body that holds while the guard does not.
pub(super) fn optional_witnesses(guard: &Formula, decls: &[Decl], body: Formula) -> Formula {
    let (mut loose, mut parts) = (decls.to_vec(), Vec::new());
    for decl in &mut loose {
        parts.push(guard.implies(decl.var.is_within(decl.bound.clone())));
        decl.bound =
            if decl.is_first_order() { decl.bound.expr().lone_of() } else { decl.bound.expr().set_of() };
    }
    parts.push(body);
    FormulaKind::Quantified(Quantifier::Some, loose, Formula::all_of(parts)).into()
}

struct Guard<'a> {
    guard: &'a Formula,
    done: FxHashMap<(TermId, bool), Formula>,
}

impl Guard<'_> {
    fn push(&mut self, formula: &Formula, is_wanted: bool) -> Formula {
        let key = (formula.term().id(), is_wanted);
        if !self.done.contains_key(&key) {
            let pushed = with_stack(|| self.push_below_root(formula, is_wanted));
            self.done.insert(key, pushed);
        }
        self.done[&key].clone()
    }

    fn push_below_root(&mut self, formula: &Formula, is_wanted: bool) -> Formula {
        use UnaryTemporal::{After, Always, Eventually};
        match (formula.kind(), is_wanted) {
            (FormulaKind::Not(inner), _) => self.push(inner, !is_wanted),
            (FormulaKind::And(parts), true) | (FormulaKind::Or(parts), false) => {
                Formula::all_of(Vec::from_iter(parts.iter().map(|part| self.push(part, is_wanted))))
            }
            (FormulaKind::Implies(a, b), false) => self.push(a, true).and(self.push(b, false)),
            (FormulaKind::UnaryTemporal(After, inner), _) => self.push(inner, is_wanted).after(),
            (FormulaKind::UnaryTemporal(Eventually, inner), true)
            | (FormulaKind::UnaryTemporal(Always, inner), false) => self.push(inner, is_wanted).eventually(),
            (FormulaKind::Quantified(quantifier, decls, body), _)
                if is_wanted == (*quantifier == Quantifier::Some) =>
            {
                optional_witnesses(self.guard, decls, self.push(body, is_wanted))
            }
            _ => self.guard.implies(signed(formula, is_wanted)),
        }
    }
}
