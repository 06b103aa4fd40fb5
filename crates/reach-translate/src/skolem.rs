//! Skolemization: the outermost existential quantifiers become relations to solve for.
//!
//! It reaches as far as Alloy's does, through conjunctions and negations only, because the `alloy` symmetry mode
//! counts witnesses. A skolemized variable stays in its body as a free variable, so no term is rebuilt.
//!
//! In a trace it also reaches through the operators that ask for one state, such as `eventually`. Those are rebuilt,
//! since the variable must be within its bound in that state.

use std::sync::Arc;

use reach_ast::{
    BinaryTemporal, Command, Decl, Formula, FormulaKind, Model, Quantifier, Relational, Term, TermId,
    UnaryTemporal, Var, with_stack,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::multiplicity::is_functional;
use crate::{Subject, TranslateError, TranslateErrorKind};

#[derive(Clone, Debug)]
pub(crate) struct Skolem {
    pub(crate) decl: Decl,
    pub(crate) subject: Subject,
    /// Alloy's name for the relation. Two may have the same.
    pub(crate) name: String,
    /// The name made unique.
    pub(crate) label: Arc<str>,
    /// Whether a conjunct says when it is within its bound. Otherwise it is in the first state.
    pub(crate) is_deferred: bool,
}

impl Skolem {
    /// Whether the circuit always holds it to at most one last column.
    pub(crate) fn is_functional(&self) -> bool {
        is_functional(&self.decl.bound) && (!self.is_deferred || self.decl.is_first_order())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// The parameters, then the witnesses. Each may mention those before it.
    pub(crate) skolems: Vec<Skolem>,
    /// Formulas with the value that each must have.
    pub(crate) conjuncts: Vec<(Formula, bool)>,
    /// Whether quantifiers over sets are left, which get their witnesses during translation.
    pub(crate) is_higher_order: bool,
}

impl Goal {
    pub(crate) fn new(model: &Model, command: &Command) -> Result<Self, TranslateError> {
        let mut goal = Self { skolems: Vec::new(), conjuncts: Vec::new(), is_higher_order: false };
        let (mut uses, mut claimed, mut seen) =
            (FxHashMap::default(), FxHashSet::default(), FxHashSet::default());
        for parameter in &command.parameters {
            claimed.insert(parameter.var);
            goal.add(parameter, Subject::Parameter(parameter.var), command, &mut uses);
        }
        let asked = command.goal();
        let mut pending: Vec<_> =
            model.facts().iter().chain([&asked]).rev().map(|formula| (formula, true)).collect();
        while let Some((formula, wanted)) = pending.pop() {
            match (formula.kind(), wanted) {
                _ if !seen.insert((formula.term().id(), wanted)) => {}
                (FormulaKind::Not(inner), _) => pending.push((inner, !wanted)),
                (FormulaKind::And(parts) | FormulaKind::Or(parts), _)
                    if parts.len() == 1 || wanted == matches!(formula.kind(), FormulaKind::And(_)) =>
                {
                    pending.extend(parts.iter().rev().map(|part| (part, wanted)));
                }
                (FormulaKind::Implies(a, b), false) => pending.extend([(b, false), (a, true)]),
                (FormulaKind::Quantified(quantifier, decls, body), _)
                    if wanted == (*quantifier == Quantifier::Some)
                        && decls.iter().all(|decl| claimed.insert(decl.var)) =>
                {
                    decls
                        .iter()
                        .for_each(|decl| goal.add(decl, Subject::Witness(decl.var), command, &mut uses));
                    pending.push((body, wanted));
                }
                _ => {
                    let mut lifter =
                        Lifter { claimed: &mut claimed, seen: FxHashSet::default(), found: Vec::new() };
                    goal.conjuncts
                        .push((lifter.lift(formula, wanted).unwrap_or_else(|| formula.clone()), wanted));
                    let first = goal.skolems.len();
                    lifter
                        .found
                        .iter()
                        .for_each(|decl| goal.add(decl, Subject::Witness(decl.var), command, &mut uses));
                    goal.skolems[first..].iter_mut().for_each(|skolem| skolem.is_deferred = true);
                }
            }
        }
        let bounds =
            model.fields().map(|field| &model[field].bound).chain(goal.skolems.iter().map(|s| &s.decl.bound));
        let conjuncts = goal.conjuncts.iter().map(|(formula, wanted)| (formula.term(), Some(*wanted)));
        goal.is_higher_order = Self::check_higher_order(
            bounds.map(|bound| (bound.expr().term(), None)).chain(conjuncts).collect(),
        )?;
        Ok(goal)
    }

    fn add(&mut self, decl: &Decl, subject: Subject, command: &Command, uses: &mut FxHashMap<String, u32>) {
        // Alloy makes up names such as `run$1` for unnamed commands, and leaves those out.
        let is_named = !command.name.is_empty() && !command.name.contains('$');
        let owner = decl.owner.as_deref().or(is_named.then_some(&command.name));
        let name = owner.map_or_else(|| format!("${}", decl.name), |owner| format!("${owner}_{}", decl.name));
        let mut label = name.clone();
        while uses.contains_key(&label) {
            let repeats = uses.entry(name.clone()).or_default();
            *repeats += 1;
            label = format!("{name}_{repeats}");
        }
        uses.insert(label.clone(), 0);
        self.skolems.push(Skolem {
            decl: decl.clone(),
            subject,
            name,
            label: label.into(),
            is_deferred: false,
        });
    }

    /// Refuses a quantifier over sets that is not existential, and tells whether there are others. Each term comes with
    /// the value that it must have, if any.
    ///
    /// This is decided here, once, so that a refusal does not depend on the size.
    pub(crate) fn check_higher_order(
        mut pending: Vec<(Term<'_>, Option<bool>)>,
    ) -> Result<bool, TranslateError> {
        let (mut seen, mut found) = (FxHashSet::default(), false);
        while let Some((term, wanted)) = pending.pop() {
            if term.is_shared() && !seen.insert((term.id(), wanted)) {
                continue;
            }
            let negated = wanted.map(|wanted| !wanted);
            match if let Term::Formula(formula) = term { Some(formula.kind()) } else { None } {
                Some(FormulaKind::Not(inner)) => pending.push((inner.term(), negated)),
                Some(FormulaKind::Implies(a, b)) => pending.extend([(a.term(), negated), (b.term(), wanted)]),
                Some(
                    FormulaKind::And(_)
                    | FormulaKind::Or(_)
                    | FormulaKind::UnaryTemporal(..)
                    | FormulaKind::BinaryTemporal(..),
                ) => term.for_each_child(|part| pending.push((part, wanted))),
                Some(FormulaKind::Quantified(quantifier, decls, body)) => {
                    if let Some(decl) = decls.iter().find(|decl| !decl.is_first_order()) {
                        if wanted != Some(*quantifier == Quantifier::Some) {
                            let kind = TranslateErrorKind::HigherOrder(decl.name.to_string());
                            return Err(TranslateError { kind, span: decl.span.or(term.span()) });
                        }
                        found = true;
                    }
                    pending.extend(
                        decls
                            .iter()
                            .map(|decl| (decl.bound.expr().term(), None))
                            .chain([(body.term(), wanted)]),
                    );
                }
                _ => term.for_each_child(|child| pending.push((child, None))),
            }
        }
        Ok(found)
    }
}

/// Takes the existential quantifiers out from under temporal operators.
struct Lifter<'a> {
    claimed: &'a mut FxHashSet<Var>,
    seen: FxHashSet<TermId>,
    found: Vec<&'a Decl>,
}

impl<'a> Lifter<'a> {
    /// The formula without those quantifiers, if it has any.
    fn lift(&mut self, formula: &'a Formula, wanted: bool) -> Option<Formula> {
        if !self.seen.insert(formula.term().id()) {
            return None;
        }
        let lifted = Formula::from(with_stack(|| self.rebuild(formula.kind(), wanted))?);
        Some(formula.span().into_iter().fold(lifted, Formula::at))
    }

    fn lift_all(&mut self, parts: impl IntoIterator<Item = (&'a Formula, bool)>) -> Option<Vec<Formula>> {
        let before = self.found.len();
        let parts =
            parts.into_iter().map(|(part, wanted)| self.lift(part, wanted).unwrap_or_else(|| part.clone()));
        Some(parts.collect()).filter(|_| self.found.len() > before)
    }

    fn rebuild(&mut self, kind: &'a FormulaKind, wanted: bool) -> Option<FormulaKind> {
        use {BinaryTemporal::*, FormulaKind as Kind, UnaryTemporal::*};
        Some(match (kind, wanted) {
            (Kind::Not(inner), _) => Kind::Not(self.lift(inner, !wanted)?),
            (Kind::And(parts), _) if wanted || parts.len() == 1 => {
                Kind::And(self.lift_all(parts.iter().map(|part| (part, wanted)))?)
            }
            (Kind::Or(parts), _) if !wanted || parts.len() == 1 => {
                Kind::Or(self.lift_all(parts.iter().map(|part| (part, wanted)))?)
            }
            (Kind::Implies(a, b), false) => {
                let [a, b] = self.lift_all([(a, true), (b, false)])?.try_into().ok()?;
                Kind::Implies(a, b)
            }
            (Kind::UnaryTemporal(op @ After, inner), _)
            | (Kind::UnaryTemporal(op @ Eventually, inner), true)
            | (Kind::UnaryTemporal(op @ Always, inner), false) => {
                Kind::UnaryTemporal(*op, self.lift(inner, wanted)?)
            }
            (Kind::BinaryTemporal(op @ Until, a, b), true)
            | (Kind::BinaryTemporal(op @ Releases, a, b), false) => {
                Kind::BinaryTemporal(*op, a.clone(), self.lift(b, wanted)?)
            }
            (Kind::Quantified(quantifier, decls, body), _)
                if wanted == (*quantifier == Quantifier::Some)
                    && decls.iter().all(|decl| self.claimed.insert(decl.var)) =>
            {
                self.found.extend(decls);
                let in_range =
                    Formula::all_of(decls.iter().map(|decl| decl.var.is_within(decl.bound.clone())));
                let body = self.lift(body, wanted).unwrap_or_else(|| body.clone());
                if wanted { Kind::And(vec![in_range, body]) } else { Kind::Implies(in_range, body) }
            }
            _ => return None,
        })
    }
}
