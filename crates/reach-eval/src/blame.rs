//! Every constraint that is broken: where it is written, from which state on, and by which atoms.

use std::sync::Arc;

use reach_ast::{Decl, Formula, FormulaKind, Model, Quantifier, Span, TermId, UnaryTemporal, with_stack};
use rustc_hash::FxHashSet;

use crate::check::conjuncts;
use crate::context::Context;
use crate::error::Evaluated;
use crate::machine::{Binder, Caches, Machine};
use crate::table::Table;
use crate::violation::MOST_CASES;
use crate::{Violation, ViolationKind};

/// A formula that must hold, its place, and the place of its innermost part if that is elsewhere.
struct Part {
    formula: Formula,
    span: Option<Span>,
    cause: Option<Span>,
}

/// The ways in which a formula is false, at the earliest time that has any.
#[derive(Default)]
struct Cases {
    bound: Vec<(Arc<str>, Table)>,
    time: Option<usize>,
    found: Vec<Vec<(Arc<str>, Table)>>,
    count: usize,
}

impl Machine {
    /// Adds the violations of the facts, and of each claim at its time.
    pub(crate) fn blame_all(&mut self, model: &Model, claims: &[(usize, Formula)]) -> Evaluated<()> {
        let facts = model.facts().iter().enumerate().map(|(at, fact)| (ViolationKind::Fact(at), 0, fact));
        let claims = claims.iter().enumerate().map(|(at, (time, it))| (ViolationKind::Claim(at), *time, it));
        // The cache knows terms by their addresses, so the parts must outlive it.
        let mut all = Vec::new();
        for (kind, time, whole) in facts.chain(claims) {
            for (conjunct, span) in conjuncts(whole, None) {
                let parts = split(conjunct, span, &mut FxHashSet::default());
                all.extend(parts.into_iter().map(|part| (kind.clone(), time, part)));
            }
        }
        let mut told = FxHashSet::default();
        for (kind, time, part) in &all {
            // Of the claims, only those of one time are told, since a later one may fail for the same reason.
            let is_claim = matches!(kind, ViolationKind::Claim(_));
            if is_claim && *time > 0 && told.iter().any(|&earlier| 0 < earlier && earlier < *time) {
                continue;
            }
            self.furthest = 0;
            let holds = self.at(*time, |machine| machine.formula(&part.formula, Context::FRESH))?;
            if !holds || !self.keeps_enum_order(model, &part.formula)? {
                let mut violation =
                    Violation { cause: part.cause, ..Violation::new(kind.clone(), part.span, None) };
                self.at(*time, |machine| machine.locate(&part.formula, &mut violation))?;
                self.findings.violations.push(violation);
                told.extend(is_claim.then_some(*time));
            }
        }
        self.caches = Caches::default();
        self.lasso.traits.clear();
        Ok(())
    }

    /// Finds the state and the cases of a false formula. A trace is read as a log if that shows the fault.
    fn locate(&mut self, formula: &Formula, violation: &mut Violation) -> Evaluated<()> {
        let (whole, states) = (self.lasso.known, self.lasso.states.len());
        let is_false_within = |machine: &mut Self, known| {
            (machine.lasso.known, machine.caches, machine.furthest) = (known, Caches::default(), machine.now);
            machine.formula(formula, Context::FRESH).map(|holds| !holds)
        };
        let is_shown = self.lasso.is_log() || states > 1 && is_false_within(self, states)?;
        if is_shown {
            // It is false within `enough` states, and not within `few`.
            let (mut few, mut enough, mut stride) = (self.now.min(states - 1), states, 1);
            let mut tried = (self.furthest + 1).clamp(few + 1, states);
            while few + 1 < enough {
                if tried == enough || is_false_within(self, tried)? {
                    enough = tried.min(self.furthest.max(few) + 1);
                } else {
                    few = tried;
                }
                tried = enough.saturating_sub(stride).max(few.midpoint(enough)).max(1);
                stride *= 2;
            }
            violation.state = Some(enough - 1);
        }
        (self.lasso.known, self.caches) =
            (violation.state.map_or(whole, |state| state + 1), Caches::default());
        let mut cases = Cases::default();
        let outcome = self.gather(formula, Context::FRESH, &mut cases);
        violation.state = violation.state.or(cases.time.map(|time| self.lasso.index(time)));
        (self.lasso.known, self.caches) = (whole, Caches::default());
        outcome?;
        for case in cases.found.iter().filter(|case| !case.is_empty()) {
            let values = case.iter().map(|(name, value)| Ok((name.clone(), self.atoms.relation(value)?)));
            violation.cases.push(values.collect::<Evaluated<_>>()?);
        }
        violation.count = if violation.cases.is_empty() { 0 } else { cases.count };
        Ok(())
    }

