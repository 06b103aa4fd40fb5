//! Quantifiers, comprehensions and sums.

use reach_ast::{
    Cardinality, Decl, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, Quantifier, Relational, Span,
};

use super::terms::disjoint;
use super::{Lowerer, Value};
use crate::diagnostic::Fallible;
use crate::syntax::{Binder, UnaryOp};
use crate::typed::{self, Kind, Marks, Node};
use crate::{Diagnostic, DiagnosticKind};

/// Fresh variables, and what `disj` says of them.
pub(super) struct Declared {
    pub(super) decls: Vec<Decl>,
    pub(super) guard: Option<Formula>,
}

impl Declared {
    /// `guard and body`.
    pub(super) fn guarded(&self, body: Formula, span: Span) -> Formula {
        self.guard.as_ref().map_or(body.clone(), |guard| guard.and(body).at(span))
    }
}

impl Lowerer<'_> {
    pub(super) fn declare(&mut self, decls: &[typed::Decl], span: Span) -> Fallible<Declared> {
        let (mut lowered, mut guards) = (Vec::new(), Vec::new());
        for decl in decls {
            // Here, unlike in a field, braces and macros hide no multiplicities.
            let node = decl.bound.ungrouped();
            if decl.has_field_syntax || matches!(node.kind, Kind::Unary(UnaryOp::Exactly, _)) {
                let message =
                    "only a field can be `private`, be defined by `=`, or have `disj` after its colon";
                return Err(Diagnostic::error(DiagnosticKind::Declaration, decl.variables[0].span, message));
            }
            let bound = if node.marks == Marks::None { self.set(node)?.into() } else { self.bound(node)? };
            let mut variables = Vec::new();
            for variable in &decl.variables {
                let mut fresh = Decl::new(variable.name.clone(), bound.clone());
                let place = self.place(variable.span);
                (fresh.owner, fresh.span) = (self.owner.clone(), Some(place));
                let value = fresh.var.expr().at(place);
                self.bind(variable.id, value.clone());
                variables.push(value);
                lowered.push(fresh);
            }
            let count = variables.len();
            self.spend(if decl.is_disjoint { count * (3 + count / 8) } else { count }, span)?;
            guards.extend((decl.is_disjoint && count > 1).then(|| disjoint(&variables, span)));
        }
        let guard = if guards.len() > 1 { Some(Formula::all_of(guards).at(span)) } else { guards.pop() };
        Ok(Declared { decls: lowered, guard })
    }

    pub(super) fn binder(
        &mut self,
        binder: Binder,
        decls: &[typed::Decl],
        body: &Node,
        span: Span,
    ) -> Fallible<Value> {
        let declared = self.declare(decls, span)?;
        if binder == Binder::Sum {
            let mut value = self.int(body)?;
            if let Some(guard) = declared.guard {
                value = IntExpr::from(IntKind::If(guard, value, 0.into())).at(span);
            }
            return Ok(Value::Int(IntKind::SumOver(declared.decls, value).into()));
        }
        let holds = self.formula(body)?;
        let guarded = declared.guarded(holds.clone(), span);
        let Declared { decls: variables, guard } = declared;
        let comprehension =
            |variables, guarded| Expr::from(ExprKind::Comprehension(variables, guarded)).at(span);
        let is_first_order = variables.iter().all(Decl::is_first_order);
        Ok(Value::Formula(match binder {
            Binder::Comprehension | Binder::Sum => return Ok(Value::Expr(comprehension(variables, guarded))),
            Binder::Some => self.quantify(Quantifier::Some, variables, guarded, span),
            Binder::No => self.quantify(Quantifier::All, variables, (!guarded).at(span), span),
            Binder::All => {
                let body = guard.map_or(holds.clone(), |guard| guard.implies(holds).at(span));
                self.quantify(Quantifier::All, variables, body, span)
            }
            Binder::One | Binder::Lone if is_first_order => {
                let test = if binder == Binder::One { Cardinality::One } else { Cardinality::Lone };
                FormulaKind::Cardinality(test, comprehension(variables, guarded)).into()
            }
            Binder::Lone => self.at_most_one((variables, guarded), decls, body, span)?,
            Binder::One => {
                let at_most_one = self.at_most_one((variables, guarded), decls, body, span)?;
                let (variables, guarded) = self.copy(decls, body, span)?;
                at_most_one.and(self.quantify(Quantifier::Some, variables, guarded, span))
            }
        }))
    }

    fn quantify(&mut self, quantifier: Quantifier, decls: Vec<Decl>, body: Formula, span: Span) -> Formula {
        self.quantifiers += 1;
        Formula::from(FormulaKind::Quantified(quantifier, decls, body)).at(span)
    }

    /// The variables and the guarded body once more, with fresh variables.
    fn copy(&mut self, decls: &[typed::Decl], body: &Node, span: Span) -> Fallible<(Vec<Decl>, Formula)> {
        let declared = self.declare(decls, span)?;
        let guarded = declared.guarded(self.formula(body)?, span);
        Ok((declared.decls, guarded))
    }

    /// A higher-order `lone`: any two solutions are equal.
    fn at_most_one(
        &mut self,
        first: (Vec<Decl>, Formula),
        decls: &[typed::Decl],
        body: &Node,
        span: Span,
    ) -> Fallible<Formula> {
        let second = self.copy(decls, body, span)?;
        let are_equal =
            Formula::all_of(first.0.iter().zip(&second.0).map(|(a, b)| a.var.equals(b.var).at(span)));
        let variables = first.0.into_iter().zip(second.0).flat_map(<[Decl; 2]>::from).collect();
        Ok(self.quantify(Quantifier::All, variables, first.1.and(second.1).implies(are_equal).at(span), span))
    }
}
