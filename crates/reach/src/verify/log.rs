//! A finite log as a trace for the solver: one more state follows it for ever, and a marker says when that has come.
//!
//! **Invariant.** A formula that reads that state has the truth that the whole needs. So a log has such a trace unless some
//! constraints are false whatever follows it, which is what the evaluator asks of a log too.

use rustc_hash::FxHashMap;

use crate::ast::{ExprKind, FormulaKind, Term, TermId, UnaryTemporal, with_stack};
use crate::{Formula, Model};

/// How many steps ahead a term reads what can change: `None` if it reads nothing of the kind.
type Depth = Option<usize>;

const ANY_DEPTH: usize = usize::MAX;

pub(super) struct Blinder<'a> {
    model: &'a Model,
    /// That the log is over, so many steps from now.
    is_over: Vec<Formula>,
    depths: FxHashMap<TermId, Depth>,
    known: FxHashMap<(TermId, bool), Formula>,
}

impl<'a> Blinder<'a> {
    /// The formulas that it is given must outlive it.
    pub(super) fn new(model: &'a Model, is_over: Formula) -> Self {
        Self { model, is_over: vec![is_over], depths: FxHashMap::default(), known: FxHashMap::default() }
    }

    pub(super) fn blind(&mut self, formula: &Formula, wanted: bool) -> Formula {
        if self.depth(formula.term()).is_none() {
            return formula.clone();
        } else if let Some(known) = self.known.get(&(formula.term().id(), wanted)) {
            return known.clone();
        }
        let blind =
            formula.span().into_iter().fold(with_stack(|| self.rebuild(formula, wanted)), Formula::at);
        self.known.insert((formula.term().id(), wanted), blind.clone());
        blind
    }

    fn rebuild(&mut self, formula: &Formula, wanted: bool) -> Formula {
        use FormulaKind as Kind;
        let mut all = |parts: &[Formula]| Vec::from_iter(parts.iter().map(|part| self.blind(part, wanted)));
        Formula::from(match formula.kind() {
            Kind::And(parts) => Kind::And(all(parts)),
            Kind::Or(parts) => Kind::Or(all(parts)),
            Kind::Not(a) => Kind::Not(self.blind(a, !wanted)),
            Kind::Implies(a, b) => Kind::Implies(self.blind(a, !wanted), self.blind(b, wanted)),
            Kind::Iff(a, b) => {
                let mut implies = |a, b| self.blind(a, !wanted).implies(self.blind(b, wanted));
                Kind::And(vec![implies(a, b), implies(b, a)])
            }
            Kind::UnaryTemporal(op, a) => Kind::UnaryTemporal(*op, self.blind(a, wanted)),
            Kind::BinaryTemporal(op, a, b) => {
                Kind::BinaryTemporal(*op, self.blind(a, wanted), self.blind(b, wanted))
            }
            Kind::Quantified(quantifier, decls, body) => {
                let depth = decls.iter().filter_map(|decl| self.depth(decl.bound.expr().term())).max();
                let blind = Kind::Quantified(*quantifier, decls.clone(), self.blind(body, wanted)).into();
                return self.guarded(blind, depth, wanted);
            }
            _ => {
                let depth = self.depth(formula.term());
                return self.guarded(formula.clone(), depth, wanted);
            }
        })
    }

    fn guarded(&mut self, formula: Formula, depth: Depth, wanted: bool) -> Formula {
        let depth = match depth {
            None => return formula,
            Some(ANY_DEPTH) => return wanted.into(),
            Some(depth) => depth,
        };
        while self.is_over.len() <= depth {
            self.is_over.push(self.is_over[self.is_over.len() - 1].after());
        }
        if wanted { self.is_over[depth].or(formula) } else { (!&self.is_over[depth]).and(formula) }
    }

    fn depth(&mut self, term: Term<'_>) -> Depth {
        if let Some(&depth) = self.depths.get(&term.id()) {
            return depth;
        }
        let (model, mut below) = (self.model, None);
        with_stack(|| term.for_each_child(|child| below = below.max(self.depth(child))));
        let next = below.map(|depth| depth.saturating_add(1));
        let depth = match term {
            Term::Expr(expr) => match *expr.kind() {
                ExprKind::Sig(sig) => model[sig].is_variable.then_some(0),
                ExprKind::Field(field) => model[field].is_variable.then_some(0),
                ExprKind::Univ | ExprKind::Iden => {
                    model.sigs().any(|sig| model[sig].is_top_level() && model[sig].is_variable).then_some(0)
                }
                ExprKind::Prime(_) => next,
                _ => below,
            },
            Term::Formula(formula) => match formula.kind() {
                FormulaKind::UnaryTemporal(UnaryTemporal::After, _) => next,
                FormulaKind::UnaryTemporal(op, _) if !op.is_past() => below.and(Some(ANY_DEPTH)),
                FormulaKind::BinaryTemporal(op, ..) if !op.is_past() => below.and(Some(ANY_DEPTH)),
                _ => below,
            },
            Term::Int(_) => below,
        };
        self.depths.insert(term.id(), depth);
        depth
    }
}