    /// Gathers the cases in which a formula does not have the truth that is wanted, and tells whether there are any.
    fn gather(&mut self, formula: &Formula, context: Context, cases: &mut Cases) -> Evaluated<bool> {
        use {FormulaKind as Kind, UnaryTemporal::*};
        let any = |machine: &mut Self, parts: &[Formula], cases: &mut Cases| {
            parts.iter().try_fold(false, |found, part| Ok(found || machine.gather(part, context, cases)?))
        };
        with_stack(|| match (formula.kind(), context.wanted) {
            (Kind::Not(a), _) => self.gather(a, context.negated(), cases),
            (Kind::Quantified(quantifier, decls, body), wanted)
                if wanted == (*quantifier == Quantifier::All) =>
            {
                self.gather_each(decls, body, context, cases)
            }
            (Kind::UnaryTemporal(Always, a), true) | (Kind::UnaryTemporal(Eventually, a), false) => {
                let mut times = self.times(formula.term(), false);
                times.try_fold(false, |found, time| {
                    Ok(found || self.at(time, |it| it.gather(a, context, cases))?)
                })
            }
            _ if self.formula(formula, context)? == context.wanted => Ok(false),
            (Kind::And(parts), true) | (Kind::Or(parts), false) => any(self, parts, cases),
            (Kind::Implies(_, b), true) => self.gather(b, context, cases),
            (Kind::UnaryTemporal(After, a), _) => self.at(self.now + 1, |it| it.gather(a, context, cases)),
            _ => {
                // In a log, all cases show in its last state.
                let time = if self.lasso.is_log() { 0 } else { self.now };
                if cases.time.is_none_or(|first| time < first) {
                    (cases.time, cases.found, cases.count) = (Some(time), Vec::new(), 0);
                }
                if cases.time == Some(time) {
                    cases.found.extend((cases.count < MOST_CASES).then(|| cases.bound.clone()));
                    cases.count += 1;
                }
                Ok(true)
            }
        })
    }

    fn gather_each(
        &mut self,
        decls: &[Decl],
        body: &Formula,
        context: Context,
        cases: &mut Cases,
    ) -> Evaluated<bool> {
        let Some((decl, rest)) = decls.split_first() else { return self.gather(body, context, cases) };
        let (domain, mut is_found) = (self.expr(decl.bound.expr())?, false);
        if domain.taint.truth(context.wanted).is_some() {
            return Ok(false);
        }
        self.search(&decl.bound, &domain.value, |machine, value| {
            let mut name = decl.name.to_string();
            while cases.bound.iter().any(|(outer, _)| **outer == name) {
                name.push('\'');
            }
            cases.bound.push((name.into(), value.clone()));
            let inner = |machine: &mut Self| machine.gather_each(rest, body, context, cases);
            is_found |= machine.with_variable(decl.var, value, Binder::Every, inner)?;
            cases.bound.pop();
            Ok(false)
        })?;
        Ok(is_found)
    }
}

/// The conjuncts that stand under `all`, `always` and premises, each with those around it.
fn split(formula: &Formula, span: Option<Span>, seen: &mut FxHashSet<TermId>) -> Vec<Part> {
    let is_inside = |inner: &Span| {
        span.is_none_or(|outer| {
            outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
        })
    };
    let whole = || vec![Part { formula: formula.clone(), span: span.or(formula.span()), cause: None }];
    let (inner, wrap): (_, &dyn Fn(Formula) -> Formula) = match formula.kind() {
        _ if !seen.insert(formula.term().id()) => return whole(),
        FormulaKind::And(parts) => {
            let of_part = |part: &Formula| {
                let (own, other) = (part.span().filter(is_inside), part.span().filter(|it| !is_inside(it)));
                let pieces = with_stack(|| split(part, own.filter(|_| parts.len() > 1).or(span), seen));
                pieces.into_iter().map(move |piece| Part { cause: piece.cause.or(other), ..piece })
            };
            return parts.iter().flat_map(of_part).collect();
        }
        FormulaKind::Quantified(Quantifier::All, decls, body) => {
            (body, &|part| FormulaKind::Quantified(Quantifier::All, decls.clone(), part).into())
        }
        FormulaKind::UnaryTemporal(UnaryTemporal::Always, body) => (body, &|part| part.always()),
        FormulaKind::Implies(premise, body) => (body, &|part| premise.implies(part)),
        _ => return whole(),
    };
    match with_stack(|| split(inner, span, seen)) {
        parts if parts.len() < 2 => {
            let span = span.or(formula.span()).or(parts.first().and_then(|part| part.span));
            vec![Part { formula: formula.clone(), span, cause: None }]
        }
        parts => parts.into_iter().map(|part| Part { formula: wrap(part.formula), ..part }).collect(),
    }
}
