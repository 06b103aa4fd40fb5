//! Checking a trace against its model and a command.

use reach_ast::{Command, CommandKind, Decl, Expr, ExprKind, Formula, FormulaKind, Model, SetOp, Span};
use rustc_hash::FxHashSet;

use crate::context::Context;
use crate::error::Evaluated;
use crate::machine::Machine;
use crate::violation::{Checked, Stop};
use crate::{Violation, ViolationKind};

impl Machine {
    pub(crate) fn check(&mut self, model: &Model, command: &Command, uses_witnesses: bool) -> Checked {
        self.check_declarations(model)?;
        for (position, parameter) in command.parameters.iter().enumerate() {
            self.check_parameter(position, parameter)?;
        }
        let context = Context { uses_witnesses, ..Context::FRESH };
        for (position, fact) in model.facts().iter().enumerate() {
            for (conjunct, span) in conjuncts(fact, None) {
                let holds = self.formula(conjunct, context)? && self.keeps_enum_order(model, conjunct)?;
                self.require(holds, span, ViolationKind::Fact(position))?;
            }
        }
        match command.kind {
            CommandKind::Run => conjuncts(&command.formula, command.span).try_for_each(|(conjunct, span)| {
                let holds = self.formula(conjunct, context)?;
                self.require(holds, span, ViolationKind::Goal)
            }),
            CommandKind::Check => {
                let holds = self.formula(&command.formula, context.negated())?;
                self.require(!holds, command.formula.span().or(command.span), ViolationKind::Goal)
            }
        }
    }

    fn require(&mut self, holds: bool, span: Option<Span>, kind: ViolationKind) -> Checked {
        self.findings.violations.extend((!holds).then(|| Violation::new(kind, span, None)));
        if holds || self.findings.wants_all { Ok(()) } else { Err(Stop::Violated) }
    }

    pub(crate) fn check_parameter(&mut self, position: usize, decl: &Decl) -> Checked {
        let Some(value) = self.variables.get(&decl.var).map(|slot| slot.value.clone()) else {
            return self.require(false, decl.span, ViolationKind::MissingParameter(position));
        };
        let fits = self.is_within(&value, &decl.bound)?;
        self.require(fits, decl.span, ViolationKind::ParameterBound(position))
    }

    /// False only for a fact that orders an enumeration, by two fields of a signature, against its extensions.
    pub(crate) fn keeps_enum_order(&mut self, model: &Model, fact: &Formula) -> Evaluated<bool> {
        let FormulaKind::TotalOrder { set, first, next } = fact.kind() else { return Ok(true) };
        let &ExprKind::Sig(sig) = set.kind() else { return Ok(true) };
        if !(model[sig].is_enum && is_field_of_sig(first) && is_field_of_sig(next)) {
            return Ok(true);
        }
        let next = self.expr(next)?.value;
        let extensions = model.extensions(sig).iter();
        let atoms: Vec<u32> =
            extensions.flat_map(|value| self.state().sigs[value.index()].cells()).copied().collect();
        Ok(atoms.windows(2).all(|pair| next.contains(pair)))
    }
}

fn is_field_of_sig(expr: &Expr) -> bool {
    let ExprKind::Binary(SetOp::Join, owner, field) = expr.kind() else { return false };
    matches!((owner.kind(), field.kind()), (ExprKind::Sig(_), ExprKind::Field(_)))
}

/// The conjuncts of a formula from left to right, each with the nearest span around it.
pub(crate) fn conjuncts(
    formula: &Formula,
    span: Option<Span>,
) -> impl Iterator<Item = (&Formula, Option<Span>)> {
    let mut pending = vec![(formula, span)];
    let mut seen = FxHashSet::default();
    std::iter::from_fn(move || {
        loop {
            let (formula, outer) = pending.pop()?;
            let span = formula.span().or(outer);
            let FormulaKind::And(parts) = formula.kind() else { return Some((formula, span)) };
            if !formula.term().is_shared() || seen.insert(formula.term().id()) {
                pending.extend(parts.iter().rev().map(|part| (part, span)));
            }
        }
    })
}
